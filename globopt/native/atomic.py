"""An integer that compiled threads share."""


class Atomic:
    """Compiled, each method is one atomic instruction. From Python, only `load` and `store` are."""

    def __init__(self, word: memoryview) -> None:
        self._word = word

    def load(self) -> int:
        return self._word[0]

    def store(self, value: int) -> None:
        self._word[0] = value

    def fetch_add(self, amount: int) -> int:
        """Returns what it held before."""
        self._word[0] += amount
        return self._word[0] - amount

    def compare_exchange(self, expected: int, new: int) -> bool:
        """Write `new` if it still holds `expected`, and return whether it did."""
        if is_expected := self._word[0] == expected:
            self._word[0] = new
        return is_expected

    def __repr__(self) -> str:
        return f"Atomic({self.load()})"
