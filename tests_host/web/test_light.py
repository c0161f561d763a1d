"""The header and the Light view, in Chromium against the simulator."""

import contextlib
import json
import re

import pytest
from playwright.sync_api import expect
from websockets import InvalidStatus
from websockets.sync.client import connect

from firmware.config.validate import validate
from tungsten.virtual.strip import strips_of

MOST_WEBSOCKETS = 3
TWO_OUTPUTS = [
    {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 12},
    {"pin": 5, "part": "WS2812B", "count": 7, "order": "BRG", "reverse": True},
]
DRAG = """input => {
  for (let at = 100; at >= 20; at--) {
    input.value = at;
    input.dispatchEvent(new Event("input"));
  }
}"""
PIXELS = "canvas => [...canvas.getContext('2d').getImageData(0, 0, canvas.width, 1).data]"


def choose(chip):
    chip.click()
    expect(chip).to_have_attribute("aria-pressed", "true")


def titled(name):
    return re.sub(r"color\b", "colour", name.replace("_", " ")).capitalize()


def test_power_brightness_white_and_colour(visit):
    page, light = visit()
    page.get_by_role("button", name="Power").click()
    light.shows(on=False)
    expect(page.locator("#showing")).to_contain_text("Off")

    page.get_by_role("slider", name="Brightness").press("Home")
    light.shows(on=True, brightness=1)
    page.get_by_role("button", name="Neutral").click()
    light.shows(color="4000K")
    white = page.get_by_role("slider", name="White")
    expect(white).to_have_attribute("aria-valuetext", "4000 K")
    white.press("ArrowRight")
    light.shows(color="4100K")

    page.get_by_role("slider", name="Hue").fill("120")
    light.shows(color="#00ff00")
    page.get_by_role("slider", name="Saturation").fill("60")
    light.shows(color="#66ff66")
    page.get_by_label("Exact colour").fill("#0000ff")
    light.shows(color="#0000ff")
    expect(page.get_by_role("slider", name="Hue")).to_have_value("240")

    page.get_by_role("button", name="30 min").click()
    light.shows(sleep_ms=1_800_000)


def test_the_page_follows_changes_from_elsewhere(visit):
    page, light = visit()
    light.post("state", {"effect": "breathe", "color": "3200K", "brightness": 128, "period": 2000})
    for name, text in {"White": "3200 K", "Brightness": "50%", "Period": "2 s"}.items():
        expect(page.get_by_role("slider", name=name)).to_have_attribute("aria-valuetext", text)
    expect(page.get_by_role("button", name="Breathe")).to_have_attribute("aria-pressed", "true")


def test_every_effect_has_working_controls(visit):
    page, light = visit()
    card = page.get_by_role("region", name="Effect")
    for effect in light.get("effects"):
        title = titled(effect["name"])
        card.get_by_role("group", name="Effects").get_by_role("button", name=title, exact=True).press("Enter")
        expect(card.locator(".hint")).to_have_text(effect["about"])
        expect(page.get_by_role("group", name="Palettes")).to_have_count(int("palette" in effect))
        for key, declared in effect["params"].items():
            control = card.get_by_label(titled(key), exact=True)
            if declared["type"] == "number":
                end, value = ("Home", "min") if declared["default"] == declared["max"] else ("End", "max")
                control.press(end)
                light.shows(**{key: declared[value]})
            elif declared["type"] == "switch":
                control.press("Space")
                light.shows(**{key: not declared["default"]})
            elif declared["type"] == "choice":
                control.get_by_role("button").last.press("Enter")
                light.shows(**{key: declared["options"][-1]})
            else:
                control.fill("#123456")
                light.shows(**{key: "#123456"})


def test_palettes_and_the_way_back_to_white(visit):
    page, light = visit()
    page.get_by_role("group", name="Effects").get_by_role("button", name="Rainbow", exact=True).click()
    choose(page.get_by_role("group", name="Palettes").get_by_role("button", name="Flame", exact=True))
    light.shows(effect="rainbow", palette="flame")
    page.get_by_role("button", name="Your own").click()
    page.get_by_label("Palette colour 2").fill("#0000ff")
    light.shows(palette=[light.get("palettes")["flame"][0], "#0000ff"])
    page.get_by_role("group", name="Whites").get_by_role("button", name="Warm").click()
    light.shows(effect="solid", color="2700K")


def test_zones_and_layers(visit):
    page, light = visit(zones={"Küche 🌙": {"count": 5}, "constructor": {"start": 5}})
    page.get_by_role("button", name="constructor").click()
    choose(page.get_by_role("button", name="Neutral"))
    own = {"effect": "solid", "color": "4000K", "speed": 100}
    light.shows(color="2700K", zones={"constructor": own})

    page.get_by_role("button", name="Add a layer").click()
    page.get_by_role("slider", name="Opacity").press("Home")
    light.shows(zones={"constructor": own | {"layers": [{"effect": "comet", "opacity": 0}]}})
    page.get_by_role("button", name="Remove this layer").click()
    light.shows(zones={"constructor": own | {"layers": []}})
    page.get_by_role("button", name="Follow the whole strip").click()
    light.until(lambda: not light.get("state").get("zones"))


def test_the_strip_is_in_the_colour_that_the_host_predicts(visit):
    page, light = visit(outputs=TWO_OUTPUTS, dither=False)
    light.post("state", {"effect": "rainbow", "speed": 0, "brightness": 200, "transition_ms": 0})
    strips = strips_of(validate(light.stored_config()))

    def agrees():
        for at, wire in enumerate(light.get("frame")["outputs"]):
            predicted = strips[at].screen(bytes.fromhex(wire)).tolist()[:: -1 if at else 1]
            shown = page.locator("canvas.pixels").nth(at).evaluate(PIXELS)
            del shown[3::4]
            flat = [level for pixel in predicted for level in pixel]
            if len(set(flat)) < 6 or max(abs(a - b) for a, b in zip(shown, flat, strict=True)) > 1:
                return False
        return True

    light.until(agrees)


def test_a_drag_is_coalesced_and_ends_on_its_last_value(visit):
    sent = []

    def listen(page):
        page.on("websocket", lambda link: link.on("framesent", lambda text: sent.append(text)))

    def levels():
        page.title()  # lets Playwright deliver its events
        return [json.loads(text)["brightness"] for text in sent if text != "frame"]

    page, light = visit(listen)
    light.until(lambda: not levels() and sent)
    page.get_by_role("slider", name="Brightness").evaluate(DRAG)
    light.until(lambda: 51 in levels())
    assert levels() == [255, 51]
    light.shows(brightness=51)


def test_it_says_when_the_limiter_acts(visit):
    page, light = visit(max_milliamps=120)
    expect(page.locator("#warning")).to_have_text("Dimmed by the power limit")
    # A lower brightness would be a share of the limited light, so this takes a colour that the supply can carry.
    light.post("state", {"color": [5, 0, 0, 0], "transition_ms": 0})
    expect(page.locator("#warning")).to_be_empty()


def test_it_says_when_the_link_falls_silent_and_then_recovers(visit):
    links = []

    def silence_the_first_link(page):
        page.clock.install()
        page.route_web_socket(
            "**/api/ws", lambda link: links.append(link) or links[1:] and link.connect_to_server()
        )

    page, light = visit(silence_the_first_link)
    light.post("state", {"color": "5000K"})
    page.route("**/api/status", lambda route: route.abort())
    page.clock.fast_forward(7000)
    expect(page.locator("#warning")).to_contain_text("Link lost")
    page.unroute("**/api/status")
    expect(page.locator("#showing")).to_contain_text("5000 K")


def test_one_page_too_many_says_so_and_still_controls_the_light(visit):
    page, light = visit()
    with contextlib.ExitStack() as links:
        page.goto("about:blank")
        url, protocols = light.url.replace("http", "ws") + "/api/ws", ["tungsten", "token." + light.token]
        held = []

        def all_are_held():
            with contextlib.suppress(InvalidStatus):
                held.append(links.enter_context(connect(url, subprotocols=protocols, proxy=None)))
            return len(held) == MOST_WEBSOCKETS

        light.until(all_are_held)
        page.goto(light.url)
        expect(page.locator("#warning")).to_contain_text("too many pages")
        page.get_by_role("button", name="Power").click()
        light.shows(on=False)
    expect(page.locator("#showing")).to_contain_text("Off")


def test_the_keyboard_reaches_every_control_and_keeps_its_place(visit):
    page, light = visit()
    controls = page.locator("button:visible, input:visible")
    for at in range(controls.count()):
        page.keyboard.press("Tab")
        assert controls.evaluate_all("all => all.indexOf(document.activeElement)") == at
    breathe = page.get_by_role("button", name="Breathe")
    breathe.press("Space")
    expect(page.get_by_role("slider", name="Period")).to_be_visible()
    expect(breathe).to_be_focused()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_view_fits_a_small_phone_and_asks_only_the_device(visit, scheme):
    asked = []

    def prepare(page):
        page.set_viewport_size({"width": 320, "height": 600})
        page.emulate_media(color_scheme=scheme)
        page.on("request", lambda request: asked.append(request.url))

    page, light = visit(prepare, name="W" * 32, zones={"W" * 32: {}})
    for tab in page.get_by_role("navigation").get_by_role("button").all():
        tab.click()
        expect(tab).to_have_attribute("aria-current", "true")
        assert page.evaluate("document.documentElement.scrollWidth") == 320
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (int(re.search(r"\d+", paper)[0]) > 128) == (scheme == "light")
    assert {url.removeprefix(light.url)[:1] for url in asked} == {"/"}


def test_a_pick_shows_whatever_was_playing_unless_the_base_is_being_edited(visit):
    page, light = visit(zones={"left": {"count": 9}})

    def press(group, name):
        page.get_by_role("group", name=group, exact=True).get_by_role("button", name=name, exact=True).click()

    def party():
        light.post("state", {"scene": "Party", "zones": {"left": {"effect": "fire"}}})
        everything = page.get_by_role("button", name="Everything")
        expect(everything).to_have_attribute("aria-pressed", "true")

    party()
    press("Layers", "Base")
    press("Effects", "Rainbow")
    light.shows(effect="rainbow")
    assert light.get("state").keys() >= {"layers", "zones"}
    expect(page.get_by_role("button", name="Rainbow", exact=True).first).to_have_attribute(
        "aria-pressed", "true"
    )

    for group, name, effect in (("Whites", "Warm", "solid"), ("Effects", "Plasma", "plasma")):
        party()
        press(group, name)
        light.shows(effect=effect, scene=None)
        assert not light.get("state").keys() & {"layers", "zones"}
        expect(page.get_by_role("button", name="Everything")).to_have_count(0)


def test_an_error_leaves_the_page_when_its_cause_does(visit):
    page, light = visit()
    (light.board.data / "schedule.json").write_text("{")
    light.get("schedule")
    expect(page.get_by_text("schedule.json.damaged")).to_be_visible()
    light.put("schedule", {"entries": []})
    expect(page.get_by_text("schedule.json.damaged")).to_have_count(0)
