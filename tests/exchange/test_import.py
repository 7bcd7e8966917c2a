"""Imported runs have the first hits that the other tool's searches really had."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import globopt
from globopt.store.history import History
from tests.support.exchange import first_hits, search, stored_hits

OLD_COLUMNS = (
    "% function evaluation | noise-free fitness - Fopt (7.948000000000e+001) | best noise-free "
    "fitness - Fopt | measured fitness | best measured fitness | x1 | x2...\n"
)


def true_hits(written):
    return {key: [first_hits(each) for each in own] for key, own in written.errors.items()}


@pytest.fixture(params=["coco", "ioh"])
def written(request):
    return request.getfixturevalue(f"by_{request.param}")


def test_first_hits_and_counts_are_those_of_the_searches(globopt_command, written):
    assert "16 searches in 2-D, 3-D; 16 added" in globopt_command(f"import {written.folder}").out
    np.testing.assert_equal(stored_hits("results"), true_hits(written))
    frame = globopt.load_results("results")
    assert set(frame.instance) == {1, 8, 25, 32, 70 * 24 + 1, 70 * 24 + 8}
    assert set(frame.instance[frame.seed == 1]) == {1, 8}
    assert set(frame.title) == {"BBOB 2-D", "BBOB 3-D"}
    assert frame.solver.str.fullmatch("(coco|ioh):walk").all()
    assert frame.seconds.isna().all()
    assert frame.solved.tolist() == (frame.instance % 24 == 1).tolist()
    assert set(frame.budget) == set(frame.trials[~frame.solved]) == {600}
    assert (frame.trials[frame.solved] < 600).all()


def test_only_a_log_of_every_improvement_answers_any_target(globopt_command, written):
    globopt_command(f"import {written.folder}")
    row = next(
        globopt.load_results("results").query("instance == 8 and dimension == 2").itertuples()
    )
    history, errors = History.unpacked(row.history), written.errors[8, 2, 1][row.seed]
    thresholds = np.geomspace(errors.min() * 1.001, 100, 200)
    known = [each for each in thresholds if history.knows_first_hit(each, 0.0)]
    found = [history.rows["trial"][history.first_hit(each)] for each in known]
    assert found == [np.argmax(errors <= each) + 1 for each in known]
    assert len(known) > 20
    assert len(known) < 200 or row.solver == "ioh:walk"


@pytest.mark.parametrize("kind", ["zip", "gztar", "bztar", "xztar", "tar"])
def test_an_archive_is_the_same_as_its_folder_and_adds_nothing(globopt_command, written, kind):
    archive = shutil.make_archive("walk", kind, written.folder.parent, "walk")
    globopt_command(f"import {archive}")
    np.testing.assert_equal(stored_hits("results"), true_hits(written))
    before = sorted(Path().rglob("*"))
    assert "all stored already" in globopt_command(f"import {written.folder}").out
    assert sorted(Path().rglob("*")) == before


def test_a_folder_of_several_data_sets_and_copies(globopt_command, by_coco, by_ioh):
    shutil.copytree(by_coco.folder, "all data/a/one")
    shutil.copytree(by_coco.folder, "all data/a/its copy")
    shutil.copytree(by_ioh.folder, "all data/b")
    shutil.make_archive("all data/walk", "gztar", by_coco.folder)
    Path("all data/notes.json").write_text("[")
    Path("all data/b/._bbobexp_f1.info").write_bytes(b"\0\5\26\7")
    globopt_command("import 'all data' results_dir=there")
    counts = globopt.load_results("there").solver.value_counts().to_dict()
    assert counts == {"coco:walk": 16, "ioh:walk": 16}


def test_other_data_of_a_stored_name_needs_a_name_or_force(globopt_command, by_coco):
    globopt_command(f"import {by_coco.folder}")
    shutil.copytree(by_coco.folder, "less", ignore=shutil.ignore_patterns("*f8.info"))
    assert "name=NAME" in globopt_command("import less", status=2).err
    globopt_command("import less 'name=шаг | 1'")
    counts = globopt.load_results("results").solver.value_counts().to_dict()
    assert counts == {"coco:walk": 16, "coco:шаг | 1": 8}
    globopt_command("import less --force")
    assert len(globopt.load_results("results", everything=True)) == 16


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
def test_files_saved_on_windows(globopt_command, written, encoding):
    for path in (path for path in written.folder.rglob("*") if path.is_file()):
        copy = Path("copy", path.relative_to(written.folder).with_suffix(path.suffix.upper()))
        copy.parent.mkdir(exist_ok=True, parents=True)
        text = path.read_text().replace("walk", "Прогулка").replace("\n", "\r\n\r\n").rstrip()
        copy.write_bytes(text.encode(encoding))
    assert ":Прогулка: 16" in globopt_command("import copy").out
    np.testing.assert_equal(stored_hits("results"), true_hits(written))


def test_the_layout_of_2009(globopt_command):
    """With what published sets show: repeats, a second session, leftovers and a search cut off."""
    Path("BFGS/data_f2").mkdir(parents=True)
    header = (
        "funcId = 2, DIM = 5, Precision = 1.000e-008, algId = 'PUT ALGORITHM NAME'\n% a, b = c\n"
    )
    Path("BFGS/bbobexp_f2.info").write_text(
        f"{header}data_f2\\bbobexp_f2_DIM5.dat, 1:40|-8.6e-009, 1:900|3.0e+000\n:20|1.4e-03, 5\n"
        f"{header}data_f2\\bbobexp-01_f2_DIM5.dat, 2"
    )

    def write(name, *searches):
        rows = (
            "".join(f"{trial} +9.9e+009 {error} +1.0e+002 +1.0e+002\n" for trial, error in search)
            for search in searches
        )
        text = "".join(f"{OLD_COLUMNS}{each}% restart: independent\n" for each in rows)
        Path("BFGS/data_f2", name).write_text(text)

    solved, unsolved = [(1, "+2.0e+002"), (31, "+1.4e-009")], [(1, "+5.0e+001"), (7, "+3.5e+000")]
    write("bbobexp_f2_DIM5.dat", solved, unsolved)
    write("bbobexp_f2_DIM5.tdat", solved, [(1, 50.0), (100, 3.2), (900, 3.0)])
    write("bbobexp-01_f2_DIM5.dat", [(1, 7.0), (12, 0.5)])
    globopt_command("import BFGS")
    frame = globopt.load_results("results").sort_values(["instance", "seed"])
    columns = ["solver", "instance", "seed", "solved", "trials", "best_value", "budget"]
    assert frame[columns].to_numpy().tolist() == [
        ["coco:BFGS", 2, 0, True, 31, 1.4e-9, 900],
        ["coco:BFGS", 2, 1, False, 900, 3.0, 900],
        ["coco:BFGS", 26, 0, False, 12, 0.5, 900],
    ]
    assert History.unpacked(frame.history.iloc[1]).rows["trial"].tolist() == [1, 7, 100, 900]


def test_all_24_functions_of_ioh_are_known_for_bbob(globopt_command):
    ioh = pytest.importorskip("ioh")
    logger = ioh.logger.Analyzer(
        root=".", folder_name="all", algorithm_name="walk", store_positions=True
    )
    least = []
    for function in range(1, 25):
        problem = ioh.get_problem(function, 3, 2, ioh.ProblemClass.BBOB)
        problem.attach_logger(logger)
        least.append(search(problem, 2, 0).min() - problem.optimum.y)
        problem.reset()
    logger.close()
    globopt_command("import all")
    frame = globopt.load_results("results")
    assert frame.instance.tolist() == list(range(49, 73))
    assert frame.best_value.tolist() == pytest.approx(least, abs=1e-8)
