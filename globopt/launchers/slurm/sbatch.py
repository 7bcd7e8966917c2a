"""From the settings of Hydra's launcher to a job that submitit hands to sbatch."""

import io
import os
import re
import shlex
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any

from globopt.backends.mpi.environment import environment_for_children
from globopt.errors import InputError
from globopt.launchers.slurm.commands import SlurmError
from globopt.launchers.slurm.nodes import JobResources, minutes
from globopt.store.records import digest

_DERIVED_FROM_THE_RUN = ("nodes", "tasks_per_node")
_LEAST = {"array_parallelism": 1, "timeout_min": 1, "max_num_timeout": 0, "signal_delay_s": 0}
_SUBMITITS_OWN = ("setup", "teardown", "stderr_to_stdout", "srun_args")
# With one of these, globopt would lose sight of its jobs.
_FORBIDDEN = ("job_name", "array", "wait")
_ALWAYS_SET = (*_FORBIDDEN, "time", "signal", "output", "error", "open_mode")
_MEMORY = ("mem", "mem_per_cpu", "mem_per_gpu")
_OPTION_OF_VARIABLE = {
    "timelimit": "time",
    "array_inx": "array",
    "mem_per_node": "mem",
    "no_requeue": "requeue",
}
# These say how to reach and use the cluster. Within a job, SLURM's other variables describe it.
_OF_THE_CLUSTER = re.compile(r"SLURM_(CONF|JWT|CLUSTERS|MPI_TYPE=(?!none))|SUBMITIT_PREEMPT")
_NO_ROOM = re.compile(r"Submit|temporarily|queue full|^Batch job \w+ failed: Job violates")
# MPICH names its shared memory after the step, and trips over what a killed start has left.
_NEW_STEP_NUMBER = (
    "for ((n = 0; n < ${SLURM_RESTART_COUNT:-0}; n++)); do srun -N1 -n1 --mpi=none true; done"
)


class RefusedError(SlurmError):
    """sbatch did not take a job. The message is SLURM's."""

    @property
    def is_for_lack_of_room(self) -> bool:
        return bool(_NO_ROOM.search(str(self)))


class Sbatch:
    def __init__(self, settings: Mapping[str, Any]) -> None:
        given = {key: value for key, value in settings.items() if value is not None}
        for key in _DERIVED_FROM_THE_RUN:
            if given.pop(key) != 1:
                raise InputError(f"hydra.launcher.{key} follows from p and the backend: drop it.")
        for key, least in _LEAST.items():
            if (value := given.pop(key)) < least:
                raise InputError(f"hydra.launcher.{key} must be at least {least}, not {value}.")
        self._settings = settings
        self._script = {key: given.pop(key) for key in _SUBMITITS_OWN if key in given}
        given.pop("cpus_per_task", None)
        if "mem_gb" in given:
            given["mem"] = f"{round(1024 * given.pop('mem_gb'))}M"
        further = given.pop("additional_parameters", {})
        given |= {k.replace("-", "_"): v for k, v in further.items() if v is not None}
        for key in set(_FORBIDDEN).intersection(given):
            raise InputError(f"globopt cannot follow jobs that have sbatch's {key}: drop it.")
        self._given = given

    @property
    def options(self) -> dict[str, Any]:
        """By sbatch's names, with those that the environment adds."""
        return {_option(name): value for name, value in self._defaults().items()} | self._given

    @property
    def signature(self) -> str:
        """It differs if jobs would be submitted differently."""
        return digest([dict(self._settings), self._defaults()])

    def submit(
        self,
        job: Callable[[], None],
        name: str,
        resources: JobResources,
        most_minutes: int,
        logs: Path,
    ) -> str:
        """Returns the job's id."""
        import submitit

        options = {"time": most_minutes} | self._given
        # A warning that is due before the job has started would end it at once.
        warning = min(self._settings["signal_delay_s"], 15 * minutes(str(options["time"])))
        # A task that dies ends the job. One task is a plain program, which may launch ranks.
        srun = [
            f"--cpus-per-task={resources.cpus_per_task}",
            "--kill-on-bad-exit=1",
            "--export=ALL",
        ]
        srun += [*["--mpi=none"] * (resources.tasks == 1), *self._script.get("srun_args", [])]
        path = shlex.quote(environment_for_children()["PYTHONPATH"])
        setup = [*self._script.get("setup", []), f"export PYTHONPATH={path}"]
        setup += [_NEW_STEP_NUMBER] * (resources.tasks > 1)
        executor = submitit.SlurmExecutor(logs, self._settings["max_num_timeout"])
        executor.update_parameters(
            **self._script | {"srun_args": srun, "setup": setup},
            job_name=name,
            signal_delay_s=int(warning),
            wckey=None,  # submitit's own is refused where keys are enforced
            additional_parameters=_for_the_script(options, resources),
        )
        try:
            with self._environment(), redirect_stderr(io.StringIO()):
                return str(executor.submit(job).job_id)
        except submitit.core.utils.FailedJobError as error:
            for unused in (*logs.glob(f"{'?' * 32}.pkl"), *logs.glob(".submission_file_*")):
                unused.unlink(missing_ok=True)
            words = re.sub(r"sbatch:( error:)?", "", str(error)).split()
            raise RefusedError(" ".join(words)) from error

    def _defaults(self) -> dict[str, str]:
        """sbatch puts its variables before a script's options, so those that clash are hidden."""
        taken = {*_ALWAYS_SET, *self._given}
        taken.update(_MEMORY if taken.intersection(_MEMORY) else ())
        return {
            name: value
            for name, value in os.environ.items()
            if name.startswith("SBATCH_") and _option(name) not in taken
        }

    @contextmanager
    def _environment(self) -> Iterator[None]:
        """Without a trace of any job that this command itself runs in."""
        from submitit.helpers import clean_env

        inherited, is_in_a_job = environment_for_children(), "SLURM_JOB_ID" in os.environ
        kept = self._defaults() | {
            name: value
            for name, value in inherited.items()
            if _OF_THE_CLUSTER.match(f"{name}={value}")
            or (name.startswith(("SLURM_", "SRUN_")) and not is_in_a_job)
        }
        with clean_env(extra_names=[name for name in os.environ if name not in inherited]):
            os.environ.update(kept)
            yield


def _option(variable: str) -> str:
    name = variable.removeprefix("SBATCH_").lower()
    return _OPTION_OF_VARIABLE.get(name, name)


def _for_the_script(options: dict[str, Any], resources: JobResources) -> dict[str, Any]:
    flags = {key: value for key, value in options.items() if value is not False}
    if options.get("requeue") is False or options.get("no_requeue"):
        flags.pop("requeue", None)
        flags["no_requeue"] = True
    # SLURM runs jobs of one name in turn, so a cap on them holds over jobs of unlike sizes.
    after = ",".join(filter(None, ["singleton", flags.get("dependency")]))
    extent = {"nodes": resources.nodes, "cpus_per_task": resources.cpus_per_task}
    return extent | flags | {"ntasks": resources.tasks, "dependency": after}
