"""The keys that would change a WLED light, and cannot change this one."""

from firmware.text.checks import fields, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.net.wled.commands import Translation

_STORING = ("psave", "pdel", "playlist")
_LAYOUT = ("start", "spc", "of", "rev", "mi", "ry", "my", "tp")


def _is_set(section: dict[str, Any], key: str) -> bool:
    return bool(section.get(key)) and str(section[key]).lower() not in ("0", "false")


def find(translation: Translation, given: dict[str, Any], segment: dict[str, Any]) -> None:
    count = sum(output.count for output in translation.director.engine.outputs)
    for key in segment:
        if key in ("stop", "len"):
            is_changed = whole(segment[key], "seg." + key, -1, 65_535) < count
        else:
            is_changed = key in _LAYOUT and _is_set(segment, key) or key == "grp" and str(segment[key]) != "1"
        if is_changed:
            translation.leave("seg." + key, "the strip's layout and direction are set in the config")
    sync = fields(given.get("udpn", {}), "udpn")
    if _is_set(sync, "send") or _is_set(sync, "recv") or _is_set(sync, "rgrp"):
        translation.leave("udpn", "Tungsten does not sync with WLED's boards; send each the command")
    for key in ("np", "win", "ledmap"):
        if _is_set(given, key):
            translation.leave(key, "is not in the part of the WLED API that Tungsten has")
    for key in _STORING:
        if _is_set(given, key):
            translation.leave(key, "the WLED API only controls the light; use Tungsten's own page", 403)
