"""An exception that nothing catches on the virtual board is a fault."""

import pytest

from support.waiting import eventually
from tungsten.virtual import interpreter

FAILING_TASK = """
import asyncio

async def fail():
    raise ValueError("on purpose")
"""
MISHAPS = {
    "task": FAILING_TASK + "\ndef happen():\n    asyncio.create_task(fail())\n",
    "printed": """
import sys

def happen():
    try:
        raise ValueError("on purpose")
    except ValueError as error:
        sys.print_exception(error)
""",
}
MAIN = """
import asyncio, socket

async def main():
    happen()
    listener = socket.socket()
    listener.bind(("0.0.0.0", 80))
    listener.listen(1)
    while True:
        await asyncio.sleep_ms(100)

asyncio.run(main())
"""


@pytest.mark.parametrize("mishap", MISHAPS)
@pytest.mark.parametrize("micropython", [True, False], ids=["MicroPython", "CPython"])
def test_the_simulator_counts_it(simulator, tmp_path, micropython, mishap):
    interpreter.add_board(tmp_path)
    (tmp_path / "boot.py").write_text("")
    (tmp_path / "main.py").write_text(MISHAPS[mishap] + MAIN)
    board = simulator(tree=tmp_path, micropython=micropython)
    eventually(lambda: board.faults)
    board.stop()
    assert board.faults == ["uncaught ValueError: on purpose"]
    board.faults.clear()


def test_a_script_fails_with_its_task(micropython_tree):
    script = """
async def main():
    asyncio.create_task(fail())
    await asyncio.sleep_ms(20)

asyncio.run(main())
"""
    with pytest.raises(RuntimeError, match="ValueError: on purpose"):
        interpreter.run(FAILING_TASK + script, micropython_tree)
