"""The page in a real Chromium. GLOBOPT_SCREENSHOTS names a folder to leave pictures in."""

import os
import re
import shlex
import shutil
import socket
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.commands import PATIENCE, SMALL, run, started, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("web")]  # one server serves them all

expect.set_options(timeout=PATIENCE * 1000)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("web"), free_port()
    assert run(f"-m {SMALL} p=2 'results_dir=my runs'", folder).status == 0
    with started(f"web --port {port} 'results_dir=my runs'", folder) as process:
        wait_until(lambda: is_listening(port) or process.poll() is not None)
        yield process, port


@pytest.fixture
def page(server):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("no Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page, hosts = browser.new_page(viewport={"width": 1400, "height": 1500}), set()
        page.set_default_timeout(PATIENCE * 1000)
        page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        page.goto(f"http://127.0.0.1:{server[1]}")
        expect(page.get_by_role("button", name="Solve")).to_be_visible()
        yield page
        expect(page.get_by_test_id("stException")).to_have_count(0)
        assert hosts - {None} == {"127.0.0.1"}  # no telemetry, and nothing fetched
        browser.close()


def settle(page):
    page.wait_for_timeout(400)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def fill(page, label, text):
    field = page.get_by_role("textbox", name=label, exact=True)
    field.fill(text)
    field.press("Enter")
    settle(page)


def photograph(page, name):
    if folder := os.environ.get("GLOBOPT_SCREENSHOTS"):
        page.wait_for_timeout(1500)
        page.screenshot(path=Path(folder, f"{name}.png"))


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server[0].pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_solving_and_the_command_that_repeats_it(page, globopt_command):
    page.get_by_role("button", name="Solve").click()
    expect(page.get_by_text("Boxes that hold every global optimum: 5")).to_be_visible()
    expect(page.locator("[data-testid=stImage] img:visible")).to_have_count(3)
    photograph(page, "solve")

    fill(page, "Formula", "3 − (a − 1)² − b²")
    fill(page, "b from", "pi/4")
    page.get_by_text("Maximise").click()
    page.get_by_text("annealing options").click()
    fill(page, "cycles", "7")
    page.get_by_role("button", name="Solve").click()
    command = page.locator("code", has_text="cycles=7")
    expect(command).to_contain_text("--maximize")
    out = globopt_command(shlex.join(shlex.split(command.inner_text())[2:])).out
    value, trials = (re.search(rf"{word} +([\d.,]*\d)", out)[1] for word in ("Maximum", "Trials"))
    row = page.get_by_test_id("stTable").locator("tr", has_text="annealing")
    expect(row).to_contain_text(value)
    expect(row).to_contain_text(trials)
    assert float(value) == pytest.approx(3 - (3.14159265 / 4) ** 2)


@pytest.mark.slow
def test_mistakes_stand_beside_their_fields(page):
    def is_just_below(label, words):
        field = page.get_by_role("textbox", name=label, exact=True).bounding_box()
        alert = page.get_by_test_id("stAlert").filter(has_text=words)
        expect(alert).to_be_visible()
        return 0 < alert.bounding_box()["y"] - field["y"] < 90

    fill(page, "x2 to", "-9")
    assert is_just_below("x2 to", "bounds of x2 are reversed")
    fill(page, "budget", "1e9")
    assert is_just_below("budget", "at most 1,000,000")
    page.get_by_text("annealing options").click()
    fill(page, "cooling", "1,5")
    assert is_just_below("cooling", "less than 1")
    photograph(page, "mistakes")
    fill(page, "Formula", "<b>*x*</b>")
    assert is_just_below("Formula", "'<b>*x*</b>'")
    page.get_by_role("button", name="Solve").click()
    expect(page.get_by_text("Mend the fields")).to_be_visible()


@pytest.mark.slow
def test_browsing_reports_and_runs(page, tmp_path_factory):
    plots = list(tmp_path_factory.getbasetemp().glob("web[0-9]/reports/*/*.png"))
    assert len(plots) >= 2
    page.get_by_role("tab", name="Results").click()
    page.get_by_role("combobox", name="Report").click()
    page.get_by_role("option").first.click()
    expect(page.get_by_text("Benchmark of agp on GKLS 2-D Simple")).to_be_visible()
    expect(page.locator("[data-testid=stImage] img:visible")).to_have_count(len(plots))
    photograph(page, "report")
    page.get_by_text("Stored runs", exact=True).click()
    expect(page.get_by_role("button", name="Download every column")).to_be_visible()
    expect(page.get_by_role("cell", name="4 of 4")).to_have_count(2)
    photograph(page, "runs")


@pytest.mark.parametrize(
    ("words", "message"),
    [("--port {}", "in use"), ("--port 99999", "1 to 65535"), ("p=2", "results_dir=DIR")],
)
def test_mistakes_on_the_command_line(globopt_command, words, message):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert (
            message in globopt_command(f"web {words.format(taken.getsockname()[1])}", status=2).err
        )
