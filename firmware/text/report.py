"""The serial log, and the last error for the status page."""

import io
import sys

last_error: str | None = None


def note(message: str) -> None:
    print("tungsten:", message)


def error(message: str) -> None:
    global last_error
    if message != last_error:
        note("error " + message)
    last_error = message


def describe(exception: BaseException, effect: str = "") -> str:
    """One line for an exception, with the deepest place in that effect, or else in any code."""
    trace = io.StringIO()
    sys.print_exception(exception, trace)
    place = ""
    for line in trace.getvalue().split("\n"):
        parts = line.split('"')
        if len(parts) == 3 and parts[0] == "  File ":
            file = parts[1].replace("\\", "/").split("/")[-1]
            if not effect or file in (effect + ".py", "effects." + effect):
                place = " (%s,%s)" % (file, parts[2].split(",")[1])
    return "%s: %s%s" % (type(exception).__name__, exception, place)
