// Colours as a screen shows them: [r, g, b], each from 0 to 255.

const XYZ_TO_SRGB = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];

const toXyz = ([x, y, light]) => [(x / y) * light, light, ((1 - x - y) / y) * light];

// The chromaticity of `xyz`, with its strongest channel at `level` of full light.
function toScreen([X, Y, Z], level = 1) {
  const linear = XYZ_TO_SRGB.map(([a, b, c]) => Math.max(0, a * X + b * Y + c * Z));
  const scale = level / Math.max(...linear, 1e-9);
  return linear.map((value) => {
    value *= scale;
    return Math.round(255 * (value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055));
  });
}

// Krystek's fit to the black-body curve, as in firmware/color/cie.py.
function kelvinToXy(kelvin) {
  const t = kelvin / 1000;
  const u = (0.860118 + t * (0.154118 + t * 0.128641)) / (1 + t * (0.84242 + t * 0.708145));
  const v = (0.317399 + t * (0.042281 + t * 0.042048)) / (1 + t * (t * 0.161456 - 0.028974));
  const scale = 2 * u - 8 * v + 4;
  return [(3 * u) / scale, (2 * v) / scale];
}

const kelvinOf = (color) => (/^\d+k?$/i.test(color) ? parseInt(color) : null);
const cssParser = document.createElement("canvas").getContext("2d");

// Any colour that the device takes.
function rgbOf(color) {
  if (Array.isArray(color)) return color.slice(0, 3).map((level) => Math.min(255, level + (color[3] ?? 0)));
  if (color.y) return toScreen(toXyz([color.x, color.y, 1]));
  if (kelvinOf(color)) return toScreen(toXyz([...kelvinToXy(kelvinOf(color)), 1]));
  cssParser.fillStyle = color;
  return [1, 3, 5].map((at) => parseInt(cssParser.fillStyle.slice(at, at + 2), 16));
}

const hexOf = (color) =>
  "#" +
  rgbOf(color)
    .map((level) => level.toString(16).padStart(2, 0))
    .join("");

// Hue in degrees and saturation in percent, at full brightness.
function fromHue(hue, saturation) {
  const channel = (offset) => {
    const sector = (offset + hue / 60) % 6;
    return Math.round(255 * (1 - (saturation / 100) * Math.max(0, Math.min(sector, 4 - sector, 1))));
  };
  return hexOf([5, 3, 1].map(channel));
}

function toHue(color) {
  const [r, g, b] = rgbOf(color);
  const most = Math.max(r, g, b);
  const span = most - Math.min(r, g, b);
  if (!span) return [0, 0];
  const sector = most === r ? (g - b) / span + 6 : most === g ? (b - r) / span + 2 : (r - g) / span + 4;
  return [Math.round(sector * 60) % 360, Math.round((100 * span) / most)];
}

const isPlaced = (stop) => Array.isArray(stop) && stop.length === 2;

// Stops are colours, or [percent, colour] pairs.
function gradient(stops) {
  const css = stops.map((stop) => (isPlaced(stop) ? `${hexOf(stop[1])} ${stop[0]}%` : hexOf(stop)));
  return `linear-gradient(90deg,${css})`;
}
