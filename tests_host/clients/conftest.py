import contextlib

import pytest

from clients.real import RealClient
from support.broker import Broker

# When a test moves a board's clock on, the board may close a WebSocket as silent while its ping is being answered.
_LATE_PONG = "ClientConnectionResetError: Cannot write to closing transport"


@pytest.fixture(scope="session")
def running(tmp_path_factory):
    """Starts a client when it is first asked for, since Home Assistant takes seconds."""
    with contextlib.ExitStack() as stack:
        clients = {}

        def client(name):
            if name not in clients:
                started = RealClient(name, tmp_path_factory.mktemp(name))
                clients[name] = stack.enter_context(contextlib.closing(started))
            return clients[name]

        yield client


def _for_one_test(client):
    """An error in its log, or a try at anything but its routes, fails the test."""
    yield client
    client.remove()
    complaints = [text for text in client.complaints() if not text.endswith(_LATE_PONG)]
    assert not complaints, "\n".join(complaints)


# These ask for what they talk to, so that it outlasts them.
@pytest.fixture
def home_assistant(running, simulator, broker):
    yield from _for_one_test(running("home_assistant"))


@pytest.fixture
def ledfx(running, simulator):
    yield from _for_one_test(running("ledfx"))


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path) as started:
        yield started
