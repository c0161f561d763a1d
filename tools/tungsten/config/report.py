"""A review, in words."""

from typing import Any

from tungsten import columns
from tungsten.config.review import BOARD_MILLIAMPS, HEADROOM, PIN_VOLTS

_VERDICTS = {"fits": "fits without PSRAM", "tight": "is tight without PSRAM", "too big": "needs PSRAM"}


def report(found: dict[str, Any]) -> str:
    heap = found["memory"]
    rate = f"the wire allows {found['wire_fps']:g} frames/s at most; the config asks for {found['fps']}"
    use = f"{heap['bytes']:,} bytes predicted, with the code in {'RAM' if heap['code'] == 'ram' else 'flash'}"
    use += "; {ceiling:,} is comfortable and {limit:,} the most".format(**heap)
    blocks = [
        (
            f"{found['name']}, on an {found['chip']}: the config is valid",
            [
                ("Frame rate", rate),
                ("Memory", f"{_VERDICTS[heap['verdict']]} ({use})"),
                ("Scenes", f"{len(found['scenes'])} checked"),
            ],
        )
    ]
    for at, output in enumerate(found["outputs"]):
        blocks.append(
            (f"Output {at}: {output['count']} × {output['part']} on pin {output['pin']}", _output(output))
        )
    for supply in found["supplies"]:
        fed = ", ".join(map(str, supply["outputs"]))
        blocks.append((f"Supply for output{'s' * (len(supply['outputs']) > 1)} {fed}", _supply(supply)))
    if found["warnings"]:
        blocks.append(("Warnings", [("!", warning) for warning in found["warnings"]]))
    return "\n\n".join(f"{heading}\n{columns.facts(rows)}" for heading, rows in blocks)


def _output(output: dict[str, Any]) -> list[tuple[str, str]]:
    needs = f"its input needs {output['input_high_volts']:g} V and the pin gives {PIN_VOLTS} V"
    if "series" in output:
        data = f"needs a level shifter, and couples in through 10 nF: {needs}"
    elif output["level_shifter"]:
        data = f"needs a level shifter, such as a 74AHCT125: {needs}"
    else:
        data = f"no level shifter needed: {needs}"
    rows = [
        ("Driver", f"{output['driver']}: {output['why']}"),
        ("Wire", f"{output['frame_us'] / 1000:.2f} ms a frame, at {output['bit_ns']} ns a bit"),
        (
            "Margin",
            "{margin_us} µs for each refill of its {symbols} symbols; a later one is flicker".format(
                **output
            ),
        ),
        ("Data", data),
    ]
    if string := output.get("series"):
        source = f"{string['leds']} LEDs on {string['volts']:g} V {'AC' if string['ac'] else 'DC'}"
        resistor = f"{string['ohms']} Ω for each string of {source}, dissipating up to {string['watts']:g} W"
        if not string["given"]:
            resistor += '. That is the datasheet\'s string: describe yours with "series"'
        current = "{strings} × {milliamps:g} mA whatever is showing; no limit applies".format(**string)
        rows += [("Resistor", resistor), ("Current", current)]
    return rows


def _supply(supply: dict[str, Any]) -> list[tuple[str, str]]:
    is_limited = supply["budget"] < supply["full"]
    worst = f"{supply['worst']:.0f} mA"
    if is_limited:
        worst += f", held there by {supply['field']}; every die at full would draw {supply['full']:.0f} mA"
    else:
        worst += f" with every die at full, which is within {supply['field']}"
    board = f"{BOARD_MILLIAMPS} mA for the board and " if supply["board"] else ""
    buy = f"5 V, {supply['buy_amps']:g} A, which allows {board}{HEADROOM - 1:.0%} to spare"
    if supply["unlimited_amps"] > supply["buy_amps"]:
        buy += f"; or {supply['unlimited_amps']:g} A to run with no limit"
    return [("Dark", f"{supply['idle']:g} mA"), ("Worst case", worst), ("Buy", buy)]
