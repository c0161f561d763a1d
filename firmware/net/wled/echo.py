"""Finds what is new in a state that a client has read and sent back. The rest would come back altered."""

from firmware.chip.wire import keep_up
from firmware.net.wled.state import NO_CCT, state
from firmware.text.checks import fields, sequence, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.wled.commands import Translation

_LOOK = ("cct", "fx", "pal", "sx", "ix")


def keep_news(translation: Translation, given: dict[str, Any], segment: dict[str, Any]) -> None:
    """Takes out of both whatever only repeats what we report."""
    reported = state(translation.facade)
    keep_up()
    if "stop" in segment and "col" in segment and "fx" in segment:  # which nobody composes
        _keep_new_color(translation, segment, reported["seg"][0])
        _drop_repeats(segment, reported["seg"][0], ("col", "cct"))
    if "pl" not in given:
        return
    given["nl"] = fields(given.get("nl", {}), "nl")
    _drop_repeats(given["nl"], reported["nl"], ())
    # A new brightness would switch on, and a stream that is ending may be all that makes the light on.
    needs_on = not _same(given.get("bri"), reported["bri"]) or "live" in given and translation.director.live
    _drop_repeats(given, reported, ("on",) if needs_on else ())
    _keep_new_preset(translation, given, segment, reported["pl"] > 0)


def _same(one: Any, other: Any) -> bool:
    return bool(one == other) or str(one) == str(other)


def _drop_repeats(section: dict[str, Any], reported: dict[str, Any], kept: tuple[str, ...]) -> None:
    for key, value in reported.items():
        if key in section and key not in kept and _same(section[key], value):
            del section[key]


def _keep_new_color(translation: Translation, segment: dict[str, Any], reported: dict[str, Any]) -> None:
    """The colour and the temperature are one setting here."""
    colors = sequence(segment["col"], "seg.col", 0, 3)
    if colors and colors[0] and translation.levels(colors[0], "seg.col[0]") == reported["col"][0]:
        if _same(segment.get("cct"), reported["cct"]):
            del segment["cct"]
        if not _same(segment.get("cct"), NO_CCT):
            segment["col"] = [[]] + colors[1:]
    if _same(segment.get("cct"), NO_CCT):
        del segment["cct"]


def _keep_new_preset(
    translation: Translation, given: dict[str, Any], segment: dict[str, Any], has_playlist: bool
) -> None:
    if "pl" in given:
        if whole(given["pl"], "pl", -1, 65_535) > 0:
            given["ps"] = given["pl"]
        else:
            translation.command["playlist"] = None
    if whole(given.get("ps", -1), "ps", -1, 65_535) > 0:
        # The segment only describes that preset, and less exactly.
        is_new_look = any(sequence(segment.pop("col", []), "seg.col", 0, 3)[:1])
        for key in _LOOK:
            is_new_look = segment.pop(key, None) is not None or is_new_look
        if has_playlist and is_new_look and "pl" not in given:  # it was read before the playlist's last step
            del given["ps"]
