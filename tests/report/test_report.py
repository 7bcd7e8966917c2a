import csv
import html
import io
import os
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import pairwise

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from globopt.report.benchmark import write_report
from globopt.report.table import Table
from globopt.store.records import Failure
from tests.support.stored import frame_of, shard

AWKWARD = r"=1+1 a|b <i> _x_ 50% $\frac$ & #1 {} ~^ [l](u) *Тест*"
NAMES = st.text(r"ab1 |<>_%=*`[]()!&#;$~\-+@:'\"Ж", min_size=1).filter(str.strip)


def markdown_cells(text):
    """The text of each table cell, as a real parser reads it. Markup would go missing."""
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(text)
    return [
        "".join(child.content for child in token.children if child.type == "text")
        for before, token in pairwise(tokens)
        if before.type in ("td_open", "th_open")
    ]


def report_on(folder, *shards):
    return write_report(frame_of(*shards), folder, "the command", []).path.read_text("utf-8")


@pytest.fixture(scope="module")
def awkward_report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a report")
    runs = [
        shard(p, [40 // p, 80 // p], title=AWKWARD, unsolved=[p], settings={"solver.tag": tag})
        for p in (1, 2, 4)
        for tag in ("_a", AWKWARD)
    ]
    report_on(folder, *runs)
    return folder


@given(NAMES)
def test_any_name_stays_text_in_markdown(name):
    cells = markdown_cells(Table("t", "", [name, "b"], [[name, name]]).markdown())
    shown = " ".join(name.split())
    assert cells == [shown, "b", shown, shown]


@given(NAMES)
def test_any_name_stays_text_in_csv(name):
    text = Table("t", "", ["a", "b"], [[name, "b"]]).csv().removeprefix("\ufeff")
    cell, _ = list(csv.reader(io.StringIO(text)))[1]
    assert cell in (name, f"'{name}")
    assert not cell.lstrip().startswith(("=", "@"))


def test_a_negative_number_stays_a_number_in_csv():
    assert Table("t", "", ["a"], [["-1.0"], ["-1+1"]]).csv().split() == ["a", "-1.0", "'-1+1"]


def test_an_awkward_name_survives_a_whole_report(awkward_report):
    assert AWKWARD in markdown_cells((awkward_report / "report.md").read_text("utf-8"))
    assert set(pd.read_csv(awkward_report / "means.csv")["class"]) == {f"'{AWKWARD}"}


def test_every_table_typesets(awkward_report, tmp_path):
    if not shutil.which("pdflatex") and not os.environ.get("CI"):
        pytest.skip("pdflatex is not installed")
    tables = "".join(path.read_text("utf-8") for path in awkward_report.glob("*.tex"))
    assert tables.count(r"\caption") == 10
    preamble = r"\documentclass{article}\usepackage[T2A]{fontenc}\usepackage{booktabs,graphicx}"
    labels = re.findall(r"\\label\{(.*)\}", tables)
    assert len(set(labels)) == tables.count(r"\caption")
    wide = [[f"row {k}", *["1.23 [1.01, 1.45] †"] * 20, "x" * 200] for k in range(60)]
    tables += Table(
        "wide", "Wide and long, ε ≥ \N{MINUS SIGN}10⁻⁵ xₙ", ["A long heading"] * 22, wide
    ).latex()
    labels.append("tab:wide")
    tables += Table("Таблица_1", "", ["a"], [["b"]]).latex(AWKWARD)
    document = f"{preamble}\\begin{{document}}\n{tables}\\end{{document}}"
    (tmp_path / "all.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace", input="")
    if "t2aenc.def' not found" in done.stdout and not os.environ.get("CI"):
        pytest.skip("LaTeX has no Cyrillic support")
    assert done.returncode == 0, done.stdout[-1500:]
    assert not re.findall(r"Overfull.*|Float too large.*", done.stdout)
    numbered = re.findall(
        r"\\newlabel\{(.*?)\}\{\{(\d+)\}", (tmp_path / "all.aux").read_text("latin-1")
    )
    assert numbered[:-1] == [(label, str(number)) for number, label in enumerate(labels, start=1)]


def test_a_continued_table_loses_no_cell_and_repeats_the_names_of_its_rows():
    rows = [[f"row{k}", *(f"cell{k}x{j}y" for j in range(30))] for k in range(70)]
    text = Table("t", "", ["name", *"h" * 30], rows).latex()
    assert sorted(re.findall(r"cell\w+", text)) == sorted(c for row in rows for c in row[1:])
    lines = [line for line in text.splitlines() if "cell" in line]
    assert all(line.startswith("row") and len(line) < 140 for line in lines)


@given(NAMES, NAMES)
def test_tables_of_different_reports_have_different_labels(one, other):
    table = Table("ranking", "", ["a"], [["b"]])
    assert (table.latex(one) == table.latex(other)) == (one == other)
    assert re.search(r"\\label\{tab:[\w.-]+:ranking\}", table.latex(one), re.ASCII)


def test_a_lone_panels_title_is_in_its_caption(tmp_path):
    runs = [shard(1, [4, 8], title=AWKWARD)]
    page = MarkdownIt().render(report_on(tmp_path, *runs))
    assert f"against trials ({html.escape(AWKWARD)})." in page


def test_every_file_is_linked_and_of_its_kind(awkward_report):
    links = re.findall(r"\]\((\w+\.\w+)\)", (awkward_report / "report.md").read_text("utf-8"))
    assert {*links, "report.md"} == {path.name for path in awkward_report.iterdir()}
    for plot in ("speedup", "solved"):
        assert (awkward_report / f"{plot}.png").read_bytes().startswith(b"\x89PNG")
        assert (awkward_report / f"{plot}.pdf").read_bytes().startswith(b"%PDF")


def test_p_runs_down_and_the_classes_across(tmp_path):
    def runs(title, *iterations):
        fields = {"title": title, "settings": {"problem": title}}
        return [shard(2**k, [count] * 2, **fields) for k, count in enumerate(iterations)]

    text = report_on(tmp_path, *runs("A", 40, 20, 8), *runs("B", 30, 10))
    assert (
        "| p | Time | A | B |\n"
        "| ---: | --- | ---: | ---: |\n"
        "| 2 | measured | 2.00 | 3.00 |\n"
        "| 4 | modelled | 5.00 | — |\n"
    ) in text
    assert "| A | 4 | 2 of 2 | 32 | 8 | 0.160 | measured on 2 cores, shared | 0.0800 |" in text
    efficiency = pd.read_csv(tmp_path / "efficiency.csv").efficiency
    assert list(efficiency) == pytest.approx([1, 1.25, 1.5])


def test_unsolved_and_missing_problems_are_marked(tmp_path):
    runs = shard(1, [10, 1000, 10], unsolved=[2]), shard(2, [5] * 3), shard(4, [2, None, 2])
    text = report_on(tmp_path, *runs)
    assert "| 2 of 3 | > 340 (1) |" in text
    assert re.search(r"\| 2 \| 68\.00 \[.*\] † \|", text)
    assert "| 4 | 5.00 (n = 2) |" in text
    assert "cover 2 to 3 of its 3 problems" in text


def test_a_solver_that_ends_before_its_budget_is_named(globopt_command):
    sweep = "-m solver=agp,direct problem=gkls_2_hard problem.count=3 cost=none target=value"
    assert "own rule" not in globopt_command(f"{sweep} budget=20").text
    ended = globopt_command(f"{sweep} solver.eps=0.4")
    assert "own rule, before the target and the budget: 3 of agp" in ended.text


def test_a_missing_baseline_is_said(tmp_path):
    text = report_on(tmp_path, shard(2, [5, 6]))
    assert "no run with p = 1" in text
    assert "## Speedup" not in text


def test_failures_alone_make_a_report_and_leave_no_file_once_mended(tmp_path):
    failure = Failure(1, "2026-01-01T00:00:00+00:00", "Error: two\nlines")
    assert "| Error: two lines |" in report_on(
        tmp_path, replace(shard(1, [None]), failures=[failure])
    )
    (tmp_path / "mine.csv").touch()
    report_on(tmp_path, shard(1, [5]))
    assert not (tmp_path / "failures.csv").exists()
    assert (tmp_path / "mine.csv").exists()
