// The live strip: wire bytes, in the colour that this part's dies give. As in tools/tungsten/virtual/strip.py.

const FRAME_GAP_MS = 70;
const MOST_SEPARATE_PIXELS = 100;

let strips = [];
let frameTimer;

function buildStrips() {
  strips = device.status.outputs.map((output) => ({
    ...output,
    dies: output.dies.map(toXyz),
    places: [..."RGBW".slice(0, output.order.length)].map((letter) => output.order.indexOf(letter)),
    image: new ImageData(output.count, 1),
    canvases: ["canvas.glow", "canvas.pixels"].map((kind) => h(kind, { width: output.count, height: 1 })),
  }));
  const rows = strips.map(({ count, canvases }) =>
    h(count > MOST_SEPARATE_PIXELS ? ".strip" : ".strip.separate", { "--count": count }, canvases),
  );
  fill($("#strips"), rows);
}

function askForFrame() {
  clearTimeout(frameTimer);
  if (isLinked() && strips.length) socket.send("frame");
}

// The first byte is the output's index.
function showFrame(message) {
  const strip = strips[message[0]];
  if (strip) paintStrip(strip, message.subarray(1));
  if (message[0] === strips.length - 1) {
    clearTimeout(frameTimer);
    frameTimer = setTimeout(askForFrame, FRAME_GAP_MS);
  }
}

function paintStrip({ count, reverse, dies, places, image, canvases }, wire) {
  for (let pixel = 0; pixel < count; pixel++) {
    const drive = places.map((place) => wire[pixel * places.length + place] / 255);
    const xyz = [0, 1, 2].map((axis) => drive.reduce((sum, level, die) => sum + level * dies[die][axis], 0));
    image.data.set([...toScreen(xyz, Math.max(...drive)), 255], 4 * (reverse ? count - 1 - pixel : pixel));
  }
  for (const canvas of canvases) canvas.getContext("2d").putImageData(image, 0, 0);
}
