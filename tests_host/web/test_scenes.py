"""Scenes, playlists and the schedule, in Chromium against the simulator."""

from playwright.sync_api import expect


def press(page, name):
    """Presses a button of the top sheet, or else of the page."""
    sheets = page.get_by_role("dialog")
    (sheets.last if sheets.count() else page).get_by_role("button", name=name, exact=True).click()


def test_save_play_rename_and_delete_a_scene(visit):
    page, light = visit(view="Scenes", ntp=False)
    light.post("state", {"color": "3500K", "brightness": 99})
    press(page, "Save this light")
    page.get_by_label("Name").fill("Reading")
    page.get_by_label("Fade in").fill("1.5")
    page.keyboard.press("Enter")
    tile = page.get_by_role("button", name="Reading", exact=True)
    expect(tile).to_be_visible()
    saved = light.get("scenes/Reading")
    assert saved.items() >= {"color": "3500K", "brightness": 99, "transition_ms": 1500}.items()

    press(page, "Daylight")
    light.shows(scene="Daylight")
    tile.click()
    light.shows(scene="Reading", color="3500K")
    expect(tile).to_have_attribute("aria-pressed", "true")

    press(page, "Edit Reading")
    link = page.get_by_label("Link that plays it").input_value()
    assert light.token not in link
    light.post("state", {"on": False})
    assert page.request.get(link).ok
    light.shows(on=True, scene="Reading")

    light.put("schedule", {"entries": [{"at": "07:00", "scene": "Reading", "enabled": False}]})
    page.get_by_label("Name").fill("Books")
    press(page, "Save")
    page.get_by_role("button", name="Rename").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert light.get("scenes/Books") == saved
    assert light.get("schedule")["entries"][0]["scene"] == "Books"
    assert "Reading" not in light.get("scenes")["scenes"]

    press(page, "Edit Books")
    page.get_by_role("button", name="Delete").click()
    page.get_by_role("dialog", name="Delete “Books”?").get_by_role("button", name="Delete").click()
    expect(page.get_by_role("button", name="Edit Books")).to_have_count(0)
    assert "Books" not in light.get("scenes")["scenes"]


def test_a_bad_or_taken_name_loses_nothing(visit):
    page, light = visit(view="Scenes")
    before = light.get("backup")
    press(page, "Save this light")
    for name, cause in {"../x": "slash", "..": "only dots", "🌙" * 13: "48 bytes"}.items():
        page.get_by_label("Name").fill(name)
        press(page, "Save")
        expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text(cause)
    page.get_by_label("Name").fill("Daylight")
    press(page, "Save")
    expect(page.get_by_role("dialog", name="Replace “Daylight”?")).to_be_visible()
    press(page, "Cancel")
    expect(page.get_by_label("Name")).to_have_value("Daylight")
    assert light.get("backup") == before


def test_make_play_and_stop_a_playlist(visit):
    page, light = visit(view="Scenes")
    press(page, "New playlist")
    page.get_by_label("Name").fill("Evening")
    page.get_by_label("Scene 1", exact=True).select_option("Relax")
    press(page, "Add a scene")
    page.get_by_label("Scene 2", exact=True).select_option("Daylight")
    page.get_by_label("Seconds").last.fill("90")
    press(page, "Move scene 2 up")
    page.get_by_label("Repeat").uncheck()
    press(page, "Save")
    page.get_by_role("button", name="Play Evening").click()
    assert light.get("playlists/Evening") == {
        "entries": [{"scene": "Daylight", "duration_ms": 90_000}, {"scene": "Relax", "duration_ms": 60_000}],
        "shuffle": False,
        "repeat": False,
    }
    light.shows(playlist="Evening", scene="Daylight")
    page.get_by_role("button", name="Stop Evening").click()
    light.shows(playlist=None)


def test_add_change_pause_and_delete_scheduled_times(visit):
    page, light = visit(view="Schedule", location={"latitude": 52.5, "longitude": 13.4})
    expect(page.get_by_text("Times are in UTC")).to_be_visible()
    press(page, "Add a time")
    page.get_by_label("Time", exact=True).fill("06:45")
    press(page, "Sat")
    press(page, "Sun")
    page.get_by_label("Do", exact=True).select_option("Wake up")
    press(page, "Save")
    row = page.get_by_role("button", name="06:45 Wake up · Weekdays")
    expect(row).to_be_visible()
    (entry,) = light.get("schedule")["entries"]
    assert entry.items() >= {"at": "06:45", "scene": "Wake up", "days": "mon tue wed thu fri".split()}.items()

    row.click()
    page.get_by_label("When").select_option("At sunset")
    page.get_by_label("Minutes after").fill("-20")
    page.get_by_label("Do", exact=True).select_option("Turn off")
    press(page, "Save")
    page.get_by_role("switch", name="Use 20 min before sunset").uncheck()
    light.until(lambda: light.get("schedule")["entries"][0].get("enabled") is False)
    (entry,) = light.get("schedule")["entries"]
    assert entry.items() >= {"at": "sunset", "offset_minutes": -20, "on": False}.items()
    assert "scene" not in entry

    page.get_by_role("button", name="20 min before sunset").click()
    page.get_by_role("button", name="Delete").click()
    light.until(lambda: light.get("schedule")["entries"] == [])
