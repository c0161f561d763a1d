"""The household load: all that a home does to a board, at once and without a pause.

300 RGBW pixels, with MQTT connected, the WLED API, DDP and sACN on, and a schedule stored. The page is open
in Chromium, in one tab and then in two. Commands of eight kinds come in turn, back to back, and now and
then a burst of live pixels. The same load runs on the virtual board and on a real one.
"""

import collections
import contextlib
import http.client
import itertools
import json
import queue
import random
import socket
import time
import urllib.parse
from dataclasses import dataclass, field

import paho.mqtt.client as paho
from playwright.sync_api import expect

from firmware.store import files
from net.streams import packets
from support.browser import chromium
from tungsten.client import quote

PIXELS = 300
OUTPUT = {"part": "SK6812MINIRGBW-WS", "count": PIXELS}
SCHEDULE = {"entries": [{"at": "07:00", "scene": "Wake up"}, {"at": "23:30", "on": False}]}
POLLED_ROUTES = "effects palettes parts scenes playlists schedule config keys frame backup".split()

# The targets, in bytes.
MOST_LIVE = 80_000
LEAST_FOR_WIFI = 12_000
LEAST_FOR_WIFI_AT_REST = 25_000

_PATIENCE_S = 30
_COMMANDS_A_READING = 40
_COMMANDS_A_STREAM = 200
_OWN_SCENES = 10


def protocols(mqtt, topic):
    """The config's keys."""
    return {"mqtt": mqtt | {"topic": topic}, "wled": True, "ddp": True, "sacn": True}


@dataclass
class Outcome:
    answered: int = 0
    failures: list = field(default_factory=list)
    # Readings of the status's `heap`, by the number of tabs.
    heaps: dict = field(default_factory=lambda: collections.defaultdict(list))

    def most(self, key):
        return max(heap[key] for heaps in self.heaps.values() for heap in heaps)

    def least(self, key):
        return min(heap[key] for heaps in self.heaps.values() for heap in heaps)


class Household:
    """`broker` and the streams' ports are as this computer reaches them."""

    def __init__(self, url, token, broker=None, topic="", stream_ports=(4048, 5568)):
        self.url, self.token, self.topic = url.rstrip("/"), token, topic
        self.address = urllib.parse.urlsplit(url)
        self.broker, self.stream_ports = broker, stream_ports
        self.outcome = Outcome()
        self._error = None
        self._random = random.Random(1)
        self._heard = queue.Queue()
        self._uptime = self._sequence = 0

    def ask(self, method, path, body=None):
        """The reply's JSON. Anything but 2xx is a failure."""
        connection = http.client.HTTPConnection(self.address.hostname, self.address.port, timeout=_PATIENCE_S)
        with contextlib.closing(connection):
            connection.request(
                method, path, body and json.dumps(body), {"Authorization": f"Bearer {self.token}"}
            )
            response = connection.getresponse()
            content = response.read()
        if response.status // 100 != 2:
            raise ValueError(f"{method} {path} {body} was answered {response.status}: {content}")
        return json.loads(content)

    def _move_in(self):
        self.ask("PUT", "/api/schedule", SCHEDULE)
        self.ask("POST", "/api/state", {"effect": "fire", "on": True})
        self._effects = self.ask("GET", "/api/effects")
        self._palettes = sorted(self.ask("GET", "/api/palettes"))
        self._scenes = itertools.cycle(files.table("control/starter.json"))

    def run_on_the_api_alone(self):
        """For a board with no room for protocols or tabs: every effect once, among other commands and polls."""
        self._move_in()
        self._error = self.ask("GET", "/api/status")["error"]
        if "layers" in (self._error or ""):  # they are left off
            starters = files.table("control/starter.json")
            self._scenes = itertools.cycle(name for name in starters if "layers" not in starters[name])
        routes = itertools.cycle(POLLED_ROUTES)

        def poll():
            self.ask("GET", "/api/" + next(routes))

        kinds = (*self._api_kinds(), poll)
        for _ in self._effects:
            for kind in kinds:
                self._send(kind)
            self._read_heap(0)
        return self.outcome

    def run(self, commands):
        self._move_in()
        with self._mqtt() as self._client, chromium(self.address.hostname) as browser:
            kinds = itertools.cycle(self._api_kinds() + self._protocol_kinds())
            context = browser.new_context()
            for tabs in (1, 2):
                page = context.new_page()
                page.goto(f"{self.url}/#token={self.token}")
                expect(page.get_by_role("navigation")).to_be_visible(timeout=_PATIENCE_S * 1000)
                sockets = []
                page.on("websocket", sockets.append)
                for number in range(commands // 2):
                    self._send(next(kinds))
                    if number % _COMMANDS_A_READING == 0:
                        self._read_heap(tabs)
                    if number % _COMMANDS_A_STREAM == _COMMANDS_A_STREAM // 2:
                        self._stream()
                self._read_heap(tabs)
                for open_page in context.pages:
                    expect(open_page.get_by_text("Link lost")).to_have_count(0)
                    expect(open_page.get_by_text("No live view")).to_have_count(0)
                if len(sockets) > 1:
                    self.outcome.failures.append(f"a tab lost its link {len(sockets) - 1} times")
        return self.outcome

    def _send(self, command):
        try:
            command()
            self.outcome.answered += 1
        except (OSError, ValueError, http.client.HTTPException, queue.Empty) as error:
            self.outcome.failures.append(f"{command.__name__}, after {self.outcome.answered}: {error!r}")
            assert len(self.outcome.failures) < 10, self.outcome.failures

    def _api_kinds(self):
        pick = self._random
        effects = itertools.cycle(self._effects)
        with_palettes = [effect["name"] for effect in self._effects if "palette" in effect]

        def brightness():
            self.ask("POST", "/api/state", {"brightness": pick.randint(20, 255)})

        def effect():
            self.ask("POST", "/api/state", {"effect": next(effects)["name"]})

        def palette():
            self.ask(
                "POST",
                "/api/state",
                {"effect": pick.choice(with_palettes), "palette": pick.choice(self._palettes)},
            )

        def save_scene():
            scene = {"effect": pick.choice(with_palettes), "palette": pick.choice(self._palettes)}
            self.ask("PUT", "/api/scenes/" + quote(f"Evening {pick.randrange(_OWN_SCENES)}"), scene)

        def play_scene():
            self.ask("POST", f"/api/scenes/{quote(next(self._scenes))}/play")

        return brightness, effect, palette, save_scene, play_scene

    def _protocol_kinds(self):
        pick = self._random

        def wled_poll():
            assert self.ask("GET", "/json").keys() >= {"state", "info", "effects", "palettes"}

        def wled_command():
            change = {"fx": pick.randrange(len(self._effects)), "col": [[pick.randrange(256), 80, 255]]}
            assert self.ask(
                "POST", "/json/state", {"on": True, "bri": pick.randint(20, 255), "seg": [change]}
            )

        def mqtt_command():
            # The others stay above this, so its echo cannot be an earlier one's.
            level = 1 + self.outcome.answered // 8 % 19
            self._client.publish(self.topic + "/set", json.dumps({"state": "ON", "brightness": level}))
            while json.loads(self._heard.get(timeout=_PATIENCE_S)).get("brightness") != level:
                pass

        return wled_poll, wled_command, mqtt_command

    @contextlib.contextmanager
    def _mqtt(self):
        client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        client.on_connect = lambda client, *_: client.subscribe(self.topic + "/state")
        client.on_message = lambda client, data, message: self._heard.put(message.payload)
        client.connect(*self.broker)
        client.loop_start()
        try:
            self._heard.get(timeout=_PATIENCE_S * 2)  # the board is connected
            yield client
        finally:
            client.disconnect()
            client.loop_stop()

    def _stream(self):
        """Live pixels by each protocol, until the board shows them and then gives the strip back."""
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            for port, frame in zip(self.stream_ports, (self._ddp_frame, self._sacn_frame)):
                for streaming in (True, False):
                    give_up = time.monotonic() + _PATIENCE_S
                    while self.ask("GET", "/api/status")["streaming"] != streaming:
                        assert time.monotonic() < give_up, f"streaming did not become {streaming}"
                        for _ in range(10):
                            self._sequence += 1
                            for packet in frame(self._random.randbytes(PIXELS * 3)) if streaming else ():
                                sender.sendto(packet, (self.address.hostname, port))
                            time.sleep(0.025)

    def _ddp_frame(self, pixels):
        return packets.ledfx(pixels, self._sequence)

    def _sacn_frame(self, pixels):
        return [packets.e131(pixels[at : at + 510], 1 + at // 510, self._sequence) for at in (0, 510)]

    def _read_heap(self, tabs):
        status = self.ask("GET", "/api/status?collect")
        self.outcome.heaps[tabs].append(status["heap"])
        assert status["error"] == self._error, f"after {self.outcome.answered} commands: {status}"
        assert status["uptime_s"] >= self._uptime, "the board restarted"
        self._uptime = status["uptime_s"]
