"""Pictures of frames. A frame is a list with each output's pixels as rows of screen RGB."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Frame = Sequence[NDArray[np.uint8]]

_BACKGROUND = np.array([14.0, 14, 17])
_WIDTH = 840


def timeline(frames: Sequence[Frame]) -> Image.Image:
    """Position across and time down, one picture element a pixel, with a grey line between outputs."""
    divider = np.full((1, 3), 90, np.uint8)
    rows = [np.concatenate([part for pixels in frame for part in (divider, pixels)][1:]) for frame in frames]
    return Image.fromarray(np.stack(rows))


def enlarged(image: Image.Image) -> Image.Image:
    size = (image.width * max(1, _WIDTH // image.width), image.height * max(1, min(40, 400 // image.height)))
    return image.resize(size, Image.Resampling.NEAREST)


def strips(frame: Frame) -> Image.Image:
    """Each output as a row of glowing LEDs."""
    longest = max(len(pixels) for pixels in frame)
    cell = max(1, min(28, _WIDTH // longest))
    height = max(2 * cell, 16)
    x = (np.arange(cell) + 0.5) / cell - 0.5
    y = ((np.arange(height) + 0.5) - height / 2) / max(cell, 8)
    distance = np.hypot(x[None, :], y[:, None])
    # A core and a rim, no gradient: a GIF has only 256 colours a frame.
    glow = np.select([distance < 0.36, distance < 0.46], [1, 0.3], 0)
    rows = []
    for pixels in frame:
        padded = np.pad(pixels.astype(float), ((0, longest - len(pixels)), (0, 0)))
        lit = padded[None, :, None, :] * glow[:, None, :, None]
        rows.append(np.maximum(lit.reshape(height, longest * cell, 3), _BACKGROUND))
    return Image.fromarray(np.concatenate(rows).astype(np.uint8))


def save_animation(frames: Sequence[Frame], fps: float, path: Path) -> None:
    """A GIF counts time in hundredths, and viewers slow down anything over 50 frames/s, so some may be left out."""
    times = [round(100 * index / fps) for index in range(len(frames) + 1)]
    kept = [0]
    for index in range(1, len(frames)):
        if times[index] - times[kept[-1]] >= 2:
            kept.append(index)
    durations = [10 * max(2, times[end] - times[start]) for start, end in zip(kept, [*kept[1:], len(frames)])]
    images = [strips(frames[index]) for index in kept]
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)
