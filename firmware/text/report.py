"""The serial log, and the last error for the status page."""

import io
import sys

last_error: str | None = None

# The newest message for each subject that is in trouble, oldest first.
_standing: list[tuple[str, str]] = []


def note(message: str) -> None:
    print("tungsten:", message)


def error(message: str, subject: str = "") -> None:
    """It stands until its `subject` is mended, or has another error."""
    global last_error
    if message != last_error:
        note("error " + message)
    mended(subject)
    _standing.append((subject, message))
    last_error = message


def mended(subject: str) -> None:
    """Withdraw a subject's error. An older one that still stands is then the last."""
    global last_error
    if _standing:
        _standing[:] = [entry for entry in _standing if entry[0] != subject]
        last_error = _standing[-1][1] if _standing else None


def forget_all() -> None:
    global last_error
    _standing.clear()
    last_error = None


def describe(exception: BaseException, effect: str = "") -> str:
    """One line for an exception, with the deepest place in that effect, or else in any code."""
    trace = io.StringIO()
    sys.print_exception(exception, trace)
    place = ""
    for line in trace.getvalue().split("\n"):
        parts = line.split('"')
        if len(parts) == 3 and parts[0] == "  File ":
            file = parts[1].replace("\\", "/").split("/")[-1]
            if not effect or file in (effect + ".py", "effects." + effect, "effects"):
                place = " (%s,%s)" % (file, parts[2].split(",")[1])
    return "%s: %s%s" % (type(exception).__name__, exception, place)
