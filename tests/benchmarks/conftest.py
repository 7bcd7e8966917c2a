"""Speed and memory against their targets. Speeds are compared as ratios within one run."""

import time

import pytest

_VERDICTS = []


@pytest.fixture
def time_ratio(benchmark):
    """The best time of `other` over the best of `ours`, run in turns so that both see any drift."""

    def measure(ours, other, rounds=7):
        others = []

        def run_other():
            started = time.perf_counter()
            other()
            others.append(time.perf_counter() - started)

        benchmark.pedantic(ours, setup=run_other, rounds=rounds, warmup_rounds=1)
        benchmark.extra_info["other_seconds"] = min(others)
        return min(others) / benchmark.stats["min"]

    return measure


@pytest.fixture
def target():
    """Put a figure in the closing table, and fail if it misses its limit."""

    def check(measure, figure, *, at_least=None, at_most=None):
        is_met = figure >= at_least if at_most is None else figure <= at_most
        limit = f"at least {at_least}" if at_most is None else f"at most {at_most}"
        line = f"{measure:<70}{figure:>7.2f}  {limit:<15}{'met' if is_met else 'MISSED'}"
        _VERDICTS.append(line)
        assert is_met, line

    return check


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("targets (measured, unless marked)")
    for line in _VERDICTS:
        terminalreporter.line(line)


@pytest.fixture
def figure():
    """Put a figure that has no target in the closing table."""
    return lambda measure, value: _VERDICTS.append(f"{measure:<70}{value:>7.2f}")
