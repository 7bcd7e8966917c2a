import pandas as pd
import pytest

from globopt.analysis.reproduction import ReproducedTable
from globopt.experiments.config import TableConfig
from globopt.report.styles import styles_of
from globopt.report.table_plot import table_plot


def plotted(plot, *, measure="time", printed=(100, 900), rows=("p=1", "p=2")):
    config = TableConfig(
        caption="A table",
        measure=measure,
        row_heading="p",
        rows=dict(zip("12", rows, strict=True)),
        columns={"A": ""},
        plot={"y": "Seconds", **plot},
    )
    cells = pd.DataFrame(
        {"row": ["1", "2"], "column": "A", "ours": [1, 3], "low": [0.5, 2], "high": [2, 4]}
    ).assign(printed=pd.Series(printed, dtype=float), timing="measured", is_left_out=False)
    return table_plot(ReproducedTable(config, cells, cells[:0], {}), config.plot)


@pytest.mark.parametrize("measure", ["time", "trials"])
@pytest.mark.parametrize("log", ["", "xy"])
@pytest.mark.parametrize("kind", ["lines", "bars"])
def test_printed_and_our_values_share_their_axes(kind, log, measure):
    theirs, ours = plotted({"kind": kind, "log": log}, measure=measure, printed=(900, None)).axes
    assert (theirs.get_xlim(), theirs.get_ylim()) == (ours.get_xlim(), ours.get_ylim())
    assert ours.get_ylim()[0] <= 0.5 < 900 <= ours.get_ylim()[1]


def test_a_columns_panel_holds_both_sources():
    (axes,) = plotted({"kind": "panels"}).axes
    assert {text.get_text() for text in axes.texts} == {"Ours", "Printed"}


@pytest.mark.parametrize("kind", ["lines", "bars", "panels"])
def test_a_time_says_what_it_is_without_a_title(kind):
    (axes,) = plotted({"kind": kind}, printed=(None, None)).axes
    assert axes.get_title("left") == ""
    assert "measured" in axes.get_ylabel()


def test_a_solver_keeps_its_look_under_a_works_own_name():
    figure = plotted({"kind": "bars"}, rows=("solver=direct", "solver=hybrid"))
    looks = [(line.get_color(), line.get_marker()) for line in figure.legends[0].get_lines()]
    alone = [styles_of([name])[name] for name in ("direct", "hybrid")]
    assert looks == [(style["color"], style["marker"]) for style in alone]
