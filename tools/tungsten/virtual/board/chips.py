"""The silicon's own limits. They are apart from the firmware's table, so that they can catch a mistake in it."""

from . import hardware

# Accepted pins; input-only pins; RMT transmit channels, memory blocks and symbols a block; top speed in MHz.
_CHIPS = {
    "esp32": (((0, 23), (25, 27), (32, 39)), range(34, 40), 8, 8, 64, 240),
    "esp32s2": (((0, 21), (33, 46)), range(46, 47), 4, 4, 64, 240),
    "esp32s3": (((0, 21), (33, 48)), range(0), 4, 8, 48, 240),
    "esp32c3": (((0, 13), (20, 21)), range(0), 2, 4, 48, 160),
    "esp32c6": (((0, 11), (14, 23)), range(0), 2, 4, 48, 160),
}


# RMT_SIG_OUT0_IDX and SIG_GPIO_OUT_IDX.
_SIGNALS = {
    "esp32": (87, 256),
    "esp32s2": (87, 256),
    "esp32s3": (81, 256),
    "esp32c3": (51, 128),
    "esp32c6": (71, 128),
}
# Where the stock images have these functions.
_FUNCTION_NAMES = ("rmt_new_bytes_encoder", "rmt_transmit", "esp_rom_gpio_connect_out_signal")
_FUNCTIONS = {
    "esp32": (0x4017984C, 0x4017A888, 0x400879DC),
    "esp32c3": (0x420B9760, 0x420BAA90, 0x400005A4),
    "esp32s3": (0x420B94C4, 0x420BA8EC, 0x40001AA0),
}


def function_at(address: int) -> str:
    """Raises for an address at which a chip would crash."""
    return _FUNCTION_NAMES[_FUNCTIONS[hardware.settings["chip"]].index(address)]


def first_rmt_signal() -> int:
    return _SIGNALS[hardware.settings["chip"]][0]


def plain_output_signal() -> int:
    return _SIGNALS[hardware.settings["chip"]][1]


def bitstream_tick_ns() -> int:
    """Two cycles of the APB clock, which on the C6 is half as fast."""
    return 50 if hardware.settings["chip"] == "esp32c6" else 25


def check_pin(pin: int, output: bool) -> None:
    accepted, inputs = _CHIPS[hardware.settings["chip"]][:2]
    if not any(first <= pin <= last for first, last in accepted):
        raise ValueError("invalid pin")
    if output and pin in inputs:
        raise ValueError("pin can only be input")


def top_mhz() -> int:
    return _CHIPS[hardware.settings["chip"]][5]


def block_symbols() -> int:
    return _CHIPS[hardware.settings["chip"]][4]


def free_channel(blocks: int) -> int:
    """The first transmit channel with that many free blocks from its own on, or -1."""
    chip = _CHIPS[hardware.settings["chip"]]
    for channel in range(chip[2]):
        end = channel + blocks
        block = channel
        while block < end and block not in hardware.rmt_blocks:
            block += 1
        if block == end <= chip[3]:
            return channel
    return -1
