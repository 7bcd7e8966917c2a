"""A block in float64: its memory, and its compiled tasks as Python calls them."""

import numpy as np

from globopt.native.compiler import entry_without_gil
from globopt.solvers.ellipsoid.block import Block, BlockSpec
from globopt.solvers.ellipsoid.block_kernels import BlockState, BlockTask, do_task

# The share of entries that are not zero below which skipping the rest beats a vectorised loop.
_SPARSE = 0.15


class FloatBlock(Block):
    def __init__(self, spec: BlockSpec) -> None:
        count, n = len(spec.column_numbers), spec.rows.shape[1]
        pairs = (count + 1) // 2
        self._numbers, self._even_and_odd = spec.column_numbers, np.zeros((2, pairs, n))
        self.state = state = BlockState(
            rows=np.ascontiguousarray(spec.rows),
            row_scales=spec.row_scales,
            columns=self._even_and_odd,
            v=np.zeros(2 * pairs),
            column_count=count,
            **{vector: np.zeros(n) for vector in ("x", "update", "g", "direction")},
        )
        if np.count_nonzero(spec.rows) < _SPARSE * spec.rows.size:
            rows, indices = np.nonzero(spec.rows)
            state.row_starts = np.searchsorted(rows, np.arange(len(spec.rows) + 1))
            state.indices, state.entries = indices.copy(), spec.rows[rows, indices]

    def begin(self, row_lower: np.ndarray, row_upper: np.ndarray) -> None:
        self.state.row_lower, self.state.row_upper = row_lower, row_upper
        self._even_and_odd[:] = self.state.v.numpy[:] = 0
        j = np.arange(len(self._numbers))
        self._even_and_odd[j % 2, j // 2, self._numbers] = 1

    def columns(self) -> np.ndarray:
        interleaved = self._even_and_odd.swapaxes(0, 1).reshape(len(self.state.v), -1)
        return interleaved[: len(self._numbers)]

    def find_worst_row(self, x: np.ndarray) -> tuple[float, int, float]:
        state = self.state
        state.x.numpy[:] = x
        return _do_task(state, BlockTask.FIND_WORST_ROW), state.worst_row, state.worst_scale

    def update_and_multiply(
        self, update: np.ndarray, rescaling: float, g: np.ndarray
    ) -> tuple[float, np.ndarray]:
        state = self.state
        state.update.numpy[:], state.rescaling, state.g.numpy[:] = update, rescaling, g
        return _do_task(state, BlockTask.UPDATE_AND_MULTIPLY), state.direction.numpy.copy()

    @staticmethod
    def load_code() -> None:
        _do_task.compile()


@entry_without_gil
def _do_task(block: BlockState, task: BlockTask) -> float:
    return do_task(block, task)
