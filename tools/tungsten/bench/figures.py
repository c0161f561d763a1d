"""Runs the whole benchmark, and gathers it in the shape that `tungsten bench --json` prints."""

from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from firmware.config.validate import validate
from firmware.led.chips import CHIPS
from firmware.text import jsontext
from tungsten.bench import frames, host, predict, workloads
from tungsten.bench.workloads import PIXELS, RGB, Workload
from tungsten.errors import UserError
from tungsten.machine_code import qemu
from tungsten.machine_code.assembler import ARCHITECTURES, Assembler
from tungsten.project import Project
from tungsten.virtual import interpreter

Figures = dict[str, Any]


def processors() -> tuple[list[Assembler], list[str]]:
    """Those that can be emulated here, and a sentence for each that cannot."""
    cpus = [cpu for cpu in ARCHITECTURES.values() if qemu.available(cpu)]
    return cpus, [
        f"Instruction counts for {cpu.name}: {cpu.qemu[0]} is not installed (Debian's package is qemu-user)."
        for cpu in ARCHITECTURES.values()
        if cpu not in cpus
    ]


def describe(workload: Workload, costs: dict[str, frames.Cost]) -> Figures:
    """A frame on each processor, and the frame rate predicted for the config's own chip."""
    described: Figures = {"pixels": workload.pixels}
    for name, cost in costs.items():
        described[name] = {
            "per_pixel": round(cost.per_pixel, 1),
            "frame": round(cost.total),
            "counted": {stage: round(count) for stage, count in cost.counted.items()},
            "estimated": {stage: round(count) for stage, count in cost.estimated.items()},
        }
    config = validate(workload.config)
    if own := costs.get(predict.cpu_of(config["chip"]).name):
        described |= {key: round(value, 2) for key, value in predict.predict(config, own)._asdict().items()}
    return described


def _count(workload: Workload) -> Figures:
    return describe(workload, frames.measure(workload, processors()[0]))


def gather(effects: Sequence[str], sizes: Sequence[int], show: Callable[[float], None]) -> Figures:
    """`show` is given the share that is done. Sizes are keys as text, as JSON has them."""
    cpus, left_out = processors()
    sizes = sorted({*sizes, PIXELS})
    figures: Figures = {"pixels": PIXELS, "cycles_per_instruction": predict.CYCLES_PER_INSTRUCTION}
    figures |= {"effects": {}, "cases": {}, "host": {}, "left_out": left_out}

    if cpus:
        with ProcessPoolExecutor() as pool:
            jobs = [(name, size) for name in effects for size in sizes]
            counted = pool.map(_count, [workloads.standard(*job) for job in jobs])
            for done, ((name, size), frame) in enumerate(zip(jobs, counted)):
                figures["effects"].setdefault(name, {})[str(size)] = frame
                show(0.8 * done / len(jobs))
            for cpu in cpus:
                figures[f"{cpu.name}_per_pixel"] = {
                    name: figures["effects"][name][str(PIXELS)][cpu.name]["per_pixel"] for name in effects
                }
            ranked = sorted(effects, key=figures[f"{cpus[0].name}_per_pixel"].get)
            figures["median_effect"], figures["heaviest_effect"] = ranked[len(ranked) // 2], ranked[-1]
            cases = _cases(ranked)
            figures["cases"] = dict(zip(cases, pool.map(_count, cases.values())))

    # After the counting, which would disturb the timing.
    if not interpreter.find():
        left_out.append("Host times and memory: there is no MicroPython here that can run viper code.")
        return figures
    if not host.adafruit_folder():
        left_out.append("Adafruit's LED Animation: it is not installed (it is Tungsten's `bench` extra).")
    with host.bench_tree() as tree:
        for done, size in enumerate(sizes):
            show(0.8 + 0.2 * done / len(sizes))
            figures["host"][str(size)] = host.measure(tree, size, effects)
    return figures


def _cases(ranked: Sequence[str]) -> dict[str, Workload]:
    """Frames other than one effect on the standard strip. `ranked` has the lightest effect first."""
    median, next_to_it = ranked[len(ranked) // 2], ranked[max(len(ranked) // 2 - 1, 0)]
    return {
        "crossfade": workloads.crossfade(next_to_it, median),
        "stream": workloads.stream(),
        "rmt": workloads.standard(median, workloads.SIZES[0], driver="rmt"),
        "bitstream": workloads.standard(median, driver="bitstream"),
        "rgb_1024": workloads.standard(median, 1024, RGB),
        "rgb_1024_at_1200_ns": workloads.standard(median, 1024, RGB | {"bit_ns": 1200}),
        "rgb_1024_heaviest": workloads.standard(ranked[-1], 1024, RGB),
        "rgb_4x256": workloads.side_by_side("rainbow", 4, 256, RGB),
        "rgb_4x256_at_1200_ns": workloads.side_by_side("rainbow", 4, 256, RGB | {"bit_ns": 1200}),
    }


def one_effect(project: Project, effect: str) -> Figures:
    """An effect's name, its file or a scene in JSON, on the project's own outputs."""
    folder = project.effects
    if effect.endswith(".py"):
        file = Path(effect).resolve(strict=True)
        folder, effect = file.parent, file.stem
    scene = jsontext.parse(effect.encode(), "the scene") if effect.lstrip()[:1] == "{" else {"effect": effect}
    cpus, left_out = processors()
    if predict.cpu_of(project.config["chip"]) not in cpus:
        raise UserError("counting instructions needs qemu-user, which runs on Linux: `apt install qemu-user`")
    workload = Workload(project.raw, scene, frames=2 * workloads.FRAMES)
    return describe(workload, frames.measure(workload, cpus, folder)) | {
        "effect": scene.get("effect", "solid"),
        "chip": project.config["chip"],
        "mhz": CHIPS[project.config["chip"]]["mhz"],
        "cycles_per_instruction": predict.CYCLES_PER_INSTRUCTION,
        "fps_wanted": project.config["fps"],
        "left_out": left_out,
    }
