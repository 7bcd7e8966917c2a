"""The best of 2009 is cocopp's, and stands in reports on plain BBOB alone."""

import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

from globopt.analysis.best_2009 import BEST_2009
from globopt.analysis.ecdf import areas, ecdf
from globopt.analysis.history_groups import history_groups
from globopt.exchange import best_2009
from globopt.report.history_views import history_views
from globopt.store.frame import finished, to_frame
from tests.support.exchange import ask_cocopp, bbob_shard

pytestmark = pytest.mark.skipif(not find_spec("cocopp"), reason="cocopp is not installed")


def stored(numbers=range(1, 25), **options):
    return finished(to_frame([bbob_shard(dict.fromkeys(numbers, ([1], [50.0])), **options)]))


def test_the_expected_trials_are_cocopps():
    theirs = {(each["function"], each["dimension"]): each["ert"] for each in ask_cocopp("best2009")}
    assert len(theirs) == 24 * 6
    np.testing.assert_equal({k: v.tolist() for k, v in best_2009.expected_trials().items()}, theirs)


@pytest.mark.parametrize(
    ("dimension", "percents"),
    [(2, [60, 95]), (3, [52, 85]), (5, [43, 77]), (10, [32, 73]), (20, [27, 68])],
)
def test_the_curve_is_the_published_one(dimension, percents):
    """At 100 N and 1,000 N trials, as read off the plots in numbbo/ppdata-archive."""
    curves = ecdf(history_groups(stored(dimension=dimension, trials=1000 * dimension)))
    curve = curves[curves.variant == BEST_2009]
    shares = [curve.y[curve.x <= each * dimension].iloc[-1] for each in (100, 1000)]
    assert 100 * np.array(shares) == pytest.approx(percents, abs=2)


def test_it_rests_on_the_functions_of_the_run_and_follows_the_solvers():
    sphere = areas(history_groups(stored([1, 25], trials=6)))
    assert sphere.variant.tolist() == ["agp", BEST_2009]
    assert sphere.reached.iloc[1] == 1
    other = areas(history_groups(stored([1, 2], trials=500, settings={"problem.only": 24})))
    assert other.reached.iloc[1] == pytest.approx(
        (best_2009.expected_trials()[24, 2] <= 500).mean()
    )


def test_a_report_draws_it_and_says_what_it_is():
    views = history_views(stored())
    assert BEST_2009 in views.tables[0].rows[-1]
    labels = [text.get_text() for text in views.plots["ecdf_trials"].axes[0].texts]
    assert BEST_2009.split() in map(str.split, labels)
    assert "an artificial portfolio" in views.remarks[-1]


@pytest.mark.parametrize(
    ("options", "remarks"),
    [
        ({"settings": {"modify.noise": 0.1}}, []),
        ({"settings": {"problem": "gkls"}}, []),
        ({"dimension": 4}, ["There is no best of 2009 in 4-D."]),
    ],
)
def test_other_problems_have_none(options, remarks):
    views = history_views(stored(**options))
    assert len(views.tables[0].rows) == 1
    assert views.remarks == remarks


def test_without_cocopp_a_line_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "cocopp", None)
    views = history_views(stored())
    assert len(views.tables[0].rows) == 1
    assert views.remarks[-1].endswith('pip install ".[coco]".')


def test_cocopp_is_not_imported():
    code = "import sys, globopt.exchange.best_2009 as b; b.expected_trials(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in modules
    assert "cocopp" not in modules
