"""The rule that the page derives, read by the C library, against the zone database."""

import time
import zoneinfo
from datetime import datetime

import pytest

from tungsten.build import page as web

ZONES = [
    "UTC",
    "Europe/Berlin",
    "Europe/Dublin",
    "America/New_York",
    "America/St_Johns",
    "America/Nuuk",  # changes at -1:00
    "America/Santiago",  # at 24:00
    "Asia/Jerusalem",  # at 26:00
    "Africa/Cairo",
    "Asia/Kathmandu",
    "Australia/Lord_Howe",  # by half an hour
    "Pacific/Chatham",
]
START = int(datetime.fromisoformat("2027-01-01T00:00Z").timestamp())


@pytest.fixture
def offsets_under(monkeypatch):
    def offsets(rule, moments):
        monkeypatch.setenv("TZ", rule)
        time.tzset()
        return [time.localtime(moment).tm_gmtoff for moment in moments]

    yield offsets
    monkeypatch.undo()
    time.tzset()


def test_the_derived_rule_keeps_the_zones_time(new_page, offsets_under):
    page = new_page()
    page.clock.set_fixed_time(START)
    for name in ("dom.js", "controls.js", "timezone.js"):
        page.add_script_tag(path=web.SOURCE / "common" / name)
    devtools = page.context.new_cdp_session(page)
    moments = range(START, START + 3 * 365 * 86400, 1800)
    for name in ZONES:
        devtools.send("Emulation.setTimezoneOverride", {"timezoneId": name})
        rule = page.evaluate("browserTimezone()")
        zone = zoneinfo.ZoneInfo(name)
        expected = [datetime.fromtimestamp(moment, zone).utcoffset().total_seconds() for moment in moments]
        wrong = [at for at, a, b in zip(moments, offsets_under(rule, moments), expected) if a != b]
        assert not wrong[:1], f"{name}: {rule}"
