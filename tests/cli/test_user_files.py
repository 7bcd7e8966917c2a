"""Odd spaces and vast sizes, by every route that reads a YAML or CSV file."""

import shutil
from pathlib import Path

import pytest
import yaml

from globopt.errors import InputError
from globopt.experiments.loading import load_experiment
from globopt.yaml_files import read_yaml_text
from tests.support.paths import EXAMPLE

CONFIG = """\
# @package _global_
defaults:
  - config
  - override problem: gkls_3_hard
  - _self_
solver: {r: 4.5, eps: 0.02}
reports_dir: "my reports"
budget: 500 # trials
"""
ODD = [
    *((" ", space) for space in "\u00a0\u2007\u202f\u3000"),
    *((":", f"{mark}:") for mark in "\u200b\u00ad\ufeff\u200e"),
]
LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(30))
VAST = {
    "bytes": ("- 1\n" * 300_000, "limit of 1 MB"),
    "aliases": (LAUGHS, "limit of 100,000 values"),
    "merges": (
        LAUGHS.replace("[1, 1]", "{k: 1}").replace("[*", "{<<: [*").replace("]", "]}"),
        "limit",
    ),
    "cycle": ("a: &a [*a]\n", "limit"),
    "depth": ("a: " + "[" * 1001 + "]" * 1001, "40 levels"),
    "chain": (
        "a0: &a0 1\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}]\n" for k in range(99)),
        "levels",
    ),
}


def composed(globopt_command, text):
    Path("mine.yaml").write_text(text, encoding="utf-8")
    return yaml.safe_load(globopt_command("-cd . -cn mine --cfg job").out)


def test_odd_spaces_in_a_config(globopt_command):
    odd = CONFIG.replace(" ", "\u00a0").replace(":", "\u200b:")
    assert composed(globopt_command, odd) == composed(globopt_command, CONFIG)


@pytest.mark.parametrize(
    ("text", "is_kept"),
    [
        ('a: "my_reports"', True),
        ('a:_"my_reports"', False),
        ("a: my_reports", False),
        ("a: 'agp_'", False),
        ("a: '2,_4'", False),
        ("a: 'p=2_seed=1'", False),
    ],
)
def test_odd_spaces_are_kept_only_between_quoted_words(tmp_path, text, is_kept):
    (tmp_path / "a.yaml").write_text(text.replace("_", "\u00a0"), encoding="utf-8")
    expected = text.replace("_", "\u00a0" if is_kept else " ")
    assert read_yaml_text(tmp_path / "a.yaml", pytest.fail) == expected


@pytest.mark.parametrize(("old", "new"), ODD)
def test_odd_spaces_in_an_experiment(tmp_path, old, new):
    folder = shutil.copytree(EXAMPLE, tmp_path / "paper")
    for path in (folder / "experiment.yaml", folder / "published" / "table_1.csv"):
        text = path.read_text("utf-8").replace(old, new)
        path.write_text(text.replace(",", f",{new[0]}") if path.suffix == ".csv" else text, "utf-8")
    ours, clean = (
        load_experiment(str(folder), pytest.fail),
        load_experiment(str(EXAMPLE), pytest.fail),
    )
    assert (ours.config, ours.printed) == (clean.config, clean.printed)


@pytest.mark.parametrize("kind", VAST)
def test_the_limits_of_a_yaml_file(tmp_path, kind):
    text, message = VAST[kind]
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_yaml_text(tmp_path / "a.yaml", pytest.fail)


@pytest.mark.parametrize("kind", ["bytes", "aliases"])
@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("mine/vast.yaml", "-cd mine -cn vast"),
        ("mine/solver/vast.yml", "-cd mine solver=vast"),
        ("mine/solver/vast.yaml", "hydra.searchpath=[file://{here}/mine] solver=vast"),
        ("mine/experiment.yaml", "experiment=./mine"),
    ],
)
def test_a_vast_yaml_file_is_refused_by_its_limit(globopt_command, file, words, kind):
    text, message = VAST[kind]
    Path(file).parent.mkdir(parents=True)
    Path(file).write_text(text)
    (error,) = globopt_command(words.format(here=Path.cwd()), status=2).err.splitlines()
    assert message in error
    assert file in error


def test_a_vast_file_that_is_not_used_is_no_obstacle(globopt_command):
    Path("data.yaml").write_text(VAST["bytes"][0])
    Path("laughs.yaml").write_text(LAUGHS)
    assert composed(globopt_command, CONFIG)["budget"] == 500


def test_a_vast_table_is_refused_by_its_limit(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "paper")
    with (folder / "published" / "table_1.csv").open("ab") as table:
        table.truncate(50_000_000)
    with pytest.raises(InputError, match=r"table_1\.csv is larger than the limit of 1 MB"):
        load_experiment(str(folder), pytest.fail)
