"""Files that coco-experiment and ioh really write, with a record of every value that they saw."""

from collections import defaultdict

import pytest

from tests.support.exchange import INSTANCES, Written, search


@pytest.fixture(scope="session")
def by_coco(tmp_path_factory):
    cocoex = pytest.importorskip("cocoex")
    folder, errors = tmp_path_factory.mktemp("coco"), defaultdict(list)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        instances = f"instances: {','.join(map(str, INSTANCES))}"
        suite = cocoex.Suite("bbob", instances, "function_indices: 1,8 dimensions: 2,3")
        observer = cocoex.Observer("bbob", "result_folder: walk algorithm_name: walk")
        for problem in suite:
            problem.observe_with(observer)
            key = problem.id_function, problem.dimension, problem.id_instance
            least = cocoex.BareProblem("bbob", *key).best_value()
            errors[key].append(search(problem, problem.dimension, len(errors[key])) - least)
            problem.free()
    return Written(folder / "exdata" / "walk", errors)


@pytest.fixture(scope="session")
def by_ioh(tmp_path_factory):
    ioh = pytest.importorskip("ioh")
    folder, errors = tmp_path_factory.mktemp("ioh"), defaultdict(list)
    logger = ioh.logger.Analyzer(root=str(folder), folder_name="walk", algorithm_name="walk")
    for key in [(f, d, i) for f in (1, 8) for d in (2, 3) for i in INSTANCES]:
        problem = ioh.get_problem(key[0], key[2], key[1], ioh.ProblemClass.BBOB)
        problem.attach_logger(logger)
        errors[key].append(search(problem, key[1], len(errors[key])) - problem.optimum.y)
        problem.reset()
    logger.close()
    return Written(folder / "walk", errors)
