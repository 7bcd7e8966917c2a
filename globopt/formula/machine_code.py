"""A tree as a C function, built with LLVM directly: in milliseconds, where Numba takes a second."""

import ctypes
from functools import lru_cache
from typing import Any

from llvmlite import binding, ir

from globopt.formula.tree import Formula
from globopt.native.arrays import Vector
from globopt.native.callables import MachineFunction
from globopt.native.struct import Struct

_DOUBLE = ir.DoubleType()
# That of every compiled objective, (state, x) -> value, where x is a pointer and a length.
_SIGNATURE = ir.FunctionType(_DOUBLE, [_DOUBLE.as_pointer()] * 2 + [ir.IntType(64)])
_FROM_PYTHON = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
_INSTRUCTIONS = {
    "add": "fadd",
    "subtract": "fsub",
    "multiply": "fmul",
    "divide": "fdiv",
    "negate": "fneg",
}
# LLVM knows these, and makes one instruction of some. The rest are the C library's by name.
_INTRINSICS = {"abs": "fabs", "sqrt": "sqrt", "sin": "sin", "cos": "cos"}
# Beyond this, the rounding of repeated products would show.
_LARGEST_POWER_BY_PRODUCTS = 64


class MachineCode(MachineFunction):
    """The function at `address` lasts as long as this object."""

    signature = (Struct, Vector, float)

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        target = binding.Target.from_triple(binding.get_process_triple())
        self._engine = binding.create_mcjit_compiler(
            binding.parse_assembly(str(_module(formula))), target.create_target_machine(jit=True)
        )
        self._engine.finalize_object()
        self._address: int = self._engine.get_function_address("formula")

    @property
    def address(self) -> int:
        return self._address

    def __call__(self, state: Struct, *arguments: Vector) -> float:
        (x,) = arguments
        return float(_FROM_PYTHON(self._address)(None, x.numpy.ctypes.data, len(x)))

    def __reduce__(self) -> tuple[Any, ...]:
        # An address means nothing in another process.
        return machine_code, (self.formula,)


@lru_cache(maxsize=64)
def machine_code(formula: Formula) -> MachineCode:
    return MachineCode(formula)


def formula_of(function: object) -> Formula | None:
    """The formula behind an objective, if it is a compiled one or traces one."""
    function = getattr(function, "traced", function)
    code = getattr(function, "routine", None)
    return code.formula if isinstance(code, MachineCode) else None


def _module(formula: Formula) -> ir.Module:
    module = ir.Module()
    module.triple = binding.get_process_triple()
    function = ir.Function(module, _SIGNATURE, "formula")
    code = ir.IRBuilder(function.append_basic_block())
    axes = {name: axis for axis, name in enumerate(formula.variables)}
    results: list[ir.Value] = []
    for node in formula.nodes:
        if node.value is not None:
            result = _DOUBLE(node.value)
        elif node.operation == "variable":
            result = code.load(code.gep(function.args[1], [ir.IntType(64)(axes[node.text])]))
        else:
            result = _operation(code, node.operation, *(results[k] for k in node.operands))
        results.append(result)
    code.ret(results[-1])
    return module


def _operation(code: ir.IRBuilder, name: str, *operands: ir.Value) -> ir.Value:
    if name in _INSTRUCTIONS:
        return getattr(code, _INSTRUCTIONS[name])(*operands)
    if name in ("min", "max"):  # not C's, which would pass over a NaN
        first, second = operands
        wins = code.fcmp_ordered("<" if name == "min" else ">", first, second)
        return code.select(code.or_(wins, code.fcmp_unordered("uno", first, first)), first, second)
    if name == "pow" and isinstance(operands[1], ir.Constant):
        exponent = operands[1].constant
        if exponent.is_integer() and 0 < abs(exponent) <= _LARGEST_POWER_BY_PRODUCTS:
            power = _whole_power(code, operands[0], int(abs(exponent)))
            return power if exponent > 0 else code.fdiv(_DOUBLE(1), power)
        if exponent == 0.5:
            return _operation(code, "sqrt", operands[0])
    symbol = f"llvm.{_INTRINSICS[name]}.f64" if name in _INTRINSICS else name
    if symbol not in code.module.globals:
        ir.Function(code.module, ir.FunctionType(_DOUBLE, [_DOUBLE] * len(operands)), symbol)
    return code.call(code.module.globals[symbol], operands)


def _whole_power(code: ir.IRBuilder, base: ir.Value, exponent: int) -> ir.Value:
    if exponent == 1:
        return base
    half = _whole_power(code, base, exponent // 2)
    square = code.fmul(half, half)
    return code.fmul(square, base) if exponent % 2 else square
