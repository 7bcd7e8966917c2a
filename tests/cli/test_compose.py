import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from globopt.cli.arguments import parse
from globopt.cli.compose import compose_sweep, composer
from globopt.errors import InputError

OVERRIDES = [
    *("solver=nested", "solver=hybrid", "problem=gkls_5_hard", "problem=classic", "target=value"),
    *("solver.r=3", "solver.eps=[null,0.1]", "solver.refine=true", "p=4", "budget=1e4"),
    *("problem.suggested.r=7", "problem.suggested={r:2}", "seed=${p}", "results_dir=a b"),
    *("+solver.extra=1", "++solver.r=9", "~seed", "solver.rr=1", "problem.count=???"),
    *("hydra/launcher=joblib", "hydra.launcher.n_jobs=3", "cost=nine"),
]


@settings(max_examples=12)
@given(st.lists(st.sampled_from(OVERRIDES), max_size=4))
def test_the_quick_way_composes_what_hydra_does(overrides):
    try:
        (expected,) = compose_sweep(parse(overrides), pytest.fail)
    except InputError:
        with pytest.raises(InputError), composer(parse([])) as compose:
            compose(overrides)
    else:
        with composer(parse([])) as compose:
            compose([*overrides, "keep_trials=true"])  # which must leave no trace
            assert compose(overrides) == expected
