"""The trials that bettered all before them: a leaf notes them, and a tree merges its children's."""

from array import array

import numpy as np

from globopt.native.struct import Row


class Improvement(Row):
    trial: int  # counted from 1
    value: float
    # As they stood at the end of its iteration
    iteration: int
    trials_made: int
    nonfinite: int
    wall_seconds: float
    critical_seconds: float


class MergedImprovements:
    """Puts the children's improvements on their parent's counts and clocks.

    Trials are numbered in the order of iterations. What another child has made by an iteration is
    taken in proportion to its iterations, which is exact if each has as many trials.
    """

    def __init__(self) -> None:
        self._spans = array("q")  # of each task: iterations before, iterations, trials, nonfinite
        self._found: list[tuple[bytes, int, float, float]] = []

    def add(self, span: tuple[int, ...], improvements: bytes, started: tuple[float, float]) -> None:
        """`started` is the parent's wall time and critical path when it gave the task."""
        if improvements:
            self._found.append((improvements, len(self._spans) // 4, *started))
        self._spans.extend(span)

    def merged(self) -> bytes:
        if not self._found:
            return b""
        parts, *of_tasks = zip(*self._found, strict=True)
        rows = np.frombuffer(b"".join(parts), Improvement.dtype).copy()
        lengths = [len(part) // rows.itemsize for part in parts]
        task, wall, critical = (np.repeat(each, lengths) for each in of_tasks)
        before, iterations, *counts = np.array(self._spans).reshape(-1, 4).T
        iterations = np.maximum(iterations, 1)

        own_share = rows["iteration"] / iterations[task]
        rows["iteration"] += before[task]
        trials, nonfinite = (
            np.rint(
                _made_by(rows["iteration"], before, iterations, count) - own_share * count[task]
            )
            for count in counts
        )
        for name, of_others in [
            ("trial", trials),
            ("trials_made", trials),
            ("nonfinite", nonfinite),
        ]:
            rows[name] += of_others.astype(np.int64)
        rows["wall_seconds"] += wall
        rows["critical_seconds"] += critical
        return in_order(rows).tobytes()


def _made_by(
    iteration: np.ndarray, before: np.ndarray, iterations: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    """The sum of counts that each grow evenly over their own iterations."""
    if not counts.any():
        return np.zeros(len(iteration))
    corners, places = np.unique(np.concatenate([before, before + iterations]), return_inverse=True)
    rates = counts / iterations
    slopes = np.bincount(places, np.concatenate([rates, -rates])).cumsum()[:-1]
    made = np.append(0, (slopes * (corners[1:] - corners[:-1])).cumsum())
    return np.asarray(np.interp(iteration, corners, made))


def in_order(rows: np.ndarray) -> np.ndarray:
    """Those that better all before them, with counts and clocks that never go back."""
    rows = rows[np.lexsort((rows["value"], rows["trial"], rows["iteration"]))]
    rows = rows[rows["value"] < np.append(np.inf, np.minimum.accumulate(rows["value"])[:-1])]
    # A better value that came sooner has reached this one's targets too.
    for name in ("trial", "trials_made", "wall_seconds", "critical_seconds"):
        rows[name] = np.minimum.accumulate(rows[name][::-1])[::-1]
    return np.asarray(rows[np.append(rows["trial"][1:] > rows["trial"][:-1], True)])
