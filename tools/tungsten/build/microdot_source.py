"""Microdot, from its wheel, cut down to what the firmware calls: its WebSocket's handshake and framing.

All of it would take 23 KB of the device's heap, and its request reader buffers a line before
it checks the length.
"""

import ast
import importlib.metadata
from pathlib import Path

_METHODS = {
    *"__init__ receive send close _handshake_response _parse_frame_header".split(),
    *"_process_websocket_frame _encode_websocket_frame _read_frame".split(),
}


def modules() -> dict[str, str]:
    wheel = importlib.metadata.distribution("microdot")
    tree = ast.parse(Path(str(wheel.locate_file("microdot/websocket.py"))).read_text(encoding="utf-8"))
    classes = [node for node in tree.body if isinstance(node, ast.ClassDef)]
    for kept in classes:
        kept.body = [node for node in kept.body if not hasattr(node, "name") or node.name in _METHODS]
    credit = f"# From Microdot {wheel.version}, by Miguel Grinberg (MIT licence).\n"
    source = "\n".join(["import binascii, hashlib", *map(ast.unparse, classes)])
    return {"microdot/__init__.py": credit, "microdot/websocket.py": credit + source + "\n"}
