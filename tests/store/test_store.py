import gzip
import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import globopt
from globopt.store.folder import ResultsFolder
from globopt.store.records import FORMAT, DamagedFileError, Failure, decode, encode
from tests.support.paths import EXAMPLE
from tests.support.stored import frame_of, shard

SAMPLES = Path(__file__).parent / "samples"


def store(folder, *shards):
    results = ResultsFolder(folder, pytest.fail)
    results.prepare()
    for each in shards:
        with results.writer(each.run, each.provenance) as writer:
            for record in [*each.results, *each.failures]:
                writer.add(record)
    return sorted(folder.glob("runs/*.json"))


def test_there_is_a_sample_of_every_format():
    names = sorted(path.name for path in SAMPLES.iterdir())
    assert names == [f"format_{number}" for number in range(1, FORMAT + 1)]


@pytest.mark.parametrize("sample", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_the_sample_of_a_format_opens_whole(sample):
    frame = globopt.load_results(sample, everything=True)
    stored = [json.loads(path.read_text()) for path in sample.glob("runs/*.json")]
    assert len(frame) == sum(len(file["results"]) + len(file["failures"]) for file in stored) > 20
    for file in stored:
        settings = file["run"]["settings"]
        rows = frame[frame.settings == json.dumps(settings)]
        for record in [*file["results"], *file["failures"]]:
            row = rows.set_index("instance", drop=False).loc[record["instance"]]
            given = {k: v for k, v in (settings | record).items() if v is not None}
            assert {key: row[key] for key in given} == given | {"finished": row.finished}
            assert row.finished.isoformat(timespec="microseconds") == record["finished"]
            assert (row.machine, row.cores) == ("sample", file["provenance"]["cores"])
    assert set(frame.timing) == {"measured", "modelled"}


def test_the_sample_of_format_1_is_reported(globopt_command):
    ended = globopt_command(f"report 'results_dir={SAMPLES / 'format_1'}' 'experiment={EXAMPLE}'")
    assert "| 4 | modelled |" in ended.text
    assert "Our intervals hold" in Path("reports/my_paper-quick/report.md").read_text("utf-8")
    assert "ArithmeticError" in ended.text


def test_runs_with_very_many_options_load_and_report_without_a_warning(tmp_path, globopt_command):
    options = {f"solver.option_{number}": [number, 0.5, True][number % 3] for number in range(300)}
    store(tmp_path, *(shard(p, [10, 20], settings=options) for p in (1, 2)))
    assert len(globopt.load_results(tmp_path)) == 4
    assert "| 2 | measured |" in globopt_command(f"report results_dir={tmp_path}").text


@given(st.data())
def test_no_change_to_a_file_goes_unnoticed(data):
    original = shard(2, [10, 20])
    content = bytearray(encode(original))
    start = data.draw(st.integers(len(b'{"format": 1,'), len(content) - 1))
    content[start : start + data.draw(st.integers(0, 50))] = data.draw(st.binary(max_size=3))
    try:
        read = decode(bytes(content))
    except DamagedFileError:
        return
    assert read == original


@pytest.mark.parametrize("content", [b"", b"[]", b"{}", b"null", b'{"format": "1"}', b"[" * 10**5])
def test_other_content_is_damage(content):
    with pytest.raises(DamagedFileError):
        decode(content)


def test_loading_names_a_damaged_file_and_leaves_it(tmp_path):
    first, _ = store(tmp_path, shard(1, [10]), shard(2, [5]))
    first.write_bytes(first.read_bytes()[:100])
    with pytest.warns(UserWarning, match=first.name):
        assert list(globopt.load_results(tmp_path).p) == [2]
    assert first.exists()


def test_a_gzipped_file_opens_and_any_cut_of_it_is_damage(tmp_path):
    (path,) = store(tmp_path, shard(1, [10, 20]))
    packed = gzip.compress(path.read_bytes())
    path.rename(f"{path}.gz").write_bytes(packed)
    assert list(globopt.load_results(tmp_path).trials) == [10, 20]
    for end in range(len(packed)):
        with pytest.raises(DamagedFileError):
            decode(packed[:end])


def test_a_newer_format_is_named_and_never_set_aside(tmp_path):
    (path,) = store(tmp_path, shard(1, [10]))
    path.write_text(json.dumps({"format": FORMAT + 1}))
    notices = []
    assert not list(ResultsFolder(tmp_path, notices.append).shards(set_aside=True))
    assert "needs a newer globopt" in notices[0]
    assert path.exists()


def test_strangers_in_the_folder_are_ignored(tmp_path):
    (path,) = store(tmp_path, shard(1, [10]))
    for name in ("notes.json", f"._{path.name}", ".0123.tmp"):
        (path.parent / name).write_text("?")
    assert len(globopt.load_results(tmp_path)) == 1


def test_an_empty_folder_gives_an_empty_frame_and_a_missing_one_an_error(tmp_path):
    assert {"solver", "p", "seconds", "timing"} <= set(globopt.load_results(tmp_path).columns)
    with pytest.raises(ValueError, match="no results folder"):
        globopt.load_results(tmp_path / "typo")


def test_a_problem_computed_twice_counts_once_and_keeps_its_first_figures():
    frame = frame_of(shard(1, [11, 21, 31], day=2), shard(1, [10, 20, None]))
    assert list(frame.iterations) == [10, 20, 31]


def test_old_code_is_superseded_whole(tmp_path):
    store(tmp_path, shard(1, [10, 20]), shard(1, [11, None], code="b", day=2))
    with pytest.warns(UserWarning, match="2 problems against 1"):
        assert list(globopt.load_results(tmp_path).iterations) == [11]
    everything = globopt.load_results(tmp_path, everything=True)
    assert sorted(everything.status) == ["current", "superseded", "superseded"]


def test_a_failure_gives_way_to_a_result_and_spoils_no_type(tmp_path):
    failures = [Failure(number, "2026-01-05T00:00:00+00:00", "Error") for number in (1, 2)]
    store(tmp_path, replace(shard(1, [10, None]), failures=failures))
    assert list(globopt.load_results(tmp_path, everything=True).status) == ["current", "failed"]
    frame = globopt.load_results(tmp_path)
    assert (len(frame), frame.trials.dtype.kind, frame.solved.dtype.kind) == (1, "i", "b")


@pytest.mark.parametrize(("timing", "share"), [("measured", 1), ("emulated", 1), ("modelled", 0.5)])
def test_seconds_is_the_time_that_timing_names(timing, share):
    row = frame_of(shard(4, [10], timing=timing)).iloc[0]
    assert row.seconds / row.wall_seconds == share


def test_the_first_calibration_of_a_machine_stands(tmp_path):
    folder = ResultsFolder(tmp_path, pytest.fail)

    def overtaken():
        folder.burn_rate("one", "cpu", lambda: 100.0)
        return 200.0

    assert folder.burn_rate("one", "cpu", overtaken) == 100
    assert folder.burn_rate("two", "cpu", lambda: 300.0) == 300


def test_a_damaged_calibration_is_named_and_made_again(tmp_path):
    notices = []
    folder = ResultsFolder(tmp_path, notices.append)
    folder.burn_rate("one", "cpu", lambda: 100.0)
    (path,) = tmp_path.glob("calibration/*.json")
    path.write_text('{"burn_rate": NaN}')
    assert folder.burn_rate("one", "cpu", lambda: 200.0) == 200
    assert path.name in notices[0]
