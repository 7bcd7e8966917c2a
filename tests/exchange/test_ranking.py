"""Imported data sets in a report, alone and beside the user's runs."""

from pathlib import Path

import pytest

from tests.support.commands import table_of
from tests.support.exchange import first_hits


def test_a_users_run_meets_them_at_its_own_target(globopt_command, by_coco, by_ioh):
    globopt_command(f"import {by_coco.folder}")
    globopt_command(f"import {by_ioh.folder}")
    sweep = "solver=scipy_direct problem=bbob problem.count=8 cost=none"
    ended = globopt_command(f"{sweep} backend=serial budget=600 target.absolute=1e-2")
    ranking = table_of(ended, "ranking").set_index("solver")
    assert set(ranking.index) == {"scipy_direct", "coco:walk", "ioh:walk"}
    hits = [first_hits(by_coco.errors[function, 2, 1][0])[20] for function in (1, 8)]
    mean = sum(hit if hit > 0 else 600 for hit in hits) / 2
    assert ranking["mean"][["coco:walk", "ioh:walk"]].tolist() == pytest.approx([mean, mean])


def test_a_short_data_set_leaves_the_users_own_comparison_whole(globopt_command):
    sweep = "-m solver=direct,monte_carlo problem=bbob problem.count=4 cost=none budget=2000"
    before = globopt_command(sweep)
    alone = {name: table_of(before, name) for name in ("ranking", "areas")}
    write_data_set("short", [1], 30, error=7)
    globopt_command("import short")
    after = globopt_command(sweep)
    for name, table in alone.items():
        own, shared = (rows for _, rows in table_of(after, name).groupby("class"))
        assert own.reset_index(drop=True).equals(table)
        assert set(shared["class"]) == {"BBOB 2-D, with other runs"}
        assert {"coco:short", "direct", "monte_carlo"} <= set(shared.solver)


def write_data_set(name, instances, trials, error=0):
    Path(name).mkdir()
    for function in range(1, 25):
        entries = ", ".join(f"{instance}:{trials}|{error}" for instance in instances)
        header = f"funcId = {function}, DIM = 2, algId = '{name}'"
        Path(name, f"{function}.info").write_text(f"{header}\n%\n{function}.dat, {entries}")
        rows = f"% function evaluation\n1 0 500 0 0\n{trials} 0 {error} 0 0\n"
        Path(name, f"{function}.dat").write_text(rows * len(instances))


def test_sets_of_different_years_meet_on_the_first_five_instances(globopt_command):
    write_data_set("early", [1, 2, 3, 4, 5] * 3, 30)
    write_data_set("late", [*range(1, 6), *range(71, 81)], 20)
    globopt_command("import .")
    ended = globopt_command("report")
    ranking = table_of(ended, "ranking")
    assert ranking[["solver", "problems", "mean"]].to_numpy().tolist() == [
        ["coco:late", 120, 20],
        ["coco:early", 120, 30],
    ]
