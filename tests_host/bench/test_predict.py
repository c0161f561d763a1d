import pytest

from firmware.config import memory
from firmware.config.validate import validate
from tungsten.bench import frames, prices, workloads
from tungsten.bench.frames import EFFECT, PULSE_COPY, Cost
from tungsten.bench.predict import cpu_of, predict

# 200 RGB pixels at 1.25 µs a bit are 6,000 µs on the wire, and the reset is 300 µs.
STRIP = {"part": "SK6805E", "count": 200}
# At 1.5 cycles each, this many instructions are 1,000 µs at 240 MHz, and 1,500 µs at 160.
MS = 160_000


def prediction(drivers, chip="esp32", effect=MS, copy=0):
    outputs = [STRIP | {"pin": 4 + at, "driver": driver} for at, driver in enumerate(drivers)]
    cost = Cost(200 * len(drivers), {}, {EFFECT: effect, PULSE_COPY: copy})
    return predict(validate({"chip": chip, "outputs": outputs}), cost)


@pytest.fixture
def restart_takes_only_its_filling(monkeypatch):
    """At 15 instructions a symbol: 48 µs for an ESP32's 512, 24 for half of them, and 27 for a C3's 192."""
    monkeypatch.setattr(prices, "RESTART", 0)


@pytest.mark.parametrize(
    ("drivers", "options", "period_us"),
    [
        (["bitstream"], {}, 7000),
        (["bitstream"], {"chip": "esp32c3"}, 7500),
        (["bitstream"], {"effect": 1}, 6300),
        (["bitstream", "bitstream"], {}, 13_000),
        (["rmt"], {"effect": 5 * MS}, 6348),
        (["rmt", "rmt"], {}, 6324),
        # 4,800 bits take 15 instructions each, and 500 for each 256: 509 µs.
        (["rmt"], {"effect": 10 * MS}, 10_509),
        (["rmt", "rmt"], {"chip": "esp32c3"}, 12_054),
        # While the second goes out, its refills take 909 µs from the drawing.
        (["rmt", "rmt"], {"chip": "esp32c3", "effect": 6 * MS}, 6027 + 9909),
        # A C6 sends from a list.
        (["rmt"], {"chip": "esp32c6", "copy": MS}, 7800),
    ],
)
def test_what_overlaps_and_what_waits(restart_takes_only_its_filling, drivers, options, period_us):
    assert 1e6 / prediction(drivers, **options).fps == pytest.approx(period_us, abs=1)


def test_with_no_room_for_a_spare_buffer_half_the_work_waits(restart_takes_only_its_filling, monkeypatch):
    monkeypatch.setattr(memory, "spare", lambda config, board: 0)
    assert 1e6 / prediction(["rmt"], effect=4 * MS).fps == pytest.approx(8048)


def test_refills_are_part_of_the_work_unless_the_driver_blocks_anyway():
    assert prediction(["rmt"])[::3] == pytest.approx((1.509, 0.509), abs=0.001)
    assert prediction(["bitstream"])[::3] == (1, 0)


def test_a_frame_costs_the_engine_the_same_however_long_its_wire_is_busy(qemu):
    """Each queued output's send is counted once, and no waiting is."""
    cpu = cpu_of("esp32")

    def engine(outputs, count):
        workload = workloads.side_by_side("solid", outputs, count, workloads.RGB)._replace(frames=1)
        cost = frames.measure(workload, [cpu])[cpu.name]
        assert PULSE_COPY not in cost.stages
        return cost.estimated[frames.ENGINE]

    assert engine(1, 900) == engine(1, 450)
    each = (engine(4, 50) - engine(1, 50)) / 3
    assert each <= (engine(8, 50) - engine(4, 50)) / 4 < 2 * each
