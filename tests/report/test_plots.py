import io
from itertools import combinations

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_hex
from matplotlib.text import Text
from matplotlib.textpath import TextPath

from globopt.analysis.comparison import comparable_results
from globopt.analysis.means import solved_shares
from globopt.analysis.speedup import speedups
from globopt.analysis.variants import with_variants
from globopt.report.end_labels import EndLabel, apart
from globopt.report.lines import line_plot
from globopt.report.panels import files_of
from globopt.report.plots import solved_plot, speedup_plot, with_solver_names
from globopt.report.profile_plots import data_profile_plot
from globopt.report.search_plot import search_plot
from globopt.report.styles import MUTED, line_styles, standing_out, styles_of
from globopt.report.ticks import RoundNumbers, roundest
from tests.support.stored import frame_of, shard

SOLVERS = ["hybrid", "direct", "direct_l", "cma_es", "nested", "genetic", "annealing", "agp"]
NAMES = st.text("ab_ =.12Ж$", max_size=12) | st.sampled_from([*SOLVERS, "agp (reference)"])


def plot(ends, titles=("A class",), **options):
    rows = [
        (title, name, x, y)
        for title in titles
        for name, end in ends.items()
        for x, y in [(1, 0), (10, end), (100, end)]
    ]
    curves = pd.DataFrame(rows, columns=["title", "variant", "x", "y"])
    return line_plot(curves, x_label="x", y_label="y", steps=True, log="x", **options)


def labels_of(axes):
    return {
        each.get_text().replace("_\n", "_").replace("\n", " "): each
        for each in axes.texts
        if isinstance(each, EndLabel)
    }


@given(st.lists(NAMES, unique=True, max_size=40))
def test_no_two_lines_look_alike_and_their_order_changes_nothing(names):
    styles = styles_of(names)
    assert len({tuple(style.values()) for style in styles.values()}) == len(names)
    assert styles == styles_of(reversed(names))


@given(st.lists(NAMES, unique_by=lambda name: name.lower(), max_size=7), st.data())
def test_up_to_seven_solvers_differ_in_colour_and_keep_it_in_any_plot(cast, data):
    colours = {name: style["color"] for name, style in styles_of(cast, cast).items()}
    assert len(set(colours.values())) == len(cast)
    some = data.draw(st.lists(st.sampled_from(cast))) if cast else []
    assert all(style["color"] == colours[name] for name, style in styles_of(some, cast).items())


def test_a_built_in_solver_beyond_the_cast_looks_the_same_beside_any_other():
    cast, name = ["hybrid", "nlopt_crs"], "scipy_differential_evolution"
    beside = [styles_of([name, other], cast)[name] for other in ("hybrid", "nlopt_crs", "direct")]
    assert beside == [styles_of([name])[name]] * 3


@pytest.mark.parametrize("suffix", ["", " (reference)"])
def test_built_in_solvers_keep_their_looks_and_the_users_gives_way(suffix):
    assert styles_of(["my_es"])["my_es"]["color"] == styles_of(["direct"])["direct"]["color"]
    styles = styles_of(["my_es", *(name + suffix for name in ("agp", "hybrid", "direct"))])
    for name in ("agp", "hybrid", "direct"):
        assert styles[name + suffix] == styles_of([name])[name]
    assert len({style["color"] for style in styles.values()}) == 4


def test_another_setting_changes_only_the_dashes():
    cast = ["agp r=3", "mine"]
    lines = [f"{name} budget={b}" for name in ("agp solver.r=3", "mine") for b in (10, 20)]
    styles = [line_styles(lines, cast)[line] for line in lines]
    assert [s["color"] for s in styles[::2]] == [s["color"] for s in styles[1::2]]
    assert [s["color"] for s in styles[::2]] == [styles_of(cast)[name]["color"] for name in cast]
    assert styles[0]["linestyle"] != styles[1]["linestyle"]


def test_the_values_of_an_option_differ_in_colour():
    styles = styles_of(["agp", *(f"agp r={r}" for r in range(2, 8))])
    assert len({style["color"] for style in styles.values()}) == 7


def test_hundreds_of_names_all_get_a_look():
    assert len(styles_of(f"s{k}" for k in range(500))) == 500


def test_the_best_few_and_the_users_own_stand_out():
    assert standing_out(SOLVERS[:7]) == SOLVERS[:7]
    assert standing_out([*SOLVERS, "mine"]) == [*SOLVERS[:4], "mine"]
    shipped = [f"{name} (reference)" for name in SOLVERS]
    assert standing_out([*shipped, "agp"]) == [*shipped[:4], "agp"]
    imported = [f"{form}:{k}" for form in ("coco", "ioh") for k in range(6)]
    assert standing_out([*imported, "mine", "agp"]) == [*imported[:4], "mine", "agp"]


def test_the_rest_are_grey_but_for_a_panels_leaders():
    ends = dict.fromkeys(SOLVERS, 0.5) | {"agp": 0.9, "mine": 0.1, "best 2009": 1}
    (axes,) = plot(ends, merit=SOLVERS, names_leaders=True, references=["best 2009"]).axes
    assert set(labels_of(axes)) == {*SOLVERS[:4], "agp", "mine", "best 2009"}
    assert sum(to_hex(line.get_color()) == to_hex(MUTED["color"]) for line in axes.lines) == 3


def test_lines_can_be_chosen_by_name():
    ends = dict.fromkeys(SOLVERS, 0.5)
    assert set(labels_of(plot(ends, highlight=["agp"]).axes[0])) == {"agp"}
    with pytest.raises(ValueError, match=r"Cannot highlight 'apg'\. The lines are: hybrid, direct"):
        plot(ends, highlight=["apg"])


def test_a_solvers_name_picks_all_its_lines():
    own = ["agp r=3 p=1", "agp r=3 p=4", "agp r=4 p=4, modelled"]
    ends = dict.fromkeys([*own, "agp2 p=1", "agp (reference)", "direct (reference)"], 0.5)
    for name, lines in [("agp", own), ("p=4", own[1:]), ("direct", ["direct (reference)"])]:
        assert set(labels_of(plot(ends, highlight=[name]).axes[0])) == set(lines)


def test_seven_solvers_are_named_at_every_p_and_each_key_shows_its_dashes():
    ends = {f"{name} p={p}": 0.5 for name in SOLVERS[:7] for p in (1, 2, 4)}
    figure = plot(ends)
    assert set(labels_of(figure.axes[0])) == set(ends)
    assert not figure.legends
    keys = [line for line in figure.axes[0].lines if line.get_markevery() == [1]]
    assert len({(key.get_color(), str(key._unscaled_dash_pattern)) for key in keys}) == len(ends)
    assert all(np.ptp(key.get_xdata()) > 0.05 for key in keys)


def test_a_leader_starts_where_its_line_ends():
    curves = pd.DataFrame(
        {"title": "", "variant": [*"aabb"], "x": [0, 4, 0, 10], "y": [0, 1, 0, 2]}
    )
    (axes,) = line_plot(curves, x_label="", y_label="", steps=True).axes
    leaders = [line for line in axes.lines if line.get_linewidth() < 0.5]
    starts = [(axes.transAxes - axes.transData).transform(each.get_xydata()[0]) for each in leaders]
    assert np.array(starts) == pytest.approx(np.array([(4, 1), (10, 2)]))


@pytest.mark.parametrize("end", [0, 0.5, 1])
def test_labels_are_clear_of_each_other_and_inside_the_figure(end):
    names = [f"scipy_differential_evolution popsize={k} (reference)" for k in range(9)]
    figure = plot(dict.fromkeys(names, end), highlight=names, percent=True)
    figure.draw_without_rendering()
    boxes = [Text.get_window_extent(label) for label in labels_of(figure.axes[0]).values()]
    assert len(boxes) == len(names)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


@given(st.lists(st.tuples(st.floats(0, 1), st.floats(0.01, 0.1)), min_size=1, max_size=10))
def test_spread_labels_keep_their_order_and_their_room(labels):
    wanted, sizes = np.array(sorted(labels)).T
    places = apart(wanted, sizes)
    edges = np.column_stack([places - sizes / 2, places + sizes / 2]).ravel()
    assert (np.diff([0, *edges, 1]) > -1e-9).all()


def test_labels_move_no_more_than_they_must():
    places = apart(np.array([0.2, 0.6, 0.6]), np.full(3, 0.1))
    assert places == pytest.approx([0.2, 0.55, 0.65])


def test_a_lone_panel_leaves_its_title_to_the_caption():
    lone, pair = plot({"agp": 1}), plot({"agp": 1}, titles=["A", "B"])
    assert "A class" not in [text.get_text() for text in lone.findobj(Text)]
    assert lone.get_label() == "A class"
    assert [axes.get_title("left") for axes in pair.axes] == ["(a) A", "(b) B"]
    assert (lone.get_figwidth(), pair.get_figwidth()) == (3.5, 7)


def test_files_depend_on_neither_the_moment_nor_the_users_settings():
    kinds = ["png", "pdf", "svg"]
    plain = files_of(plot({"agp": 1}), kinds)
    with matplotlib.rc_context({"font.size": 30, "savefig.dpi": 20, "axes.facecolor": "red"}):
        assert files_of(plot({"agp": 1}), kinds) == plain


def test_a_user_can_save_a_figure_whose_names_look_like_mathematics():
    figure, content = plot({r"$\frac$": 1, "_a": 0.5}, titles=[r"$\oops$", "B"]), io.BytesIO()
    figure.savefig(content, format="pdf")
    assert b"/Type3" not in content.getvalue()  # journals refuse such fonts
    assert set(labels_of(figure.axes[0])) == {r"$\frac$", "_a"}
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("values", [[0, 0], [np.nan, np.inf], [1, 1], [1e-200, 1e200], [-1, 5]])
@pytest.mark.parametrize("steps", [False, True])
def test_awkward_values_on_a_log_axis(values, steps):
    curves = pd.DataFrame({"title": "", "variant": "a", "x": [1, 2], "y": values, "low": 0})
    figure = line_plot(curves.assign(high=curves.y), x_label="", y_label="", log="xy", steps=steps)
    assert files_of(figure, ["png"])["png"].startswith(b"\x89PNG")
    assert figure.axes[0].get_ylim()[0] > 0


@pytest.fixture(scope="module")
def sweep():
    def run(p, solver, options, trials, **fields):
        return shard(p, trials, settings={"solver": solver, **options}, **fields)

    runs = [
        run(p, "agp", {"solver.r": r, "solver.eps": 1}, [40, 80]) for r in (3, 4) for p in (1, 4)
    ]
    runs += [run(p, "direct", {"solver.eps": 2}, [30, 500], unsolved=[2]) for p in (1, 4)]
    return with_variants(frame_of(*runs))


def test_lines_stop_at_the_budget_and_look_alike_throughout_a_report(sweep):
    budget = sweep.budget.max()
    solved = solved_plot(with_solver_names(solved_shares(sweep), sweep)).axes[0]
    profile = data_profile_plot(comparable_results(sweep)).axes[0]
    speedup = speedup_plot(with_solver_names(speedups(sweep), sweep)).axes[0]
    for axes, end in [(solved, budget), (profile, budget / (sweep.dimension.max() + 1))]:
        assert {label.end[0] for label in labels_of(axes).values()} == {end}
        assert axes.get_xlim()[1] == pytest.approx(end)
    for axes in (solved, profile, speedup):
        looks = {name: label.style for name, label in labels_of(axes).items()}
        assert looks == styles_of(["agp r=3", "agp r=4", "direct"])


def test_of_solvers_that_solve_as_many_the_quicker_stand_out():
    runs = [shard(1, [10 * k, 99], settings={"solver": s}) for k, s in enumerate(SOLVERS, start=1)]
    done = with_variants(frame_of(*runs))
    figure = solved_plot(with_solver_names(solved_shares(done), done))
    assert set(labels_of(figure.axes[0])) == set(SOLVERS[:4])


def test_modelled_speedups_are_hollow_and_named(sweep):
    figure = speedup_plot(speedups(sweep[sweep.solver == "direct"]))
    assert set(labels_of(figure.axes[0])) == {"S(p), modelled", "s(p)"}
    assert [line.get_markerfacecolor() for line in figure.axes[0].lines].count("white") == 1


def test_a_speedup_marks_unsolved_problems_and_draws_the_ideal_for_one_p(sweep):
    for solver, has_unsolved in [("agp", False), ("direct", True)]:
        figure = speedup_plot(speedups(sweep[sweep.solver == solver]))
        key = [text.get_text() for text in figure.legends[0].texts]
        assert ("includes unsolved problems" in key) == has_unsolved
        lines = figure.axes[0].lines
        assert any(isinstance(line.get_marker(), TextPath) for line in lines) == has_unsolved
        assert [[1, 1], [4, 4]] in [line.get_xydata().tolist() for line in lines]


@given(st.floats(-1e200, 1e200), st.floats(-1e200, 1e200))
def test_the_roundest_number_is_within_its_range(one, other):
    low, high = sorted([one, other])
    assert low <= roundest(low, high)[0] <= high


def test_round_numbers():
    ranges = [(0.2493, 0.7073), (-7.605, -3.886), (1e6 + 0.13, 1e6 + 0.21), (-0.03, 0.2)]
    assert [roundest(*each)[0] for each in ranges] == [0.5, -5, 1e6 + 0.2, 0]
    assert RoundNumbers().format_ticks([0.5, 1000]) == ["0.5", "1,000"]
    assert RoundNumbers().format_ticks([1e-8, 200]) == ["10⁻⁸", "2\N{MULTIPLICATION SIGN}10²"]


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_a_colour_bar_has_round_ticks(scale):
    x = np.linspace(-2, 2, 40)
    grid = scale * (np.pi * (x[:, None] - x**2) ** 2 - 0.377)
    figure = search_plot({"grid": grid, "bounds": [(-2, 2)] * 2, "points": [[0, 0]]})
    ticks = figure.axes[0].child_axes[0].get_yticks()
    assert len(ticks) >= 5
    assert all(float(f"{tick:.1e}") == tick for tick in ticks)
