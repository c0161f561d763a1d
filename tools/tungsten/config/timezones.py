"""Time zones by name, from the tzdata package."""

import collections
import functools
import importlib.resources
import json
from typing import Any

from firmware.text.checks import Invalid, unknown
from firmware.text.timezone import Timezone


@functools.cache
def rules() -> dict[str, str]:
    """Each zone's POSIX rule, which is the last line of its file."""
    home = importlib.resources.files("tzdata")
    names = (home / "zones").read_text(encoding="ascii").split()
    return {name: (home / "zoneinfo" / name).read_bytes().split(b"\n")[-2].decode() for name in sorted(names)}


def posix_timezone(name: str) -> str:
    """The rule for a name such as Europe/Berlin. A rule passes through."""
    try:
        Timezone(name.strip())
    except Invalid:
        known = {zone.lower(): rule for zone, rule in rules().items()}
        if rule := known.get(name.strip().lower().replace(" ", "_")):
            return rule
        if "/" in name.split(",")[0]:
            raise unknown("timezone", name, "a known time zone", rules()) from None
    return name


def with_rule(raw: Any) -> Any:
    """A config that the validator can check here, where it has no table of names."""
    if not isinstance(raw, dict):
        return raw
    return {
        key: posix_timezone(value) if key.strip().lower() == "timezone" and isinstance(value, str) else value
        for key, value in raw.items()
    }


def table() -> bytes:
    """As `firmware.config.zone_names` reads it: a line for each rule, with the names that have it."""
    names = collections.defaultdict(list)
    for name, rule in rules().items():
        names[rule].append(name)
    return json.dumps(
        {rule: " ".join(each) for rule, each in names.items()}, separators=(",\n", ":")
    ).encode()
