"""An ESP32 in download mode: as much of Espressif's serial protocol as the real esptool needs."""

import hashlib
import struct
import zlib

SIZE = 0x400000
SECTOR = 0x1000
END = b"\xc0"

_SYNC, _READ_REG, _SECURITY_INFO, _MD5 = 0x08, 0x0A, 0x14, 0x13
_DEFLATE_BEGIN, _DEFLATE_DATA, _ERASE, _READ_FLASH = 0x10, 0x11, 0xD0, 0xD2
FLASH_ID, EFUSE_WORD_3 = 0x3FF42080, 0x3FF5A00C
TWO_MB = 0x1540EF
# In that word: the second core is absent; the package is the D2WD's, or the U4WDH's.
ONE_CORE, D2WD, U4WDH = 1, 2 << 9, 1 << 2
_REGISTERS = {
    0x40001000: 0x00F01D83,  # the ESP32's magic number
    0x3FF40014: 347,  # the UART's divider, with a 40 MHz crystal
    FLASH_ID: 0x1640EF,  # the JEDEC id of a 4 MB flash
}


def _frame(packet):
    return END + packet.replace(b"\xdb", b"\xdb\xdd").replace(END, b"\xdb\xdc") + END


class PowerCut(Exception):
    pass


class Rom:
    def __init__(self):
        self.flash = bytearray(b"\xff" * SIZE)
        self.registers = dict(_REGISTERS)
        self.erased = False
        # The power fails once this many bytes of the next write are in the flash.
        self.fails_after = None
        self.powered = True
        self._pending = b""

    def burn(self, offset, content):
        self.flash[offset : offset + len(content)] = content

    def has_table(self):
        """The application finds no partitions unless their table ends in the MD5 of its rows."""
        rows, _, rest = self.flash[0x8000:0x8C00].partition(b"\xeb\xeb" + b"\xff" * 14)
        return self.flash[0x10000] == 0xFF or rest[:16] == hashlib.md5(rows).digest()

    def can_boot(self):
        """The bootloader is content with whole rows, the application's among them, and no MD5."""
        rows = self.flash[0x8000:0x8C00].rstrip(b"\xff")
        return self.has_table() or b"factory" in rows and len(rows) % 32 == 0

    def receive(self, data):
        """Take bytes from the line, and return the replies."""
        if not self.powered:
            raise PowerCut
        *frames, self._pending = (self._pending + data).split(END)
        packets = (frame.replace(b"\xdb\xdc", END).replace(b"\xdb\xdd", b"\xdb") for frame in frames)
        # A shorter packet acknowledges a block that was read.
        return b"".join(self._obey(packet[1], packet[8:]) for packet in packets if len(packet) >= 8)

    def _obey(self, command, body):
        words = struct.unpack_from(f"<{min(4, len(body) // 4)}I", body)

        def reply(value=0, data=b"", status=b"\0\0"):
            return _frame(struct.pack("<BBHI", 1, command, len(data + status), value) + data + status)

        if command == _SYNC:
            return reply() * 8  # a value of 0 says that the flasher stub is already running
        if command == _SECURITY_INFO:
            return reply(status=b"\x01\x05")
        if command == _READ_REG:
            return reply(self.registers.get(words[0], 0))
        if command == _MD5:
            return reply(data=hashlib.md5(self.flash[words[0] : words[0] + words[1]]).digest())
        if command == _READ_FLASH:
            content = bytes(self.flash[words[0] : words[0] + words[1]])
            blocks = [content[at : at + words[2]] for at in range(0, len(content), words[2])]
            return reply() + b"".join(map(_frame, [*blocks, hashlib.md5(content).digest()]))
        if command == _ERASE:
            self.flash[:] = b"\xff" * SIZE
            self.erased = True
        elif command == _DEFLATE_BEGIN:
            self._at, self._inflater = words[3], zlib.decompressobj()
            size = -(-words[0] // SECTOR) * SECTOR
            self.flash[self._at : self._at + size] = b"\xff" * size
        elif command == _DEFLATE_DATA:
            content = self._inflater.decompress(body[16:])[: self.fails_after]
            self.flash[self._at : self._at + len(content)] = content
            self._at += len(content)
            if self.fails_after is not None:
                self.fails_after, self.powered = None, False
                raise PowerCut
        return reply()
