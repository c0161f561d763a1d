"""Holds docs/openapi.json to the server."""

import http.client
import json
import re

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate
from websockets.sync.client import connect

from firmware.config import outputs as output_checks
from firmware.config import validate as config_checks
from firmware.net.api.routes import ROUTES
from tungsten.paths import DEVICE_ROOT

SPEC = json.loads((DEVICE_ROOT / "docs/openapi.json").read_text(encoding="utf-8"))
SCHEMAS = SPEC["components"]["schemas"]
METHODS = ("GET", "PUT", "POST", "DELETE", "PATCH")
OPERATIONS = {
    (method, path): item[method.lower()]
    for path, item in SPEC["paths"].items()
    for method in METHODS
    if method.lower() in item
}

CONFIG = {
    "name": "desk",
    "max_milliamps": 2000,
    "outputs": [
        {"pin": 4, "part": "SK6812MINIRGBW-WS", "bin": "K1-A", "count": 8},
        {"pin": 5, "part": "WS2812B", "count": 4, "reverse": True},
    ],
    "zones": {"left": {"count": 3}},
    "timezone": "CET-1CEST,M3.5.0,M10.5.0/3",
    "location": {"latitude": 52.5, "longitude": 13.4},
    "ntp": False,
}
SCENE = {
    "effect": "breathe",
    "period": 900,
    "color": {"x": 0.4, "y": 0.4},
    "layers": [{"effect": "comet", "color": [1, 2, 3, 4], "blend": "alpha", "opacity": 100}],
    "zones": {"left": {"effect": "rainbow", "palette": [[0, "red"], [100, "2700K"]], "brightness": 9}},
    "transition_ms": 0,
}
PLAYLIST = {"entries": [{"scene": "Mine", "duration_ms": 60000}], "shuffle": True}
SCHEDULE = {
    "entries": [
        {"at": "07:30", "days": ["mon"], "scene": "Mine"},
        {"at": "sunset", "offset_minutes": -10, "on": False, "enabled": False},
    ]
}


def check(value, schema):
    Draft202012Validator({"components": SPEC["components"], **schema}).validate(value)


def send(board, method, target, body=None, token=None):
    connection = http.client.HTTPConnection("127.0.0.1", board.port, timeout=30)
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    connection.request(method, target, None if body is None else json.dumps(body), headers)
    with connection.getresponse() as response:
        return response.status, response.headers.get_content_type(), response.read()


def call(board, method, path, body=None, name="Mine", query="", status=200, signed=True):
    """Makes a request, and checks it and its answer against the operation."""
    operation = OPERATIONS[method, path]
    if status == 200:
        assert ("requestBody" in operation) == (body is not None)
        if body is not None:
            check(body, operation["requestBody"]["content"]["application/json"]["schema"])
    got, kind, data = send(board, method, path.format(name=name) + query, body, signed and board.token)
    assert got == status, (method, path, data)
    response = operation["responses"].get(str(got)) or operation["responses"][f"{got // 100}XX"]
    if "$ref" in response:
        response = SPEC["components"]["responses"][response["$ref"].rpartition("/")[2]]
    content = response["content"][kind]
    if kind != "application/json":
        return data
    check(json.loads(data), content["schema"])
    return json.loads(data)


def test_it_is_valid_openapi():
    validate(SPEC)


def test_neither_side_has_a_route_that_the_other_lacks():
    public = (DEVICE_ROOT / "firmware/net/api/page.py").read_text(encoding="utf-8")
    served = {(method, path) for method, path, _ in ROUTES}
    served |= {("GET", path) for path in re.findall(r'\.path == "(.*?)"', public)}
    served |= {("GET", path + "{name}") for path in re.findall(r'\.path\.startswith\("(.*?)"', public)}
    assert served == set(OPERATIONS)


@pytest.mark.parametrize(("schema", "checks"), [("Config", config_checks), ("Output", output_checks)])
def test_it_has_every_key_of_the_config(schema, checks):
    assert set(SCHEMAS[schema]["properties"]) == set(checks._KEYS)


def test_every_operation_answers_as_described(simulator):
    board = simulator(CONFIG, settings={"access_point": "127.0.0.1"})
    done = {("GET", "/api/ws")}

    def use(method, path, *args, **options):
        done.add((method, path))
        return call(board, method, path, *args, **options)

    use("POST", "/api/state", SCENE | {"on": "toggle", "speed": None})
    use("PUT", "/api/scenes/{name}", SCENE)
    use("PUT", "/api/playlists/{name}", PLAYLIST)
    use("PUT", "/api/schedule", SCHEDULE)
    use("POST", "/api/scenes/{name}/play")
    use("POST", "/api/playlists/{name}/play")
    use("PUT", "/api/scenes/{name}", use("POST", "/api/state", {"sleep_ms": 600000}), name="Copy")
    key = use("GET", "/api/keys")["play_key"]
    use("GET", "/play/{name}", query="?key=" + key, signed=False)
    for method, path in sorted(set(OPERATIONS) - done):
        if method == "GET":
            use(method, path, signed=path.startswith("/api/"))
    use("POST", "/api/scenes/{name}/rename", {"name": "Relax", "replace": True}, name="Copy")
    for old, new in (("Mine", "Ours"), ("Ours", "Mine")):
        use("POST", "/api/playlists/{name}/rename", {"name": new}, name=old)
    use("POST", "/api/restore", {"scenes": {"Other": SCENE}})
    use("DELETE", "/api/playlists/{name}")
    use("DELETE", "/api/scenes/{name}")
    for restart in (("PUT", "/api/config", CONFIG), ("POST", "/api/restart")):
        boots = board.boots
        use(*restart)
        board.wait_until_listening(boots)
    assert done == set(OPERATIONS)


def test_refusals_are_as_described(simulator):
    board = simulator(CONFIG)
    for (method, path), operation in OPERATIONS.items():
        if operation.get("security") != []:
            call(board, method, path, status=401, signed=False)
        if "requestBody" in operation:
            call(board, method, path, ["not an object"], status=400)
        elif path.startswith("/api/") and "{name}" in path:
            call(board, method, path, name="Absent", status=404)
    call(board, "GET", "/setup", status=404)
    call(board, "GET", "/api/ws", status=426)
    for path in SPEC["paths"]:
        for method in METHODS:
            if (method, path) not in OPERATIONS:
                assert send(board, method, path.format(name="Daylight"), {}, board.token)[0] in (404, 405)


def test_the_websocket_pushes_as_described(simulator):
    board = simulator(CONFIG)
    protocols = ["tungsten", "token." + board.token]
    with connect(f"ws://127.0.0.1:{board.port}/api/ws", subprotocols=protocols, proxy=None) as link:
        for text in (json.dumps(SCENE), '{"brightness": -1}', "frame"):
            link.send(text)
        kinds, sizes = set(), {}
        while kinds != {"state", "status", "error"} or len(sizes) < 2:
            message = link.recv(timeout=30)
            if isinstance(message, bytes):
                sizes[message[0]] = len(message) - 1
            else:
                check(json.loads(message), SCHEMAS["Push"])
                kinds |= set(json.loads(message))
    assert sizes == {0: 8 * 4, 1: 4 * 3}
