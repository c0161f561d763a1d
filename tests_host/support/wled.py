"""Requests to a virtual board's WLED API."""

import contextlib
import http.client
import json


def exchange(board, method, path, body=None, **headers):
    """The response, and its body."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", board.port, timeout=20)) as connection:
        connection.request(method, path, None if body is None else json.dumps(body), headers)
        response = connection.getresponse()
        return response, response.read()


def ask(board, method, path, body=None, **headers):
    response, content = exchange(board, method, path, body, **headers)
    return response.status, json.loads(content)


def ours(board, *keys):
    now = board.client.get("/api/state")
    return [now.get(key) for key in keys]


def home_assistants_cct(temperature):
    return int((temperature - 2000) / (6535 - 2000) * 255)
