"""What a strip does with its wire bytes: the light that its dies give, and the current that they draw."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from firmware.color import dies
from firmware.config.validate import parts_of

Floats = NDArray[np.float64]

XYZ_TO_SRGB = np.array([[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]])


class Strip:
    def __init__(self, part: dict[str, Any], output: dict[str, Any]) -> None:
        self.part = part
        self.output = output
        self.letters = "RGBW"[: len(output["order"])]
        self.die_xyz = np.array([dies.to_xyz(die) for die in dies.dies_of(part, output)])

    def drive(self, wire: bytes) -> NDArray[np.uint8]:
        """A row for each pixel, in the order of the wire: R, G, B and any W."""
        pixels = np.frombuffer(wire, np.uint8).reshape(-1, len(self.letters))
        return pixels[:, [self.output["order"].index(letter) for letter in self.letters]]

    def xyz(self, wire: bytes) -> Floats:
        """Each pixel's CIE XYZ, with Y in mcd."""
        return np.asarray(self.drive(wire) / 255 @ self.die_xyz)

    def milliamps(self, wire: bytes) -> float:
        if "series" in self.part:
            return 0.0
        full = np.array([self.part["milliamps"][letter] for letter in self.letters.lower()])
        return float(
            (self.drive(wire) / 255 @ full).sum() + self.part["idle_milliamps"] * self.output["count"]
        )

    def screen(self, wire: bytes) -> NDArray[np.uint8]:
        """Each pixel in sRGB: the dies' chromaticity, as bright as the strongest die is driven."""
        linear = np.clip(self.xyz(wire) @ XYZ_TO_SRGB.T, 0, None)
        level = self.drive(wire).max(axis=1, keepdims=True) / 255
        linear *= level / np.maximum(linear.max(axis=1, keepdims=True), 1e-9)
        encoded = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
        return np.asarray(np.rint(encoded * 255), np.uint8)


def strips_of(config: dict[str, Any]) -> list[Strip]:
    return [Strip(part, output) for part, output in zip(parts_of(config), config["outputs"])]
