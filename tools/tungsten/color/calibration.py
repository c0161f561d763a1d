"""From readings to an output's `calibration`, and from there to the config file and the board."""

import json
from pathlib import Path
from typing import Any

from firmware.color import dies
from firmware.config.outputs import read_color
from firmware.config.validate import parts_of, validate
from firmware.text import jsontext
from firmware.text.checks import whole
from tungsten.client import Client
from tungsten.color import chromaticity
from tungsten.color.bins import name_bin
from tungsten.color.readings import DIE_NAMES, Reading
from tungsten.config.edit import edit_output, write_whole
from tungsten.errors import UserError
from tungsten.project import load_project

KEYS = ("calibration", "white_kelvin", "tint")


def merge(part: dict[str, Any], output: dict[str, Any], readings: dict[str, Reading]) -> dict[str, Any]:
    """The output's calibration with these readings in it."""
    known = dict(zip("rgbw", dies.dies_of(part, output)))
    calibration = {die: dict(values) for die, values in output.get("calibration", {}).items()}
    relative = {die: each.intensity for die, each in readings.items() if each.intensity and not each.in_mcd}
    scale = 1.0
    if 0 < len(relative) < len(known):
        # They say nothing against the dies that were not read, so together they keep the light that they had.
        scale = sum(known[die][2] for die in relative) / sum(relative.values())
    for die, reading in readings.items():
        entry = calibration.setdefault(die, {})
        if reading.point:
            entry |= {"x": round(reading.point[0], 5), "y": round(reading.point[1], 5)}
        if reading.intensity and reading.in_mcd:
            entry["mcd"] = float(f"{reading.intensity:.6g}")
        elif reading.intensity and len(relative) > 1:
            entry["mcd"] = float(f"{reading.intensity * scale:.6g}")
        elif reading.intensity and not reading.point:
            raise UserError(f"{DIE_NAMES[die]}: one die's intensity says nothing alone, unless it is in mcd")
    return {die: calibration[die] for die in known if calibration.get(die)}


class Subject:
    """The output being calibrated, in a config file, on a board, or both."""

    def __init__(self, path: Path | None, client: Client | None, index: int) -> None:
        self.path, self.client = path, client
        configs = [load_project(path).config] if path else []
        if client:
            configs.append(validate(client.get("/api/config")))
        if not configs:
            raise UserError("there is no config.json here: pass --config, or a board's --host and --token")
        self.index = whole(index, "--output", 0, min(len(config["outputs"]) for config in configs) - 1)
        self.board_config = configs[-1]
        self.part, self.output = parts_of(configs[0])[index], configs[0]["outputs"][index]
        self.letters = "rgbw"[: len(self.output["order"])]
        on_board = self.board_config["outputs"][index]
        for key in ("part", "order"):
            if on_board[key] != self.output[key]:
                raise UserError(
                    f"outputs[{index}].{key} is {self.output[key]} in {path} but {on_board[key]} on the"
                    " board; run `tungsten deploy` first"
                )

    def checked(self, changes: dict[str, Any]) -> dict[str, Any]:
        """The output as it would be with these changes, in which None removes a key."""
        given = {key: value for key, value in (self.output | changes).items() if value is not None}
        return given | read_color(given, f"outputs[{self.index}].", self.part)

    def store(self, changes: dict[str, Any]) -> str:
        """Store the changes, and say where. The file goes first: the readings took work."""
        output = self.checked(changes)
        tidy = {key: output.get(key) for key in changes}
        done = []
        if self.path:
            write_whole(self.path, edit_output(self.path.read_bytes(), self.index, tidy))
            done.append(f"in {self.path}")
        if self.client:
            try:
                stored = json.dumps(self.client.get("/api/config")).encode()
                edited = edit_output(stored, self.index, tidy)
                self.client.put("/api/config", jsontext.parse(edited, "config"))
            except UserError as error:
                kept = f"in {self.path}" if self.path else "nowhere; they are printed above"
                raise UserError(
                    f"the board did not take the settings, which are stored {kept}: {error}"
                ) from error
            done.append("on the board, which is restarting")
        return f"Stored {' and '.join(done)}." + (
            "" if self.client else " `tungsten deploy` sends it to a board."
        )


def summary(part: dict[str, Any], output: dict[str, Any]) -> list[tuple[str, str]]:
    rows = []
    for die, (x, y, mcd) in zip("rgbw", dies.dies_of(part, output)):
        measured = output.get("calibration", {}).get(die, {})
        place = chromaticity.describe((x, y)) if die == "w" else f"x {x:.4f}, y {y:.4f}"
        if "x" not in measured:
            place += " assumed"
        elif die == "w":
            place += ", " + name_bin((x, y))
        rows.append(
            (DIE_NAMES[die].title(), f"{place}; intensity {mcd:g}{'' if 'mcd' in measured else ' assumed'}")
        )
    if output.get("tint"):
        rows.append(("Tint", f"{output['tint']:+g}"))
    return rows
