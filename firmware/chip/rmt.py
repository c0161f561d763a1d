"""Sends bytes through the RMT in the background, with ESP-IDF's bytes encoder. Only for a pinned image.

`esp32.RMT` takes nothing but lists. It still makes and owns the channel here, so a soft reset stops the channel
before it frees the bytes.
"""

import struct
from array import array

import esp32
import uctypes
from machine import Pin
from micropython import const

from firmware.chip import idf
from firmware.chip.retained import Retained

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_TICK_NS = const(25)
# Longer than any frame, because ESP-IDF prints an error at each time-out.
_WAIT_MS = const(1000)

# Offsets in esp32_rmt_obj_t, in ports/esp32/esp32_rmt.c. The interrupt counts tx_ongoing down as a send ends.
_CHANNEL = const(4)
_TX_ONGOING = const(36)
# An rmt_symbol_word_t is a high and then a low, each a 15-bit duration under its level.
_HIGH = const(1 << 15)
_MSB_FIRST = const(1)
# An rmt_transmit_config_t: no loop, and low at the end.
_SEND_ONCE = b"\0\0\0\0\0\0\0\0"

# The words of a call that change: any function's address, rmt_transmit's payload, and a pin's signal.
_FUNCTION = const(0)
_PAYLOAD = const(3)
_SIGNAL = const(2)


def crashed() -> bool:
    """Whether a boot since the last restart ended in these calls."""
    return Retained().trying_rmt


def _mark_trial(under_way: bool) -> None:
    record = Retained()
    record.trying_rmt = under_way
    record.save()


def _word_at(address: int) -> int:
    return int(struct.unpack("<I", uctypes.bytearray_at(address, 4))[0])


class Channel:
    """One of the RMT's, with a buffer of `symbols` bits. `facts` is the chip's entry in `pinned.RMT`."""

    def __init__(self, facts: dict[str, int], pin: int, symbols: int) -> None:
        # The stubs lack these keywords, which came with MicroPython 1.27.
        self._rmt = esp32.RMT(  # type: ignore[call-arg]
            pin=_held_low(pin), resolution_hz=1_000_000_000 // _TICK_NS, num_symbols=symbols
        )
        # Only a send enables it. This one leaves the pin low.
        self._rmt.write_pulses((1,), False)
        self.wait()
        self.is_sending = self._rmt.active
        self._transmit = facts["rmt_transmit"]
        self._connect = facts["esp_rom_gpio_connect_out_signal"]
        self._no_signal = facts["SIG_GPIO_OUT_IDX"]
        self._route = idf.words(pin)

        _mark_trial(True)
        self._handle = _word_at(id(self._rmt) + _CHANNEL)
        self._tx_ongoing = uctypes.bytearray_at(id(self._rmt) + _TX_ONGOING, 4)
        # An rmt_channel_t starts with its channel_id.
        self._signal = facts["RMT_SIG_OUT0_IDX"] + _word_at(self._handle)
        self._tx_ongoing[0] = 0
        _mark_trial(False)

    def prepare(self, facts: dict[str, int], pin: int, timing_ns: Sequence[int], size: int) -> "Feed":
        """Make ready to send `size` bytes at a time to a pin. Its T0H, T0L, T1H and T1L are whole ticks."""
        is_own = pin == self._route[1]
        if not is_own:
            _held_low(pin)
        t0h, t0l, t1h, t1l = (ns // _TICK_NS for ns in timing_ns)
        config = struct.pack("<4HI", t0h | _HIGH, t0l, t1h | _HIGH, t1l, _MSB_FIRST)
        encoder = array("L", [0])
        making = idf.words(uctypes.addressof(config), uctypes.addressof(encoder))
        making[_FUNCTION] = facts["rmt_new_bytes_encoder"]
        _mark_trial(True)
        idf.enter(making)
        _mark_trial(False)
        if making[_FUNCTION]:
            raise OSError(making[_FUNCTION])
        transmit = idf.words(self._handle, encoder[0], 0, size, uctypes.addressof(_SEND_ONCE))
        return Feed(transmit, self._route if is_own else idf.words(pin))

    def send(self, feed: "Feed", wire: bytearray) -> None:
        """Start sending, on a channel that is idle. `wire` must be kept, and left alone, until it is out."""
        if not feed.is_proven:
            self._prove(feed, wire)
            return
        if feed.route is not self._route:
            # The channel is low between sends, and so is a pin without it.
            self._connect_to(self._no_signal)
            self._route = feed.route
            self._connect_to(self._signal)
        call = feed.transmit
        call[_FUNCTION] = self._transmit
        call[_PAYLOAD] = uctypes.addressof(wire)
        self._tx_ongoing[0] = 1
        idf.enter(call)
        if call[_FUNCTION]:
            self._tx_ongoing[0] = 0
            raise OSError(call[_FUNCTION])

    def wait(self) -> None:
        while not self._rmt.wait_done(timeout=_WAIT_MS):
            pass

    def _prove(self, feed: "Feed", wire: bytearray) -> None:
        """The first send is marked to its end, so that a crash in its interrupts is known at the next boot too."""
        feed.is_proven = True
        _mark_trial(True)
        self.send(feed, wire)
        self.wait()
        _mark_trial(False)

    def _connect_to(self, signal: int) -> None:
        self._route[_FUNCTION] = self._connect
        self._route[_SIGNAL] = signal
        idf.enter(self._route)


class Feed:
    """The calls that send to one pin, made up beforehand so that sending allocates nothing."""

    def __init__(self, transmit: array[int], route: array[int]) -> None:
        self.transmit = transmit
        self.route = route
        self.is_proven = False


def _held_low(pin: int) -> Pin:
    """Pulled down as well, since a soft reset lets go of a channel's pin."""
    return Pin(pin, Pin.OUT, Pin.PULL_DOWN, value=0)
