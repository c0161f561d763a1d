import pytest

from tungsten.virtual import interpreter

# Prints whether garbage was collected while it was being made, and whether after the frame that followed.
SCRIPT = """
from board import gc, hardware, install
import sys
install.modules()
sys.modules["gc"] = gc
from firmware.chip import garbage, heap

gc.collect()
heap.safe_size = gc.mem_alloc() + {free}
collector = garbage.Collector()
collector.after_frame({moving}, False)
gc.collect()
before = gc.mem_alloc()
for _ in range(24):
    bytearray(1000)
made = gc.mem_alloc() - before
collector.after_frame({moving}, {in_mid_work})
print(made < 12_000, made - (gc.mem_alloc() - before) > 8000)
"""


@pytest.mark.parametrize(
    "free, moving, in_mid_work, collected",
    [
        (50_000, True, False, "False True"),
        (50_000, True, True, "False False"),
        (50_000, False, False, "True False"),
        (20_000, True, False, "True False"),
    ],
    ids=["after the frame", "after the command too", "a still picture", "a full heap"],
)
def test_a_collection_is_put_off_only_if_that_helps_and_there_is_room(
    micropython_tree, free, moving, in_mid_work, collected
):
    script = SCRIPT.format(free=free, moving=moving, in_mid_work=in_mid_work)
    assert interpreter.run(script, micropython_tree).strip() == collected


@pytest.mark.parametrize("mixing, collected", [(False, "True"), (True, "False")])
def test_mixing_a_palette_may_allocate_a_little_more(micropython_tree, mixing, collected):
    script = SCRIPT.format(free=35_000, moving=True, in_mid_work=False).replace("range(24)", "range(43)")
    if mixing:
        script = script.replace("before = ", "collector.wait_for_mixing()\nbefore = ")
    assert interpreter.run(script, micropython_tree).split()[0] == collected
