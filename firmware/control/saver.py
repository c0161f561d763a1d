"""Stores the state, so that it comes back after a power cut, and spares the flash while it does."""

import asyncio
import time

from micropython import const

from firmware.store import storage
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.control.director import Director

FILE = "state.json"

# A slider that is being dragged is stored once, when it has stopped.
_QUIET_MS = const(2000)
# Writes are rationed: one a minute, and ten can be saved up.
_MS_A_WRITE = const(60_000)
_SAVED_UP_MS = const(10 * _MS_A_WRITE)


class Saver:
    def __init__(self, director: Director) -> None:
        self._director = director
        self._changed = asyncio.Event()
        director.watchers.append(self._changed)
        self._stored = director.durable()
        self._is_pending = False
        self._quiet_ms = 0
        self._ration_ms = _SAVED_UP_MS
        self._is_stamped = False

    def stamp(self) -> None:
        """Store the state soon, changed or not, and from now on with the time. The clock must be set."""
        self._is_stamped = True
        self._stored = {}
        self._changed.set()

    def tick(self, ms: int) -> None:
        """`ms` have passed. Store the state if that is due."""
        self._ration_ms = min(self._ration_ms + ms, _SAVED_UP_MS)
        self._director.look_for_the_end()
        if self._changed.is_set():
            self._changed.clear()
            self._is_pending = True
            self._quiet_ms = 0
        else:
            self._quiet_ms += ms
            # A sunrise or a sleep timer moves on with no command.
            if self._quiet_ms >= (_QUIET_MS if self._is_pending else _MS_A_WRITE) and self._ration_ms > 0:
                self.save()

    def save(self) -> None:
        self._is_pending = False
        self._quiet_ms = 0
        state = self._director.durable()
        if state != self._stored:
            self._ration_ms -= _MS_A_WRITE
            try:
                storage.save(FILE, dict(state, time=int(time.time())) if self._is_stamped else state)
                self._stored = state
                report.mended(FILE)
            except Invalid as error:
                report.error(str(error), FILE)
