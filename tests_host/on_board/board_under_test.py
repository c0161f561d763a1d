"""A user's board, borrowed for the tests and given back as it was."""

import json
import math
import time
import urllib.error
import urllib.request

from firmware.led import parts
from firmware.store import files, scenes, secrets
from tungsten.build import layout
from tungsten.usb import backups, keys, repl, startup

# A real strip may be on the pin, perhaps fed from USB: the tests light it with no more than this.
MILLIAMPS = 250


def host_and_port(text):
    host, _, port = text.partition(":")
    return host, int(port or 1883)


class BoardUnderTest:
    def __init__(self, line, url, wifi):
        self.line, self._url = line, url
        self.secrets = secrets.generate()
        self.config = self.startup = None
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with repl.stopped(line) as board:
            board.require_tungsten()
            on_board = board.data_files()
            self.chip = board.target.name
            # Twice MICROPY_GC_INITIAL_HEAP_SIZE, less the collector's tables.
            self.grown_heap = 112_000 if self.chip == "esp32" else 128_000
            self._data = {path: board.read(path, on_board[path]) for path in on_board}
            # If the tests are killed, `tungsten restore` puts this back.
            self.copy = backups.new_path(".zip")
            backups.save(board, on_board, self._data, self.copy)
            config = keys.stored_object(board, on_board, layout.CONFIG)
        self.wifi = wifi or config.get("wifi")
        self._pin = config.get("outputs", [{}])[0].get("pin", 4)

    def give_back(self):
        with repl.stopped(self.line) as board:
            self._make_data(board, self._data)
            after = board.data_files()
        assert after == {path: repl.digest(content) for path, content in self._data.items()}
        self.copy.unlink()

    @property
    def url(self):
        assert self.startup.address, f"the board did not join Wi-Fi: {list(self.startup.last_lines)}"
        return (self._url or self.startup.address).rstrip("/")

    def boot(self, part, count, more_pins=(), **more):
        """Start with these strips and config keys, and the starter scenes, unless it is running so already."""
        outputs = [{"pin": pin, "part": part, "count": count} for pin in (self._pin, *more_pins)]
        dark = math.ceil(parts.find(part, "part")["idle_milliamps"] * count * len(outputs))
        config = {
            "name": "tungsten-test",
            "max_milliamps": dark + MILLIAMPS,
            "outputs": outputs,
            "wifi": self.wifi,
        }
        config |= more
        if config == self.config:
            return
        self.config = None
        starter = files.table("control/starter.json")
        data = {scenes.path("scene", name): json.dumps(scene).encode() for name, scene in starter.items()}
        data |= {
            layout.CONFIG: json.dumps(config).encode(),
            layout.SECRETS: json.dumps(self.secrets).encode(),
        }
        with repl.stopped(self.line) as board:
            self._make_data(board, data)
        self.startup = startup.watch(self.line)
        self.config = config

    def _make_data(self, board, data):
        on_board = board.data_files()
        writes = {
            path: content for path, content in data.items() if on_board.get(path) != repl.digest(content)
        }
        removals = [path for path in on_board if path not in data]
        board.change(writes, removals, lambda fraction: None)

    def request(self, path, body=None, signed_in=True):
        """The status and the body of the reply."""
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        if signed_in:
            headers["Authorization"] = "Bearer " + self.secrets["token"]
        request = urllib.request.Request(self.url + path, body and json.dumps(body).encode(), headers)
        try:
            with self._opener.open(request, timeout=30) as reply:
                return reply.status, reply.read()
        except urllib.error.HTTPError as refusal:
            return refusal.code, refusal.read()

    def api(self, path, body=None):
        status, content = self.request("/api/" + path, body)
        assert status == 200, content
        return json.loads(content)

    def let_it_run(self):
        """The status once more frames have gone out, and the board has had a second to count their rate."""
        first = self.api("status")
        time.sleep(1.5)
        status = self.api("status")
        give_up = time.monotonic() + 60
        while status["frames"] <= first["frames"]:
            assert status["frames"] == first["frames"], "the board restarted"
            assert time.monotonic() < give_up, f"the frames have stopped: {status}"
            time.sleep(0.2)
            status = self.api("status")
        return status

    def complaints(self):
        """Errors, tracebacks and resets on the serial line since this was last called."""
        signs = ("tungsten: error", "Traceback", "Guru Meditation", "rst:")
        return [text for text in self.line.lines(0.3) if any(sign in text for sign in signs)]
