from typing import Any


def four_beat_two(table_1: Any) -> tuple[bool, str]:
    """Four workers need fewer iterations than two, on both classes."""
    gain = table_1.ours.loc["4"] / table_1.ours.loc["2"]
    return (gain > 1).all(), f"s(4)/s(2) is at least {gain.min():.2f}."
