"""Runs the device: light first, then the network and whatever else the config asks for."""

import asyncio
from time import ticks_add, ticks_diff, ticks_ms

import machine
from micropython import const

from firmware.chip import heap, retained
from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    import network

    from firmware.config.board import Board
    from firmware.control.director import Director
    from firmware.control.saver import Saver
    from firmware.engine.pacer import Pacer
    from firmware.net.http.request import Request
    from firmware.net.http.response import Response

    Service = Callable[["Device"], Awaitable[None]]

# An effect can hang in its very first frame, and a first boot has files to write.
_BOOT_WATCHDOG_MS = const(30_000)
_WATCHDOG_MS = const(10_000)
_HOUSEKEEPING_MS = const(500)
_HEAP_LOOK_SECONDS = const(5)
# A boot that lasts this long ends a run of crashes.
_STABLE_SECONDS = const(300)
_SERVICE_PAUSE_MS = const(5000)


class Device:
    """What the services share. Start-up fills it in."""

    def __init__(self) -> None:
        self.config: dict[str, Any] = {}
        self.keys: dict[str, str] = {}
        self.safe_mode = False
        self.uptime = self.library_version = 0
        self.board: Board
        self.director: Director
        self.saver: Saver
        self.pacer: Pacer
        self.station: network.WLAN
        self.access_point: network.WLAN | None = None
        # Asked about any path that the server does not know; it returns None to pass, or False if it
        # took the connection over.
        self.other_routes: Callable[[Request], Awaitable[Response | bool | None]] | None = None
        self._services: dict[str, asyncio.Task[None]] = {}
        self._restarting = False
        self._fault = ""

    @property
    def code(self) -> str:
        return "flash" if self.board.code_in_flash else "ram"

    def start(self, name: str, run: Service) -> None:
        """Start a service, or start it again. One that raises is reported and started again."""
        self.stop(name)
        self._services[name] = asyncio.create_task(self._supervise(name, run))

    def stop(self, name: str) -> None:
        """An error whose subject is its name goes with it."""
        if name in self._services:
            self._services.pop(name).cancel()
            report.mended(name)

    def has_started(self, name: str) -> bool:
        return name in self._services

    async def _supervise(self, name: str, run: Service) -> None:
        while True:
            try:
                await run(self)
                return
            except Exception as error:
                report.error("%s stopped, and will start again: %s" % (name, report.describe(error)), name)
            await asyncio.sleep_ms(_SERVICE_PAUSE_MS)
            report.mended(name)

    def start_schedule(self) -> None:
        """Follow the stored schedule, and keep the clock set for it."""
        from firmware.control import scheduler
        from firmware.net import ntp

        self.start("clock", ntp.run)
        self.start("schedule", scheduler.run)

    def library_changed(self) -> None:
        """Tell the protocols that a scene or a playlist was stored or deleted."""
        self.library_version += 1
        self.director.forget_unused()
        self.director.notify()

    def restart(self, fault: str = "") -> None:
        """Restart within a second, which leaves time to answer a request. The light comes back as it is.

        A `fault` is reported, before and after, and counts as a crash. Safe mode is where a run of those
        ends, so there it is only reported.
        """
        if fault and self.safe_mode:
            report.error("safe mode: " + fault)
        elif not self._restarting:
            if fault:
                report.error("restarting, because " + fault)
            self._restarting, self._fault = True, fault

    async def keep_house(self) -> None:
        """Feeds the watchdog, counts the uptime, stores the state and looks at the heap, until a restart."""
        watchdog = machine.WDT(timeout=_WATCHDOG_MS)
        lookout = heap.Lookout()
        counted_at = ticks_ms()
        next_look = 0
        while not self._restarting:
            await asyncio.sleep_ms(_HOUSEKEEPING_MS)
            watchdog.feed()
            seconds = ticks_diff(ticks_ms(), counted_at) // 1000
            counted_at = ticks_add(counted_at, seconds * 1000)
            if self.uptime < _STABLE_SECONDS <= self.uptime + seconds:
                retained.forget()
            self.uptime += seconds
            try:
                self.saver.tick(_HOUSEKEEPING_MS)
                if self.board.is_cramped:
                    heap.let_go()
                if self.uptime >= next_look:
                    next_look = self.uptime + _HEAP_LOOK_SECONDS
                    if fault := lookout.fault():
                        self.restart(fault)
            except MemoryError:
                self.restart("the heap was full")
        await asyncio.sleep_ms(_HOUSEKEEPING_MS)
        try:
            self.saver.save()
        finally:
            _reset(self._fault)


def _reset(fault: str) -> None:
    if fault:
        record = retained.Retained()
        record.fault = fault
        record.save()
    else:
        retained.forget()
    machine.reset()


async def _run(device: Device) -> None:
    if _bring_up(device):
        await device.pacer


def _bring_up(device: Device) -> bool:
    """Apart from `_run`, whose frame lasts, and would keep start-up's modules in memory."""
    from firmware import bring_up

    return bring_up.run(device)


def _leave_to_the_repl() -> None:
    # The watchdog cannot be stopped, but it can be given an hour.
    machine.WDT(timeout=3_600_000)
    retained.forget()


def main() -> None:
    try:
        # Counted before the rest of the firmware is imported, which could itself be what crashes.
        machine.WDT(timeout=_BOOT_WATCHDOG_MS)
        record = retained.Retained()
        record.short_boots += 1
        record.save()
        asyncio.run(_run(Device()))
        _leave_to_the_repl()
    except KeyboardInterrupt:
        _leave_to_the_repl()
        raise
    except Exception as error:
        crash = "crashed: " + report.describe(error)
        report.error(crash)
        _reset("it " + crash)
