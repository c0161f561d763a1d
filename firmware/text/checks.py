"""Checks for anything that a user typed. Each names the field and the cause when it refuses."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable
    from typing import Any

# What a user typed is cut to this many characters before an error repeats it.
MAX_QUOTED = 40


class Invalid(ValueError):
    """Input that cannot be used. `field` is where, and `status` is the HTTP status that reports it."""

    field = ""
    status = 400
    headers: dict[str, str] | None = None


def invalid(field: str, cause: str, status: int = 400) -> Invalid:
    error = Invalid(field + ": " + cause if field else cause)
    error.field = field
    error.status = status
    return error


def unknown(field: str, value: Any, what: str, options: Iterable[str], status: int = 400) -> Invalid:
    """The error for a word that is not among `options`, offering the nearest."""
    from firmware.text import suggest

    shown = str(value)[:MAX_QUOTED] if isinstance(value, (str, int, float)) else "that"
    return invalid(field, suggest.not_among(shown, what, options), status)


def join(field: str, key: str) -> str:
    return field + "." + key if field else key


def real(value: Any, field: str, low: float, high: float) -> float:
    """A number from `low` to `high`, which may have been typed in quotes."""
    if isinstance(value, str):
        try:
            # A chip's float would round a whole number of more than seven digits.
            value = (int if value.strip().isdigit() else float)(value.strip())
        except ValueError:
            pass
    if isinstance(value, bool) or not isinstance(value, (int, float)) or value != value:
        raise invalid(field, "must be a number from %s to %s" % (low, high))
    if not low <= value <= high:
        nearest = low if value < low else high
        raise invalid(field, "%.9g is not from %s to %s; the nearest is %s" % (value, low, high, nearest))
    return value


def whole(value: Any, field: str, low: int, high: int) -> int:
    number = real(value, field, low, high)
    if number != int(number):
        raise invalid(field, "%s is not a whole number; the nearest is %d" % (number, round(number)))
    return int(number)


def flag(value: Any, field: str) -> bool:
    word = str(value).strip().lower()
    if word in ("true", "on", "yes", "1"):
        return True
    if word in ("false", "off", "no", "0"):
        return False
    raise invalid(field, "must be true or false")


def text(value: Any, field: str, longest: int, shortest: int = 1) -> str:
    """Printable text, measured in UTF-8 bytes. The error never repeats it: it may be a password."""
    if not isinstance(value, str):
        raise invalid(field, "must be text, in quotes")
    data = value.encode()
    if not shortest <= len(data) <= longest:
        raise invalid(field, "must be from %d to %d bytes long" % (shortest, longest))
    if data and min(data) < ord(" "):
        raise invalid(field, "must not hold control characters")
    return value


def one_of(value: Any, field: str, what: str, options: Collection[str]) -> str:
    """The option that `value` names, in any letter case and however its accents are composed."""
    if isinstance(value, str):
        if value in options:
            return value
        from firmware.text import naming

        if found := naming.spelling(value.strip(), options):
            return found
    raise unknown(field, value, what, options)


def sequence(value: Any, field: str, shortest: int, longest: int) -> list[Any]:
    if not isinstance(value, (list, tuple)) or not shortest <= len(value) <= longest:
        raise invalid(field, "must be a list of %d to %d items" % (shortest, longest))
    return list(value)


def fields(
    value: Any, field: str, allowed: tuple[str, ...] = (), required: tuple[str, ...] = ()
) -> dict[str, Any]:
    """An object with its keys in lower case. With no `allowed` keys, any will do."""
    if not isinstance(value, dict):
        raise invalid(field, "must be an object, in { }" if field else "expected a JSON object, in { }")
    result = {}
    for typed, item in value.items():
        key = typed.strip().lower().replace("colour", "color")
        if key in result:
            raise invalid(join(field, key), "is given twice")
        if allowed and key not in allowed:
            raise unknown(join(field, key[:MAX_QUOTED]), key, "a known key", allowed)
        result[key] = item
    for key in required:
        if result.get(key) is None:
            raise invalid(join(field, key), "is missing")
    return result


def without_nulls(given: dict[str, Any]) -> dict[str, Any]:
    """For an object in which null means the same as a key left out."""
    return {key: value for key, value in given.items() if value is not None}
