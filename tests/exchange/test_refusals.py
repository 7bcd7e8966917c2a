"""A data set that is damaged, too large or of another kind is refused, and nothing is stored."""

import gzip
import io
import re
import shutil
import tarfile
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from globopt.errors import InputError
from globopt.exchange.importing import read_data_sets
from globopt.exchange.sources import MOST_FILE_BYTES
from tests.support.exchange import search

INFO, DAT = "bbobexp_f8.info", "data_f8/bbobexp_f8_DIM3.dat"
JSON, IOH_DAT = "IOHprofiler_f8_Rosenbrock.json", "data_f8_Rosenbrock/IOHprofiler_f8_DIM3.dat"


@pytest.fixture
def refusal(globopt_command):
    def of(path):
        message = globopt_command(f"import {path}", status=2).err
        assert not Path("results").exists()
        assert message.count("\n") == 1
        assert len(message) < 350
        return message

    return of


def changed(pattern, replacement):
    return lambda content: re.sub(pattern, replacement, content, count=1, flags=re.M)


def without_last_rows(content):
    return b"\n".join(content.splitlines()[:-12])


ANY_FILE = [
    (lambda content: content[: len(content) // 3], "whole copy"),
    (lambda content: b"", "whole copy"),
    (lambda content: bytes(range(256)) * 40, "is not text"),
    (lambda content: b"<html>Not found</html>", "line 1,"),
    (lambda content: content + b"\n" + b"7" * 2_000_000, "line"),
]
DAMAGE = [
    *((name, *each) for name in (INFO, DAT, JSON, IOH_DAT) for each in ANY_FILE),
    (DAT, without_last_rows, "short of the value"),
    (DAT, lambda content: content[:-60], "whole row"),
    (DAT, changed(rb"^1 0 \S+", b"1 0 nan"), "line 2, has 'nan' in place of a value"),
    (DAT, changed(rb"^1 0 \S+", b"1 0 -3"), "below the minimum"),
    (DAT, changed(rb"^1 ", b"5000 "), "line 3, goes back from trial 5,000"),
    (DAT, changed(rb"^1 ", b"0 "), "count '0'"),
    (DAT, changed(rb"^1 ", b"1.5 "), "count '1.5'"),
    (DAT, changed(rb"^600 ", b"99999999999999 "), "count '99999999999999'"),
    (DAT, changed(rb"^1 0", b"1 4"), "constraints"),
    (DAT.replace(".dat", ".tdat"), lambda content: content[:2000].rpartition(b"\n")[0], "lists 4"),
    (INFO, changed(rb"1:600", b"1:" + b"9" * 5000), "instance:evaluations|value"),
    (INFO, changed(rb"DIM = 2", b"DIM = 99999"), "dimension"),
    (INFO, changed(rb"funcId = 8", b"funcId = 108"), "function 108"),
    (INFO, changed(rb"^data_f8", b"../data_f8"), "outside the data set"),
    (INFO, changed(rb"^data_f8", b"/data_f8"), "outside the data set"),
    (INFO, changed(rb"^data_f8", b"C:/data_f8"), "outside the data set"),
    (INFO, changed(rb"^data_f8", b"data_f9"), "which is missing"),
    (INFO, changed(rb"^suite = 'bbob'", b'maximization = "F"'), "old format"),
    (IOH_DAT, without_last_rows, "lacks the best trial"),
    (IOH_DAT, changed(rb"^1 \S+", b"1 nan"), "in place of a value"),
    (IOH_DAT, changed(rb"^1 ", b"700 "), "goes back"),
    (IOH_DAT, changed(rb"^600 ", b"700 "), "in a search of 600"),
    (JSON, changed(rb'"path": "', b'"path": "../'), "outside the data set"),
    (JSON, changed(rb'"path": "', b'"path": "x'), "which is missing"),
    (JSON, changed(rb'"evals": 600', b'"evals": 1' + b"0" * 5000), "count"),
    (JSON, changed(rb'"runs"', b'"walks"'), "lacks a part"),
    (JSON, lambda content: b"[" * 100_000, "lacks a part"),
    (JSON, changed(rb"unknown_suite", b"CEC2022"), "suite 'CEC2022'"),
]


@pytest.mark.parametrize(("name", "damage", "words"), DAMAGE)
def test_a_damaged_file_is_named(refusal, by_coco, by_ioh, name, damage, words):
    shutil.copytree((by_ioh if "IOH" in name else by_coco).folder, "data")
    path = Path("data", name)
    path.write_bytes(damage(path.read_bytes()))
    message = refusal("data")
    assert str(path) in message
    assert words in message


@pytest.mark.parametrize("name", ["noisy", "biobj", "constrained", "mixint", "largescale"])
def test_another_suite_of_coco(refusal, name):
    cocoex = pytest.importorskip("cocoex")
    suite = cocoex.Suite(f"bbob-{name}", "instances: 1", "function_indices: 1 dimension_indices: 1")
    observer = cocoex.Observer(f"bbob-{name}", "result_folder: other")
    problem = suite.get_problem(0, observer)
    problem(problem.initial_solution)
    problem.free()
    assert f"the suite 'bbob-{name}'" in refusal("exdata")


@pytest.mark.parametrize(
    ("kind", "trigger", "words"),
    [("PBO", 1, "maximise"), ("SBOX", 1, "another function"), ("BBOB", 50, "ON_IMPROVEMENT")],
)
def test_another_suite_of_ioh_or_a_log_that_misses_improvements(refusal, kind, trigger, words):
    ioh = pytest.importorskip("ioh")
    triggers = [ioh.logger.trigger.Each(trigger)]
    logger = ioh.logger.Analyzer(triggers, root=".", folder_name="other")
    problem = ioh.get_problem(8, 1, 2, getattr(ioh.ProblemClass, kind))
    problem.attach_logger(logger)
    problem([0, 1]) if kind == "PBO" else search(problem, 2, 0)
    problem.reset()
    logger.close()
    assert words in refusal("other")


@pytest.mark.parametrize("kind", ["zip", "gztar", "xztar"])
@pytest.mark.parametrize(
    "damage", [lambda b: b[:-9], lambda b: b[:900] + b"?!" + b[902:], lambda b: b"?"]
)
def test_a_damaged_archive(refusal, by_coco, kind, damage):
    path = Path(shutil.make_archive("data", kind, by_coco.folder))
    content = path.read_bytes()
    if kind == "zip":  # a member that is not read is not checked
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in (DAT, INFO):
                archive.write(by_coco.folder / name, name)
        content = path.read_bytes()
    path.write_bytes(damage(content))
    assert refusal(path.name).startswith(f"Error: {path.name}")


def test_a_huge_file_is_refused_unread(refusal, by_coco):
    shutil.copytree(by_coco.folder, "data")
    with Path("data", DAT).open("r+b") as file:
        file.truncate(MOST_FILE_BYTES + 1)
    assert f"{DAT} is over the limit of 50 MB" in refusal("data")


@pytest.mark.parametrize(
    ("kind", "words"), [(tarfile.REGTYPE, "unpacks to over"), (tarfile.XHDTYPE, "is damaged")]
)
def test_a_tar_bomb(refusal, kind, words):
    member = tarfile.TarInfo("notes.txt")
    member.size, member.type = 10**9, kind
    Path("bomb.tgz").write_bytes(gzip.compress(member.tobuf()) + gzip.compress(bytes(10**6)) * 1000)
    assert f"bomb.tgz {words}" in refusal("bomb.tgz")


def test_a_zip_bomb(refusal):
    with zipfile.ZipFile("bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(10):
            archive.writestr(f"{number}.info", bytes(b" " * 10**7))
    assert "bomb.zip unpacks to over" in refusal("bomb.zip")
    with zipfile.ZipFile("bomb.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("1.info", " ")
    assert "bomb.zip is packed by an unusual method" in refusal("bomb.zip")


def test_paths_that_leave(refusal, by_coco):
    with tarfile.open("data.tgz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("../beside.info"), io.BytesIO())
    assert "a path that leaves it" in refusal("data.tgz")
    shutil.copytree(by_coco.folder, "data")
    Path("data", DAT).unlink()
    Path("data", DAT).symlink_to(by_coco.folder / DAT)
    assert "a link that leaves the folder" in refusal("data")


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("", "Write import FOLDER"),
        ("a b", "Write import FOLDER"),
        ("nowhere", "no folder or archive nowhere"),
        ("empty", "holds no searches"),
        ("notes.txt", "give the folder"),
        ("empty p=2", "takes only name and results_dir"),
    ],
)
def test_a_wrong_command(refusal, words, advice):
    Path("empty").mkdir()
    Path("notes.txt").touch()
    assert advice in refusal(words)


@settings(max_examples=120, derandomize=True, deadline=None)
@given(
    name=st.sampled_from([INFO, DAT, JSON, IOH_DAT]),
    place=st.floats(0, 1),
    removed=st.integers(0, 40),
    added=st.text("0123456789 \n,:|%=.-e\"'[]{}naif²\0", max_size=6),
)
def test_no_edit_gives_a_traceback(tmp_path_factory, by_coco, by_ioh, name, place, removed, added):
    folder = tmp_path_factory.mktemp("edited") / "data"
    source = (by_ioh if "IOH" in name else by_coco).folder
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns("*f1*"))
    text = (folder / name).read_text()
    start = int(place * len(text))
    (folder / name).write_text(text[:start] + added + text[start + removed :], encoding="utf-8")
    with suppress(InputError):
        for log in (log for each in read_data_sets(folder, print) for log in each.logs):
            assert (log.trials[1:] > log.trials[:-1]).all()
            assert (log.errors[1:] < log.errors[:-1]).all()
            assert log.trials.max(initial=1) <= log.evaluations
