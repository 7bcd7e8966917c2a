"""The examples in the docs run as they stand."""

import re
from pathlib import Path

import pytest

from tests.support.commands import SMALL
from tests.support.paths import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples(page, globopt_command):
    globopt_command(SMALL)
    for example in blocks(page, "python"):
        exec(example, {"__name__": "example"})


@pytest.mark.slow
def test_commands_compose(globopt_command):
    Path("mine").mkdir()
    Path("mine/study.yaml").write_text(blocks(CHECKOUT / "docs/running.md", "yaml")[0])
    text = "".join(page.read_text("utf-8") for page in PAGES)
    commands = [
        c
        for c in re.findall(r"python run\.py ([^#`\n]*=[^#`\n]*|-m[^#`\n]*)", text)
        if "KEY" not in c and not c.startswith(("report", "solve "))
    ]
    assert len(commands) > 5
    for command in commands:
        command = command.replace("docs/", f"{CHECKOUT}/docs/")
        assert "solver:" in globopt_command(f"{command} --cfg job").out


def test_solve_commands(globopt_command):
    text = "".join(block for page in PAGES for block in blocks(page, "sh"))
    commands = re.findall(r"python run\.py (solve (?!FORMULA)[^#\n]*)", text)
    assert len(commands) > 2
    for command in commands:
        assert globopt_command(command.replace("docs/", f"{CHECKOUT}/docs/")).out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        linked = page.parent / file if file else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
