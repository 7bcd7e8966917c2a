"""Our ECDF against IOHinspector's, on searches that ioh's own logger recorded."""

import numpy as np
import pytest

from globopt.analysis.ecdf import areas, ecdf
from globopt.analysis.history_groups import history_groups
from globopt.store.frame import finished
from tests.support.stored import frame_of, searched

BUDGET = 600


def evolve(problem, random):
    """The improvements of a (1+1) evolution strategy, as errors by trial."""
    point, step, best, improvements = np.zeros(2), 1.0, np.inf, {}
    for trial in range(1, BUDGET + 1):
        tried = point + step * random.normal(size=2)
        if (error := problem(tried) - problem.optimum.y) < best:
            point, step, best, improvements[trial] = tried, step * 1.5, error, error
        else:
            step *= 0.9
    return improvements


def test_the_ecdf_and_its_area_are_iohinspectors_to_within_one_accuracy(tmp_path):
    ioh, inspector = pytest.importorskip("ioh"), pytest.importorskip("iohinspector")
    logger, searches = ioh.logger.Analyzer(root=str(tmp_path), folder_name="data"), []
    for function in (1, 3, 6, 8, 14):
        for instance in (1, 2, 3):
            problem = ioh.get_problem(function, instance, 2, ioh.ProblemClass.BBOB)
            problem.attach_logger(logger)
            searches.append(evolve(problem, np.random.default_rng(len(searches))))
            problem.reset()
    logger.close()
    manager, trials = inspector.DataManager(), np.arange(1, BUDGET + 1)
    manager.add_folder(str(tmp_path / "data"))
    # Theirs has no steps: it rises evenly with the logarithm of the error, here by 1/51 for each
    # of our accuracies. So it lies above ours by less than that, and by about half on average.
    theirs = inspector.metrics.get_data_ecdf(
        manager.load(), free_vars=[], eval_values=trials, f_min=1e-8, f_max=10**2.2
    ).eaf.to_numpy()

    groups = history_groups(finished(frame_of(searched(*searches, budget=BUDGET))))
    curve = ecdf(groups)
    ours = curve.y.to_numpy()[np.searchsorted(curve.x, trials, side="right") - 1]
    assert ours[0] < 0.1 < 0.5 < ours[-1]
    assert theirs - ours == pytest.approx(0.5 / 51, abs=0.4 / 51)
    their_area = theirs[:-1] @ np.diff(np.log(trials)) / np.log(BUDGET)
    assert their_area - areas(groups).area.item() == pytest.approx(0.5 / 51, abs=0.25 / 51)
