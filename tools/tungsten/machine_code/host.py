"""Replays calls on the host's MicroPython, whose viper compiles to 64-bit code."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from tungsten.errors import UserError
from tungsten.machine_code.calls import GUARD, Call, Crash, Items, Outcome
from tungsten.paths import DEVICE_ROOT
from tungsten.virtual import interpreter

_REPLAY = """
import json, struct, sys

margin = int(sys.argv[1])
modules = {}
calls, outcomes = open("calls", "rb"), open("outcomes", "w")
while size := calls.readline():  # a line is read a byte at a time, so it holds only a size
    line = calls.read(int(size))
    path, name, args, blocks, lists = json.loads(line)
    if path not in modules:
        modules[path] = {}
        exec(open(path).read(), modules[path])
    blocks = [bytearray.fromhex(block) for block in blocks]
    words = {index: "<%di" % ((len(blocks[index]) - 2 * margin) // 4) for index in lists}
    items = {index: list(struct.unpack_from(words[index], blocks[index], margin)) for index in lists}
    for place, arg in enumerate(args):
        if isinstance(arg, list) and arg[0] in lists:
            args[place] = items[arg[0]]
        elif isinstance(arg, list):
            args[place] = memoryview(blocks[arg[0]])[margin + arg[1] : margin + arg[1] + arg[2]]
    result = modules[path][name](*args)
    for index in lists:
        struct.pack_into(words[index], blocks[index], margin, *items[index])
    outcomes.write(json.dumps([result, [block.hex() for block in blocks]]) + chr(10))
"""


def replay(calls: Sequence[Call]) -> list[Outcome]:
    command = interpreter.find()
    if command is None:
        raise UserError("there is no MicroPython here that can run viper code")
    with tempfile.TemporaryDirectory() as folder:
        script, given, found = (Path(folder, name) for name in ("replay.py", "calls", "outcomes"))
        script.write_text(_REPLAY)
        given.write_text("".join(f"{len(text)}\n{text}" for text in map(_encode, calls)))
        found.touch()
        done = subprocess.run(
            [*command, "-X", "heapsize=16M", script, str(len(GUARD))],
            cwd=folder,
            env=interpreter.environment(DEVICE_ROOT),
            capture_output=True,
            text=True,
        )
        replies = [json.loads(line) for line in found.read_text().splitlines()]
    if len(replies) < len(calls):
        raise Crash(f"on the host's MicroPython, {calls[len(replies)]} stopped: {done.stderr}{done.stdout}")
    return [Outcome(result, tuple(map(bytes.fromhex, blocks))) for result, blocks in replies]


def _encode(call: Call) -> str:
    blocks = [(GUARD + block + GUARD).hex() for block in call.before]
    lists = [arg.block for arg in call.args if isinstance(arg, Items)]
    return json.dumps([str(call.kernel.path), call.kernel.name, call.args, blocks, lists])
