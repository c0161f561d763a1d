"""Xtensa instructions for each thing that MicroPython's interpreter does.

Counted on the stock ESP32 firmware, 1.27.0, under emulation, by `python -m tungsten.bench.calibrate`.
"""

PRICES = {
    "local": 18,
    "constant": 31,
    "global": 86,
    "builtin": 351,
    "attribute": 57,
    "store attribute": 88,
    "operator": 57,
    "division": 71,
    "branch": 106,
    "item": 63,
    "store item": 64,
    "loop turn": 218,
    "range turn": 262,
    "builtin call": 156,
    "call": 851,
    "method": 393,
    "kernel call": 165,
    "kernel integer": 30,
    "kernel buffer": 108,
    "kernel division": 14,
    "kernel subscript": 64,
}

# A frame's turn of asyncio: the timer's callback, the poll and the pacer. Then each socket that it polls.
WAKE_UP = 58600
SOCKET = 39000
# One call of machine.bitstream or RMT.write_pulses, and each pulse that the latter copies.
SEND = {"bitstream": 42500, "rmt": 3000}
PULSE = 43
# On a pinned image: the pacer's looks at each lane; ESP-IDF's rmt_transmit, with the interrupt at its end;
# and how long a busy lane's pin idles before each send, besides the reset gap and the filling of its buffer.
LANE = 8000
TRANSMIT = 4200
RESTART = 11000
