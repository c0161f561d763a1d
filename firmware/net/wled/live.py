"""What shows in place of the look: a stream (`live`, `lor`), or a picture that stands still (`i`, `frz`)."""

import asyncio
from time import ticks_ms

from micropython import const

from firmware.chip.wire import keep_up
from firmware.control.live import Live
from firmware.net.streams import pixels
from firmware.net.wled.state import is_frozen
from firmware.text.checks import flag, invalid, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.net.wled.commands import Translation
    from firmware.net.wled.facade import Facade

_FOR_ONE_STREAM = const(1)
_UNTIL_A_RESTART = const(2)
_MAX_INDEX = const(65_535)


def read_stream_keys(translation: Translation, given: dict[str, Any]) -> None:
    facade, director = translation.facade, translation.director
    if "lor" in given:
        mode = whole(given["lor"], "lor", 0, _UNTIL_A_RESTART)
        if director.live and not is_frozen(director):
            translation.command["live"] = not mode
        translation.steps.append(lambda: _set_override(facade, mode))
    if "live" in given:
        is_held = flag(given["live"], "live")
        translation.steps.append(lambda: pixels.shared(director).hold(is_held))


def _set_override(facade: Facade, mode: int) -> None:
    if facade.overriding:
        facade.overriding.cancel()
    facade.override = mode
    facade.overriding = asyncio.create_task(_override(facade)) if mode else None
    facade.device.director.notify()


async def _override(facade: Facade) -> None:
    """Our own override ends with its stream. WLED's can be set ahead of one, or outlast it."""
    director = facade.device.director
    changed = asyncio.Event()
    director.watchers.append(changed)
    before = None
    try:
        while True:
            stream = None if is_frozen(director) else director.live
            if before and stream is not before and facade.override == _FOR_ONE_STREAM:
                break
            if stream and not stream.is_overridden:
                if stream is before:  # another route has let it back
                    break
                director.command({"live": False, "transition_ms": 0})
            before = stream
            await changed.wait()
            changed.clear()
    finally:
        director.watchers.remove(changed)
    facade.override, facade.overriding = 0, None
    director.notify()


def read_painting(translation: Translation, segment: dict[str, Any]) -> None:
    director = translation.director
    items = segment.get("i")
    if items is not None:
        for _ in _runs(translation, items):  # only to check them: a list of them might not fit
            pass
    elif not translation.switch(segment.get("frz", False), "seg.frz", is_frozen(director)):
        if "frz" in segment and is_frozen(director):
            translation.command["live"] = False
        return
    if director.live and not is_frozen(director):
        translation.leave("seg.frz" if items is None else "seg.i", "a stream has the strip", 409)
    else:
        translation.steps.append(lambda: _paint(translation, items))


def _runs(translation: Translation, items: Any) -> Iterator[tuple[int, int, tuple[int, ...]]]:
    """Each first pixel, count and colour. A colour follows its index, its start and stop, or the last colour."""
    if not isinstance(items, list):
        raise invalid("seg.i", "must be a list of colours, each after any index or range")
    start = 0
    bounds: list[int] = []
    for item in items:
        keep_up()
        # Six digits are a colour, in hex.
        if isinstance(item, (int, float)) or isinstance(item, str) and len(item) < 6 and item.isdigit():
            bounds.append(whole(item, "seg.i", 0, _MAX_INDEX))
            continue
        start = bounds[0] if bounds else start
        stop = max(bounds[-1] if bounds else 0, start + 1)
        yield start, stop - start, translation.color(translation.levels(item, "seg.i"))
        start, bounds = stop, []
    if bounds:
        raise invalid("seg.i", "must end with a colour")


def _paint(translation: Translation, items: Any) -> None:
    """With no `items`, the painting is the look's present frame, with all its layers and zones."""
    director = translation.director
    strip = pixels.shared(director)
    if items is not None:
        for first, count, color in _runs(translation, items):
            strip.paint(first, count, bytes(color))
    elif director.engine.picture and not director.live:
        director.engine.picture.draw(ticks_ms())  # which it has not been, in the dark
        Live(director, strip, True)
    strip.show_painting()
