"""The machine code with which `firmware.chip.idf` calls a C function.

It is entered as any viper function is, with (self, n_args, n_kw, args). Its one argument is a bytearray
of seven words: a function's address and six arguments. The result replaces the address.
"""

from tungsten.machine_code.assembler import RV32, Xtensa

_ITEMS = 3  # the word of an mp_obj_array_t (py/objarray.h) that points at its items
_NONE = 6
_ARGUMENTS = range(6)


def _xtensa() -> bytes:
    cpu = Xtensa()
    # A call turns the window by eight: our a10 is the callee's a2, and our a2 outlives the call.
    words, args, function, first = 2, 5, 8, 10
    return b"".join(
        (
            cpu.enter,
            cpu.load(words, args, 0),
            cpu.load(words, words, _ITEMS),
            *(cpu.load(first + at, words, 1 + at) for at in _ARGUMENTS),
            cpu.load(function, words, 0),
            cpu.call(function),
            cpu.store(first, words, 0),
            cpu.small(words, _NONE),
            cpu.leave,
        )
    )


def _rv32() -> bytes:
    cpu = RV32()
    returns_to, stack, words, function, first, args = 1, 2, 5, 6, 10, 13
    return b"".join(
        (
            cpu.load(words, args, 0),
            cpu.load(words, words, _ITEMS),
            cpu.add_small(stack, stack, -16),
            cpu.store(returns_to, stack, 0),
            cpu.store(words, stack, 1),
            *(cpu.load(first + at, words, 1 + at) for at in _ARGUMENTS),
            cpu.load(function, words, 0),
            cpu.call(function),
            cpu.load(returns_to, stack, 0),
            cpu.load(words, stack, 1),
            cpu.add_small(stack, stack, 16),
            cpu.store(first, words, 0),
            cpu.small(first, _NONE),
            cpu.leave,
        )
    )


# For the virtual board.
_X64 = bytes.fromhex(
    "53"  # push rbx
    "488b19"  # mov rbx, [rcx]
    "488b5b18"  # mov rbx, [rbx + 24]
    "488b7b08"  # mov rdi, [rbx + 8]
    "488b7310"  # mov rsi, [rbx + 16]
    "488b5318"  # mov rdx, [rbx + 24]
    "488b4b20"  # mov rcx, [rbx + 32]
    "4c8b4328"  # mov r8, [rbx + 40]
    "4c8b4b30"  # mov r9, [rbx + 48]
    "ff13"  # call [rbx]
    "488903"  # mov [rbx], rax
    "b806000000"  # mov eax, None
    "5b"  # pop rbx
    "c3"  # ret
)

CODE = {"xtensawin": _xtensa(), "rv32imc": _rv32(), "x64": _X64}
