"""Downloads stock MicroPython, once for each chip and variant."""

import http.client
import os
import tempfile
import urllib.request
from pathlib import Path

import platformdirs

from tungsten.errors import UserError
from tungsten.stock import image, pinning
from tungsten.stock.targets import Target
from tungsten.stock.variants import GENERIC
from tungsten.terminal import progress

SITE = "https://micropython.org/resources/firmware/"
RELEASE = "20251209-v1.27.0"


def cache_path(target: Target, variant: str = GENERIC) -> Path:
    build = target.board if variant == GENERIC else f"{target.board}-{variant}"
    return platformdirs.user_cache_path("tungsten") / f"{build}-{RELEASE}.bin"


def url(target: Target, variant: str = GENERIC) -> str:
    return SITE + cache_path(target, variant).name


def cached(target: Target, variant: str = GENERIC) -> image.Image | None:
    try:
        found = image.check(cache_path(target, variant), target)
        return found if _is_expected(found, variant) else None
    except (OSError, UserError):
        return None


def _is_expected(found: image.Image, variant: str) -> bool:
    is_pinned = variant == GENERIC and pinning.has_image(found.target)
    return not is_pinned or pinning.is_file(found.target, found.path.read_bytes())


def fetch(target: Target, variant: str = GENERIC) -> image.Image:
    if found := cached(target, variant):
        return found
    path = cache_path(target, variant)
    path.parent.mkdir(parents=True, exist_ok=True)
    advice = "check the network, or fetch that file another way and pass it with --firmware"
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        try:
            draft.write_bytes(_download(url(target, variant)))
            found = image.check(draft, target)
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "reason", error)
            raise UserError(f"could not download {url(target, variant)} ({cause}); {advice}") from error
        except UserError as error:
            raise UserError(
                f"what came from {url(target, variant)} is not a whole image; {advice}"
            ) from error
        if not _is_expected(found, variant):
            raise UserError(
                f"what came from {url(target, variant)} does not have the pinned SHA-256; {advice}"
            )
        os.replace(draft, path)
    return image.check(path, target)


def _download(address: str) -> bytes:
    content = bytearray()
    with urllib.request.urlopen(address, timeout=20) as reply, progress("Downloading MicroPython") as show:
        size = reply.length or 2_000_000
        while block := reply.read(0x8000):
            content += block
            show(len(content) / size)
    return bytes(content)
