import numpy as np
import pytest

import globopt
from globopt.backends.costs import SyntheticLoad
from globopt.backends.objective import Objective
from globopt.backends.opencl import OpenCl, _device
from globopt.problems import gkls
from globopt.problems.targets import Box
from globopt.topology import Topology
from tests.support.commands import SMALL, run
from tests.support.searches import SOLVERS, benchmark_run, counts


@pytest.mark.parametrize("kind", ["ND", "D", "D2"])
def test_the_device_gives_the_hosts_values(opencl, kind):
    generator, values = np.random.default_rng(0), np.zeros(900)
    with OpenCl().start(Topology(batch=900), 2) as executor:
        for dimension in range(2, 7):
            problem = gkls(dimension, "hard", dimension, kind)
            near = problem.minimizer + generator.uniform(-0.1, 0.1, (400, dimension))
            points = np.vstack(
                [problem.minimizer, near, generator.uniform(-1, 1, (499, dimension))]
            )
            executor.evaluator(Objective(problem.function, SyntheticLoad(burn_steps=50)))(
                points, values, 900
            )
            np.testing.assert_allclose(values, [problem(x) for x in points], rtol=0, atol=1e-12)


@pytest.mark.parametrize("method", SOLVERS)
def test_it_makes_the_trials_of_the_host(opencl, method):
    options = {"method": method, "p": 60, "budget": 6000}
    on_device = benchmark_run(gkls(3), Box(), backend="opencl", workers=2, **options)
    assert counts(on_device) == counts(benchmark_run(gkls(3), Box(), **options))


def test_the_device_does_the_burn(opencl):
    # 5e7 dependent multiplications take 10 ms on any processor, and a lone trial is no queueing.
    outcome = benchmark_run(
        gkls(2), backend="opencl", load=SyntheticLoad(burn_steps=50_000_000), budget=1
    )
    assert outcome.critical_seconds > 0.01


def test_the_report_names_the_device(opencl, globopt_command):
    p = OpenCl().cores() + 1
    text = globopt_command(f"{SMALL} backend=opencl p={p}").text
    assert f"| {opencl} |" in text
    assert f"| {p} | modelled |" in text


def test_what_a_device_cannot_do_is_refused(opencl, globopt_command):
    with pytest.raises(ValueError, match="needs a problem with a device kernel"):
        globopt.minimize(np.sum, [(0, 1)], backend="opencl")
    assert "cannot sleep" in globopt_command("backend=opencl cost=sleep", 2).err
    assert opencl in globopt_command("backend=opencl backend.match=no_such", 2).err


def test_without_a_device_the_rest_of_a_sweep_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("OCL_ICD_VENDORS", str(tmp_path))
    ended = run(f"-m {SMALL} backend=opencl,serial", tmp_path)
    assert ended.status == 0
    assert "pocl-opencl-icd" in ended.err


def test_a_cpu_device_has_no_more_cores_than_this_process_may_use(opencl, monkeypatch):
    import pyopencl

    if not _device(None).type & pyopencl.device_type.CPU:
        pytest.skip("the device is no CPU")
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "1")
    assert OpenCl().cores() == 1
