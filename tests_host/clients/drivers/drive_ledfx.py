"""LedFx's device classes, without its audio, effects or web server."""

import asyncio
from types import SimpleNamespace

import confined

confined.confine()

import ledfx  # noqa: E402
import numpy  # noqa: E402
from ledfx.devices import Device, wled  # noqa: E402, F401  (which imports the other three)
from ledfx.events import Events  # noqa: E402
from sacn.sending.sender_socket_udp import SenderSocketUDP  # noqa: E402

# Even to a unicast device, sACN's sync and discovery packets go to everyone. A board joins neither group.
SenderSocketUDP.send_multicast = SenderSocketUDP.send_broadcast = lambda *arguments, **keywords: None


class LedFx(confined.Driver):
    device = None

    async def start(self):
        self.core = SimpleNamespace(loop=asyncio.get_running_loop(), thread_executor=None)
        self.core.events = Events(self.core)
        return ledfx.version

    async def add(self, kind, config):
        """Returns the device's config, which a WLED device fills in from the board."""
        device_class = Device.registry()[kind]
        config = device_class.schema()({"name": "desk", "ip_address": confined.HERE, **config})
        device = device_class(self.core, config)
        await device.async_initialize()
        device.activate()
        self.device = device
        return device.config

    async def flush(self, pixels):
        self.device.flush(numpy.array(pixels, float))

    async def remove(self):
        if self.device:
            self.device.deactivate()
            self.device = None


asyncio.run(LedFx().serve())
