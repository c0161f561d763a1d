"""Reads a linked image as a 32-bit MicroPython would, by address. It shares no code with the linker."""

import struct
import zlib

# By the low three bits of an mp_obj_t.
_NAME, _IMMEDIATE = 2, 6
_IMMEDIATES = {0: None, 1: False, 3: True}
_GENERATOR = 1


class ChipMemory:
    def __init__(self, data, runtime):
        self.data, self.runtime = data, runtime
        self.mapped_size = struct.unpack_from("<I", data, 4)[0]
        self.pool, self.itself = struct.unpack_from("<2Q", data, 104)
        self.previous, before, self.allocated, self.count, self._hashes, self._lengths = self.words(
            self.pool, 6
        )
        self.is_sorted, self.first = divmod(before, 1 << 31)

    def read(self, address, size):
        at = address - self.runtime.mapped_at
        assert 0 <= at <= at + size <= self.mapped_size
        return self.data[at : at + size]

    def words(self, address, count):
        assert address % 4 == 0, "Xtensa traps on an unaligned word"
        return struct.unpack(f"<{count}I", self.read(address, 4 * count)) if count else ()

    def half(self, address):
        assert address % 2 == 0
        return int.from_bytes(self.read(address, 2), "little")

    def text(self, address, size):
        assert self.read(address + size, 1) == b"\0"
        return self.read(address, size)

    def name(self, number):
        if number < self.first:
            return self.runtime.names[number]
        at = number - self.first
        assert at < self.count
        return self.text(self.words(self.pool + 24 + 4 * at, 1)[0], self.read(self._lengths + at, 1)[0])

    def find(self, wanted):
        """A name's number in the image's pool, by the search of qstr_find_strn, hash and all."""
        low, high = 0, self.count - 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (
                (low, middle) if wanted <= self.name(self.first + middle)[: len(wanted)] else (middle, high)
            )
        for at in (low, high):
            if self.half(self._hashes + 2 * at) == djb2(wanted) and self.name(self.first + at) == wanted:
                return self.first + at
        return None

    def value(self, word):
        if word & 1:
            return struct.unpack("<i", struct.pack("<I", word))[0] >> 1
        if word & 7 == _NAME:
            return self.name(word >> 3).decode()
        if word & 7 == _IMMEDIATE:
            return _IMMEDIATES[word >> 3]
        (kind,) = (name for name, address in self.runtime.types.items() if address == self.words(word, 1)[0])
        if kind == "float":
            return struct.unpack("<f", self.read(word + 4, 4))[0]
        if kind == "tuple":
            return tuple(map(self.value, self.words(word + 8, self.words(word + 4, 1)[0])))
        first, size, address = self.words(word + 4, 3)
        if kind == "int":
            assert first >> 1 == size << 1 | 1, "its digits must be marked as fixed"
            digits = [self.half(address + 2 * at) << 16 * at for at in range(size)]
            return -sum(digits) if first & 1 else sum(digits)
        text = self.text(address, size)
        assert first == djb2(text)
        return text.decode() if kind == "str" else text

    def entry(self, path):
        """A file's content, and the address of its linked module or None."""
        slot = zlib.crc32(path.encode()) % 512
        while offset := struct.unpack_from("<I", self.data, 160 + 4 * slot)[0]:
            size, module, head, head_size, _, length = struct.unpack_from("<IIIHBB", self.data, offset)
            start = offset + 16 + length
            if self.data[offset + 16 : start] == path.encode():
                content = self.data[head : head + head_size] + self.data[start : start + size]
                return content, module and self.runtime.mapped_at + module or None
            slot = (slot + 1) % 512
        raise KeyError(path)

    def signature(self, bytecode):
        """Whether a function is a generator, and the index of its name: see py/bc.h."""
        head = iter(self.read(bytecode, 12))

        def field():
            found = [next(head)]
            while found[-1] & 0x80:
                found.append(next(head))
            return found

        flags = sum((byte >> 6 & 1) << at for at, byte in enumerate(field()[1:]))
        field()
        index = 0
        for byte in field():
            index = index << 7 | byte & 0x7F
        return bool(flags & _GENERATOR), index

    def function(self, address):
        """For an mp_proto_fun_t: whether it is a generator, its name's index, and its table of children."""
        if self.read(address, 2) != b"\0\0":
            return *self.signature(address), 0
        head, bytecode, children = self.words(address, 3)
        is_generator, index = self.signature(bytecode)
        assert struct.pack("<I", head) == bytes([0, 0, 2, is_generator])
        return is_generator, index, children


def djb2(text):
    value = 5381
    for byte in text:
        value = (value << 5) + value ^ byte
    return value % 65536 or 1
