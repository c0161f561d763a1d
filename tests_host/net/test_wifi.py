import json
import socket

import dns.message
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.net import portal
from support.http import ask
from support.waiting import eventually
from tungsten.project import DEFAULT_CONFIG
from tungsten.virtual.board import network
from tungsten.virtual.ports import free_port

HOME = DEFAULT_CONFIG | {"name": "Küche Desk", "wifi": {"ssid": "home", "password": "correct horse"}}


def wifi(board):
    return board.client.get("/api/status")["wifi"]


def test_the_light_comes_first_and_the_name_is_set_before_joining(simulator):
    board = simulator(HOME, settings={"wifi": ["home", "correct horse"]})
    board.order("hurry", 2000)
    assert wifi(board)["connected"] and not wifi(board)["setup"]
    assert board.events["joining"] == "kuche-desk"
    assert [line.split()[1] for line in board.log] == ["code", "running", "address"]


def test_a_router_that_returns_after_five_minutes_is_joined_and_set_up_closes(simulator):
    board = simulator(HOME, settings={"router": False})
    board.order("hurry", 20_000)
    assert not wifi(board)["setup"]
    board.order("hurry", 280_000)
    assert board.events["access_point"] == {"ssid": "Tungsten kuche-desk", "wpa2": True}
    board.order("router", True)
    board.order("hurry", 80_000)
    assert wifi(board)["connected"] and board.events["access_point"] is False
    assert "was_open" not in board.events
    assert any("cannot join" in line for line in board.log)
    assert board.client.get("/api/status")["error"] is None

    board.order("router", False)
    board.order("hurry", 5000)
    assert not wifi(board)["connected"]
    board.order("router", True)
    board.order("hurry", 20_000)
    assert wifi(board)["connected"]


def test_a_wrong_password_opens_set_up_and_tries_less_and_less_often(simulator):
    board = simulator(HOME, settings={"wifi": ["home", "another"]})
    tries = []
    for _ in range(3):
        tries.append(0)
        for _ in range(15):
            board.events.pop("joining", None)
            board.order("hurry", 8000)
            tries[-1] += "joining" in board.events
    assert tries[0] > tries[2] >= 1
    assert wifi(board)["setup"] and "cannot join" in board.client.get("/api/status")["error"]


def test_a_lost_lease_is_noticed_and_a_new_one_is_asked_for(simulator):
    board = simulator(HOME)
    board.order("hurry", 2000)
    del board.events["joining"]
    board.order("lease_lost", True)
    assert (wifi(board)["connected"], wifi(board)["address"]) == (False, None)
    board.order("hurry", 35_000)
    assert "joining" in board.events and wifi(board)["address"] == "127.0.0.1"


@pytest.mark.parametrize("config", [HOME, DEFAULT_CONFIG], ids=["home", "set-up"])
def test_a_join_left_over_from_a_soft_reset_does_not_get_in_the_way(simulator, config):
    board = simulator(config, settings={"still_joining": True})
    board.order("hurry", 2000)
    assert wifi(board)["connected" if config is HOME else "setup"]
    assert board.client.get("/api/status")["error"] is None
    assert board.events["pm"] == network.WLAN.PM_NONE


@pytest.mark.parametrize("checks_first", [False, True])
def test_the_set_up_network_is_never_open(simulator, checks_first):
    board = simulator(settings={"checks_first": checks_first})
    board.order("hurry", 2000)
    assert board.events["access_point"]["wpa2"] and "was_open" not in board.events


def test_the_set_up_network_stays_shut_if_it_is_too_late_to_give_it_a_password(simulator):
    board = simulator(settings={"radio_used": True})
    board.order("hurry", 2000)
    assert not board.events.get("access_point") and "was_open" not in board.events
    assert "no set-up network" in board.client.get("/api/status")["error"]


def test_a_c3_that_fails_at_full_power_joins_at_low_power_and_keeps_it(simulator):
    board = simulator(HOME, settings={"chip": "esp32c3", "weak_radio": True})
    board.order("hurry", 5000)
    assert not wifi(board)["connected"]
    board.order("hurry", 15_000)
    assert wifi(board)["connected"] and board.events["txpower"] == 8.5
    board.order("router", False)
    board.order("hurry", 1500)
    board.order("router", True)
    board.order("hurry", 3000)
    assert wifi(board)["connected"]


def test_a_c3_goes_on_trying_full_power_and_other_chips_never_leave_it(simulator):
    for chip, expected in (("esp32c3", [8.5, 20]), ("esp32", [None, None])):
        board = simulator(HOME, settings={"chip": chip, "router": False})
        powers = []
        # Into the second try, and then the third.
        for _ in range(2):
            board.order("hurry", 22_000)
            powers.append(board.events.get("txpower"))
        assert powers == expected


def test_a_c3_offers_its_set_up_network_at_low_power(simulator):
    board = simulator(settings={"chip": "esp32c3"})
    board.order("hurry", 100)
    assert board.events["access_point"]["wpa2"] and board.events["txpower"] == 8.5


def test_the_set_up_network_is_captive(simulator):
    port = free_port()
    board = simulator(settings={"access_point": "127.0.0.1", "ports": {"53": port}})
    board.order("hurry", 100)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.settimeout(20)
        sock.sendto(b"", ("127.0.0.1", port))
        board.order("hurry", 100)
        query = dns.message.make_query("captive.example", "A")
        sock.sendto(query.to_wire(), ("127.0.0.1", port))
        reply = dns.message.from_wire(sock.recv(512))
    assert query.is_response(reply) and reply.answer[0][0].address == "127.0.0.1"
    for path in ("/generate_204", "/setup"):
        status, head, _ = ask(board, "GET", path, token=False, Host="captive.example")
        assert status == 302 and "Location: http://127.0.0.1/" in head
    assert json.loads(ask(board, "GET", "/setup", token=False)[2])["token"] == board.token
    assert ask(board, "GET", "/setup", token=False, Origin="http://elsewhere.example")[0] == 302


@given(st.binary(max_size=60))
def test_any_name_query_gets_its_own_answer_or_none(tail):
    for query in (tail, b"id\1\0\0\1" + bytes(6) + tail):
        reply = portal.answer(query, "192.168.4.1")
        assert reply is None or reply[:2] == query[:2] and len(reply) <= len(query) + 16


@pytest.mark.parametrize(
    ("content", "cause", "joins"),
    [
        (b'{\n"outputs": [,]}', "config.json: line 2", False),
        (
            json.dumps(HOME | {"outputs": [{"pin": 34, "part": "WS2812B", "count": 1}]}).encode(),
            "outputs[0].pin",
            True,
        ),
    ],
)
def test_a_broken_config_leaves_the_board_reachable_and_can_be_replaced(simulator, content, cause, joins):
    board = simulator(content)
    board.order("hurry", 2000)
    status = board.client.get("/api/status")
    assert cause in status["error"] and (status["wifi"]["connected"], status["wifi"]["setup"]) == (
        joins,
        not joins,
    )
    boots = board.boots
    board.client.put("/api/config", DEFAULT_CONFIG)
    board.wait_until_listening(boots)
    eventually(lambda: any(board.wire[0]))


def test_the_watchdog_restarts_a_hung_board_and_repeated_hangs_end_in_safe_mode(simulator, micropython_tree):
    (micropython_tree / "effects" / "hangs.py").write_text(
        "def draw(canvas):\n    while True:\n        pass\n"
    )
    try:
        board = simulator(files={"state.json": {"effect": "hangs"}}, settings={"watchdog_scale": 0.1})
    finally:
        (micropython_tree / "effects" / "hangs.py").unlink()
    board.settings["watchdog_scale"] = 1
    assert list(board.log).count("the watchdog reset the board") >= 3
    assert (
        board.client.get("/api/status")["safe_mode"] and board.client.get("/api/state")["effect"] == "solid"
    )
    boots = board.boots
    board.client.post("/api/restart")
    board.wait_until_listening(boots)
    assert not board.client.get("/api/status")["safe_mode"]
