"""A listed problem is chosen by its name as by its number."""

import pytest

from globopt import load_results
from globopt.errors import InputError
from globopt.problems.classic import Classic
from globopt.problems.lab import Lab
from globopt.problems.lipetsk import Lipetsk
from globopt.problems.pestova import StandIns

QUICK = "problem=classic solver=direct cost=none backend=serial"


@pytest.mark.parametrize("formula_set", [Classic, Lab, Lipetsk, StandIns])
def test_every_name_and_title_gives_the_settings_of_its_number(formula_set):
    for number, named in enumerate(formula_set.formulas, start=1):
        for given in (named.name, named.title, str(number)):
            assert formula_set.checked({"only": given}).model_dump() == {
                "only": number,
                "repeats": 1,
            }


@pytest.mark.parametrize(
    ("formula_set", "given", "number"),
    [
        (Classic, "Goldstein-Price", 2),
        (Classic, "six_hump_camel", 3),
        (Classic, "HARTMANN_3", 5),
        (Classic, "shekel 10", 9),
        (Lab, "Test 10", 10),
        (StandIns, "six-hump camel", 3),
    ],
)
def test_case_and_punctuation_do_not_matter(formula_set, given, number):
    assert formula_set(only=given).only == number


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ("brannin", "Did you mean branin?"),
        ("hartman3", "Did you mean hartmann3 or hartmann6?"),
        ("shekel", "shekel7 or shekel5 or shekel10"),
        ("", "Choose from: branin, camel"),
        ("rastrigin", "Choose from: branin, camel"),
        (10, "from 1 to 9"),
        (0, "at least 1"),
    ],
)
def test_a_mistake_gets_advice(given, advice):
    with pytest.raises(InputError) as raised:
        Classic.checked({"only": given}, "problem.")
    assert advice in str(raised.value)


def test_names_sweep_and_share_their_runs_with_numbers(globopt_command):
    globopt_command(f"-m {QUICK} problem.only=shekel5,Goldstein–Price")
    assert "2 of 2 results are stored" in globopt_command(f"-m {QUICK} problem.only=7,2").err
    assert sorted(load_results().title) == ["Goldstein–Price", "Shekel 5"]
    assert "shubert?" in globopt_command(f"{QUICK} problem.only=schubert", status=2).err
