"""Links for a made-up 32-bit firmware, reads the image back by address, and compares it with the source."""

import ast
import dataclasses
import hashlib
import itertools
import struct
import zlib

import numpy as np
import pytest

from build.chip_memory import ChipMemory, djb2
from firmware.chip.pinned import IMAGES, PARTITION_SIZE
from tungsten.build import image, packing, runtime
from tungsten.build.compiler import compile_module
from tungsten.errors import UserError
from tungsten.paths import DEVICE_ROOT
from tungsten.stock.targets import TARGETS

# Stand-ins for the names that a .mpy gives by number, and then a few that a firmware has of its own.
NAMES = [b"", b"", *(b"static %d" % number for number in range(2, 228)), b"ticks_ms", b"machine", b"sleep_ms"]
RUNTIME = runtime.pinned("esp32", NAMES)

CONSTANTS = (
    (None, True, False, 0, -1, 2**30 - 1, -(2**30), 2**30, -(2**30) - 1, 2**32, -(2**70) + 5),
    ("", "machine", "ünï ☃", "a\0b", "x" * 255, "y" * 256, b"", b"\0\xff", b"machine"),
    (0.5, -2.25, 0.1, 1e-20, ((), (1, ("nested", (2.0,))))),
)


def link(source, arch="xtensawin", chosen=RUNTIME):
    memory = ChipMemory(packing.pack({"it.mpy": compile_module("it.py", source, arch)}, chosen), chosen)
    return memory, memory.entry("/it.mpy")[1]


def single(value):
    if isinstance(value, tuple):
        return tuple(map(single, value))
    return float(np.float32(value)) if isinstance(value, float) else value


@pytest.fixture(scope="module", params=sorted(IMAGES))
def built(request):
    chosen = runtime.pinned(request.param, NAMES)
    memory = ChipMemory(image.board_files(TARGETS[request.param].arch, None, chosen)[image.NAME], chosen)
    memory.chip = request.param
    return memory


@pytest.mark.parametrize("constants", CONSTANTS)
def test_constants_read_back_as_they_were_written(constants):
    memory, module = link(f"ALL = {constants!r}")
    (only,) = memory.words(memory.words(module, 4)[1], 1)
    assert repr(memory.value(only)) == repr(single(constants))


@pytest.mark.parametrize("source", ["x = (1, ...)", "x = 2j", "@micropython.viper\ndef f(): pass"])
def test_what_cannot_run_in_place_is_left_to_load_into_ram(source):
    assert link(source)[1] is None


def test_the_pool_follows_the_firmware_s_and_finds_each_name_once(built):
    assert (built.previous, built.first, built.is_sorted) == (built.runtime.rom_pool, len(NAMES), True)
    assert built.allocated <= 10, "MicroPython makes its next pool in RAM twice this size"
    names = [built.name(built.first + at) for at in range(built.count)]
    assert not set(names) & set(NAMES) and built.first + built.count < 1 << 16
    plain = {name: built.first + at for at, name in enumerate(names) if b"\0" not in name}
    assert {name: built.find(name) for name in plain} == plain
    assert built.find(b"firmware.engine.pacer") and built.find(b"/code/effects/fire.mpy")
    assert djb2(b"__dir__") == 36730  # from MicroPython's own table of names


_NAMED = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def inside(node):
    """What is in a scope, down to the next scopes, and without what only the type checker reads."""
    for child in ast.iter_child_nodes(node):
        if not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield child
            if not isinstance(child, _NAMED):
                yield from inside(child)


def check_scope(memory, names, children, node):
    """Returns how many definitions were found, here and below, with the right name and kind."""
    functions = (memory.function(memory.words(children + 4 * at, 1)[0]) for at in itertools.count())
    checked = 0
    for definition in (child for child in inside(node) if isinstance(child, _NAMED)):
        name = "<"
        while name.startswith("<"):  # a lambda or a comprehension
            is_generator, index, grandchildren = next(functions)
            name = memory.name(memory.half(names + 2 * index)).decode()
        assert name == definition.name or name.startswith("static ")
        yields = any(isinstance(child, (ast.Yield, ast.YieldFrom)) for child in inside(definition))
        assert is_generator == (yields or isinstance(definition, ast.AsyncFunctionDef)), name
        checked += 1 + check_scope(memory, names, grandchildren, definition)
    return checked


def test_every_module_has_the_functions_of_its_source(built):
    checked = 0
    for path in sorted([*DEVICE_ROOT.glob("firmware/**/*.py"), *DEVICE_ROOT.glob("effects/*.py")]):
        name = path.relative_to(DEVICE_ROOT).as_posix()
        source = path.read_text(encoding="utf-8")
        content, module = built.entry("/" + name.replace(".py", ".mpy"))
        assert (module is None) == ("@micropython.viper" in source), name
        if module:
            is_effect = name.startswith("effects/")
            assert content == compile_module(name, source, TARGETS[built.chip].arch, is_effect)
            names, _, children, _ = built.words(module, 4)
            dotted = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            assert built.name(built.half(names)).decode() == ("effects" if is_effect else dotted)
            checked += check_scope(built, names, children, ast.parse(source))
    assert checked > 300


def test_data_files_and_folders_are_there(built):
    path = "firmware/color/data/bins.json"
    assert built.entry("/" + path)[0] == (DEVICE_ROOT / path).read_bytes()
    assert built.entry("/")[0].startswith(b"effects/\nfirmware/\n")
    assert b"\nfire.mpy\n" in built.entry("/effects")[0]


def test_the_header_vouches_for_the_image_and_names_its_firmware(built):
    data, chosen = built.data, built.runtime
    assert struct.unpack_from("<4sI32s32s4Q", data) == (
        b"TUN1",
        built.mapped_size,
        hashlib.sha256(data[160:]).digest(),
        bytes.fromhex(chosen.elf_sha256),
        *(chosen.esp_mmu_map, chosen.mapped_at, chosen.last_pool, chosen.qstr_last_chunk),
    )
    assert struct.unpack_from("<I", data, 156)[0] == zlib.crc32(data[:156])
    data = data[: built.mapped_size]
    assert data[120:152] == hashlib.sha256(data[160:]).digest()
    kind, _, size, start = built.words(built.itself, 4)
    assert (kind, start) == (chosen.types["bytes"], chosen.mapped_at) and len(data) - 32 < size < len(data)
    assert len(data) <= PARTITION_SIZE


def test_code_that_outgrows_its_partition_is_refused():
    with pytest.raises(UserError, match="its partition holds 2000"):
        link("x = 1", chosen=dataclasses.replace(RUNTIME, room=2000))


def test_a_stock_image_gives_its_names(stock_image):
    chip, data = stock_image
    found = runtime.of_image(data)
    assert found.mapped_at == IMAGES[chip]["mapped_at"] and runtime.of_image(data + b"\0") is None
    # The first are fixed by the .mpy format, and the last come from the frozen modules.
    assert found.names[2:5] == [b"__dir__", b"\n", b" "] and b"wait_io_event" in found.names
    memory = ChipMemory(image.board_files(TARGETS[chip].arch, None, found)[image.NAME], found)
    assert memory.find(b"ticks_ms") is None and memory.find(b"Director")
