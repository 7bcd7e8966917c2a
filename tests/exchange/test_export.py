"""cocopp and iohinspector find in an export the first hits and running times that are stored."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import globopt
from globopt.exchange.exporting import data_sets_of, write
from globopt.exchange.importing import read_data_sets, store
from globopt.exchange.writers import WRITERS
from globopt.store.folder import ResultsFolder
from globopt.store.frame import finished, to_frame
from globopt.store.history import TARGETS
from tests.support.exchange import ask_cocopp, bbob_shard, first_hits, stored_hits

FALLING = {1: ([1, 5], [50.0, 0.5])}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """A real sweep, in which some searches reach 1e-8 and others do not."""
    pytest.importorskip("ioh")
    folder = tmp_path_factory.mktemp("solved")
    keys = {"solver": "scipy_dual_annealing", "problem": "bbob", "problem.count": 32}
    keys |= {"seed": [0, 1], "budget": 150, "target.absolute": 1e-8, "results_dir": folder}
    frame = globopt.benchmark(cost="none", backend="serial", progress=False, **keys)
    assert 0 < frame.solved.sum() < len(frame)
    return folder


def save(*shards):
    results = ResultsFolder(Path("results"), print)
    results.prepare()
    for shard in shards:
        results.save(shard)


def expected_running_times(hits, lengths):
    spent, successes = np.where(np.isnan(hits), lengths, hits).sum(1), np.isfinite(hits).sum(1)
    return [
        total / count if count else math.inf for total, count in zip(spent, successes, strict=True)
    ]


def test_cocopp_finds_our_first_hits_and_running_times(globopt_command, solved):
    assert globopt_command(f"export coco out results_dir={solved}").err == ""
    assert len(list(Path("out").rglob("*.tdat"))) == len(list(Path("out").rglob("*.dat"))) == 24
    ours, frame = stored_hits(solved), globopt.load_results(solved)
    theirs = ask_cocopp(Path("out/scipy_dual_annealing").resolve())
    assert [data["function"] for data in theirs] == list(range(1, 25))
    for data in theirs:
        function = data["function"]
        runs = [(seed, k) for seed in (0, 1) for k in ([1, 2] if function <= 8 else [1])]
        assert data["instances"] == [k for _, k in runs]
        hits = np.array([ours[function, 2, k][seed] for seed, k in runs]).T
        np.testing.assert_equal(np.array(data["hits"]), hits)
        trials = frame.set_index(["seed", "instance"]).trials
        lengths = [trials[seed, 24 * (k - 1) + function] for seed, k in runs]
        assert data["ert"] == pytest.approx(expected_running_times(hits, lengths))


def test_cocopp_reads_searches_that_fail_at_first_or_hit_the_minimum(globopt_command):
    histories = {1: ([4, 9], [7.0, 0.0]), 25: ([], []), 49: ([1], [1e-12]), 73: ([1, 2], [3, 1.0])}
    save(bbob_shard(histories))
    globopt_command("export coco out")
    (data,) = ask_cocopp(Path("out/agp").resolve())
    hits = [first_hits(values, trials=trials) for trials, values in histories.values()]
    np.testing.assert_equal(np.array(data["hits"]).T, hits)
    assert data["ert"][-1] == (9 + 1000 + 1 + 1000) / 2


@pytest.mark.parametrize("form", ["ioh", "coco"])
def test_iohinspector_finds_our_first_hits(globopt_command, solved, form):
    iohinspector = pytest.importorskip("iohinspector")
    globopt_command(f"export {form} out results_dir={solved}")
    manager = iohinspector.DataManager()
    manager.add_folder("out")
    ours = stored_hits(solved)
    data = manager.load(monotonic=True, include_meta_data=True).sort("evaluations")
    assert manager.n_runs == 64
    assert manager.overview["evals"].sum() == globopt.load_results(solved).trials.sum()
    for (function, place), rows in data.group_by("function_id", "run_id"):
        seed, instance = divmod(place - 1, 2 if function <= 8 else 1)
        hits = first_hits(rows["raw_y"].to_numpy(), trials=rows["evaluations"].to_numpy())
        np.testing.assert_equal(hits, ours[function, 2, instance + 1][seed])
        assert form == "coco" or set(rows["instance"]) == {instance + 1}


def test_iohinspector_finds_our_running_times(globopt_command):
    iohinspector = pytest.importorskip("iohinspector")
    histories = {1: ([1, 30, 70], [80, 2.0, 0.02]), 25: ([3, 200], [9.0, 0.5]), 49: ([], [])}
    save(bbob_shard(histories))
    globopt_command("export ioh out")
    manager = iohinspector.DataManager()
    manager.add_folder("out")
    data = manager.load(monotonic=True, include_meta_data=True)
    table = iohinspector.metrics.aggregate_running_time(data, f_min=0.1, f_max=10, eval_max=1000)
    assert table.ERT.iloc[[0, -1]].tolist() == [70 + 2000, (30 + 3 + 1000) / 2]


ERRORS = st.one_of(st.sampled_from([*TARGETS, 0.0]), st.floats(-12, 6).map(lambda x: 10**x))


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    form=st.sampled_from(["coco", "ioh"]),
    minimum=st.sampled_from([0.0, 79.48, -1000.0]),
    searches=st.dictionaries(
        st.integers(1, 120), st.dictionaries(st.integers(1, 1000), ERRORS), min_size=1, max_size=3
    ),
)
def test_importing_an_export_gives_the_same_first_hits(tmp_path_factory, form, minimum, searches):
    histories = {}
    for number, rows in searches.items():
        values = np.unique(minimum + np.array([*rows.values()]))[::-1]
        histories[number] = sorted(rows)[: len(values)], values
    folder = tmp_path_factory.mktemp("round")
    done = finished(to_frame([bbob_shard(histories, minimum=minimum)]))
    write(data_sets_of(done, print, only_bbob=True), WRITERS[form], folder / "out")
    store(read_data_sets(folder / "out", print), ResultsFolder(folder, print), replace=False)
    expected = {
        ((number - 1) % 24 + 1, 2, (number - 1) // 24 + 1): [first_hits(values, minimum, trials)]
        for number, (trials, values) in histories.items()
    }
    np.testing.assert_equal(stored_hits(folder), expected)


def test_each_variant_is_a_data_set_and_a_repeated_search_counts_once(globopt_command):
    options = [{"solver.r": 4}, {"solver.r": 5}, {"solver.r": 5, "p": 2}, {"solver": "my/own's"}]
    save(*(bbob_shard(FALLING, settings=each) for each in options))
    save(bbob_shard(FALLING, settings={"solver.r": 4}, trials=50))
    save(bbob_shard(FALLING, settings={"solver.r": 4}, trials=70, dimension=3))
    ended = globopt_command("export coco out")
    assert "This leaves out 1: agp on BBOB 2-D" in ended.err
    names = sorted(path.name for path in Path("out").iterdir())
    assert names == ["agp_r_4", "agp_r_5", "agp_r_5_p_2", "my_own_s"]
    (data_set,) = read_data_sets(Path("out/agp_r_4"), print)
    assert data_set.algorithm == "agp r=4"
    assert [(log.dimension, log.evaluations) for log in data_set.logs] == [(2, 1000), (3, 70)]


def test_one_function_keeps_its_number(globopt_command):
    save(bbob_shard({3: FALLING[1]}, settings={"problem.only": 17}))
    globopt_command("export coco out")
    (log,) = read_data_sets(Path("out"), print)[0].logs
    assert (log.function, log.instance) == (17, 3)


@pytest.mark.parametrize("other", [{"modify.noise": 0.1}, {"problem": "gkls"}], ids=str)
def test_nothing_else_passes_for_bbob(globopt_command, other):
    iohinspector = pytest.importorskip("iohinspector")
    save(bbob_shard(FALLING), bbob_shard({1: FALLING[1], 2: FALLING[1]}, settings=other))
    ended = globopt_command("export coco coco")
    assert "`export ioh` writes them" in ended.err
    assert "agp: 1 search in" in ended.out
    globopt_command("export ioh ioh")
    manager = iohinspector.DataManager()
    manager.add_folder("ioh")
    runs = manager.overview.sort("function_id")
    assert runs["suite"].to_list() == ["BBOB", "globopt", "globopt"]
    assert [number > 1000 for number in runs["function_id"]] == [False, True, True]
    assert "the suite 'globopt'" in globopt_command("import ioh", status=2).err


def test_a_coarse_target_and_a_missing_history_are_told(globopt_command):
    target = {"target": "value", "target.absolute": 1.0, "target.relative": 0.0}
    coarse, old = bbob_shard(FALLING, settings=target), bbob_shard(FALLING, dimension=3)
    coarse.results[0] = replace(coarse.results[0], stop="target", solved=True)
    old.results[0] = replace(old.results[0], history=None)
    save(old)
    assert "history=true" in globopt_command("export ioh out", status=2).err
    assert not Path("out").exists()
    save(coarse)
    assert (
        "count the finer ones as failures: agp on BBOB 2-D" in globopt_command("export ioh out").err
    )


def test_filters_and_no_file_is_replaced(globopt_command):
    save(bbob_shard(FALLING), bbob_shard(FALLING, settings={"solver": "direct"}))
    globopt_command("export coco out solver=direct problem=bbob")
    Path("out/direct/bbobexp_f1.info").write_text("mine")
    assert "out/direct is there already" in globopt_command("export coco out", status=2).err
    assert [path.name for path in Path("out").iterdir()] == ["direct"]
    assert Path("out/direct/bbobexp_f1.info").read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("out", "Write export coco|ioh FOLDER"),
        ("cocoa out", "Did you mean coco?"),
        ("coco out results_dir=none", "No runs are stored"),
        ("coco out solver=agq", "Choose from: agp."),
        ("coco out --force", "replaces nothing"),
        ("coco file", "Cannot write to file"),
    ],
)
def test_a_wrong_command(globopt_command, words, advice):
    save(bbob_shard(FALLING))
    Path("file").touch()
    assert advice in globopt_command(f"export {words}", status=2).err
