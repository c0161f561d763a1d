"""Plays an effect on real MicroPython, and watches the heap."""

import atexit
import functools
import shutil
import tempfile
from pathlib import Path
from typing import Any

from tungsten.authoring import library
from tungsten.build.tree import build_tree
from tungsten.testing.film import DAY_MS, config_for
from tungsten.virtual import interpreter

_SCRIPT = """
import gc, micropython
from board import hardware
hardware.frozen_ms, hardware.fast = 0, True
from firmware.text import report
from firmware.text.checks import Invalid
from firmware.config.validate import parts_of, validate
from firmware.engine.assemble import make_engine
from firmware.control.director import Director

config = validate(CONFIG)
engine = make_engine(config, parts_of(config))
director = Director(engine)

def play(frames, step):
    for _ in range(frames):
        hardware.frozen_ms += step
        engine.step()

def culprit(layer, frames, step):
    for _ in range(frames):
        layer.canvas.advance(step, 100)
        micropython.heap_lock()
        try:
            layer.draw(layer.canvas)
        except MemoryError as error:
            micropython.heap_unlock()
            return report.describe(error, layer.name)
        micropython.heap_unlock()
    return ""

def measure(when, frames, step):
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    for frame in range(1, frames + 1):
        play(1, step)
        # Looking takes long, and not looking could fill the heap.
        if frame % 10 in (0, 1) and gc.mem_alloc() != before:
            break
    used = gc.mem_alloc() - before
    gc.enable()
    if report.last_error:
        return "on MicroPython, " + report.last_error + when
    if used:
        place = culprit(engine.picture.layers[0], frames, step)
        place = place[place.rfind(" ("):] if place.endswith(")") else ""
        return "it allocates %d bytes in %d frame(s) on MicroPython%s%s" % (used, frame, place, when)

def first_problem():
    for settings in VARIANTS:
        when = ", with %s" % settings if settings else ""
        director.lasting["look"] = {}
        try:
            director.command(dict(settings, effect=NAME, transition_ms=0, restart=True))
        except Invalid as error:
            return "on MicroPython, %s" % error
        play(1, 0)
        problem = measure(when, 100 if settings else 600, 37)
        play(6, 5 * DAY_MS)
        problem = problem or measure(when + ", after 30 days", 100, 37)
        if problem:
            return problem

print("\\nVERDICT", first_problem() or "")
"""


@functools.cache
def _tree() -> Path:
    tree = Path(tempfile.mkdtemp(prefix="tungsten-kit-"))
    atexit.register(shutil.rmtree, tree, ignore_errors=True)
    build_tree(tree, None)
    return tree


def problems(path: Path, variants: list[dict[str, Any]]) -> list[str]:
    """What goes wrong in steady frames, with each of some settings."""
    values = {"NAME": path.stem, "CONFIG": config_for(60), "VARIANTS": variants, "DAY_MS": DAY_MS}
    script = "".join(f"{key} = {value!r}\n" for key, value in values.items()) + _SCRIPT
    # Whatever was there under this name is replaced again before it is next played.
    (_tree() / "effects" / path.name).write_text(library.read_source(path), encoding="utf-8")
    printed = interpreter.run(script, _tree(), heap="4M")
    _, reached, verdict = printed.rpartition("\nVERDICT")
    if not reached:
        return [f"MicroPython stopped before the end:\n{printed}"]
    return [verdict.strip()] if verdict.strip() else []
