import os
from pathlib import Path
from typing import Any

import click

from firmware.text import jsontext, report
from firmware.text.checks import one_of
from tungsten.authoring.library import describe_all
from tungsten.authoring.recording import FORMATS, record
from tungsten.errors import UserError
from tungsten.project import Project, config_option, effects_option, load_project, read_json
from tungsten.virtual.rig import Rig


@click.command()
@config_option
@effects_option
@click.option(
    "--scene", required=True, help="A scene's or an effect's name, a scene as JSON, or a .json file."
)
@click.option(
    "--frames", type=click.IntRange(1, 1_000_000), help="How many.  [default: 120, or 2 for a .vcd]"
)
@click.option("--fps", type=click.FloatRange(0.001, 1000), help="Frames a second.  [default: the config's]")
@click.option("--seed", type=click.IntRange(0, 65535), default=0, help="For effects that use chance.")
@click.option(
    "--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help=", ".join(FORMATS)
)
def command(
    config: Path | None,
    effects: Path | None,
    scene: str,
    frames: int | None,
    fps: float | None,
    seed: int,
    out: Path,
) -> None:
    """Render a scene on a virtual clock, with no fade-in.

    A .gif is an animation; a .png has position across and time down; a .hex has a line of wire
    bytes a frame; a .vcd has the waveform on each pin.
    """
    kind = out.suffix.lower()
    if kind not in FORMATS:
        raise UserError(f"--out: {out.name} must end in one of {', '.join(FORMATS)}")
    project = load_project(config, effects=effects)
    fps = fps or project.config["fps"]
    rig = Rig(project.raw, seed, project.effects, fps=fps)
    report.forget_all()
    recording = record(
        rig, _find(scene, project), frames or (2 if kind == ".vcd" else 120), fps, kind == ".vcd"
    )
    out.parent.mkdir(parents=True, exist_ok=True)
    recording.save(out)
    if report.last_error:
        raise UserError(report.last_error)
    click.echo(f"Wrote {len(recording.frames)} frames to {out}")


def _find(scene: str, project: Project) -> Any:
    if scene.lstrip()[:1] in ("{", "["):
        return jsontext.parse(os.fsencode(scene), "--scene")
    if scene.lower().endswith(".json"):
        return read_json(Path(scene))
    known = {effect["name"]: {"effect": effect["name"]} for effect in describe_all(project.effects)}
    known |= project.scenes()
    return known[one_of(scene, "--scene", "a scene or an effect", known)]
