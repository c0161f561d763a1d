"""What a config will need before anything is wired: frame rate, drivers, memory, supplies and wiring."""

import copy
import math
from typing import Any

from firmware.config import fitting, memory, plan
from firmware.config.board import usual
from firmware.config.outputs import resistor_ohms
from firmware.config.validate import parts_of
from firmware.led import timing

PIN_VOLTS = 3.3
BOARD_MILLIAMPS = 250  # an ESP32 while it transmits
HEADROOM = 1.2
_SUPPLY_AMPS = (0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 40, 60)
_SHEETS_STRING = {"volts": 120, "ac": True, "leds": 30}

_BOOT = "is read at reset to choose how the chip boots, so nothing may pull it up or down"
_CONSOLE = "carries the serial console on most boards"
# Pins that the validator accepts, and that work on some boards only.
_DOUBTFUL_PINS: dict[str, dict[tuple[int, ...], str]] = {
    "esp32": {
        (0, 2, 12, 15): _BOOT,
        (16, 17): "is taken on boards with PSRAM",
        (20,): "is missing from most modules",
    },
    "esp32s2": {(0, 45): _BOOT, (43, 44): _CONSOLE},
    "esp32s3": {
        (0, 45, 46): _BOOT,
        (33, 34, 35, 36, 37): "is taken on boards with octal PSRAM",
        (43, 44): _CONSOLE,
    },
    "esp32c3": {(2, 8, 9): _BOOT, (20, 21): _CONSOLE},
    "esp32c6": {(8, 9, 15): _BOOT, (16, 17): _CONSOLE},
}


def review(config: dict[str, Any]) -> dict[str, Any]:
    parts = parts_of(config)
    found = {
        "name": config["name"],
        "chip": config["chip"],
        "fps": config["fps"],
        "wire_fps": math.floor(plan.wire_fps(config, parts) * 10) / 10,
        "outputs": [
            _output(config["chip"], *each) for each in zip(config["outputs"], parts, plan.drivers(config))
        ],
        "memory": _memory(config),
        "supplies": supplies(config),
    }
    return found | {"warnings": _warnings(found)}


def _output(
    chip: str, output: dict[str, Any], part: dict[str, Any], driver: dict[str, Any]
) -> dict[str, Any]:
    found = {key: output[key] for key in ("pin", "part", "count", "bit_ns")}
    tick_ns = plan.tick_ns(chip, driver)
    if tick_ns != timing.TICK_NS:
        found["bit_ns"] = sum(timing.pulses(part, output["bit_ns"], tick_ns=tick_ns)[:2])
    found |= {key: driver[key] for key in ("driver", "why", "symbols")}
    found["frame_us"] = timing.frame_us(part, output, tick_ns)
    found["margin_us"] = plan.margin_us(driver, found["bit_ns"])
    found["input_high_volts"] = part["input_high_volts"]
    found["level_shifter"] = part["input_high_volts"] > PIN_VOLTS
    if "series" in part:
        string = output.get("series", _SHEETS_STRING)
        ohms, milliamps = resistor_ohms(part, string), part["series"]["milliamps"]
        found["series"] = string | {
            "given": "series" in output,
            "strings": math.ceil(output["count"] / string["leds"]),
            "milliamps": milliamps,
            "ohms": round(ohms),
            "watts": round(ohms * (milliamps / 1000) ** 2, 2),
        }
    return found


def _memory(config: dict[str, Any]) -> dict[str, Any]:
    """`left_off` is what a board without PSRAM would drop at start-up."""
    board = usual(config["chip"])
    needed, ceiling, limit = plan.heap_bytes(config, board), memory.ceiling(board), memory.limit(board)
    trimmed = copy.deepcopy(config)
    left_off = fitting.trim(trimmed, board)
    if set(left_off) - set(memory.PROTOCOLS) or plan.heap_bytes(trimmed, board, pages=False) > limit:
        left_off = ["outputs"]
    return {
        "bytes": needed,
        "ceiling": ceiling,
        "limit": limit,
        "code": "flash" if board.code_in_flash else "ram",
        "verdict": "too big" if left_off else "fits" if needed <= ceiling else "tight",
        "protocols": [name for name in reversed(memory.PROTOCOLS) if name in config],
        "left_off": left_off,
        "live_view": fitting.has_room_for_pages(trimmed, board),
    }


def supplies(config: dict[str, Any]) -> list[dict[str, Any]]:
    """Each 5 V supply, with its currents in mA. The main one is taken to feed the board too."""
    found: dict[str, dict[str, Any]] = {}
    for at, (output, part) in enumerate(zip(config["outputs"], parts_of(config))):
        if "series" in part:
            continue
        own = "max_milliamps" in output
        field = f"outputs[{at}].max_milliamps" if own else "max_milliamps"
        budget = (output if own else config)["max_milliamps"]
        supply = found.setdefault(
            field, {"field": field, "outputs": [], "budget": budget, "idle": 0, "full": 0, "board": not own}
        )
        supply["outputs"].append(at)
        supply["idle"] += part["idle_milliamps"] * output["count"]
        supply["full"] += (part["idle_milliamps"] + sum(part["milliamps"].values())) * output["count"]
    for supply in found.values():
        supply["idle"], supply["full"] = round(supply["idle"], 1), round(supply["full"], 1)
        supply["worst"] = min(supply["budget"], supply["full"])
        board = BOARD_MILLIAMPS * supply["board"]
        supply["buy_amps"] = _rating(supply["worst"] + board)
        supply["unlimited_amps"] = _rating(supply["full"] + board)
    return list(found.values())


def _rating(milliamps: float) -> float:
    amps = milliamps * HEADROOM / 1000
    return next((size for size in _SUPPLY_AMPS if size >= amps), math.ceil(amps / 10) * 10)


def pin_warnings(config: dict[str, Any]) -> list[str]:
    return [
        f"outputs[{at}].pin: {output['pin']} {doubt}."
        for at, output in enumerate(config["outputs"])
        for pins, doubt in _DOUBTFUL_PINS[config["chip"]].items()
        if output["pin"] in pins
    ]


def _warnings(found: dict[str, Any]) -> list[str]:
    warnings = []
    if found["fps"] > found["wire_fps"]:
        warnings.append(f"fps: the wire allows {found['wire_fps']:g} frames/s, not {found['fps']}.")
    warnings += pin_warnings(found)
    for at, output in enumerate(found["outputs"]):
        if "series" in output:
            warnings.append(
                f"outputs[{at}]: a string on the mains is lethal, and every part of it is live, data wire"
                " included. It needs an isolated data link; never wire it straight to the board or to USB."
            )
    for supply in found["supplies"]:
        if supply["worst"] - supply["idle"] < 0.05 * (supply["full"] - supply["idle"]):
            warnings.append(
                f"{supply['field']}: {supply['budget']} mA leaves under 5% of full light, since the LEDs"
                f" draw {supply['idle']:g} mA when dark. Set it to what your supply can give."
            )
    return warnings + _memory_warnings(found["memory"], found["chip"])


def _memory_warnings(heap: dict[str, Any], chip: str) -> list[str]:
    if heap["verdict"] == "fits":
        return []
    if heap["verdict"] == "tight" and not heap["live_view"]:
        return ["memory: it runs without PSRAM, but the page will have no live view."]
    if heap["verdict"] == "tight":
        return ["memory: it runs without PSRAM, but a large scene or request may be refused."]
    psram = fitting.with_psram(chip)
    if usual(chip).is_too_small():
        return [f"memory: without PSRAM an {chip} cannot hold the code, and stays dark. Use {psram}."]
    if "outputs" in heap["left_off"]:
        return [f"memory: these outputs will not fit. Use fewer pixels, the auto driver, or {psram}."]
    return [
        f"memory: {' + '.join(heap['protocols'])} will not fit beside these outputs, so the board would leave"
        f" off {' and '.join(heap['left_off'])}. Use fewer protocols, fewer pixels, or {psram}."
    ]
