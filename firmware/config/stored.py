"""The stored config, checked and worked out into a blueprint.

That takes longer than all the rest of start-up, so the blueprint is stored too, and used until the
config, the build or the board changes.
"""

import binascii
import json
import os

import machine

from firmware.chip import retained, unloading
from firmware.store import files, storage
from firmware.text import report
from firmware.text.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.config.board import Board

_CONFIG = "config.json"
# A config that came when there was no room to check it.
_PROPOSED = "proposed.json"
_BLUEPRINT = "blueprint.json"


def load(board: Board) -> dict[str, Any]:
    storage.recover()
    blueprint = _adopt_proposed(board) if files.exists(_PROPOSED) else None
    content = files.read(_CONFIG)
    build = files.read(files.CODE + "firmware/build.txt") or b""
    sources = "%x" % binascii.crc32(build + (content or b""))
    stamp = [board.chip, board.one_core, board.psram, board.code_in_flash, sources]
    if blueprint is None:
        if (known := _stored_blueprint()).get("stamp") == stamp:
            return _for_memory(known)
        del known
        blueprint = _work_out(content, board)
    blueprint["stamp"] = stamp
    try:
        storage.save(_BLUEPRINT, blueprint)
    except Invalid as error:
        report.error(str(error), _BLUEPRINT)
        blueprint.pop("tidy", None)
    # From RAM, the validator leaves some 8 KB of names behind, which only a reset takes back.
    if board.is_cramped and _stored_blueprint().get("stamp") == stamp:
        record = retained.Retained()
        record.short_boots -= 1
        record.fault = record.fault or report.last_error or ""
        record.save()
        machine.soft_reset()
    return _for_memory(blueprint)


def _for_memory(blueprint: dict[str, Any]) -> dict[str, Any]:
    """The config's tidy copy stays on the flash until it is asked for."""
    if "tidy" in blueprint:
        blueprint["tidy"] = True
    return blueprint


def _stored_blueprint() -> dict[str, Any]:
    try:
        # Not `storage.load`: the built-in reader is quicker, and this file can be made again.
        blueprint = json.loads(files.read(_BLUEPRINT) or b"{}")
    except ValueError:
        return {}
    return blueprint if isinstance(blueprint, dict) else {}


def _work_out(content: bytes | None, board: Board) -> dict[str, Any]:
    from firmware.config import blueprint
    from firmware.text.naming import composed

    try:
        new = blueprint.from_file(content, board)
    finally:
        unloading.forget_all(unloading.VALIDATOR)
    # Links and integrations know a board by its host name, so only a new name changes that.
    old = _stored_blueprint()
    if "hostname" in old and (new.get("broken") or composed(old["name"]).strip() == new["name"]):
        new.update({"name": composed(old["name"]), "hostname": old["hostname"]})
    return new


def _adopt_proposed(board: Board) -> dict[str, Any] | None:
    """Its blueprint, if it passes. If not, the old config stays."""
    blueprint = _work_out(files.read(_PROPOSED), board)
    if blueprint.get("broken") or blueprint.get("trimmed"):
        report.error("the new config was refused, and the old one kept: " + blueprint["error"])
        storage.remove(_PROPOSED)
        return None
    os.rename(_PROPOSED, _CONFIG)
    return blueprint
