"""What a function does, read from its bytecode. A notebook's cell leaves no source to rely on."""

import dis
from bisect import bisect_left
from collections.abc import Iterator
from itertools import zip_longest
from types import CodeType
from typing import Any

_LAYOUT = {"NOP", "EXTENDED_ARG"}
_READS_A_GLOBAL = {"LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"}
_JUMPS = {*dis.hasjrel, *dis.hasjabs}


def program_of(code: CodeType) -> list[Any]:
    """Its instructions and constants, without its file, line numbers and docstring."""
    steps = [each for each in dis.get_instructions(code) if each.opname not in _LAYOUT]
    # From Python 3.13, the body of a class stores its own line number.
    steps = [step for step, after in zip_longest(steps, steps[1:]) if not _stores_a_line(after)]
    offsets = [each.offset for each in steps]

    def operand(step: dis.Instruction) -> Any:
        if step.opcode in dis.hasconst:
            return code.co_consts[step.arg or 0]
        return bisect_left(offsets, step.argval) if step.opcode in _JUMPS else step.arg

    handlers = [
        [bisect_left(offsets, offset) for offset in (each.start, each.end, each.target)]
        for each in dis.Bytecode(code).exception_entries  # type: ignore[attr-defined]
    ]
    return [
        [part for step in steps for part in (step.opname, operand(step))],
        handlers,
        [code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags & 0xF],
        [code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars],
    ]


def globals_read_by(code: CodeType) -> list[str]:
    return sorted({step.argval for step in _steps(code) if step.opname in _READS_A_GLOBAL})


def modules_imported_by(code: CodeType) -> list[str]:
    return sorted({step.argval for step in _steps(code) if step.opname == "IMPORT_NAME"})


def names_in(code: CodeType) -> list[str]:
    """Of globals and of attributes alike."""
    return sorted({name for each in _with_inner(code) for name in each.co_names})


def _stores_a_line(step: dis.Instruction | None) -> bool:
    return step is not None and (step.opname, step.argval) == ("STORE_NAME", "__firstlineno__")


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    for each in _with_inner(code):
        yield from dis.get_instructions(each)


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner(constant)
