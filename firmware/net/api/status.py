"""What the device says about itself."""

from firmware.text import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.app import Device


def named(keys: str, *values: Any) -> dict[str, Any]:
    """A dict whose keys come from one string: as separate short strings, each would stay in RAM for good."""
    return dict(zip(keys.split(), values))


def brief(device: Device) -> dict[str, Any]:
    engine = device.director.engine
    return named(
        "frames fps milliamps limited streaming error",
        engine.frames,
        device.pacer.fps,
        round(sum(output.milliamps() for output in engine.outputs), 1),
        any(supply.limited for supply in engine.supplies),
        engine.streaming,
        report.last_error,
    )
