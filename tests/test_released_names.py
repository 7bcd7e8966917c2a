"""What users' files could name in a release must still be found."""

import importlib

import pytest
from hydra.utils import get_object

TARGETS_OF_16DC171 = """
    backends.costs.Burn backends.costs.NoCost backends.costs.Sleep backends.mpi.Mpi
    backends.opencl.OpenCl backends.processes.Processes backends.serial.Serial
    backends.threads.Threads backends.virtual.Virtual problems.bbob.Bbob problems.classic.Classic
    problems.external.External problems.gkls_generator.GklsClass problems.lab.Lab
    problems.linear.Dense problems.linear.Files problems.linear.Hilbert problems.linear.KleeMinty
    problems.lipetsk.Lipetsk problems.pestova.StandIns problems.targets.Ball problems.targets.Box
    problems.targets.NoTarget problems.targets.Tight problems.targets.Value
    problems.typed.TypedProblem solvers.agp.Agp solvers.alpha.Alpha solvers.annealing.Annealing
    solvers.cma_es.CmaEs solvers.diagonal.Diagonal solvers.direct.Direct solvers.direct_l.DirectL
    solvers.ellipsoid.Ellipsoid solvers.genetic.Genetic solvers.highs.Highs solvers.hybrid.Hybrid
    solvers.interval.Interval solvers.monte_carlo.MonteCarlo solvers.multistep.Multistep
    solvers.nested.Nested solvers.nlopt.NloptAgs solvers.nlopt.NloptCrs solvers.nlopt.NloptDirect
    solvers.nlopt.NloptMlsl solvers.scipy.ScipyDifferentialEvolution solvers.scipy.ScipyDirect
    solvers.scipy.ScipyDualAnnealing solvers.strips.Strips
""".split()  # noqa: SIM905


@pytest.mark.parametrize("target", TARGETS_OF_16DC171)
def test_a_released_target_gives_the_class_of_today(target):
    part = get_object(f"globopt.{target}")
    assert part is getattr(importlib.import_module(part.__module__), part.__name__)


def test_what_claims_files_imported():
    from globopt.works.evidence import Finding, listed

    from globopt.experiments import evidence

    assert (Finding, listed) == (evidence.Finding, evidence.listed)
