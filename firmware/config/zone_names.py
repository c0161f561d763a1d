"""The rule for a time zone's name, such as Europe/Berlin."""

from firmware.store import files
from firmware.text.checks import invalid, unknown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# The build writes it from the host's database, with a line for each rule. It is too large for the image,
# and only this folder of the code lies outside that.
FILE = "effects/timezones.json"


def rule_for(name: str) -> str:
    wanted = name.lower().replace(" ", "_")
    for rule, names in _zones():
        if wanted in names.lower().split():
            return rule
    if "," in name or not files.is_shipped(FILE):
        raise invalid("timezone", "must be a POSIX rule, such as CET-1CEST,M3.5.0,M10.5.0/3")
    every = (zone for _, names in _zones() for zone in names.split())
    raise unknown("timezone", name, "a POSIX rule or a known time zone", every)


def _zones() -> Iterator[tuple[str, str]]:
    """Each rule, and the names that have it."""
    at = 0
    while files.is_shipped(FILE):
        files.settle()
        with open(files.CODE + FILE, "rb") as file:
            file.seek(at)
            line = file.readline()
        at += len(line)
        if not line:
            return
        _, rule, _, names, _ = line.decode().split('"')
        yield rule, names
