"""Random commands by every route, with the button, the schedule, streams and power cuts, against a small model."""

import dataclasses
import json
import os
import shutil
import tempfile
from pathlib import Path

import colour
import numpy as np
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from firmware.chip import code, heap
from firmware.config.validate import validate
from firmware.store import files
from net.streams.packets import ddp, dnrgb, e131
from support.flat import TOPIC, Flat
from support.stretches import TOKEN
from tungsten.build.tree import build_tree
from tungsten.virtual.ports import free_port

PIXELS = 6
HOUR, DAY = 3600, 86400
NOON = 10_000 * DAY + 12 * HOUR
RGB = {"red": [255, 0, 0], "lime": [0, 255, 0], "blue": [0, 0, 255]}
# A wait outlasts these two, and no run of commands does.
SCENES = {
    "dusk": {"effect": "sunset", "seconds": 100},
    "bell": {"color": "blue", "duration_ms": 100_000},
    "lime": {"color": "lime", "brightness": 200},
    "party": {"effect": "rainbow", "layers": [{"effect": "solid", "color": "white", "opacity": 60}]},
}
SCHEDULE = {
    18 * HOUR: {"scene": "lime"},
    22 * HOUR: {"scene": "dusk"},
    23 * HOUR: {"on": False},
    6 * HOUR: {"on": True},
}
WAIT_S = 150
SLOW_MS = 6_000_000
ROUTES = st.sampled_from(["/api/state", "/api/ws", "mqtt", "/json/state", "/ws", "/win"])
STREAMS = {
    "ddp": lambda frame, number: ddp(frame),
    "sacn": lambda frame, number: e131(frame, sequence=number),
    "wled": lambda frame, number: dnrgb(frame, seconds=2)[0],
}
TRANSITIONS = st.sampled_from([0, 600, SLOW_MS])


@dataclasses.dataclass
class Light:
    on: bool = True
    brightness: int = 255
    look: str = "white"  # a colour, or a scene that moves

    def wire(self):
        """One pixel's G, R, B and W, if the light is steady and known."""
        if not self.on:
            return np.zeros(4)
        if self.look not in RGB:
            return None
        dimmest = colour.lightness(100 / 255)
        light = colour.luminance(dimmest + (100 - dimmest) * (self.brightness - 1) / 254) / 100
        red, green, blue = RGB[self.look]
        return np.array([green, red, blue, 0]) * light


class Model:
    def __init__(self):
        self.lasting = Light()
        self.bell = self.stream = None
        self.stream_is_off = self.sleeps = False

    @property
    def shown(self):
        if self.stream and not self.stream_is_off:
            return Light(True, 255, self.stream)
        return self.bell or self.lasting

    def command(self, on=None, brightness=None, color=None, scene=None):
        light = dataclasses.replace(self.lasting)
        if scene:
            on, light.look = True, SCENES[scene].get("color", scene)
            brightness = SCENES[scene].get("brightness")
        light.look, light.brightness = color or light.look, brightness or light.brightness
        if on is not None:
            light.on, self.stream_is_off = on, not on
        self.bell, self.lasting = (light, self.lasting) if scene == "bell" else (None, light)
        self.sleeps = self.sleeps and self.lasting.on

    def time_passes(self):
        self.bell = None
        if self.lasting.look == "dusk" and not self.stream:
            self.lasting.look = "white"
            self.command(on=False)
        if self.sleeps:
            self.command(on=False)


class Household(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp(dir=os.getcwd()))
        os.chdir(self.folder)
        config = {
            "max_milliamps": 5000,
            "fps": 20,
            "outputs": [{"pin": 4, "part": "SK6812MINIRGBW-WS", "count": PIXELS, "driver": "bitstream"}],
            "button": {"pin": 0},
            "mqtt": {"host": "127.0.0.1", "topic": TOPIC},
            "wled": True,
            "ddp": {"port": free_port()},
            "sacn": {"port": free_port()},
        }
        entries = [{"at": f"{at // HOUR}:00", **command} for at, command in SCHEDULE.items()]
        stored = {"config.json": config, "schedule.json": {"entries": entries}}
        Path("scenes").mkdir()
        for name, content in (stored | {f"scenes/{name}.json": SCENES[name] for name in SCENES}).items():
            Path(name).write_text(json.dumps(content))
        self.flat, self.model = Flat(validate(config), NOON), Model()
        self.settles_at = 0
        self.ends = None
        self.heading_for = np.zeros(4)

    def teardown(self):
        self.flat.power_off()
        os.chdir(self.folder.parent)
        shutil.rmtree(self.folder)

    def pixel(self, frame=None):
        return np.array(list(frame or self.flat.frames[-1])).reshape(PIXELS, 4).mean(axis=0)

    def expect(self, ms, act, **change):
        """After `act`, the light goes straight to where the model says, and is there in `ms`."""
        was_steady = self.model.shown.wire() is not None and (self.ends or self.flat.clock > self.settles_at)
        self.model.command(**change)
        del self.flat.frames[:-1]
        start = self.pixel()
        act()
        target = self.model.shown.wire()
        # The frames before the command arrived were still on their way to the last target.
        self.ends = None
        if was_steady and target is not None:
            self.fades_between(start, target, self.heading_for)
            self.ends = (self.pixel(), target)
        self.heading_for = start if target is None else target
        self.settles_at = self.flat.clock + ms / 1000

    def fades_between(self, *ends):
        for frame in self.flat.frames:
            assert (np.min(ends, axis=0) - 1 <= self.pixel(frame)).all(), (frame.hex(), ends)
            assert (self.pixel(frame) <= np.max(ends, axis=0) + 1).all(), (frame.hex(), ends)
        del self.flat.frames[:-1]

    def send(self, route, ms, on=None, brightness=None, color=None):
        def given(**keys):
            return {key: value for key, value in keys.items() if value is not None}

        rgb = RGB.get(color)
        if route == "mqtt":
            state = {True: "ON", False: "OFF"}.get(on)
            message = given(state=state, brightness=brightness, color=rgb and dict(zip("rgb", rgb)))
            self.flat.by_mqtt("set", json.dumps(message | {"transition": ms / 1000}))
        elif route == "/win":
            keys = given(T=int(on), A=brightness, CL=rgb and "h" + bytes(rgb).hex())
            if ms < SLOW_MS:
                keys["TT"] = ms
            else:  # which is more than TT can say
                self.flat.post("/json/state", {"transition": ms // 100})
            self.flat.post("/win" + "".join(f"&{key}={value}" for key, value in keys.items()), None)
        else:
            if route.startswith("/api/"):
                message = given(on=on, brightness=brightness, color=color, pick=True, transition_ms=ms)
            else:
                message = given(on=on, bri=brightness, seg=rgb and [{"col": [rgb]}], tt=ms // 100)
            (self.flat.by_websocket if route.endswith("/ws") else self.flat.post)(route, message)

    @rule(route=ROUTES, ms=TRANSITIONS)
    def switch_off(self, route, ms):
        self.expect(ms, lambda: self.send(route, ms, on=False), on=False)

    @rule(
        route=ROUTES,
        ms=TRANSITIONS,
        brightness=st.sampled_from([None, 3, 90, 255]),
        color=st.sampled_from([None, *RGB]),
    )
    def switch_on(self, route, ms, brightness, color):
        change = {"on": True, "brightness": brightness, "color": color}
        self.expect(ms, lambda: self.send(route, ms, **change), **change)

    @rule(scene=st.sampled_from(sorted(SCENES)), route=st.sampled_from(["api", "link", "mqtt", "preset"]))
    def play(self, scene, route):
        presets = {preset.get("n"): int(number) for number, preset in self.flat.get("/presets.json").items()}
        acts = {
            "api": lambda: self.flat.post(f"/api/scenes/{scene}/play", {}),
            "link": lambda: self.flat.get(f"/play/{scene}?key={TOKEN}"),
            "mqtt": lambda: self.flat.by_mqtt("scene", scene),
            "preset": lambda: self.flat.post("/json/state", {"ps": presets[scene], "tt": 4}),
        }
        self.expect(400, acts[route], scene=scene)

    @rule()
    def press_the_button(self):
        self.expect(400, self.flat.press, on=not self.model.shown.on)

    @precondition(lambda self: self.model.lasting.on and not self.model.bell)
    @rule()
    def set_the_sleep_timer(self):
        self.flat.post("/api/state", {"sleep_ms": 120_000})
        self.model.sleeps = True

    @rule(route=st.sampled_from(["/api/state", "/json/state", "mqtt"]))
    def post_the_state_back(self, route):
        before = self.flat.get("/api/state")
        if route == "mqtt":
            self.flat.by_mqtt("set", json.dumps(self.flat.mqtt_state()))
        else:
            self.flat.post(route, self.flat.get(route))
        assert self.flat.get("/api/state") == before

    @rule(color=st.sampled_from([None, "red", "blue"]), protocol=st.sampled_from(sorted(STREAMS)))
    def stream(self, color, protocol):
        """The last stream falls silent, and perhaps another starts."""
        self.flat.packets = None
        self.flat.wait(2800)
        if color:
            self.flat.packets = protocol, lambda number: STREAMS[protocol](bytes(RGB[color]) * PIXELS, number)
        self.flat.wait(300)
        self.model.stream, self.model.stream_is_off, self.ends = color, False, None

    @rule()
    def pause(self):
        self.flat.wait(800)

    @precondition(lambda self: not self.model.stream)
    @rule()
    def wait(self):
        self.let_time_pass(WAIT_S)

    @precondition(lambda self: not self.model.stream)
    @rule()
    def wait_for_the_schedule(self):
        self.let_time_pass(WAIT_S)
        seconds, command = self.next_entry(self.flat.clock)
        self.let_time_pass(seconds - self.flat.clock - 10)
        self.flat.wait(int((seconds - self.flat.clock + 2) * 1000))
        self.model.command(**command)
        self.settles_at, self.ends = 0, None

    @precondition(lambda self: not self.model.stream)
    @rule(hours=st.sampled_from([0, 7, 30]))
    def cut_the_power(self, hours):
        self.flat.wait(4000)  # the state is stored once it has stood for two seconds
        now = self.flat.clock
        # A long cut ends at five past the hour, well clear of the schedule's entries.
        end = (now // HOUR + hours) * HOUR + 300 if hours else now
        self.flat.power_off()
        self.flat.power_on(end + 1)
        self.flat.wait(3000)
        self.model.bell = None
        if hours:
            self.model.time_passes()
        while (entry := self.next_entry(now))[0] <= end:
            now = entry[0]
            self.model.command(**entry[1])
            self.model.time_passes()
        self.settles_at, self.ends = 0, None

    def let_time_pass(self, seconds):
        was_moving = self.model.bell or self.model.sleeps or self.model.lasting.look == "dusk"
        # In parts, so that what ends in one can start the fade that ends in the next.
        for _ in range(4):
            self.flat.skip(seconds / 4)
            self.flat.wait(700)
        self.model.time_passes()
        if was_moving:
            self.ends = None

    def next_entry(self, now):
        return min((now + ((at - now) % DAY or DAY), command) for at, command in SCHEDULE.items())

    @invariant()
    def the_state_and_the_wire_agree_with_the_model(self):
        state, shown = self.flat.get("/api/state"), self.model.shown
        assert state["on"] == shown.on == self.flat.get("/json/state")["on"]
        assert self.flat.mqtt_state()["state"] == ("ON" if shown.on else "OFF")
        if not state.get("live"):
            assert state["brightness"] == shown.brightness
            assert state["effect"] == SCENES.get(shown.look, {}).get("effect", "solid")
        if self.ends:
            self.fades_between(*self.ends)
        if self.flat.clock > self.settles_at + 0.1:
            if shown.wire() is not None:
                assert self.pixel() == pytest.approx(shown.wire(), abs=0.6 if shown.on else 0)
            assert any(self.flat.frames[-1]) == shown.on


def test_the_light_does_what_the_model_says(tmp_path, monkeypatch):
    build_tree(tmp_path / "code", None)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(files, "CODE", f"{tmp_path}/code/")
    monkeypatch.setattr(files, "remembered", None)
    monkeypatch.setattr(code, "in_flash", True)
    monkeypatch.setattr(heap, "safe_size", 0)
    for module in ("client", "service"):  # the broker in memory answers no pings
        monkeypatch.setattr(f"firmware.net.mqtt.{module}.SILENCE_MS", 6 * DAY * 1000)
    examples = int(os.environ.get("TUNGSTEN_SEQUENCES", 30))
    # Shrinking would take many minutes, and a sequence is short enough to read.
    limits = settings(max_examples=examples, stateful_step_count=20, phases=[Phase.generate])
    run_state_machine_as_test(Household, settings=limits)
