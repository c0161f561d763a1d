"""The chip's `esp32.RMT`, and the calls into ESP-IDF that send bytes through one."""

from __future__ import annotations

import struct
import sys
from array import array

from . import chips, hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .machine import Pin

_SEQUENCES = (list, tuple)
_ESP_OK = 0
# Of channel and tx_ongoing in esp32_rmt_obj_t.
_CHANNEL, _TX_ONGOING = 4, 36
# Where only waiting moves the clock, a look at a busy channel must move it too; in a hurry, by more.
_LOOK_US, _HURRIED_LOOK_US = 2, 500


class RMT:
    def __init__(self, *, pin: Pin, resolution_hz: int = 10_000_000, num_symbols: int = 0) -> None:
        chips.check_pin(pin.id, True)
        block = chips.block_symbols()
        num_symbols = num_symbols or block
        if num_symbols < block or num_symbols % 2:
            raise ValueError("num_symbols must be even and at least %d" % block)
        blocks = -(-num_symbols // block)
        channel = chips.free_channel(blocks)
        if channel < 0:
            raise OSError(-261, "ESP_ERR_NOT_FOUND")
        self.blocks = range(channel, channel + blocks)
        hardware.rmt_blocks.extend(self.blocks)
        self.pin: int | None = pin.id
        self.signal = chips.first_rmt_signal() + channel
        self.tick_ps = 1_000_000_000_000 // resolution_hz
        self.copy = array("H")
        self.ends = 0
        self.enabled = False
        self.tx_ongoing = bytearray(4)
        # Until the firmware has seen a send end: its encoder, and the bytes that it reads.
        self.encoder: BytesEncoder | None = None
        self.payload: Any = None

        handle = hardware.address_for(self)
        hardware.memory[handle] = self
        hardware.fields[handle] = bytearray(struct.pack("<I", channel))
        hardware.fields[id(self) + _CHANNEL] = bytearray(struct.pack("<I", handle))
        hardware.fields[id(self) + _TX_ONGOING] = self.tx_ongoing
        hardware.rmt_channels.append(self)
        _stand_in_for_esp_idf()

    def write_pulses(self, durations: Any, first_level: bool = True) -> None:
        """Waits for the last send to end, then returns at once."""
        if not isinstance(durations, _SEQUENCES):
            raise TypeError("object isn't a tuple or list")
        if not durations or not first_level and len(durations) > 1:
            raise ValueError("No pulses" if first_level else "LED data starts high")
        self._wait_until(self.ends)
        self.enabled = True
        if not first_level:
            return
        if len(self.copy) != len(durations):
            self.copy = array("H", durations)
        copy = self.copy
        total = at = 0
        for ticks in durations:
            copy[at] = ticks & 0x7FFF
            total += ticks & 0x7FFF
            at += 1
        self.tx_ongoing[0] = 1
        hardware.emit(hardware.PULSES, self.pin or 0, self._begin(total), self.tick_ps, copy)

    def active(self) -> bool:
        look_us = _HURRIED_LOOK_US if hardware.hurry_until else _LOOK_US
        self._wait_until(min(self.ends, hardware.now_us() + look_us) if hardware.fast else 0)
        return self.tx_ongoing[0] > 0

    def wait_done(self, *, timeout: int = 0) -> bool:
        is_done = self._wait_until(min(self.ends, hardware.now_us() + timeout * 1000))
        if timeout and not is_done:
            hardware.announce("violation", "wait_done timed out, which ESP-IDF logs as an error")
        return is_done

    def deinit(self) -> None:
        for block in self.blocks:
            hardware.rmt_blocks.remove(block)
        hardware.rmt_channels.remove(self)

    def transmit(self, encoder: BytesEncoder, payload: Any, size: int) -> None:
        """ESP-IDF's rmt_transmit. What is sent while the last is going out follows it with no gap."""
        if not self.enabled or self.pin is None or size != len(payload):
            hardware.announce(
                "violation", "rmt_transmit needs an enabled channel, a pin and its whole buffer"
            )
            return
        self._check_payload()
        if len(encoder.snapshot) != size:
            encoder.snapshot = bytearray(size)
        encoder.snapshot[:] = payload
        self.encoder, self.payload = encoder, payload
        start = self._begin(size * 8 * encoder.bit_ticks)
        hardware.emit(hardware.BITSTREAM, self.pin, start, encoder.timing(self.tick_ps), encoder.snapshot)

    def _begin(self, ticks: int) -> int:
        start = max(hardware.now_us(), self.ends)
        self.ends = start + 1 + ticks * self.tick_ps // 1_000_000
        hardware.sending_until = max(hardware.sending_until, self.ends)
        return start

    def _wait_until(self, us: int) -> bool:
        """Returns whether the last send has ended by then."""
        hardware.wait_until(us)
        if hardware.now_us() < self.ends:
            return False
        self._check_payload()
        self.tx_ongoing[0] = 0
        return True

    def _check_payload(self) -> None:
        if self.encoder and self.payload != self.encoder.snapshot:
            hardware.announce("violation", "pin %s: its bytes changed while they were in flight" % self.pin)
        self.encoder = self.payload = None


class BytesEncoder:
    def __init__(self, config: bytes) -> None:
        *halves, msb_first = struct.unpack("<4HI", config)
        if [half >> 15 for half in halves] != [1, 0, 1, 0] or not msb_first:
            hardware.announce("violation", "LED data is a high and then a low, from the top bit down")
        self.ticks = [half & 0x7FFF for half in halves]
        self.bit_ticks: int = max(sum(self.ticks[:2]), sum(self.ticks[2:]))
        self.snapshot = bytearray()

    def timing(self, tick_ps: int) -> int:
        """As a `BITSTREAM` record has it."""
        packed = 0
        for at in range(4):
            packed |= self.ticks[at] * tick_ps // 1000 << 15 * at
        return packed


def _connect_out_signal(pin: int, signal: int) -> None:
    """A channel that is connected to two pins would send to both. This must not allocate: the heap is locked."""
    for channel in hardware.rmt_channels:
        if channel.pin == pin or channel.signal == signal:
            if channel.ends > hardware.now_us():
                hardware.announce("violation", "pin %d was rerouted while a frame was in flight" % pin)
            if channel.signal == signal and channel.pin is not None and channel.pin != pin:
                hardware.announce("violation", "pins %s and %d have the same channel" % (channel.pin, pin))
            channel.pin = pin if channel.signal == signal else None
            if channel.pin is not None:
                return
    if signal != chips.plain_output_signal():
        hardware.announce("violation", "pin %d is connected to signal %d, which is nothing" % (pin, signal))
    elif pin not in hardware.pins_held_low:
        hardware.announce("violation", "pin %d is not held low between its frames" % pin)


def _enter(words: Any) -> None:
    """`firmware.chip.idf.enter`. The `crash` setting can name one of these functions."""
    name = chips.function_at(words[0])
    if name == hardware.settings.get("crash"):
        hardware.crash()
    memory = hardware.memory
    if name == "rmt_transmit":
        if memory[words[5]] != b"\0\0\0\0\0\0\0\0":
            hardware.announce("violation", "LED data is sent once, and ends low")
        memory[words[1]].transmit(memory[words[2]], memory[words[3]], words[4])
    elif name == "rmt_new_bytes_encoder":
        encoder = BytesEncoder(memory.pop(words[1]))
        handle = memory.pop(words[2])[0] = hardware.address_for(encoder)
        memory[handle] = encoder
    elif words[3] or words[4]:
        hardware.announce("violation", "pin %d is inverted" % words[1])
    else:
        _connect_out_signal(words[1], words[2])
    words[0] = _ESP_OK


def _stand_in_for_esp_idf() -> None:
    """No call concerns the RMT before there is a channel, and by then the loader has made its last."""
    idf: Any = sys.modules.get("firmware.chip.idf")
    if idf:
        idf.enter = _enter
