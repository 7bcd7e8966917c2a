"""Structs and arrays mean the same to Python and to compiled code, and refuse what would not."""

import math
import pickle
from collections.abc import Callable, Sequence

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core.errors import TypingError

from globopt.native import ieee
from globopt.native.arrays import Array, Integers, Matrix, Vector
from globopt.native.atomic import Atomic
from globopt.native.compiler import Routine, entry
from globopt.native.struct import Row, Struct
from globopt.solver_api.status import Status


class Pair(Row):
    weight: float
    number: int
    is_used: bool


class Scale(Struct):
    factor: float


@Routine
def scaled_sum(scale: Scale, x: Vector, extra: int) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i]
    return scale.factor * total + extra


class Everything(Struct):
    count: int
    total: float
    is_done: bool
    status: Status
    calls: Atomic
    vector: Vector
    integers: Integers
    matrix: Matrix
    cube: Array[Matrix]
    pairs: Array[Pair]
    scale: Scale
    scales: Sequence[Scale]
    function: Callable[[Vector, int], float]


def use_everything(state: Everything, i: int, j: int) -> float:
    state.matrix[i] = state.vector
    state.matrix[j, i] = state.matrix[i] @ state.cube[1, j]
    state.cube[0][i][j:] = 0.5
    state.vector[1:] = state.vector[:3]  # they overlap
    state.integers[i] += state.calls.fetch_add(j) + state.cube.shape[2] + len(state.scales)
    state.pairs[i] = state.pairs[j]
    state.pairs[j].is_used, state.pairs[j].number = not state.pairs[i].is_used, -i
    state.scales[j % 2].factor += state.scale.factor
    state.is_done = state.calls.compare_exchange(3, i)
    state.status = Status.BUDGET if state.is_done else Status.ACCURACY
    state.count, state.total = state.calls.load(), state.total + state.pairs[i].weight
    return state.function(state.matrix[j][i:], j)


compiled = entry(use_everything)


def filled(seed):
    random, scale = np.random.default_rng(seed), Scale(factor=2.0)
    return Everything(
        vector=random.normal(size=4),
        integers=random.integers(-9, 9, 4),
        matrix=random.normal(size=(4, 4)),
        cube=random.normal(size=(2, 4, 4)),
        pairs=np.array([(random.normal(), k, k % 2) for k in range(4)], Pair.dtype),
        scale=scale,
        scales=[Scale(factor=1.0), Scale(factor=-1.0)],
        function=scaled_sum.bound(scale),
    )


@given(st.integers(0, 99), st.lists(st.tuples(*[st.integers(0, 3)] * 2), min_size=1, max_size=8))
def test_python_and_compiled_code_do_the_same(seed, steps):
    ours, theirs = filled(seed), filled(seed)
    assert [use_everything(ours, *s) for s in steps] == [compiled(theirs, *s) for s in steps]
    with np.printoptions(floatmode="unique"):
        assert repr(ours) == repr(theirs) != repr(filled(seed))


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("integers", np.zeros(3, np.int32), "array of int64, not a 1-D array of int32"),
        ("vector", np.zeros(3, np.float32), "array of float64"),
        ("vector", np.zeros(6)[::2], "must be contiguous"),
        ("matrix", np.zeros((2, 3)).T, "must be contiguous"),
        ("matrix", np.zeros(3), "2-D array"),
        ("vector", [1.0], "NumPy array, not a list"),
        ("pairs", np.zeros(2, [("weight", float)]), "Everything.pairs must be"),
        ("count", 1.5, "integer of 64 bits"),
        ("count", 2**63, "integer of 64 bits"),
        ("total", "1", "must be a float"),
        ("scale", Pair(), "must be a Scale, not a Pair"),
        ("scales", [Pair()], "must be a Scale"),
        ("function", sum, "must be a Bound"),
        ("calls", 1, "call its method store"),
    ],
)
def test_a_field_refuses_what_compiled_code_would_misread(field, value, message):
    with pytest.raises(TypeError, match=message):
        Everything(**{field: value})


def test_a_routine_must_fit_its_state_and_its_field():
    class Other(Struct):
        function: Callable[[Vector], float]

    with pytest.raises(TypeError, match="takes a"):
        scaled_sum.bound(Pair())
    with pytest.raises(TypeError, match=r"Other\.function must be"):
        Other(function=scaled_sum.bound(Scale()))


def test_a_misspelt_field_is_refused():
    with pytest.raises(AttributeError, match="Scale has no field factr"):
        Scale().factr = 1.0


@pytest.mark.parametrize("annotation", [np.int32, str, np.ndarray, Array[np.int32], Sequence[int]])
def test_a_field_of_another_type_is_refused(annotation):
    with pytest.raises(TypeError, match=r"cannot be a|holds float, int"):
        type("Bad", (Struct,), {"__annotations__": {"field": annotation}})


def test_a_row_holds_numbers_alone():
    with pytest.raises(TypeError, match="must be a number"):
        type("Bad", (Row,), {"__annotations__": {"field": Vector}})


def test_an_entry_checks_its_arguments():
    @entry
    def first(scale: Scale, x: Vector) -> float:
        return scale.factor * x[0]

    scale = Scale(factor=2.0)
    assert first(scale, np.ones(1)) == first.bound(scale)(np.ones(1)) == 2
    for call in (lambda x: first(scale, x), first.bound(scale)):
        with pytest.raises(TypeError, match="x must be contiguous"):
            call(np.ones(4)[::2])
    with pytest.raises(TypeError, match="scale must be a Scale"):
        first(Pair(), np.ones(1))


def test_a_float_cannot_be_put_among_integers():
    def truncate(state: Everything) -> None:
        state.integers[0] = 0.5

    with pytest.raises(TypeError):
        truncate(filled(0))
    with pytest.raises(TypingError):
        entry(truncate)(filled(0))


@pytest.mark.parametrize(
    "index", [-1, 4, (0, 4), (0, -1), slice(2, 5), slice(3, 2), slice(0, 4, 2)]
)
def test_python_refuses_every_index_that_compiled_code_would_misread(index):
    with pytest.raises(IndexError):
        filled(0).matrix[index]
    with pytest.raises(IndexError):
        filled(0).matrix[index] = 0.0


@given(st.lists(st.integers(1, 400_000), min_size=1, max_size=4), st.booleans())
def test_an_array_grows_with_its_content_even_while_it_is_viewed(lengths, keeps_views):
    state, views = filled(0), []
    for length in lengths:
        before = state.matrix.numpy.copy()
        views += [state.matrix.numpy] * keeps_views
        state.matrix.reserve(length)
        assert len(state.matrix) == max(length, len(before))
        assert np.array_equal(state.matrix.numpy[: len(before)], before)
        assert math.isfinite(compiled(state, 0, 1))
        assert state.matrix[1, 0] != before[1, 0]  # compiled code wrote where it now is


def test_too_much_memory_is_a_clear_error():
    state = filled(0)
    with pytest.raises(MemoryError, match="lower the budget"):
        state.vector.reserve(2**58)
    assert len(state.vector) == 4


def test_a_struct_can_be_sent_to_another_process():
    copy = pickle.loads(pickle.dumps(Scale(factor=3.0)))
    assert scaled_sum(copy, filled(0).vector[:0], 1) == 1
    assert copy.factor == 3


@entry
def _power(base: float, exponent: int) -> float:
    return ieee.whole_power(base, exponent)


@given(st.floats(0, 2), st.integers(0, 55))
def test_whole_powers_are_rounded_as_compiled_code_rounds_them(base, exponent):
    assert ieee._whole_power(base, exponent) == _power(base, exponent)
