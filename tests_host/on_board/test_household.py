"""The household load. It needs an MQTT broker: see docs/flashing.md."""

import secrets
import time

import pytest

from on_board.board_under_test import host_and_port
from support import household

COMMANDS = 5000

pytestmark = pytest.mark.timeout(5400)


def test_the_household_load(online, mqtt, pytestconfig, report):
    topic = "tungsten-test/" + secrets.token_hex(4)
    online.boot_for_a_household(**household.protocols(mqtt, topic))
    assert online.startup.errors == [] and online.api("status")["code"] == "flash"
    broker = host_and_port(pytestconfig.getoption("mqtt") or pytestconfig.getoption("board_mqtt"))
    ports = tuple(map(int, pytestconfig.getoption("board_streams").split(",")))

    outcome = household.Household(online.url, online.secrets["token"], broker, topic, ports).run(COMMANDS)
    time.sleep(5)
    at_rest = online.api("status?collect")["heap"]
    for tabs, heaps in outcome.heaps.items():
        report(f"{tabs} tab(s): {max(heap['live'] for heap in heaps)} B live at most;")
    report(f"{outcome.answered} answered; heap of {outcome.most('total')} B;")
    report(f"left to Wi-Fi: {at_rest['system_least']} B at the least, {at_rest['system_free']} at rest")

    assert (outcome.answered, outcome.failures, online.complaints()) == (COMMANDS, [], [])
    assert outcome.most("total") <= online.grown_heap
    assert outcome.most("live") <= household.MOST_LIVE
    assert at_rest["system_least"] >= household.LEAST_FOR_WIFI
    assert at_rest["system_free"] >= household.LEAST_FOR_WIFI_AT_REST
