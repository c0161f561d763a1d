"""The real loader, linker and file system, on the host's MicroPython with a partition that it maps."""

import pytest

from support.tools import missing
from support.waiting import eventually
from tungsten.build import image
from tungsten.errors import UserError
from tungsten.virtual import interpreter
from tungsten.virtual.simulator import Simulator

REWRITING = "tungsten: writing the code to its partition"


@pytest.fixture
def boot(simulator):
    """Starts a board. `tamper` gets its installation at each boot, just before the loader does."""
    if interpreter.find() != interpreter.WHEEL:
        missing("only the wheel's MicroPython can map a partition")

    def start(tamper=lambda installation: None, **settings):
        return simulator(settings=settings, on_installed=tamper)

    return start


def works(board):
    """The status, once the board has played a scene that needs a palette, an effect and a stored file."""
    board.client.post("/api/state", {"scene": "Fireside", "transition_ms": 0})
    eventually(lambda: len(set(board.wire[0])) > 10)
    board.order("hurry", 1000)
    return board.client.get("/api/status")


def flip(path, at):
    data = bytearray(path.read_bytes())
    data[at] ^= 1
    with path.open("r+b") as file:
        file.write(data)


def test_a_sound_board_runs_from_flash_and_writes_nothing(boot):
    board = boot()
    status = works(board)
    assert (status["code"], status["error"]) == ("flash", None) and REWRITING not in board.log


def test_code_in_flash_takes_far_less_heap_than_in_ram(boot, simulator):
    in_flash, in_ram = boot(), simulator(code="ram", settings={"psram": True})
    assert works(in_ram)["code"] == "ram" and works(in_flash)["code"] == "flash"
    assert in_ram.live_heap() - in_flash.live_heap() > 15_000


@pytest.mark.parametrize("at", [0, 50, 159, 160, 100_000, -1])
def test_one_wrong_bit_in_the_partition_is_mended_from_the_file(boot, at):
    board = boot(lambda installed: flip(installed.partition, at % len(installed.mapped_part())))
    status = works(board)
    assert (status["code"], status["error"]) == ("flash", None) and REWRITING in board.log


@pytest.mark.parametrize("block", [0, 1, 30, "last"])
def test_a_power_cut_in_the_rewrite_is_harmless(boot, micropython_tree, tmp_path, block):
    torn = {}

    def blank(installed):
        installed.write_partition(b"")
        torn["blocks"] = -(-len(installed.mapped_part()) // 4096)

    if block == "last":
        boot(blank)
        block = torn["blocks"] - 1
    (tmp_path / "config.json").write_text("{}")
    cut = Simulator(micropython_tree, tmp_path, settings={"cut_at_block": block}, on_installed=blank)
    with pytest.raises(UserError, match="did not start"):
        cut.start()
    assert list(cut.log) == [REWRITING]

    def as_it_was_left(installed):
        # Each run of the host's MicroPython is linked afresh, so the same tear is made in this one's image.
        installed.write_partition(installed.image.read_bytes()[: block * 4096 + 16])

    board = boot(as_it_was_left)
    status = works(board)
    assert (status["code"], status["error"]) == ("flash", None) and REWRITING in board.log


@pytest.mark.parametrize("at", [50, 100_000, -1])
def test_a_damaged_file_is_reported_and_never_written_over_a_sound_partition(boot, at):
    board = boot(lambda installed: flip(installed.image, at))
    eventually(lambda: board.client.get("/api/status")["error"])
    status = works(board)
    assert status["code"] == "flash" and REWRITING not in board.log
    assert image.NAME + " is damaged" in status["error"] and "tungsten deploy" in status["error"]


def test_with_both_copies_damaged_nothing_runs_and_the_log_says_what_to_do(boot, micropython_tree, tmp_path):
    def damage(installed):
        flip(installed.image, 100_000)
        flip(installed.partition, 100_000)

    board = Simulator(micropython_tree, tmp_path, on_installed=damage)
    with pytest.raises(UserError, match="tungsten.img is damaged; run tungsten deploy"):
        board.start()
    assert board.boots == 1


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"partition": False}, "no partition; run tungsten deploy"),
        # The crash shows that it makes no call into a firmware that it does not know.
        (
            {"other_micropython": True, "crash": "mapping"},
            "another build of MicroPython; run tungsten deploy",
        ),
        ({"mapping_moved": 1 << 21}, None),
    ],
)
def test_a_board_that_cannot_run_from_flash_runs_from_ram(boot, settings, words):
    board = boot(psram=True, **settings)
    status = works(board)
    assert status["code"] == "ram" and board.boots == 1
    assert words in status["error"] if words else status["error"] is None


@pytest.mark.parametrize(
    "settings, step",
    [
        ({"crash": "mapping"}, "mapping its partition"),
        ({"crash": "rewriting"}, "rewriting its partition"),
        ({"crash": "starting"}, "starting from flash"),
    ],
)
def test_a_crash_in_an_unsafe_step_falls_back_and_is_reported(boot, settings, step):
    board = boot(lambda installed: installed.write_partition(b""), psram=True, **settings)
    status = works(board)
    assert board.faults.pop() == "the interpreter crashed, which resets a chip"
    assert (status["code"], board.boots) == ("ram", 2) and f"crashed while {step}" in status["error"]

    del board.settings["crash"]
    board.client.post("/api/restart")
    board.wait_until_listening(2)
    assert works(board)["code"] == "flash"
