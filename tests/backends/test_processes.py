import os
import signal
import sys
import threading
import time

import pytest

import globopt
from tests.support.commands import is_gone, run, started, wait_until, workers_of

SEGMENT = [(0, 1)]


def minimize(function):
    return globopt.minimize(function, SEGMENT, p=2, backend="processes", budget=50)


def test_trials_run_in_other_processes():
    assert minimize(lambda x: os.getpid()).fun != os.getpid()


@pytest.mark.parametrize(
    ("die", "cause"),
    [(lambda: os._exit(7), "exit status 7"), (lambda: signal.raise_signal(9), "signal 9")],
)
def test_a_death_ends_the_search_while_another_worker_is_busy(die, cause):
    def fatal(x):
        if x[0] < 0.5:
            time.sleep(3600)
        return die() if x[0] > 0.5 else 0.0

    with pytest.raises(RuntimeError, match=cause):
        minimize(fatal)
    assert not workers_of(os.getpid())


def test_an_objective_that_cannot_be_pickled():
    lock = threading.Lock()
    with pytest.raises(ValueError, match="use the threads backend"):
        minimize(lambda x: lock.locked())


def test_an_exception_that_cannot_be_rebuilt_keeps_its_name_and_text():
    class PickyError(Exception):
        def __init__(self, code, text):
            super().__init__(f"{code}: {text}")

    def picky(x):
        raise PickyError(3, "diverged")

    with pytest.raises(RuntimeError, match="PickyError: 3: diverged"):
        minimize(picky)


def test_a_script_needs_no_main_guard_and_keeps_what_its_objective_prints(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    (tmp_path / "script.py").write_text(
        "import globopt\n"
        "def f(x): print('trial'); return x[0]\n"
        "globopt.minimize(f, [(0, 1)], p=2, backend='processes', budget=5)\n"
    )
    ended = run("script.py", tmp_path, program=[sys.executable])
    assert (ended.status, ended.out, ended.err) == (0, "trial\n" * 5, "")


def test_workers_in_mid_trial_do_not_outlive_a_killed_parent(tmp_path):
    (tmp_path / "script.py").write_text(
        "import globopt, time\n"
        "def f(x): open('begun', 'w').close(); time.sleep(3600)\n"
        "globopt.minimize(f, [(0, 1)], p=2, backend='processes')\n"
    )
    with started("script.py", tmp_path, program=[sys.executable]) as parent:
        wait_until((tmp_path / "begun").exists)
        workers = workers_of(parent.pid)
        assert len(workers) == 2
        parent.kill()
        wait_until(lambda: all(map(is_gone, workers)))
