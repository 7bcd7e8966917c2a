import pytest

from globopt import load_results
from globopt.backends.costs import SyntheticLoad
from globopt.backends.virtual import Virtual
from globopt.problems import gkls
from tests.support.commands import SMALL
from tests.support.searches import benchmark_run

NEXT_TO_NOTHING = 1e-12


def on_the_clock(model, **options):
    backend = Virtual(**{"bookkeeping": NEXT_TO_NOTHING, "handover": 0, "latency": 0, **model})
    hour = SyntheticLoad(sleep_seconds=3600, seconds=3600)
    return benchmark_run(gkls(4), backend=backend, load=hour, **{"eps": 0, **options})


@pytest.mark.parametrize(
    ("model", "p", "seconds"),
    [
        ({}, 4, 5 * 3600),
        ({"handover": 10, "bookkeeping": 1}, 4, 5 * 3610 + 15),
        ({"handover": 10, "latency": 99}, 1, 15 * 3600),
        ({"slowdown": 3}, 4, 5 * 3 * 3600),
        ({"capacity": 2}, 4, 5 * 2 * 3600),
        ({"capacity": 8}, 4, 5 * 3600),
    ],
)
def test_the_clock_of_batches(model, p, seconds):
    # At p = 4, fifteen trials are batches of 1, 2, 4, 4 and 4.
    assert on_the_clock(model, p=p, budget=15).critical_seconds == pytest.approx(seconds)


def test_each_order_and_answer_pays_the_latency():
    outcome = on_the_clock({"latency": 50}, p=4, budget=15, asynchronous=True)
    assert (outcome.iterations, outcome.critical_seconds) == (5, pytest.approx(5 * 3700))


@pytest.mark.parametrize("asynchronous", [False, True])
def test_without_overheads_a_tree_takes_its_iterations(asynchronous):
    options = {"method": "nested", "blocks": [1, 1, 2], "pi": [3, 4], "eps": 0.1, "p": 5}
    outcome = on_the_clock({}, asynchronous=asynchronous, **options)
    assert outcome.critical_seconds == pytest.approx(3600 * outcome.iterations)
    assert outcome.trials / 60 < outcome.iterations < outcome.trials / 5


def test_sixty_processes_of_sixteen_threads_are_modelled_and_repeatable(globopt_command):
    words = f"{SMALL} problem=gkls_4_simple cost=burn solver=nested solver.asynchronous=true"
    for folder in ("one", "two"):
        globopt_command(f"{words} backend=virtual solver.pi=60 p=16 results_dir={folder}")
    one, two = load_results("one"), load_results("two")
    assert (set(one.timing), set(one.width)) == ({"modelled"}, {1, 960})
    assert list(one.seconds) == list(two.seconds)
