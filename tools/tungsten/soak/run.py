"""The soak itself: seeded events on a virtual board with a capped heap, and what must hold throughout."""

import contextlib
import json
import random
import threading
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tungsten.client import Refused, quote
from tungsten.errors import UserError
from tungsten.soak.broker import Mosquitto
from tungsten.virtual.simulator import Simulator
from tungsten.virtual.waveform import Burst

DAY_MS = 86_400_000
WRAP_MS = 1 << 30
BUDGET_MA = 1500
# What a collection leaves varies by this much with what happens to be on the stack.
HEAP_NOISE = 2048

CONFIG: dict[str, Any] = {
    "name": "soak",
    "max_milliamps": BUDGET_MA,
    "wifi": {"ssid": "home"},
    "ntp": False,
    "outputs": [
        {"pin": 4, "part": "WS2812B", "count": 4, "driver": "rmt"},
        {"pin": 5, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 200, "driver": "bitstream"},
    ],
    "zones": {"end": {"output": 1, "start": 150, "reverse": True}},
}
_DAILY = {7: "Daylight", 19: "Relax"}  # the schedule: hours in UTC, and scenes
_START = 852_076_800  # midnight on 1 January 2027, in the chip's seconds


class Soak:
    def __init__(self, tree: Path, data: Path, broker: Mosquitto | None, seed: int) -> None:
        (data / "config.json").write_text(json.dumps(CONFIG | ({"mqtt": broker.config} if broker else {})))
        self.board = Simulator(tree, data)
        self.board.on_frame = self._meter
        self.board.on_log = self._read_log
        self.broker = broker
        self.chance = random.Random(seed)
        self.counts: Counter[str] = Counter()
        self.failures: list[str] = []
        self.heaps: list[int] = []
        self.peak_ma = 0.0
        self.scenes: dict[str, Any] = {}
        self._booted_ms = 0

    def run(self, days: int, on_day: Callable[[], None] = lambda: None) -> None:
        """Power cuts fall on the first and last days, which leaves one long run for a leak to show in."""
        try:
            self._power_on(0)
            self.effects = [effect["name"] for effect in self.board.client.get("/api/effects")]
            entries = [{"at": f"{hour:02}:00", "scene": scene} for hour, scene in _DAILY.items()]
            self.board.client.put("/api/schedule", {"entries": entries})
            for day in range(days):
                cuts = day in (0, days - 1)
                if day == 1:
                    self._use_everything()
                self._live_through(day, cuts)
                if not cuts:
                    self._weigh()
                on_day()
            self._check_scenes()
        except UserError as error:
            self.failures.append(f"a request failed: {error}")
        finally:
            self.board.stop()
        self.failures += self.board.faults
        # A leak raises the floor.
        half = len(self.heaps) // 2
        early, late = min(self.heaps[:half], default=0), min(self.heaps[half:], default=0)
        self._expect(late <= early + HEAP_NOISE, f"the heap grew from {early} to {late} bytes")

    def _live_through(self, day: int, cuts: bool) -> None:
        events: list[Callable[[], None]] = [self._change_look] * 4 + [self._store_scene] * 2
        events += [self._drop_wifi] + [self._drop_broker] * bool(self.broker) + [self._cut_power] * 2 * cuts
        self.chance.shuffle(events)
        # On the half hour, clear of the schedule.
        hours = sorted(self.chance.sample(range(24), len(events)))
        plan = {hour + 0.5: event for hour, event in zip(hours, events)}
        plan |= {hour: self._await_schedule for hour in _DAILY}
        for hour in sorted(plan):
            self._skip_to(day * DAY_MS + int(hour * 3_600_000) - 1000)
            plan[hour]()
            self._expect(self.board.boots == self._boots, "the board restarted by itself")

    def _now(self) -> int:
        return self._booted_ms + int(self.board.order("skip", 0)) // 1000

    def _skip_to(self, ms: int) -> None:
        if self._now() < self._wraps_at <= ms:
            self.board.order("skip", max(self._wraps_at - 1000 - self._now(), 0))
            self.board.client.post(
                "/api/state",
                {"on": True, "effect": "comet", "transition_ms": 1500, "zones": None, "layers": None},
            )
            frames = self.counts["frames"]
            self.board.order("hurry", 2000)
            self._expect(self.counts["frames"] > frames + 30, "frames stopped as the ticks wrapped")
            self.counts["tick wraps"] += 1
            self._wraps_at += WRAP_MS
        self.board.order("skip", max(ms - self._now(), 0))
        self.board.order("hurry", 50)

    def _power_on(self, ms: int) -> None:
        """The clock is set at once, as NTP would set it. The ticks start a day short of their wrap."""
        self._booted_ms = ms // 1000 * 1000
        self._wraps_at = self._booted_ms + DAY_MS
        self.board.settings = {"clock": _START + ms // 1000, "ticks_ms": WRAP_MS - DAY_MS}
        self.board.start()
        self._boots = self.board.boots

    def _expect(self, holds: bool, failure: str) -> None:
        if not holds and failure not in self.failures:
            self.failures.append(failure)

    def _meter(self, burst: Burst, wire: bytes) -> None:
        if burst.pin == CONFIG["outputs"][-1]["pin"]:
            self.counts["frames"] += 1
            drawn = sum(strip.milliamps(sent) for strip, sent in zip(self.board.strips, self.board.wire))
            self.peak_ma = max(self.peak_ma, drawn)
            self._expect(drawn <= BUDGET_MA, "a frame was over the power budget")

    def _read_log(self, line: str) -> None:
        expected = line.startswith("tungsten: ") and (
            "error" not in line or "cannot join" in line or line.startswith("tungsten: error mqtt:")
        )
        self._expect(expected, f"the board said: {line}")

    def _random_look(self) -> dict[str, Any]:
        chance = self.chance
        color = chance.choice([f"{chance.randrange(1700, 9000)}K", f"#{chance.getrandbits(24):06x}"])
        look: dict[str, Any] = {"effect": chance.choice(self.effects), "color": color}
        look["zones"] = {"end": {"effect": chance.choice(self.effects)} if chance.random() < 0.3 else None}
        look["layers"] = [{"effect": chance.choice(self.effects)}] if chance.random() < 0.3 else []
        return look | {
            "brightness": chance.choice([255, 255, 40]),
            "transition_ms": chance.choice([0, 300, 5000]),
        }

    def _show(self, command: dict[str, Any]) -> None:
        """A look with more palettes than there is room for is refused, which does no harm."""
        try:
            self.board.client.post("/api/state", command)
        except Refused as refusal:
            if refusal.status != 409:
                raise
            self.counts["looks refused for memory"] += 1

    def _change_look(self) -> None:
        self._show(self._random_look() | {"on": True})
        self.board.order("hurry", 500)
        self.counts["scene changes"] += 1

    def _store_scene(self) -> None:
        name = f"Szene {self.chance.randrange(12)} 🌙"
        self.scenes[name] = self.board.client.put("/api/scenes/" + quote(name), self._random_look())
        self._show({"scene": name})
        self.board.order("hurry", 300)
        self.counts["scenes stored"] += 1

    def _check_scenes(self) -> None:
        stored = self.board.client.get("/api/backup")["scenes"]
        for name, scene in self.scenes.items():
            self._expect(stored.get(name) == scene, f"scene {name} was lost")

    def _await_schedule(self) -> None:
        wanted = _DAILY[round(self._now() % DAY_MS / 3_600_000)]
        self.board.order("hurry", 2500)
        self._expect(self.board.client.get("/api/state")["scene"] == wanted, "the schedule did not fire")
        self.counts["schedule firings"] += 1

    def _wait(self, seconds: int) -> None:
        """Let timeouts run out, in steps short enough for each retry to happen."""
        for _ in range(seconds // 5):
            self.board.order("skip", 5000)
            self.board.order("hurry", 20)

    def _drop_wifi(self) -> None:
        self.board.order("router", False)
        self._wait(self.chance.choice([20, 1000]))
        self.board.order("router", True)
        self._wait(120)
        self._expect(self.board.client.get("/api/status")["wifi"]["connected"], "Wi-Fi was not joined again")
        self.counts["Wi-Fi drops"] += 1

    def _drop_broker(self) -> None:
        assert self.broker
        self.broker.stop()
        self._wait(60)
        self.broker.start()
        self._wait(90)
        self.counts["broker drops"] += 1

    def _cut_power(self) -> None:
        """While scenes are being saved. The one under the knife may be its old or its new self."""
        now, client = self._now(), self.board.client

        def save_until_it_dies() -> None:
            with contextlib.suppress(UserError):
                for level in range(256):
                    client.put("/api/scenes/cut", {"brightness": level})

        saver = threading.Thread(target=save_until_it_dies)
        saver.start()
        time.sleep(self.chance.uniform(0.05, 0.15))
        self.board.stop()
        saver.join()
        self._power_on(now + 10_000)
        self._check_scenes()
        self.counts["power cuts"] += 1

    def _use_everything(self) -> None:
        """The first use of a module leaves its names in RAM for good. That is a cost, not a leak."""
        for effect in self.effects:
            self._show({"effect": effect, "layers": [{"effect": "solid"}], "zones": None, "transition_ms": 0})
        self.board.order("router", False)
        self._wait(1000)
        self.board.order("router", True)

    def _weigh(self) -> None:
        self.board.client.post("/api/scenes/Daylight/play")
        self._wait(90)
        self.heaps.append(self.board.live_heap())
