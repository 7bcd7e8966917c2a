"""The quick composition, against Hydra's own."""

from pathlib import Path

import hydra
import pytest
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from hypothesis import given, settings
from hypothesis import strategies as st
from omegaconf import OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from globopt.cli.arguments import BUILT_IN_CONFIGS, parse
from globopt.cli.compose import CHOICES, LAUNCHER, compose_sweep, composer
from globopt.cli.counting import counted
from globopt.cli.hydra_session import HydraSession
from globopt.cli.requests import to_request, to_requests
from globopt.errors import InputError
from globopt.problems.gkls_generator import GklsClass
from globopt.runner.plan import make_plan
from globopt.store.folder import ResultsFolder

OVERRIDES = [
    *("solver=nested", "solver=hybrid", "problem=gkls_5_hard", "problem=classic", "target=value"),
    *("solver.r=3", "solver.eps=[null,0.1]", "solver.refine=true", "p=4", "budget=1e4"),
    *("problem.suggested.r=7", "problem.suggested={r:2}", "seed=${p}", "results_dir=a b"),
    *("+solver.extra=1", "++solver.r=9", "~seed", "solver.rr=1", "problem.count=???"),
    *("hydra/launcher=joblib", "hydra.launcher.n_jobs=3", "cost=nine"),
]
SWEPT = [
    *("p=1,2,3", "solver.r=range(2,3.5,0.5)", "problem.suggested.r=3,4,5", "seed=0,1,${p}"),
    *("++solver.m=4,null,x", "+extra=true,'1',[1]", "problem=gkls_3_hard,bbob,classic"),
    *("solver.eps=0.1,1e-5,???", "+problem.suggested.budget=5,6,7"),
]
REFERRING = [
    *("budget=${p}", "+copy=${solver}", "solver.start=${.r}", "scale=p${p}r${solver.r}"),
    *("+deep='${oc.select:none,${p}}'", "+listed=[${seed},${p}]", "solver={r:8}", "~seed"),
    *("+number=${hydra:job.num}", "+mode=${hydra:job.chdir}", "+solver.extra=1"),
    *("+chosen=${hydra:runtime.choices.problem}", "+here=${hydra:runtime.cwd}"),
]


def by_hydra_alone(overrides):
    """Its own sweeper, and a whole composition for each run."""
    configs = []
    with hydra.initialize_config_dir(str(BUILT_IN_CONFIGS), version_base="1.3"):
        parsed = OverridesParser.create().parse_overrides(overrides)
        for number, run in enumerate(BasicSweeper.split_arguments(parsed, None)[0]):
            config = hydra.compose("config", run, return_hydra_config=True)
            config.hydra.job.num = number
            HydraConfig.instance().set_config(config)
            with open_dict(config):
                del config["hydra"]
            try:
                configs.append(OmegaConf.to_container(config, resolve=True, throw_on_missing=True))
            finally:
                HydraConfig.instance().cfg = None
    return configs


def sweep(overrides):
    return compose_sweep(parse(["-m", *overrides]), lambda progress: None)


def assert_as_hydra(overrides):
    try:
        expected = by_hydra_alone(overrides)
    except (HydraException, OmegaConfBaseException):
        with pytest.raises(InputError):
            sweep(overrides)
    else:
        ours = [{k: c[k] for k in c if k not in (CHOICES, LAUNCHER)} for c in sweep(overrides)]
        assert repr(ours) == repr(expected)  # so that 1, 1.0 and true differ


# Three values: the first is composed by Hydra, and the third is the first to reuse another's.
@pytest.mark.parametrize(
    "words",
    [
        "seed=range(3) solver.r=3",
        "p=1,2,3 budget=${p}",
        "problem.suggested.r=3,4,5",
        "solver.r=range(2,3.5,0.5) solver.start=${.r}",
        "seed=range(3) +number=${hydra:job.num}",
    ],
)
def test_a_sweep_is_what_hydra_composes(words):
    assert_as_hydra(words.split())


@pytest.mark.slow
@settings(max_examples=30)
@given(
    st.tuples(
        st.lists(st.sampled_from(SWEPT), min_size=1, max_size=1),
        st.lists(st.sampled_from(REFERRING), max_size=3),
        st.sampled_from([[], [], ["cost.seconds=1e-3,2"]]),
    ).flatmap(lambda lists: st.permutations([word for words in lists for word in words]))
)
def test_any_sweep_is_what_hydra_composes(overrides):
    assert_as_hydra(overrides)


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


def test_a_group_that_only_the_search_path_has(tmp_path):
    (tmp_path / "noise").mkdir()
    for name in ("low", "high"):
        (tmp_path / "noise" / f"{name}.yaml").write_text(f"level: {name}")
    configs = sweep([f"hydra.searchpath=['{tmp_path}']", "+noise=low,high"])
    assert [config["noise"] for config in configs] == [{"level": "low"}, {"level": "high"}]


def count_calls(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or original(*given))
    return calls


@pytest.mark.parametrize("key", ["seed", "budget", "++solver.r"])
def test_a_long_sweep_is_composed_and_checked_a_few_times(key, monkeypatch, tmp_path):
    composed = count_calls(monkeypatch, HydraSession, "compose")
    generated = count_calls(monkeypatch, GklsClass, "instance")
    requests = to_requests(sweep([f"{key}=range(2,202)", "cost=none"]))
    assert len(make_plan(requests, ResultsFolder(tmp_path, pytest.fail)).jobs) == 200
    assert len(composed) <= 3
    assert len(generated) == 1


def test_runs_planned_together_are_named_as_if_each_were_alone(tmp_path):
    swept = "solver=agp,nested,highs p=1,3 budget=5,200000 keep_trials=true,false seed=0,1"
    configs = sweep([*swept.split(), "backend=serial,virtual", "cost=none"])
    folder = ResultsFolder(tmp_path, pytest.fail)
    alone = []
    for config in configs:
        try:
            alone += make_plan([to_request(config)], folder).keys
        except InputError:
            alone.append(None)
    assert make_plan(to_requests(configs), folder).keys == alone
    assert 0 < alone.count(None) < len(set(alone))


def test_a_long_sweep_shows_its_planning(globopt_command):
    Path("reports").touch()  # which ends the command once it is planned
    said = globopt_command("-m seed=range(1200) cost=none", status=2).err
    for stage in ("composing", "checking", "naming"):
        assert f"Planning: {stage} run 1 of 1,200." in said


def test_progress_comes_every_two_seconds(monkeypatch):
    clock, said = [0.0], []
    monkeypatch.setattr("globopt.cli.counting.monotonic", lambda: clock[0])
    for _ in counted(range(500), "naming", said.append):
        clock[0] += 1 / 128
    assert said == ["Planning: naming run 1 of 500.", "Planning: naming run 257 of 500."]
