"""A borrowed board, and what the tests ask of it."""

import json
import time
import urllib.error
import urllib.request

from support import household
from tungsten.usb.borrowing import BorrowedBoard

# The board's own loopback, where nothing answers. So it keeps asking, and no real server is asked.
_SILENT_TIME_SERVER = "127.0.0.1"
# Hours from either entry of the household's schedule.
_SET_THE_CLOCK = "import machine; machine.RTC().datetime((2026, 6, 1, 0, 12, 0, 0, 0))"


def host_and_port(text):
    host, _, port = text.partition(":")
    return host, int(port or 1883)


class BoardUnderTest:
    def __init__(self, line, url, wifi):
        self.line, self._url = line, url
        self.config = self.startup = None
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self._borrowed = BorrowedBoard(line)
        self.wifi = self._borrowed.wifi = wifi or self._borrowed.wifi
        self.chip, self.secrets = self._borrowed.chip, self._borrowed.secrets
        # Twice MICROPY_GC_INITIAL_HEAP_SIZE, less the collector's tables.
        self.grown_heap = 112_000 if self.chip == "esp32" else 128_000

    def give_back(self):
        self._borrowed.give_back()

    @property
    def url(self):
        assert self.startup.address, f"the board did not join Wi-Fi: {list(self.startup.last_lines)}"
        return (self._url or self.startup.address).rstrip("/")

    def boot(self, part, count, more_pins=(), **more):
        """Start with these strips and config keys, and the starter scenes, unless it is running so already."""
        pins = (*(self._borrowed.pins[:1] or [4]), *more_pins)
        config = self._borrowed.dim_config({"part": part}, count, pins) | more
        if config != self.config:
            self.config = None
            self.startup = self._borrowed.boot(config, prepare=lambda board: board.run(_SET_THE_CLOCK))
            self.config = config

    def boot_for_a_household(self, **more):
        self.boot(household.OUTPUT["part"], household.PIXELS, ntp=_SILENT_TIME_SERVER, **more)
        assert self.api("status")["time"], "the clock is not set, so the schedule would wait"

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
