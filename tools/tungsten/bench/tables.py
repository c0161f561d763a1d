"""The figures as tables for a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from tungsten.bench.figures import Figures
from tungsten.bench.frames import EFFECT, FIXED
from tungsten.bench.workloads import PIXELS
from tungsten.machine_code.assembler import ARCHITECTURES

METHOD = (
    "Counted: the kernels' shipped machine code, run under qemu. Estimated: bytecode and the firmware's own "
    "code, at prices counted on an emulated ESP32; RV32 is given the same prices."
)
COMMAND_TO_LIGHT = (
    "Command to light is the worst of ten tries. It runs from the board's last look at the network that found "
    "nothing, to the end of the first frame that shows the change. The time in the air and in a broker is not in it."
)
_LABELS = {"xtensa": "Xtensa", "rv32": "RV32"}
_STAGES = {
    EFFECT: "effect",
    "fill": "clearing",
    "load": "power limit",
    "finish": "brightness, dither, order",
    "encode": "pulse list",
    "mix_rgb": "mixing white",
}


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    result = Table(title=Text(title), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False, min_width=72)
    for place, heading in enumerate(headings):
        result.add_column(heading, justify="right" if place else "left")
    for row in rows:
        result.add_row(*map(_cell, row))
    return result


def _cell(value: object) -> Text:
    if isinstance(value, float) and abs(value) < 100:
        return Text(f"{value:.2f}" if 0 < abs(value) < 2 else f"{value:.1f}")
    return Text(f"{value:,.0f}" if isinstance(value, int | float) else str(value))


def _verdict(target: Figures) -> str:
    return "met" if target["met"] else "MISSED"


def stages(title: str, frame: Figures) -> Table:
    """One frame, stage by stage."""
    cpus = [name for name in ARCHITECTURES if name in frame]
    first = frame[cpus[0]]
    rows: list[list[object]] = []
    for stage in sorted(
        first["counted"] | first["estimated"], key=lambda stage: (stage in FIXED, stage != EFFECT)
    ):
        counted = [frame[cpu]["counted"].get(stage, "") for cpu in cpus]
        share = (first["counted"].get(stage, 0) + first["estimated"].get(stage, 0)) / frame["pixels"]
        name = _STAGES.get(stage, stage)
        rows.append([name, *counted, first["estimated"].get(stage, ""), "fixed" if stage in FIXED else share])
    headings = [f"{_LABELS[cpu]}\ncounted" for cpu in cpus]
    return table(title, ["stage", *headings, "estimated", f"{_LABELS[cpus[0]]}\na pixel"], rows)


def benchmark(figures: Figures) -> Iterator[RenderableType]:
    if figures["effects"]:
        yield from _chip(figures)
    if figures["host"]:
        yield from _host(figures["host"])
    if figures["targets"]:
        rows = [
            (
                each["name"],
                each["value"],
                f"{each['bound']} {each['limit']:,}",
                _verdict(each),
            )
            for each in figures["targets"]
        ]
        title = f"Targets: Xtensa instructions on {PIXELS} RGBW pixels, unless they say otherwise"
        yield table(title, ("", "figure", "target", ""), rows)
    for sentence in figures["left_out"]:
        yield Text(f"Left out. {sentence}")


def _chip(figures: Figures) -> Iterator[RenderableType]:
    effects, median = figures["effects"], figures["median_effect"]
    columns = [
        (cpu, size) for cpu in ARCHITECTURES if f"{cpu}_per_pixel" in figures for size in effects[median]
    ]
    yield table(
        "Instructions a pixel by pixel count: a whole RGBW frame but for its fixed cost",
        ["effect", *(f"{_LABELS[cpu]}\n{size}" for cpu, size in columns)],
        [
            [name, *(round(sizes[size][cpu]["per_pixel"]) for cpu, size in columns)]
            for name, sizes in effects.items()
        ],
    )
    yield stages(f"A frame of {median}, the median effect, on {PIXELS} pixels", effects[median][str(PIXELS)])
    yield stages(f"A frame of a cross-fade into it, on {PIXELS} pixels", figures["cases"]["crossfade"])
    yield stages(f"A frame of {PIXELS} streamed RGB pixels", figures["cases"]["stream"])
    yield stages(f"A frame of {median} with the bitstream driver", figures["cases"]["bitstream"])
    yield Text(METHOD + "\n")
    if "xtensa_per_pixel" in figures:
        heaviest = figures["heaviest_effect"]
        yield table(
            f"Frames/s predicted at 240 MHz and {figures['cycles_per_instruction']} cycles an instruction: "
            "one RGBW strip, with rmt",
            ("pixels", "refills, ms", "wire's limit", median, heaviest),
            [
                (size, frame["refill_ms"], frame["wire_fps"], frame["fps"], effects[heaviest][size]["fps"])
                for size, frame in effects[median].items()
            ],
        )


def _host(sizes: dict[str, Any]) -> Iterator[RenderableType]:
    rivals = {"tungsten": "{}", "plain": "  plain loop", "adafruit": "  Adafruit"}
    yield table(
        "Microseconds a frame on the host's MicroPython, by pixel count",
        ["effect", *sizes],
        [
            [label.format(name), *(size["frame_us"][name][who] for size in sizes.values())]
            for name, times in sorted(sizes[str(PIXELS)]["frame_us"].items())
            for who, label in rivals.items()
            if who in times
        ],
    )
    yield table(
        "Bytes on the host's MicroPython, whose objects are larger than the chip's",
        ["", *sizes],
        [
            ["live heap: the engine playing rainbow", *(size["live_heap"] for size in sizes.values())],
            ["allocated a frame, at most", *(max(size["allocated"].values()) for size in sizes.values())],
        ],
    )


def one_effect(frame: Figures) -> Iterator[RenderableType]:
    yield stages(f"Instructions in a mean frame of {frame['effect']} on {frame['pixels']:,} pixels", frame)
    cpus = [name for name in ARCHITECTURES if name in frame]
    each = " and ".join(f"{frame[cpu]['per_pixel']:,.0f} on {_LABELS[cpu]}" for cpu in cpus)
    bytecode = frame[cpus[0]]["estimated"].get(EFFECT, 0) / frame["pixels"]
    enough = "reaches" if frame["fps"] >= frame["fps_wanted"] else "is short of"
    refills = f" ({frame['refill_ms']:.1f} of it refilling the RMT)" if frame["refill_ms"] else ""
    yield Text(
        f"Instructions a pixel, without the fixed cost: {each}.\n"
        f"Of those, {bytecode:,.0f} are the effect's bytecode, which can only be estimated.\n\n"
        f"Predicted on the {frame['chip']} at {frame['mhz']} MHz and {frame['cycles_per_instruction']} "
        f"cycles an instruction: {frame['cpu_ms']:.1f} ms of work a frame{refills} and up to {frame['fps']:.1f} "
        f"frames/s, which {enough} your config's {frame['fps_wanted']}. "
        f"The wire allows {frame['wire_fps']:.1f}.\n\n"
        f"{METHOD} Allocation (floats, lists, strings) and work inside built-ins are not included."
    )
    for sentence in frame["left_out"]:
        yield Text(f"Left out. {sentence}")


def on_board(found: Figures) -> Iterator[RenderableType]:
    where = f"on the {found['chip']} at {found['mhz']} MHz"
    if found["targets"]:
        rows = [
            (
                f"{each['name']} ({each['unit']})",
                each["value"],
                f"{each['limit']:,}",
                _verdict(each),
                each["note"],
            )
            for each in found["targets"]
        ]
        yield table(f"The running firmware {where}, by its own clock", ("", "figure", "target", "", ""), rows)
    if any(each["row"] == "latency" for each in found["targets"]):
        yield Text(COMMAND_TO_LIGHT + "\n")
    if found["frames"]:
        yield table(
            f"Whole frames {where}, without the wire's time",
            (
                "frame",
                "predicted\ninstructions",
                "measured\nµs",
                "ns an\ninstruction",
                "cycles an\ninstruction",
            ),
            [(name, *frame.values()) for name, frame in found["frames"].items()],
        )
    for kind in ("skipped", "failed"):
        for each in found[kind]:
            yield Text(f"{kind.capitalize()}. {each['name']}: {each['reason']}")
