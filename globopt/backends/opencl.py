"""Offload, as in section 4.1 of Barkalov et al.: the host searches, a device evaluates."""

import math
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from globopt.backends.base import Backend, Evaluator, Executor
from globopt.backends.objective import Objective
from globopt.errors import UnsuitableError
from globopt.native.function import CompiledFunction
from globopt.topology import Topology

# Follows the objective's own source, which defines `objective`. The burn is that of `costs.py`.
_KERNEL = """
kernel void evaluate(global const double *points, int dimension, global const double *data,
                     long burn_steps, global double *values) {
    size_t row = get_global_id(0);
    double x = 0.5;
    for (long step = 0; step < burn_steps; step++)
        x = 3.9 * x * (1 - x);
    values[row] = x > 1 ? NAN : objective(points + row * dimension, dimension, data);
}
"""
# Without fused multiply-adds the device rounds as the host does, and so gives the same trials.
_PREAMBLE = "#pragma OPENCL EXTENSION cl_khr_fp64 : enable\n#pragma OPENCL FP_CONTRACT OFF\n"
# A kernel cannot be interrupted, so a long burn is spread over launches.
_BURN_PER_LAUNCH = 5_000_000


class OpenCl(Backend):
    name = "opencl"
    revision = 1
    max_workers = 100_000
    runs_any_work = False

    match: str | None = None
    """Part of the device's name. None takes a GPU or accelerator if there is one, else a CPU."""

    def check(self, objective: Objective) -> None:
        self.device()
        function = objective.function
        if not isinstance(function, CompiledFunction) or function.on_device is None:
            raise UnsuitableError(
                "The opencl backend needs a problem with a device kernel, such as GKLS: "
                "use the threads backend."
            )
        if objective.load and objective.load.sleep_seconds:
            raise UnsuitableError("An OpenCL device cannot sleep: use cost=burn or cost=none.")

    def device(self) -> str:
        return str(_device(self.match).name.strip())

    def cores(self) -> int:
        device = _device(self.match)
        if _is_cpu(device):  # whose compute units may be hyperthreads, or beyond a quota
            return min(int(device.max_compute_units), super().cores())
        # A GPU's compute unit runs a warp of at least 32 work-items in step.
        return int(device.max_compute_units) * 32

    def workers(self, topology: Topology, *, waits: bool, cores: int | None = None) -> int:
        return min(topology.batch, self.cores())

    def executor(self, topology: Topology, workers: int) -> Executor:
        return _Offload(_device(self.match), topology.batch, workers)


class _Offload(Executor):
    def __init__(self, device: Any, batch: int, workers: int) -> None:
        cl = _pyopencl()
        self._batch, self._workers = batch, workers
        # On a CPU a work-group is one thread's, so each trial needs a group to itself.
        self._group = (1,) if _is_cpu(device) else None
        self._context = cl.Context([device])
        profiling = cl.command_queue_properties.PROFILING_ENABLE
        self._queue = cl.CommandQueue(self._context, properties=profiling)
        self._kernels: dict[str | None, Any] = {}

    def evaluator(self, objective: Objective) -> Evaluator:
        cl, queue, function = _pyopencl(), self._queue, objective.function
        assert isinstance(function, CompiledFunction)
        assert function.on_device
        if (source := function.on_device.source) not in self._kernels:
            program = cl.Program(self._context, f"{_PREAMBLE}{source}{_KERNEL}").build()
            self._kernels[source] = cl.Kernel(program, "evaluate")
            self._kernels[source].set_scalar_arg_dtypes([None, np.int32, None, np.int64, None])
        kernel, flags = self._kernels[source], cl.mem_flags
        data = cl.Buffer(
            self._context, flags.READ_ONLY | flags.COPY_HOST_PTR, hostbuf=function.on_device.data
        )
        inputs = cl.Buffer(self._context, flags.READ_ONLY, 8 * self._batch * function.dimension)
        outputs = cl.Buffer(self._context, flags.WRITE_ONLY, 8 * self._batch)
        burn_steps = objective.load.burn_steps if objective.load else 0

        def evaluate(
            points: np.ndarray, values: np.ndarray, count: int, burn: int = burn_steps
        ) -> float:
            upload = cl.enqueue_copy(queue, inputs, points[:count], is_blocking=False)
            seconds = 0.0
            for done in range(0, max(burn, 1), _BURN_PER_LAUNCH):
                steps = min(burn - done, _BURN_PER_LAUNCH)
                arguments = inputs, function.dimension, data, steps, outputs
                launch = kernel(queue, (count,), self._group, *arguments, wait_for=[upload])
                cl.enqueue_copy(queue, values[:count], outputs)
                seconds += 1e-9 * (launch.profile.end - launch.profile.start)
            # The device does not time single trials, so they count as equally long.
            return seconds * (1 - 1 / math.ceil(count / self._workers))

        # A device may compile at the first launch, which must not be on the clock.
        evaluate(np.zeros((self._batch, function.dimension)), np.zeros(self._batch), self._batch, 0)
        return evaluate


def _pyopencl() -> ModuleType:
    try:
        import pyopencl
    except ImportError as error:
        raise UnsuitableError(
            'The opencl backend needs pyopencl: in the checkout, pip install ".[opencl]".'
        ) from error
    return pyopencl  # type: ignore[no-any-return]


def _is_cpu(device: Any) -> bool:
    return bool(device.type & _pyopencl().device_type.CPU)


@cache
def _device(match: str | None) -> Any:
    cl = _pyopencl()
    try:
        devices = [d for p in cl.get_platforms() for d in p.get_devices() if d.double_fp_config]
    except cl.Error:
        devices = []
    if not devices:
        raise UnsuitableError(
            "No OpenCL device with float64 was found: install your accelerator's driver, "
            "or PoCL for the CPU (pocl-opencl-icd on Debian)."
        )
    matching = [device for device in devices if (match or "").lower() in device.name.lower()]
    if not matching:
        names = ", ".join(device.name.strip() for device in devices)
        raise UnsuitableError(f"No OpenCL device's name holds {match!r}. There are: {names}.")
    return min(matching, key=_is_cpu)
