import socket
import struct
import threading
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import astral.sun
import pytest

from firmware.control import schedule, sun
from firmware.control.upcoming import upcoming
from firmware.text.checks import Invalid
from firmware.text.timezone import Timezone
from support.waiting import eventually
from tungsten.project import DEFAULT_CONFIG, posix_timezone
from tungsten.virtual import interpreter

Y2K = datetime(2000, 1, 1, tzinfo=UTC)
ZONES = (
    "Europe/Berlin Europe/Dublin America/New_York America/Nuuk America/Santiago Australia/Lord_Howe "
    "Pacific/Chatham Asia/Kolkata Asia/Jerusalem Pacific/Kiritimati"
).split()


def seconds(moment):
    return int((moment - Y2K).total_seconds())


def firings(entries, zone, start, days, **config):
    config["timezone"] = posix_timezone(zone)
    now = seconds(start.replace(tzinfo=ZoneInfo(zone)))
    end = now + days * 86400
    while True:
        now, commands = upcoming({"entries": entries}, config, now)
        if now > end:
            return
        for _ in commands:
            yield (Y2K + timedelta(seconds=now)).astimezone(ZoneInfo(zone))


@pytest.mark.parametrize("name", ZONES)
def test_offsets_agree_with_the_zone_database(name):
    zone = Timezone(posix_timezone(name))
    for half_hours in range(0, 2 * 24 * 366):
        moment = datetime(2027, 1, 1, tzinfo=UTC) + timedelta(minutes=30 * half_hours)
        if moment.month in (3, 4, 9, 10, 11) or half_hours % 48 == 0:
            assert (
                zone.offset(seconds(moment)) == moment.astimezone(ZoneInfo(name)).utcoffset().total_seconds()
            )


def test_micropython_reads_the_same_rules(micropython_tree):
    rules = [posix_timezone(name) for name in ZONES]
    moments = [seconds(datetime(2027, month, 15, tzinfo=UTC)) for month in (1, 7)]
    script = "from firmware.text.timezone import Timezone\n"
    script += f"print([Timezone(r).offset(t) for r in {rules} for t in {moments}])"
    expected = [Timezone(rule).offset(moment) for rule in rules for moment in moments]
    assert interpreter.run(script, micropython_tree).strip() == str(expected)


@pytest.mark.parametrize(
    "rule", ["Berlin", "CET-1CEST", "CET-1CEST,M13.1.0,M10.5.0", "CET-x", "1", "CET-1,M3.5.0,M10.5.0"]
)
def test_a_bad_rule_is_refused(rule):
    with pytest.raises(Invalid, match="timezone: must be a POSIX rule"):
        Timezone(rule)


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (datetime(2027, 3, 27), ["27 02:30 +0100", "28 03:30 +0200", "29 02:30 +0200"]),
        (datetime(2027, 10, 30), ["30 02:30 +0200", "31 02:30 +0200", "01 02:30 +0100"]),
    ],
)
def test_an_entry_fires_once_on_the_nights_that_clocks_change(start, expected):
    fired = firings([{"at": "2:30", "on": True}], "Europe/Berlin", start, 3)
    assert [moment.strftime("%d %H:%M %z") for moment in fired] == expected


def test_weekdays_are_local_and_a_disabled_entry_is_passed_over():
    entries = [
        {"at": "00:15", "days": ["Monday", "fri"], "scene": "a"},
        {"at": "12:00", "on": False, "enabled": False},
    ]
    fired = firings(entries, "Pacific/Chatham", datetime(2027, 6, 1), 14)
    assert [moment.strftime("%a %H:%M") for moment in fired] == ["Fri 00:15", "Mon 00:15"] * 2


@pytest.mark.parametrize(
    ("zone", "latitude", "longitude"),
    [
        ("Europe/Berlin", 52.52, 13.4),
        ("America/Santiago", -33.45, -70.67),
        ("Pacific/Kiritimati", 1.87, -157.4),
    ],
)
@pytest.mark.parametrize("event", ["sunrise", "sunset"])
def test_sun_times_agree_with_astral(zone, latitude, longitude, event):
    entry = {"at": event, "offset_minutes": -20, "days": ["sat"], "on": True}
    place = {"latitude": latitude, "longitude": longitude}
    fired = list(firings([entry], zone, datetime(2027, 1, 1), 364, location=place))
    assert len(fired) == 52
    for moment in fired:
        true = getattr(astral.sun, event)(astral.Observer(latitude, longitude), moment.date(), ZoneInfo(zone))
        assert moment.weekday() == 5
        assert abs(true - timedelta(minutes=20) - moment) < timedelta(seconds=90)


def test_there_is_no_sunset_in_the_polar_summer():
    assert sun.event((date(2027, 6, 21) - Y2K.date()).days, 69.65, 18.96, False) is None


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"at": "25:00", "on": True}, "entries[0].at: must be a 24-hour time"),
        ({"at": "sunset", "on": True}, "entries[0].at: sunset needs the config's location"),
        ({"at": "07:00"}, "entries[0]: needs exactly one"),
        ({"at": "07:00", "on": True, "days": ["xyz"]}, "entries[0].days: xyz is not a day"),
    ],
)
def test_a_bad_entry_is_refused(entry, words):
    with pytest.raises(Invalid) as refusal:
        schedule.check({"entries": [entry]}, False)
    assert words in str(refusal.value)


@pytest.fixture
def time_server():
    """Says that it is 06:50 UTC on a Monday, whenever it is asked."""
    server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    server.bind(("127.0.0.1", 0))
    server.settimeout(0.05)
    since_1900 = int(
        (datetime(2027, 1, 4, 6, 50, tzinfo=UTC) - datetime(1900, 1, 1, tzinfo=UTC)).total_seconds()
    )
    done = threading.Event()

    def serve():
        while not done.is_set():
            try:
                question, sender = server.recvfrom(100)
            except TimeoutError:
                continue
            server.sendto(
                b"\x24\2" + bytes(22) + question[40:48] + struct.pack("!4I", since_1900, 0, since_1900, 0),
                sender,
            )

    thread = threading.Thread(target=serve)
    thread.start()
    yield {"host": "localhost", "port": server.getsockname()[1]}
    done.set()
    thread.join()
    server.close()


def test_the_schedule_waits_for_ntp_and_does_not_repeat_when_the_clock_goes_back(simulator, time_server):
    config = DEFAULT_CONFIG | {"ntp": time_server, "timezone": "CET-1"}
    board = simulator(config, settings={"clock": 0, "router": False})
    # 01:01 local comes a minute after an unset clock's start.
    entries = [{"at": "01:01", "on": False}, {"at": "07:52", "scene": "Candle"}]
    board.client.put("/api/schedule", {"entries": entries})
    board.order("hurry", 90_000)
    assert board.client.get("/api/state")["on"] and board.client.get("/api/status")["time"] is None

    board.order("router", True)
    board.order("skip", 120_000)
    eventually(lambda: board.client.get("/api/status")["time"])
    board.order("hurry", 125_000)
    assert board.client.get("/api/state")["scene"] == "Candle"

    board.client.post("/api/scenes/Relax/play")
    board.order("skip", 3_600_000)
    eventually(
        lambda: board.client.get("/api/status")["time"] < datetime(2027, 1, 4, 7, tzinfo=UTC).timestamp()
    )
    board.order("hurry", 130_000)
    assert board.client.get("/api/state")["scene"] == "Relax"
