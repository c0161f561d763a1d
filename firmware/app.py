"""Runs the device: light first, then the network and whatever else the config asks for."""

import asyncio
import sys
from time import ticks_diff, ticks_ms

import machine
from micropython import const

from firmware.chip import heap
from firmware.control.director import Director
from firmware.engine.pacer import Pacer
from firmware.store import files
from firmware.text import report
from firmware.text.checks import Invalid, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from network import WLAN

    Service = Callable[["Device"], Awaitable[None]]

_WATCHDOG_MS = const(10_000)
_STABLE_SECONDS = const(300)
_VALIDATOR_BYTES = const(25_000)


class Device:
    """What the services share. `firmware.startup` fills it in."""

    def __init__(self) -> None:
        self.config: dict[str, Any] = {}
        self.keys: dict[str, str] = {}
        self.safe_mode = False
        self.uptime = self.library_version = 0
        self.director: Director
        self.pacer: Pacer
        self.station: WLAN
        self.access_point: WLAN | None = None
        # Asked about any path that the server does not know; it returns None to pass, or False if it
        # took the connection over.
        self.other_routes: Callable[[Any], Any] | None = None
        self._services: dict[str, Any] = {}
        self._restarting = False

    def start(self, name: str, run: Service) -> None:
        """Start a service, or start it again. One that raises is reported and started again."""
        self.stop(name)
        self._services[name] = asyncio.create_task(self._supervise(name, run))

    def stop(self, name: str) -> None:
        if name in self._services:
            self._services.pop(name).cancel()

    async def _supervise(self, name: str, run: Service) -> None:
        while True:
            try:
                await run(self)
                return
            except Exception as error:
                report.error("%s stopped, and will start again: %s" % (name, report.describe(error)))
            await asyncio.sleep_ms(5000)

    def start_schedule(self) -> None:
        """Follow the stored schedule, and keep the clock set for it."""
        self.start("clock", files.load("firmware.net.ntp").run)
        self.start("schedule", files.load("firmware.control.scheduler").run)

    def library_changed(self) -> None:
        """Tell the protocols that a scene or a playlist was stored or deleted."""
        self.library_version += 1
        self.director.forget_unused()
        self.director.notify()

    def check_config(self, config: dict[str, Any]) -> bool:
        """Raises Invalid unless a config suits this board. False if there is no room to check it now."""
        chip, psram = self.config["stamp"].split()[:2]
        before = set(sys.modules)
        try:
            heap.keep_room(-_VALIDATOR_BYTES)
            blueprint = files.load("firmware.config.blueprint")
            checked = blueprint.validate(config, chip)
            dropped = psram == "False" and blueprint.fit(checked)
        except MemoryError:
            return False
        finally:
            files.forget_all_but(before)
        if dropped:
            raise invalid(
                dropped[0], "will not fit in memory with the rest; turn something off, or use PSRAM"
            )
        return True

    def restart(self, fault: str = "") -> None:
        """Restart within a second, which leaves time to answer a request. A `fault` is reported."""
        if fault:
            report.error("restarting: " + fault)
        self._restarting = True

    async def keep_house(self) -> None:
        """Feeds the watchdog, counts the uptime, and stores the state once it has stopped changing."""
        watchdog = machine.WDT(timeout=_WATCHDOG_MS)
        changed = asyncio.Event()
        self.director.watchers.append(changed)
        stored = self.director.durable()
        counted_at = ticks_ms()
        quiet = writes = 0
        while True:
            restarting = self._restarting
            await asyncio.sleep_ms(500)
            watchdog.feed()
            seconds = ticks_diff(ticks_ms(), counted_at) // 1000
            counted_at = (counted_at + seconds * 1000) & 0x3FFFFFFF
            if restarting or self.uptime < _STABLE_SECONDS <= self.uptime + seconds:
                machine.RTC().memory(b"")
            self.uptime += seconds

            # To spare the flash: two quiet seconds first, and after ten quick writes only one a minute.
            writes = max(writes - seconds, 0)
            quiet = 1 if changed.is_set() else quiet and quiet + 1
            changed.clear()
            if quiet > 4 and writes < 600 or restarting:
                quiet = 0
                state = self.director.durable()
                if state != stored:
                    writes += 60
                    try:
                        files.borrow("firmware.store.storage").save("state.json", state)
                        stored = state
                    except Invalid as error:
                        report.error(str(error))
            if restarting:
                machine.reset()


async def _run() -> None:
    device = Device()
    files.borrow("firmware.startup").start(device)
    asyncio.create_task(device.keep_house())
    await device.pacer


def main() -> None:
    try:
        asyncio.run(_run())
    except KeyboardInterrupt:
        # Someone is at the REPL. The watchdog cannot be stopped, but it can be given an hour.
        machine.WDT(timeout=3_600_000)
        machine.RTC().memory(b"")
        raise
    except Exception as error:
        report.error("crashed: " + report.describe(error))
        machine.reset()
