"""Takes a board from whatever it holds to a running Tungsten."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

import click

from firmware.text.checks import Invalid
from tungsten.build import files as build
from tungsten.build import layout, packing, runtime
from tungsten.errors import UserError
from tungsten.stock import download as stock
from tungsten.stock import image, partitions, pinning, variants
from tungsten.stock.targets import TARGETS, Target
from tungsten.terminal import ask, progress
from tungsten.usb import backups, choosing, contents, repl, startup, update
from tungsten.usb.bootloader import Bootloader
from tungsten.usb.contents import Holds
from tungsten.usb.line import Line


@dataclass(frozen=True)
class Job:
    request: update.Request
    firmware: Path | None
    variant: str | None
    chip: str | None
    erase: bool
    yes: bool

    def check(self) -> image.Image | None:
        """Refuse whatever can be refused without a board. Returns the user's own image, if there is one."""
        chosen = image.check(self.firmware, TARGETS.get(self.chip or "")) if self.firmware else None
        target = self.target(chosen)
        if self.variant and target:
            variants.check(target, self.variant)
        if self.variant and chosen and chosen.variant not in (None, self.variant):
            raise UserError(
                f"--variant: {chosen.path} is {chosen.variant}, not {self.variant}; leave one out"
            )
        self.request.project(target.name if target else None)
        return chosen

    def target(self, own: image.Image | None) -> Target | None:
        """The chip, if the options tell."""
        if own or self.chip:
            return own.target if own else TARGETS[str(self.chip)]
        return variants.only_target(self.variant) if self.variant else None


def flash(job: Job, bootloader: Bootloader) -> None:
    own = image.check(job.firmware) if job.firmware else None
    bootloader.port.check()
    click.echo(f"Looking at the board on {bootloader.port.name}...")
    try:
        found = contents.survey(bootloader, own.variant if own else job.variant)
        firmware = _choose_image(job, bootloader, found)
        linked_for = runtime.of_image(firmware.path.read_bytes())
        regions = _regions(job, firmware, linked_for)
        erase = _settle_erasing(job, bootloader, found, firmware)
    except (UserError, Invalid, OSError):
        bootloader.leave()
        raise
    with progress(f"Writing MicroPython {image.dotted(firmware.version)}") as show:
        bootloader.write(firmware.target, regions, erase, show)

    with contextlib.closing(Line(bootloader.port)) as line:
        repl.wait_for_micropython(line)
        with repl.stopped(line) as board:
            done = update.apply(board, board.files(), job.request, linked_for)
        startup.confirm(line, done.secrets)


def _choose_image(job: Job, bootloader: Bootloader, found: contents.Survey) -> image.Image:
    target = found.chip.target
    if job.chip not in (None, target.name):
        raise UserError(f"the chip is an {target.label}, not an {job.chip}; leave out --chip")
    click.echo(f"Found an {target.label}.")
    job.request.project(target.name)  # a mistake in it need not wait for a download
    machine = contents.machine(bootloader, found)
    if not job.firmware:
        return stock.fetch(target, choosing.variant_for(found.chip, job.variant, machine))
    own = image.check(job.firmware, target)
    choosing.check_own(found.chip, own, machine)
    return own


def _regions(job: Job, firmware: image.Image, linked_for: runtime.Runtime | None) -> dict[int, bytes]:
    """What esptool writes, by offset. The code is built either way, so that it cannot fail later."""
    target = firmware.target
    code = build.code(target.arch, job.request.project(target.name).effects, linked_for)[layout.IMAGE]
    if linked_for is None:
        click.echo(f"The code will run from RAM: {pinning.why_ram(target)}.")
        return {target.offset: firmware.path.read_bytes()}
    return {
        target.offset: image.with_code_partition(firmware),
        partitions.CODE.offset: packing.mapped_part(code),
    }


def _settle_erasing(job: Job, bootloader: Bootloader, found: contents.Survey, firmware: image.Image) -> bool:
    """Whether to erase the flash, once the user has agreed and any copy is saved."""
    holds = found.holds
    if holds is Holds.NOTHING:
        return True
    finds_the_files = max(row.end for row in firmware.table) == found.files_offset
    if holds is Holds.MICROPYTHON_FILES and not job.erase and finds_the_files:
        config = (
            f"Its config is replaced by {job.request.config}" if job.request.config else "Its config stays"
        )
        copy = ", and a copy is saved of any file that is replaced" if job.request.copy else ""
        ask(f"The board already has files. {config}; its scenes and token stay{copy}. Go ahead?", job.yes)
        return False
    what = "MicroPython files" if holds is Holds.MICROPYTHON_FILES else "other firmware"
    plan = "Save a copy of its whole flash, then erase it?" if job.request.copy else "Erase it, with no copy?"
    ask(f"The board holds {what}. {plan}", job.yes)
    if job.request.copy:
        _copy_flash(bootloader)
    return True


def _copy_flash(bootloader: Bootloader) -> None:
    path = backups.reserve(backups.new_path(".bin"))
    try:
        with progress("Copying the board's flash") as show:
            bootloader.read_all(path, show)
    except BaseException:
        path.unlink()
        raise
    click.echo(f'Saved a copy; to go back to it, run: esptool write-flash 0 "{path}"')


def describe(job: Job, port: str) -> list[str]:
    """The plan, worked out without opening the port or the network."""
    own = job.check()
    known = job.target(own)
    variant = job.variant or variants.GENERIC
    target = known or TARGETS[job.request.project().config["chip"]]
    project = job.request.project(target.name)
    update.warn_of_pins(project.config)
    found = own or stock.cached(target, variant)
    linked_for = runtime.of_image(found.path.read_bytes()) if found else None
    files = build.code(target.arch, project.effects, linked_for) | build.data(project)
    from_flash = (
        linked_for is not None if found else variant == variants.GENERIC and pinning.has_image(target)
    )
    copy = "after saving a copy and asking" if job.request.copy else "after asking, with no copy"
    network = job.request.wifi or project.config.get("wifi")
    source = (
        f"Use MicroPython {image.dotted(found.version)} from {found.path}"
        if found
        else f"Download {stock.url(target, variant)} to {stock.cache_path(target).parent}"
    )
    return [
        f"Ask the board on {port} for its chip" + ("" if known else f" (this plan is for an {target.label})"),
        source if own or job.variant else f"{source}, unless the chip needs a variant or the board has one",
        f"Erase the flash; if it holds anything, {copy}"
        if job.erase
        else f"Keep any Tungsten data on the board; replace anything else {copy}",
        f"Write the image at {target.offset:#x} with esptool, with a partition added to its table, "
        f"and the linked code in that partition at {partitions.CODE.offset:#x}"
        if from_flash
        else f"Write the image at {target.offset:#x} with esptool, unchanged. "
        f"The code will run from RAM: {pinning.why_ram(target)}",
        f"Copy {len(files)} files ({sum(map(len, files.values())) // 1000} kB, {target.arch}) with mpremote",
        f'Set the Wi-Fi network to "{network["ssid"]}"' if network else "Leave Wi-Fi as it is",
        "Make the board's secrets, if it has none",
        "Restart it, wait for the engine and print its address and where its code runs",
    ]
