"""Runs the wheel's MicroPython with a partition that it can map: `python launcher.py PARTITION ARGUMENT...`.

The loader then takes the very steps that it takes on a chip. This stands in for ESP-IDF's `esp_mmu_map`,
and passes on the addresses that are pinned for a chip, since here they differ from run to run.
"""

import ctypes
import json
import mmap
import os
import sys

import micropython_run

# Of vm.last_pool and vm.qstr_last_chunk in mp_state_ctx, for the version of the wheel that is pinned.
_LAST_POOL = 0x48
_QSTR_LAST_CHUNK = 0x410

_ADDRESS = ctypes.c_size_t
_MAP = ctypes.CFUNCTYPE(ctypes.c_int, *[_ADDRESS] * 5, ctypes.POINTER(_ADDRESS))


def main(partition: str, arguments: list[str]) -> None:
    settings = json.loads(os.environ["TUNGSTEN_BOARD"])
    with open(partition, "r+b") as file:
        memory = mmap.mmap(file.fileno(), 0)
    mapped_at = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    # As on the chip, a write to it is a crash.
    ctypes.CDLL(None).mprotect(_ADDRESS(mapped_at), _ADDRESS(len(memory)), mmap.PROT_READ)

    def esp_mmu_map(
        offset: int, size: int, target: int, caps: int, flags: int, out: ctypes.Array[_ADDRESS]
    ) -> int:
        if settings.get("crash") == "mapping":
            os.abort()
        out[0] = mapped_at + settings.get("mapping_moved", 0)
        return 0

    callback = _MAP(esp_mmu_map)
    library = ctypes.CDLL(micropython_run.__file__)
    state = ctypes.addressof(ctypes.c_char.in_dll(library, "mp_state_ctx"))
    settings["addresses"] = {
        "esp_mmu_map": ctypes.cast(callback, ctypes.c_void_p).value,
        "mapped_at": mapped_at,
        "last_pool": state + _LAST_POOL,
        "qstr_last_chunk": state + _QSTR_LAST_CHUNK,
    }
    os.environ["TUNGSTEN_BOARD"] = json.dumps(settings)
    micropython_run.run_main(["micropython", *arguments])


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
