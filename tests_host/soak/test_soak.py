import shutil

from support.tools import require
from tungsten.soak.broker import Mosquitto
from tungsten.soak.run import Soak


def test_a_short_soak_is_clean(micropython_tree, tmp_path):
    with Mosquitto(require("mosquitto"), tmp_path) as broker:
        soak = Soak(micropython_tree, tmp_path, broker, seed=1)
        soak.run(4)
    assert soak.failures == []
    assert all(soak.counts[what] for what in ("tick wraps", "power cuts", "broker drops", "schedule firings"))
    assert soak.peak_ma > 1400


def test_the_soak_notices_a_leak(micropython_tree, tmp_path):
    tree = shutil.copytree(micropython_tree, tmp_path / "tree")
    leak = "import sys\nsys.modules.setdefault('leak', []).append(bytearray(1500))\ndef draw(canvas):\n    pass\n"
    (tree / "effects" / "solid.py").write_text(leak)
    soak = Soak(tree, tmp_path, None, seed=1)
    soak.run(4)
    assert any("heap grew" in failure or "memory" in failure for failure in soak.failures)
