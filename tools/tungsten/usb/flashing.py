"""Takes a board from whatever it holds to a running Tungsten."""

import contextlib
import enum
from dataclasses import dataclass
from pathlib import Path

import click

from firmware.text.checks import Invalid
from tungsten.build import files as build
from tungsten.errors import UserError
from tungsten.stock import download as stock
from tungsten.stock import image
from tungsten.stock.targets import TARGETS, Target
from tungsten.terminal import ask, progress
from tungsten.usb import backups, repl, startup, update
from tungsten.usb.bootloader import Bootloader
from tungsten.usb.line import Line

# The first boot formats the file system, and the user may have to press RESET.
FIRST_BOOT_S = 20
RESET_BY_HAND_S = 100

# Stock MicroPython keeps its files from here to the end of flash.
# One of the first two blocks says "littlefs".
_FILES_OFFSET = 0x200000
_BLOCK = 0x1000


class Holds(enum.Enum):
    NOTHING = enum.auto()
    MICROPYTHON_FILES = enum.auto()
    SOMETHING_ELSE = enum.auto()


@dataclass(frozen=True)
class Job:
    request: update.Request
    firmware: Path | None
    chip: str | None
    erase: bool
    yes: bool

    def check(self) -> image.Image | None:
        """Refuse whatever can be refused without a board. Returns the user's own image, if there is one."""
        chosen = image.check(self.firmware, TARGETS.get(self.chip or "")) if self.firmware else None
        self.request.project(chosen.target.name if chosen else self.chip)
        return chosen


def classify(table: bytes, files: bytes) -> Holds:
    """What a flash holds, from its partition table and the place where MicroPython's files start."""
    ends = [
        partition.offset + partition.size
        for partition in image.read_partitions(table)
        if (partition.label, partition.offset) != ("vfs", _FILES_OFFSET)
    ]
    micropython_layout = max(ends, default=0) == _FILES_OFFSET
    if not files.strip(b"\xff") and (micropython_layout or not table.strip(b"\xff")):
        return Holds.NOTHING
    if micropython_layout and b"littlefs" in (files[8:16], files[_BLOCK + 8 : _BLOCK + 16]):
        return Holds.MICROPYTHON_FILES
    return Holds.SOMETHING_ELSE


def flash(job: Job, bootloader: Bootloader) -> None:
    bootloader.port.check()
    click.echo(f"Looking at the board on {bootloader.port.name}...")
    try:
        firmware, erase = _prepare(job, bootloader)
    except (UserError, Invalid, OSError):
        if bootloader.entered:
            with contextlib.suppress(UserError):
                bootloader.leave()
        raise
    with progress(f"Writing MicroPython {image.dotted(firmware.version)}") as show:
        bootloader.write(firmware, erase, show)

    with contextlib.closing(Line(bootloader.port)) as line:
        _wait_for_micropython(line)
        with repl.stopped(line) as board:
            done = update.apply(board, board.files(), job.request)
        startup.confirm(line, done.secrets)


def _prepare(job: Job, bootloader: Bootloader) -> tuple[image.Image, bool]:
    """All that can fail or be declined before any write. Returns the image, and whether to erase."""
    target, table = bootloader.read(image.TABLE_OFFSET, image.TABLE_SIZE)
    if job.chip not in (None, target.name):
        raise UserError(f"the chip is an {target.label}, not an {job.chip}; leave out --chip")
    holds = classify(table, bootloader.read(_FILES_OFFSET, 2 * _BLOCK)[1])
    click.echo(f"Found an {target.label}.")
    build.code(target.arch, job.request.project(target.name).effects)
    firmware = image.check(job.firmware, target) if job.firmware else stock.fetch(target)

    if holds is Holds.NOTHING:
        return firmware, True
    if holds is Holds.MICROPYTHON_FILES and not job.erase and _keeps_files(firmware):
        config = (
            f"Its config is replaced by {job.request.config}" if job.request.config else "Its config stays"
        )
        copy = ", and a copy is saved of any file that is replaced" if job.request.copy else ""
        ask(f"The board already has files. {config}; its scenes and token stay{copy}. Go ahead?", job.yes)
        return firmware, False
    what = "MicroPython files" if holds is Holds.MICROPYTHON_FILES else "other firmware"
    plan = "Save a copy of its whole flash, then erase it?" if job.request.copy else "Erase it, with no copy?"
    ask(f"The board holds {what}. {plan}", job.yes)
    if job.request.copy:
        _copy_flash(bootloader)
    return firmware, True


def _keeps_files(firmware: image.Image) -> bool:
    """Whether an image looks for its files where the stock one does."""
    return max(partition.offset + partition.size for partition in firmware.partitions) == _FILES_OFFSET


def _copy_flash(bootloader: Bootloader) -> None:
    path = backups.reserve(backups.new_path(".bin"))
    try:
        with progress("Copying the board's flash") as show:
            bootloader.read_all(path, show)
    except BaseException:
        path.unlink()
        raise
    click.echo(f'Saved a copy; to go back to it, run: esptool write-flash 0 "{path}"')


def _wait_for_micropython(line: Line) -> None:
    click.echo("Waiting for MicroPython...")
    try:
        repl.Repl(line, FIRST_BOOT_S)
    except repl.NoAnswer:
        click.echo("The board has not restarted by itself: tap its RESET button.")
        try:
            repl.Repl(line, RESET_BY_HAND_S)
        except repl.NoAnswer as error:
            raise UserError(
                "MicroPython is written but does not answer; unplug the board, plug it in again, "
                "and finish with `tungsten deploy`"
            ) from error


def describe(job: Job, port: str) -> list[str]:
    """The plan, worked out without opening the port or the network."""
    own = job.check()
    known: Target | None = own.target if own else TARGETS.get(job.chip or "")
    target = known or TARGETS[job.request.project().config["chip"]]
    project = job.request.project(target.name)
    files = build.code(target.arch, project.effects) | build.data(project)
    found = own or stock.cached(target)
    copy = "after saving a copy and asking" if job.request.copy else "after asking, with no copy"
    network = job.request.wifi or project.config.get("wifi")
    return [
        f"Ask the board on {port} for its chip" + ("" if known else f" (this plan is for an {target.label})"),
        f"Use MicroPython {image.dotted(found.version)} from {found.path}"
        if found
        else f"Download {stock.url(target)} to {stock.cache_path(target).parent}",
        f"Erase the flash; if it holds anything, {copy}"
        if job.erase
        else f"Keep any Tungsten data on the board; replace anything else {copy}",
        f"Write the image at {target.offset:#x} with esptool",
        f"Copy {len(files)} files ({sum(map(len, files.values())) // 1000} kB, {target.arch}) with mpremote",
        f'Set the Wi-Fi network to "{network["ssid"]}"' if network else "Leave Wi-Fi as it is",
        "Make the board's secrets, if it has none",
        "Restart it, wait for the engine and print its address",
    ]
