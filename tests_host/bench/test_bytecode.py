"""The estimate, against loops that were counted whole on the stock firmware."""

import textwrap

import pytest

from tungsten.bench.bytecode import Meter
from tungsten.virtual.cpython import loader


@pytest.fixture
def estimate(tmp_path):
    def estimate(source, *args):
        path = tmp_path / f"sample_{len(list(tmp_path.iterdir()))}.py"
        path.write_text(textwrap.dedent(source))
        namespace = {"__name__": "effects.sample"}
        loader.run_file(path, namespace)
        meter = Meter(lambda function, args, run: run())
        with meter:
            namespace["run"](*args)
        assert meter.engine == 0
        return meter.effect

    return estimate


EMPTY_LOOP = """
    def run(count):
        for at in range(count):
            pass
"""
TABLE_LOOP = """
    def run(buffer, table):
        for at in range(len(buffer)):
            buffer[at] = table[buffer[at]]
"""


def test_an_empty_loop(estimate):
    assert estimate(EMPTY_LOOP, 1000) / 1000 == pytest.approx(277, rel=0.1)


def test_a_loop_through_a_table(estimate):
    assert estimate(TABLE_LOOP, bytearray(1000), bytes(256)) / 1000 == pytest.approx(652, rel=0.2)


def test_layout_comments_and_folded_constants_cost_nothing(estimate):
    plain = """
        def run(a):
            return max(a, a + 4096)
    """
    spread = '''
        from micropython import const
        _BITS = const(12)
        def run(a):
            """Words."""
            return max(
                a,
                # More words.
                a + (1 << _BITS),
            )
    '''
    assert estimate(plain, 1) == estimate(spread, 1)


def test_only_the_branch_taken_is_priced(estimate):
    source = """
        def run(count):
            if count:
                return [at * at for at in range(count)]
    """
    assert estimate(source, 0) * 10 < estimate(source, 100) < estimate(source, 200)
