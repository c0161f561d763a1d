"""Cuts a config down to what a board's memory holds, so that it still lights and answers."""

from firmware.config import memory, plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.config.board import Board

# An output keeps this many, fit or not, since they take next to nothing.
_FEWEST_PIXELS = 60


def trim(config: dict[str, Any], board: Board) -> list[str]:
    """Leave off protocols, then the `rmt` driver, then pixels from the end. Returns what was left off."""
    left_off: list[str] = []
    if board.psram:
        return left_off
    for name in memory.PROTOCOLS:
        if name in config and plan.heap_bytes(config, board) > memory.limit(board):
            left_off.append(name)
            del config[name]
    outputs = config["outputs"]
    for at in reversed(range(len(outputs))):
        if outputs[at]["driver"] == "rmt" and not board.code_in_flash and _excess(config, board) > 0:
            left_off.append("the rmt driver of outputs[%d]" % at)
            outputs[at]["driver"] = "bitstream"
    for at in reversed(range(len(outputs))):
        if outputs[at]["count"] > _FEWEST_PIXELS and (excess := _excess(config, board)) > 0:
            output = outputs[at]
            cut = min(-(-excess // memory.bytes_a_pixel(output)), output["count"] - _FEWEST_PIXELS)
            left_off.append("the last %d pixels of outputs[%d]" % (cut, at))
            output["count"] -= cut
    for zone in config["zones"].values():
        # Scenes may name any zone, so each keeps at least a pixel.
        count = outputs[zone["output"]]["count"]
        zone["start"] = min(zone["start"], count - 1)
        zone["count"] = min(zone["count"], count - zone["start"])
    return left_off


def has_room_for_pages(config: dict[str, Any], board: Board) -> bool:
    """Without it, the page still works, but has no WebSocket and so no live view."""
    return board.psram or plan.heap_bytes(config, board) <= memory.limit(board)


def has_room_for_layers(config: dict[str, Any], board: Board) -> bool:
    """Only a cramped board must know beforehand. Any other tries each scene as it comes."""
    return not board.is_cramped or _excess(config, board) + memory.layer_bytes(config) <= 0


def _excess(config: dict[str, Any], board: Board) -> int:
    return plan.heap_bytes(config, board, pages=False) - memory.limit(board)


def cure(board: Board) -> str:
    """What would make room."""
    if board.can_run_from_flash and not board.code_in_flash:
        return "run tungsten flash --variant GENERIC, so that the code runs from flash"
    if board.code_in_flash:
        return "use fewer pixels or protocols, or " + with_psram(board.chip)
    return "use a two-core ESP32, a C3 or an S3, where the code runs from flash, or " + with_psram(board.chip)


def with_psram(chip: str) -> str:
    """The nearest board that has PSRAM, and the variant of MicroPython that finds it."""
    if chip == "esp32":
        return "a board with PSRAM (tungsten flash --variant SPIRAM)"
    if chip == "esp32s2":
        return "an S2 with PSRAM (the stock image finds it)"
    s3 = "an S3 with PSRAM (tungsten flash --variant SPIRAM_OCT, if it is octal)"
    return s3 if chip == "esp32s3" else "%s, since the %s takes none" % (s3, chip)
