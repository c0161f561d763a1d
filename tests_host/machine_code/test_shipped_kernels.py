"""Every kernel in the source, as shipped, against CPython.

A new kernel is covered as soon as an effect or a scene calls it. Until then, the first test names it.
"""

import ast
import sys

import pytest

from machine_code import extreme_drawing, scenes
from net.streams import extreme_streams
from support.tools import missing
from tungsten.build import mpy, trampoline
from tungsten.build.tree import build_tree
from tungsten.machine_code import host, kernels, qemu
from tungsten.machine_code.assembler import ARCHITECTURES
from tungsten.machine_code.calls import recording
from tungsten.machine_code.compare import differences
from tungsten.virtual import interpreter
from tungsten.virtual.cpython import viper

NATIVE_CODE_LIMIT = 20_000


class Unreached:
    """The statements of each kernel that have not run yet. Only kernels that have some are traced."""

    def __init__(self):
        self.lines = {
            (str(path), function.name): {
                node.lineno
                for node in ast.walk(function)
                if isinstance(node, ast.Assign | ast.AugAssign | ast.Return)
            }
            for path in {kernel.path for kernel in kernels.shipped()}
            for function in kernels.definitions(path)
        }

    def __call__(self, function, args, run):
        lines = self.lines[function.__code__.co_filename, function.__name__]
        if not lines:
            return run()

        def trace(frame, event, arg):
            if frame.f_code is function.__code__:
                lines.discard(frame.f_lineno)
                return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            return run()
        finally:
            sys.settrace(before)


@pytest.fixture(scope="module")
def recorded():
    unreached = Unreached()
    viper.observers.append(unreached)
    try:
        with recording() as calls:
            for count, rounds in ((1, 30), (2, 30), (7, 60), (61, 20), (4096, 2)):
                extreme_drawing.draw(count, rounds)
            scenes.zones_and_layers()
            scenes.extreme_outputs()
            scenes.every_effect()
            extreme_streams.play()
    finally:
        viper.observers.remove(unreached)
    return list(dict.fromkeys(calls)), unreached.lines


def test_every_line_of_every_kernel_is_exercised(recorded):
    calls, unreached = recorded
    advice = "add a scene to scenes.py, or a call to extreme_drawing.py, that runs these"
    assert {call.kernel for call in calls} == set(kernels.shipped()), advice
    assert {kernel: sorted(lines) for kernel, lines in unreached.items() if lines} == {}, advice


def test_the_chip_leaves_the_same_bytes(recorded, cpu):
    calls, _ = recorded
    assert differences(calls, qemu.replay(cpu, calls))[:10] == []


def test_the_hosts_micropython_leaves_the_same_bytes(recorded):
    if not interpreter.find():
        missing("there is no MicroPython that can run viper code")
    calls, _ = recorded
    assert differences(calls, host.replay(calls))[:10] == []


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_a_build_holds_the_code_tested_here_and_at_most_20_kb_of_it(name, tmp_path):
    cpu = ARCHITECTURES[name]
    build_tree(tmp_path, cpu.march)
    modules = [mpy.parse(path.read_bytes()) for path in tmp_path.rglob("*.mpy")]

    tested = [kernels.compiled(kernel.path, cpu)[1][kernel.name] for kernel in kernels.shipped()]
    assert sorted(code for module in modules for code in module.kernels) == sorted(
        [*tested, trampoline.CODE[cpu.march]]
    )
    assert 0 < sum(module.native_bytes for module in modules) <= NATIVE_CODE_LIMIT
