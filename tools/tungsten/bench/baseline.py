"""The counts that CI holds each change to. To accept new ones:

python -m tungsten.bench.baseline > tests_host/bench/baseline.json
"""

import json

from firmware.engine import catalog
from tungsten.bench import frames, workloads
from tungsten.machine_code.assembler import ARCHITECTURES

ALLOWED_GROWTH = 0.05

Counts = dict[str, int]


def cases() -> dict[str, workloads.Workload]:
    """Every effect, and scenes that between them use each of the engine's own stages."""
    layers = [{"effect": "rainbow", "blend": blend} for blend in ("add", "lighten", "alpha")]
    zoned = workloads.config(workloads.PIXELS) | {"zones": {"all": {"reverse": True}}}
    listed = workloads.standard("rainbow", 60, driver="rmt")
    return {
        "engine: steady": workloads.standard("rainbow"),
        "engine: cross-fade": workloads.crossfade("rainbow", "breathe"),
        "engine: stream": workloads.stream(),
        "engine: bitstream": workloads.standard("rainbow", driver="bitstream"),
        "engine: rmt from a list": listed._replace(config=listed.config | {"chip": "esp32c6"}),
        "engine: queued outputs": workloads.side_by_side("rainbow", 8, 40, workloads.RGB),
        "engine: layers": workloads.Workload(zoned, {"zones": {"all": {"layers": layers}}}),
    } | {name: workloads.standard(name) for name in catalog.names()}


def count(name: str) -> Counts:
    """An effect's own instructions in a frame, or those of each of the engine's stages."""
    costs = frames.measure(cases()[name], list(ARCHITECTURES.values()))
    kinds = {cpu: cost.counted for cpu, cost in costs.items()} | {"estimated": costs["xtensa"].estimated}
    return {
        f"{stage}, {kind}": round(instructions)
        for kind, stages in kinds.items()
        for stage, instructions in stages.items()
        if (stage == frames.EFFECT) != name.startswith("engine: ")
    }


def grown(before: Counts, now: Counts) -> dict[str, str]:
    """The counts that are new, or more than 5% larger."""
    return {
        key: f"{before.get(key, 0):,} to {value:,}"
        for key, value in now.items()
        if value > before.get(key, 0) * (1 + ALLOWED_GROWTH)
    }


if __name__ == "__main__":
    print("{\n" + ",\n".join(f'  "{name}": {json.dumps(count(name))}' for name in cases()) + "\n}")
