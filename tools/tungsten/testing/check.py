"""One call that checks all that every effect must do."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from firmware.engine import catalog
from firmware.text.checks import Invalid
from tungsten.testing import allocation, declarations, smoothness
from tungsten.testing.arithmetic import ChipAllocation, Tracer
from tungsten.testing.film import DAY_MS, RGB, RGBW, EffectError, Film, render
from tungsten.testing.stage import Stage, extremes, moments
from tungsten.virtual import interpreter
from tungsten.virtual.rig import own_effects

SIZES = (1, 2, 60, 1024)
MONTH_MS = 30 * DAY_MS


class Unsound(AssertionError):
    """An effect failed some checks. `problems` has a list of sentences under each one's name."""

    def __init__(self, name: str, problems: dict[str, list[str]]) -> None:
        lines = [f"  {check}: {problem}" for check, found in problems.items() for problem in found]
        super().__init__("\n".join([f"the effect {name} is not sound:", *lines]))
        self.problems = problems


class _Subject:
    def __init__(self, name: str, folder: Path | None) -> None:
        self.folder = folder
        with own_effects(folder):
            self.name: str = catalog.find(name, "effect")
            self.module = catalog.module(self.name)
        self.path = Path(str(self.module.__file__))

    @property
    def variants(self) -> list[dict[str, Any]]:
        return [{}, *extremes(getattr(self.module, "PARAMS", {}))]

    def stage(self, pixels: int) -> Stage:
        return Stage(self.name, self.folder, pixels)

    def render(self, times_ms: Iterable[int], scene: dict[str, Any] | None = None, **strip: Any) -> Film:
        return render(scene or self.name, at_ms=times_ms, folder=self.folder, **strip)

    def lit_moment(self, pixels: int) -> int | None:
        stage = self.stage(pixels)
        times = moments(60, 10_000, 500) + moments(60, 3_600_000)
        # A step of the wire is 128 on the canvas.
        return next((ms for ms in times if stage.draw(ms).max() >= 256), None)


def _declarations(effect: _Subject) -> Iterator[str]:
    return declarations.problems(effect.path, effect.module)


def _sizes(effect: _Subject) -> Iterator[str]:
    for pixels in SIZES:
        try:
            ms = effect.lit_moment(pixels)
            for part in (RGB, RGBW):
                if ms is None or not effect.render([ms], pixels=pixels, part=part)[0].lit:
                    yield f"it stays dark on {pixels} pixel(s) of {part}"
        except EffectError as error:
            yield f"on {pixels} pixel(s), {error}"
            return


def _zone(effect: _Subject) -> Iterator[str]:
    times = moments(6, 6000, 300)
    plain: dict[str, Any] = {"pixels": 17, "config": {"dither": False}}
    forward = effect.render(times, **plain).pixels
    if (effect.render(times, output={"reverse": True}, **plain).pixels != forward[:, ::-1]).any():
        yield "a reversed output is not the mirror image of a forward one"

    scene = {"effect": "solid", "color": [1, 2, 3, 4], "zones": {"middle": {"effect": effect.name}}}
    inside = []
    for reverse in (False, True):
        zones = {"middle": {"start": 3, "count": 11, "reverse": reverse}}
        pixels = effect.render(times, scene, pixels=17, config={"dither": False, "zones": zones}).pixels
        if (np.delete(pixels, slice(3, 14), axis=1) != scene["color"]).any():
            yield "it changes pixels outside its zone"
        inside.append(pixels[:, 3:14])
    if (inside[0] != inside[1][:, ::-1]).any():
        yield "a reversed zone is not the mirror image of a forward one"


def _frame_rate(effect: _Subject) -> Iterator[str]:
    fast, slow = effect.stage(12), effect.stage(12)
    for ms in range(0, 1501, 10):
        often = fast.draw(ms)
        if ms % 50 == 0 and (slow.draw(ms) != often).any():
            yield (
                f"at {ms} ms it looks different at 20 and at 100 frames/s; "
                "draw from the canvas's clock, and keep nothing from one frame to the next"
            )
            return


def _smoothness(effect: _Subject) -> Iterator[str]:
    ms = smoothness.first_hop(effect.stage(20))
    if ms is not None:
        yield f"from {ms} ms it hops a whole pixel at a time; give glow() or bar() a position between pixels"


def _uptime(effect: _Subject) -> Iterator[str]:
    def changes(start_ms: int) -> bool:
        first = stage.draw(start_ms)
        return any((stage.draw(ms) != first).any() for ms in moments(40, 20_000, start_ms))

    # The engine's own clock gets there through two wraps of the chip's ticks.
    effect.render([0, MONTH_MS, MONTH_MS + 17], pixels=12)
    stage = effect.stage(12)
    stage.draw(MONTH_MS)
    # An effect that has finished no longer looks at the time.
    if stage.canvas.moving and changes(0) and not changes(MONTH_MS):
        yield "after 30 days it still reads the clock, but no longer changes"


def _arithmetic(effect: _Subject) -> Iterator[str]:
    tracer, model = Tracer(effect.path), effect.stage(1).canvas
    for settings in effect.variants:
        # The defaults get a close look, and each limit a quicker one.
        sizes, count = ((1, 1024), 8) if settings else (SIZES, 50)
        for start_ms, age in ((0, ""), (MONTH_MS, ", after 30 days")):
            times = moments(count, 10_000, start_ms) + moments(count // 4, 3_600_000, start_ms)
            for pixels in sizes:
                when = f"on {pixels} pixel(s){f', with {settings}' if settings else ''}{age}"
                try:
                    tracer.run(model, pixels, settings, times)
                except ChipAllocation as error:
                    yield f"{error}, {when}"
                    return
                except Exception as error:
                    yield f"{type(error).__name__}: {error}{_line(error, effect.path)}, {when}"
                    return


def _line(error: Exception, path: Path) -> str:
    lines = [
        entry.lineno for entry in traceback.extract_tb(error.__traceback__) if entry.filename == str(path)
    ]
    return f" ({path.name}, line {lines[-1]})" if lines else ""


def _allocation(effect: _Subject) -> list[str]:
    return allocation.problems(effect.path, effect.variants)


CHECKS: dict[str, Callable[[_Subject], Iterable[str]]] = {
    "declarations": _declarations,
    "sizes": _sizes,
    "zone": _zone,
    "frame_rate": _frame_rate,
    "smoothness": _smoothness,
    "uptime": _uptime,
    "arithmetic": _arithmetic,
    "allocation": _allocation,
}


def check(name: str, folder: Path | None = None, skip: Iterable[str] = ()) -> list[str]:
    """Raise Unsound if any check fails. Returns the checks that this machine cannot run."""
    skipped = {skip} if isinstance(skip, str) else set(skip)
    if unknown := skipped - CHECKS.keys():
        raise ValueError(f"skip: {', '.join(sorted(unknown))} is not a check ({', '.join(CHECKS)})")
    impossible = [] if "allocation" in skipped or interpreter.find() else ["allocation"]
    try:
        effect = _Subject(name, folder)
    except Invalid as error:
        raise Unsound(name, {"declarations": [str(error)]}) from None
    problems = {}
    for title, run in CHECKS.items():
        if title in skipped or title in impossible:
            continue
        try:
            found = list(run(effect))
        except (EffectError, Invalid) as error:
            found = [str(error)]
        if found:
            problems[title] = found
            # The other checks rely on the declarations.
            if title == "declarations":
                break
    if problems:
        raise Unsound(effect.name, problems)
    return impossible
