"""Calls into ESP-IDF, at addresses that hold for one build of MicroPython only."""

import struct
from array import array

import micropython
import uctypes
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.viper import ptr8

_ARGUMENTS = const(6)

_ESP_OK = const(0)
_ESP_ERR_INVALID_STATE = const(0x103)
_MMU_TARGET_FLASH0 = const(1)
_MMU_MEM_CAP_READ = const(2)
_MMU_MEM_CAP_8BIT = const(16)
_ESP_MMU_MMAP_FLAG_PADDR_SHARED = const(1)


@micropython.viper
def enter(words: ptr8):  # type: ignore[no-untyped-def]  # noqa: ANN201
    """Call the function whose address is the first word, with the rest. Its result replaces that word.

    Viper cannot call an address, so the build puts `tungsten.build.trampoline` in place of this code.
    """


def words(*arguments: int) -> array[int]:
    """For `enter`, once the function's address is put first. They can be used again, which allocates nothing."""
    return array("L", (0,) + arguments + (0,) * (_ARGUMENTS - len(arguments)))


def call(function: int, *arguments: int) -> int:
    """Call a C function that takes up to six integers or pointers, and returns an `esp_err_t`."""
    packed = words(*arguments)
    packed[0] = function
    enter(packed)
    return int(struct.unpack_from("i", packed)[0])


def map_flash(esp_mmu_map: int, offset: int, size: int) -> int:
    """Make part of the flash readable as memory, and return its address."""
    address = bytearray(struct.calcsize("P"))
    error = call(
        esp_mmu_map,
        offset,
        size,
        _MMU_TARGET_FLASH0,
        _MMU_MEM_CAP_READ | _MMU_MEM_CAP_8BIT,
        _ESP_MMU_MMAP_FLAG_PADDR_SHARED,
        uctypes.addressof(address),
    )
    # A soft reset keeps the mapping, and then the error comes with its address.
    if error not in (_ESP_OK, _ESP_ERR_INVALID_STATE):
        raise OSError(error)
    return int(struct.unpack("P", address)[0])
