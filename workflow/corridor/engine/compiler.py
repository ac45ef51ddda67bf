"""Compiles a model's kernel once, finds it again in later jobs, and calls it."""

import ctypes
import json
from contextlib import suppress
from functools import cache

import llvmlite.binding as llvm
import numpy as np
from numpy.typing import NDArray

from corridor.base.errors import CorridorError
from corridor.base.fingerprints import code_fingerprint
from corridor.base.progress import say
from corridor.engine.cache import CACHE_VARIABLE as CACHE_VARIABLE
from corridor.engine.cache import cache_folder, kept
from corridor.engine.codegen import LANES, LOWEST, PARAMETERS_AT, KernelSource, written_kernel
from corridor.engine.curves import Array
from corridor.engine.declaration import Model
from corridor.engine.vectors import DOUBLE, Precision

_ADDRESS = ctypes.c_void_p
_ENGINE = code_fingerprint("engine")


def compiled_kernel(model: Model, precision: Precision = DOUBLE, declared_by: str = "") -> "Kernel":
    """`declared_by` is any text that settles the equations. With it, the kernel's source is kept
    too, which saves each job a second."""

    def written() -> bytes:
        source = written_kernel(model, precision)
        return json.dumps([source.text, source.state_at, source.rows]).encode()

    if declared_by:
        with suppress(OSError):
            made_from = f"{declared_by}{precision}{_ENGINE}"
            text, state_at, rows = json.loads(kept(model.name, "source", made_from, written))
            source = KernelSource(text, state_at, rows, precision)
            return _kernel(source, model.name, len(model.states))
    return _kernel(written_kernel(model, precision), model.name, len(model.states))


class Kernel:
    """Classical RK4, for several parameter sets at once. It checks no bounds."""

    def __init__(self, source: KernelSource, machine_code: bytes, states: int) -> None:
        self._source, self._states = source, states
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(machine_code))
        self._engine.finalize_object()
        number = np.ctypeslib.as_ctypes_type(source.precision.dtype)
        arguments: dict[str, list[type]] = {
            "set_constants": [_ADDRESS],
            "set_timed": [_ADDRESS] * 2,
            "set_initial": [_ADDRESS] * 2,
            "solve": [*[_ADDRESS] * 3, ctypes.c_int64, number, *[_ADDRESS] * 2],
        }
        self._call = {
            name: ctypes.CFUNCTYPE(None, *kinds)(self._engine.get_function_address(name))
            for name, kinds in arguments.items()
        }

    def __call__(
        self,
        parameters: Array,
        starts: Array,
        inputs: Array,
        steps_per_year: int,
        wanted_steps: NDArray[np.int64],
        wanted_rows: NDArray[np.int64],
        values: Array,
        failed: NDArray[np.bool_],
    ) -> None:
        """Fills `values` and `failed`. `inputs` holds the start, middle and end of each step.

        `starts` has a row of states for each parameter set, or none to start as declared.
        A wanted row is an output or, past the outputs, a state. Wanted steps are sorted.
        """
        call, plan = self._call, _plan(inputs, steps_per_year, wanted_steps)
        dtype = self._source.precision.dtype
        inputs = inputs.astype(dtype, copy=False)
        # On a cache line's boundary, so that no vector straddles two.
        block = np.zeros((self._source.rows + 1) * LANES, dtype)
        skip = -(block.ctypes.data // dtype.itemsize) % LANES
        memory = block[skip : skip - LANES or None].reshape(-1, LANES)
        state = memory[self._source.state_at :][: self._states]
        found = np.empty((len(wanted_rows), LANES), dtype)
        fixed, at_inputs, at_state = (array.ctypes.data for array in (memory, inputs, state))
        rest = [plan.ctypes.data, len(inputs), 1 / steps_per_year]
        rest += [wanted_rows.ctypes.data, found.ctypes.data]
        own = memory[PARAMETERS_AT:][: parameters.shape[1]]
        for first in range(0, len(parameters), LANES):
            # Spare lanes keep whatever they held, and are not read.
            sets = slice(first, first + LANES)
            used = len(parameters[sets])
            own[:, :used], memory[LOWEST] = parameters[sets].T, 0
            call["set_constants"](fixed)
            call["set_timed"](fixed, at_inputs)
            call["set_initial"](fixed, at_state)
            if len(starts):
                state[:, :used] = starts[sets].T
            call["solve"](fixed, at_inputs, *rest)
            values[sets] = found[:, :used].T
            # A state that was ever NaN or infinite still is, so the last one tells.
            failed[sets] = ((memory[LOWEST] < 0) | ~np.isfinite(state).all(axis=0))[:used]


def _plan(inputs: Array, steps_per_year: int, wanted: NDArray[np.int64]) -> NDArray[np.int64]:
    steps = np.arange(len(inputs) + 1)
    plan = np.zeros((len(steps), 4), dtype=np.int64)
    plan[:, 2] = steps % steps_per_year == 0
    plan[wanted, 0] = 1 + plan[wanted, 2]
    plan[:, 1] = np.searchsorted(wanted, steps, side="right")
    plan[1:-1, 3] = (inputs[1:, 0] != inputs[:-1, 2]).any(axis=1)
    return plan


def _machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    features = llvm.get_host_cpu_features().flatten()
    return llvm.Target.from_default_triple().create_target_machine(
        llvm.get_host_cpu_name(), features, opt=2, jit=True
    )


@cache
def _kernel(source: KernelSource, model_name: str, states: int) -> Kernel:
    # A shared folder may serve machines of several kinds.
    maker = (llvm.llvm_version_info, llvm.get_host_cpu_name(), llvm.get_host_cpu_features())

    def compile_once() -> bytes:
        say(f"{model_name}: compiling the solver, once for these equations")
        return _compiled(source.text)

    try:
        machine_code = kept(model_name, "kernel", f"{maker}{source.text}", compile_once)
    except OSError as error:
        raise CorridorError(
            f"Cannot keep the compiled solver in {cache_folder()}: {error.strerror}. "
            f"Set the environment variable {CACHE_VARIABLE} to a folder you can write to."
        ) from error
    return Kernel(source, machine_code, states)


def _compiled(text: str) -> bytes:
    machine, module = _machine(), llvm.parse_assembly(text)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    return machine.emit_object(module)
