"""Answers that many runs of a sweep share, worked out once."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from globopt.settings import Settings

Answer = TypeVar("Answer")

# An answer may hold a whole problem.
_MOST_TO_KEEP = 256


class Memo:
    def __init__(self) -> None:
        self._known: dict[Hashable, tuple[Any, object]] = {}

    def __call__(self, compute: Callable[[], Answer], *depends_on: Hashable) -> Answer:
        """Settings count as the same only if they are one object: a plug-in's have no hash."""
        key = compute.__code__, *(id(it) if isinstance(it, Settings) else it for it in depends_on)
        # `depends_on` is kept, so that no other object takes their ids.
        self._known[key] = self._known.pop(key) if key in self._known else (compute(), depends_on)
        if len(self._known) > _MOST_TO_KEEP:
            del self._known[next(iter(self._known))]  # the one that was used longest ago
        answer: Answer = self._known[key][0]
        return answer
