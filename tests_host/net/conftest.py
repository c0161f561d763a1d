import contextlib

import pytest

from support.broker import Broker, Watcher
from tungsten.virtual.board import hardware


@pytest.fixture
def clock():
    """The clock of device code in this process, which stands still until `frozen_ms` is changed."""
    hardware.power_on({})
    hardware.frozen_ms = 0
    yield hardware
    hardware.power_on({})


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path, ("lamp", "pässword 1")) as started:
        yield started


@pytest.fixture
def watcher(broker):
    with contextlib.closing(Watcher(broker)) as started:
        yield started
