"""Changes one output of a config file, and leaves every other byte as the user saved it."""

import json
import os
import re
import shutil
from pathlib import Path
from typing import Any, NamedTuple

_GAP = re.compile(r"[\s,:\ufeff]*")
_STRING = r'"(?:\\.|[^"\\])*"|'
_COMMENT = re.compile(_STRING + r"(//[^\r\n]*|/\*[\s\S]*?\*/)")
_TRAILING_COMMA = re.compile(_STRING + r"(,)(?=\s*[]}])")


class _Member(NamedTuple):
    key: str  # in lower case; empty in a list
    start: int
    value_start: int
    end: int


def encoding_of(data: bytes) -> str:
    """Of text that starts with a byte-order mark or with ASCII. Decoding by it keeps the mark."""
    if data[:2] == b"\xfe\xff" or data[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if data[:2] == b"\xff\xfe" or data[1:2] == b"\0" else "utf-8"


def _strict(text: str) -> str:
    """With spaces in place of comments and trailing commas, so that all else is where it was."""
    for pattern in (_COMMENT, _TRAILING_COMMA):
        text = pattern.sub(lambda found: " " * len(found[0]) if found[1] else found[0], text)
    return text


def _skip(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    assert gap
    return gap.end()


def _members(text: str, opening: int) -> list[_Member]:
    """Where each member lies, in the valid JSON object or list that opens at `opening`."""
    decode, found = json.JSONDecoder().raw_decode, []
    at = _skip(text, opening + 1)
    while text[at] not in "]}":
        key, value_start = "", at
        if text[opening] == "{":
            key, after = decode(text, at)
            value_start = _skip(text, after)
        found.append(_Member(key.strip().lower(), at, value_start, decode(text, value_start)[1]))
        at = _skip(text, found[-1].end)
    return found


def _set(text: str, index: int, key: str, value: Any) -> str:
    strict = _strict(text)
    outputs = next(member for member in _members(strict, _skip(strict, 0)) if member.key == "outputs")
    members = _members(strict, _members(strict, outputs.value_start)[index].start)
    gap = strict[members[-2].end : members[-1].start]
    # Without the room that a comment took.
    gap = "," + found[0] if (found := re.search(r"\r?\n[ \t]*\Z", gap)) else re.sub(" +", " ", gap)
    written = json.dumps(value)
    if "\n" in gap and isinstance(value, dict):
        margin = gap.partition(",")[2]
        lines = [f"{margin}  {json.dumps(name)}: {json.dumps(item)}" for name, item in value.items()]
        written = "{" + ",".join(lines) + margin + "}"
    for at, member in enumerate(members):
        if member.key == key:
            if value is not None:
                return text[: member.value_start] + written + text[member.end :]
            start, end = (members[at - 1].end, member.end) if at else (member.start, members[1].start)
            # A comment beside it may be about its neighbour, and stays.
            between = slice(start, member.start) if at else slice(member.end, end)
            comma = strict.index(",", between.start) - between.start
            rest = text[between][:comma] + text[between][comma + 1 :]
            return text[:start] + (rest if rest.strip() else "") + text[end:]
    end = members[-1].end
    return text if value is None else f'{text[:end]}{gap}"{key}": {written}{text[end:]}'


def edit_output(data: bytes, index: int, changes: dict[str, Any]) -> bytes:
    """A valid config with these keys of one output set. None removes a key."""
    encoding = encoding_of(data)
    text = data.decode(encoding)
    for key, value in changes.items():
        text = _set(text, index, key, value)
    return text.encode(encoding)


def write_whole(path: Path, data: bytes, private: bool = False) -> None:
    """Leaves the old file or the new one, never half of either. Links and permissions are kept."""
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.touch(0o600 if private else 0o666)
        if path.exists() and not private:
            shutil.copymode(path, draft)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from error
