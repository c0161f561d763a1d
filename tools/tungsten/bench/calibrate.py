"""Measures the prices in `prices.py`, and the planner's for a refill: `python -m tungsten.bench.calibrate PORT NS`.

PORT must be Tungsten on stock MicroPython, under an emulator whose clock gains NS ns an instruction.
"""

import json
import sys

from tungsten.bench.board import instructions
from tungsten.usb import repl

# For each price: a statement, and the already measured things that it also contains.
PROBES: dict[str, tuple[str, dict[str, int]]] = {
    "local": ("x = a", {"local": 1}),
    "constant": ("x = 1000", {"local": 1}),
    "global": ("x = table", {"local": 1}),
    "builtin": ("x = max", {"local": 1}),
    "attribute": ("x = thing.middle", {"local": 2}),
    "store attribute": ("thing.middle = a", {"local": 2}),
    "operator": ("x = (a + b) * b >> b & a", {"local": 6, "operator": 3}),
    "division": ("x = a // b % b", {"local": 4, "division": 1}),
    "branch": ("if a: pass", {"local": 1}),
    "item": ("x = items[b]", {"local": 3}),
    "store item": ("items[b] = a", {"local": 3}),
    "loop turn": ("for x in items: pass", {"local": 9, "loop turn": 7}),
    "range turn": ("for x in range(a): pass", {"local": 101, "range turn": 99}),
    "builtin call": ("min(a, b); len(items)", {"builtin": 2, "local": 3, "builtin call": 1}),
    "call": ("x = plain(a, b)", {"global": 1, "local": 4}),
    "method": ("x = thing.method(a)", {"local": 4, "call": 1}),
    "kernel call": ("no_arguments()", {"global": 1}),
    "kernel integer": ("integers(a, b)", {"global": 1, "local": 2, "kernel call": 1, "kernel integer": 1}),
    "kernel buffer": ("one_buffer(view)", {"global": 1, "local": 1, "kernel call": 1}),
    "kernel division": (
        "quotient(a, b)",
        {"global": 1, "local": 2, "kernel call": 1, "kernel integer": 2},
    ),
    "kernel subscript": (
        "copy_items(items, items)",
        {"global": 1, "local": 2, "kernel call": 1, "kernel subscript": 7},
    ),
}

_SETUP = """
import time
class Thing:
    def __init__(self):
        for name in "count length color seed middle rest moving params memo pixels".split():
            setattr(self, name, 1)
    def method(self, a): return a
def plain(a, b): return a
@micropython.viper
def no_arguments(): pass
@micropython.viper
def integers(a: int, b: int): pass
@micropython.viper
def one_buffer(a: ptr16): pass
@micropython.viper
def quotient(a: int, b: int): a //= b
@micropython.viper
def copy_items(a, b):
    a[0] = b[1]; a[1] = b[2]; a[2] = b[3]; a[3] = b[4]
table = 1
def count(statement):
    exec('''def probe(a, b, items, thing, view):
    start = time.ticks_us()
    for _ in range(1000):
        %s
    return time.ticks_diff(time.ticks_us(), start)''' % statement)
    return 1 / NS * min(probe(100, 3, [1] * 8, Thing(), memoryview(b"ab")) for _ in range(3))
"""


_OUTSIDE = """
import esp32
def least(function, *args):
    tries = []
    for _ in range(20):
        time.sleep_ms(2)
        start = time.ticks_us()
        function(*args)
        tries.append(time.ticks_diff(time.ticks_us(), start))
    return min(tries) * 1000 / NS
alone, listening = (turn_us(None, sockets, 10, 0, 0) * 1000 / NS for sockets in (0, 1))
print("WAKE_UP", alone, "SOCKET", listening - alone)
pin = machine.Pin(4, machine.Pin.OUT)
print("SEND bitstream", least(machine.bitstream, pin, 0, (25, 25, 25, 25), b"a") - least(int))
rmt = esp32.RMT(pin=pin, resolution_hz=40_000_000, num_symbols=512)
short, long = (least(rmt.write_pulses, [1] * pulses, True) - least(int) for pulses in (2, 802))
print("SEND rmt", short, "PULSE", (long - short) / 800)
rmt.deinit()
"""

# What a send takes from a loop that runs beside it is its interrupts.
_LANES = """
from firmware.chip import idf, pinned
from firmware.led.lanes import Lane
def spin():
    for _ in range(24000): pass
def send_and_spin(call, address):
    call[0] = address
    idf.enter(call)
    spin()
def instructions(symbols, size):
    spec = {"pin": 4, "symbols": symbols, "count": size, "order": "G", "spare": False}
    lane = Lane(pinned.RMT["esp32"], [dict(spec, pulses=((300, 950, 750, 500), 300))])
    ones = bytearray(b"\\xff" * size)
    lane.drivers[0].send(ones)
    # Measured again, because a turn searches the heap, and so its cost changes with what is in it.
    without = turn_us(None, 0, 10, 0, 0)
    Stopwatch.lanes = [lane]
    if size == 1:
        print("LANE", (turn_us(None, 0, 10, 0, 0) - without) * 1000 / NS, "on top of", without * 1000 / NS)
    found = least(send_and_spin, lane.last.feed.transmit, lane.channel._transmit) - least(spin)
    release(Stopwatch)
    return found
print("TRANSMIT", instructions(512, 1))
small, large = ((instructions(symbols, 3072) - instructions(symbols, 384)) / 8 / 2688 for symbols in (64, 512))
refill = (small - large) / (1 / 32 - 1 / 256)
print("REFILL_INSTRUCTIONS", refill, "REFILL_INSTRUCTIONS_A_BIT", large - refill / 256)
"""


def main(port: str, ns: int) -> None:
    statements = ["pass", *(statement for statement, _ in PROBES.values())]
    with repl.connect(port) as line, instructions.connect(line) as chip:
        chip.run(f"NS = {ns}")
        empty, *counts = json.loads(chip.run(_SETUP + f"print([count(each) for each in {statements!r}])"))
        prices: dict[str, int] = {}
        for (name, (_, others)), count in zip(PROBES.items(), counts, strict=True):
            known = sum(prices[other] * times for other, times in others.items() if other != name)
            prices[name] = round((count - empty - known) / (1 + others.get(name, 0)))
        print(json.dumps(prices, indent=4))
        print(chip.run(_OUTSIDE))
        print(chip.run(_LANES))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
