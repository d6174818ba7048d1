"""Running a case whole, or step by step."""

import os
import warnings
import weakref
from collections.abc import Callable, Mapping
from ctypes import byref, c_int64, c_void_p, sizeof
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Caller, CaseWarning, Error, InputError, Watcher
from ._case import Case, Packed, c_text
from ._library import Energies, Estimates, RunOptions, library
from ._results import Floats, Result, take_result


def serve(function: Callable[..., int], case: Case, settings: Mapping[str, Any] | None,
          caller: Caller, *options: object) -> Result:
    packed, handle = Packed(case, settings, caller), c_void_p()
    failure = caller.attempt(function, byref(packed.input), *options, byref(handle))
    result = take_result(handle) if handle else None
    if isinstance(failure, Error):
        failure.result = result
    if failure is not None:
        raise failure
    assert result is not None
    for part in (result, *result.shots):
        for warning in part.summary.get("warnings", []):
            warnings.warn(warning, CaseWarning, stacklevel=3)
    return result


def run(case: Case, settings: Mapping[str, Any] | None = None, *,
        out: str | os.PathLike[str] | None = None, overwrite: bool = False, resume: bool = False,
        fields: bool = False, progress: Watcher = False, threads: int | None = None) -> Result:
    """Does what `sipwave run` does.

    settings   changes to the case, as --set makes them: {"degree": 4, "time.end": 2.5}
    out        a folder for the command's output files; without it, none is written
    fields     also give the fields at the end, and those at `output.frequencies`
    progress   True shows it. A function gets the phase and the share done, and may raise to stop

    Ctrl-C stops the run, with a checkpoint if there is a folder.
    """
    if overwrite and resume:
        raise InputError("`resume` keeps an earlier run and `overwrite` replaces it: give one")
    options = RunOptions(sizeof(RunOptions), None if out is None else c_text(out),
                         2 if resume else int(overwrite), fields)
    return serve(library.sipwave_run, case, settings, Caller(progress, threads), byref(options))


def estimate(case: Case, settings: Mapping[str, Any] | None = None, *,
             progress: Watcher = False, threads: int | None = None) -> dict[str, Any]:
    """What `sipwave estimate` gives: the penalties, the time step, the memory and the error."""
    return serve(library.sipwave_estimate_input, case, settings, Caller(progress, threads)).summary


class Simulation:
    """A case that takes steps when told to. One thread at a time may use it.

    It has `summary`, the time step `dt`, and the number of `steps` to the case's end.
    """

    def __init__(self, case: Case, settings: Mapping[str, Any] | None = None, *,
                 progress: Watcher = False, threads: int | None = None) -> None:
        self._caller, self._handle, self._warned = Caller(progress, threads), c_void_p(), 0
        self._free = weakref.finalize(self, library.sipwave_free, self._handle)
        packed = Packed(case, settings, self._caller)
        self._caller.call(library.sipwave_load_input, byref(packed.input), byref(self._handle))
        self._sizes = Estimates()
        self._call(library.sipwave_estimate, byref(self._sizes))
        self.dt: float = self._sizes.step
        self.steps: int = self._sizes.steps
        self.summary = self._result(library.sipwave_summarise).summary

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Frees its memory now."""
        self._free()

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        if not self._free.alive:
            raise InputError("this simulation is closed")
        self._caller.call(function, self._handle, *arguments)
        while warning := library.sipwave_warning(self._handle, self._warned):
            self._warned += 1
            warnings.warn(warning.decode(), CaseWarning, stacklevel=3)

    def _result(self, function: Callable[..., int]) -> Result:
        handle = c_void_p()
        self._call(function, byref(handle))
        return take_result(handle)

    def _values(self, function: Callable[..., int], count: int, *arguments: object) -> Floats:
        values = np.empty((count, self._sizes.components))
        self._call(function, *arguments, c_void_p(values.ctypes.data))
        return values[:, 0] if self._sizes.components == 1 else values

    def step(self, count: int = 1) -> None:
        """Takes so many steps, also past the case's end. After Ctrl-C it can go on."""
        self._call(library.sipwave_step, c_int64(count))

    @property
    def time(self) -> float:
        return self.energy()["time"]

    def energy(self) -> dict[str, float]:
        """The step, the time, and the energies of energy.csv with the initial one."""
        now = Energies()
        self._call(library.sipwave_energy, byref(now))
        return {name: getattr(now, name) for name in ("step", "time", *Energies.NAMES)}

    def field(self, points: ArrayLike) -> Floats:
        """The field now at points[point, coordinate]; NaN outside the mesh."""
        at, dimension = np.ascontiguousarray(points, dtype=float), self._sizes.dimension
        if at.shape[-1] != dimension and (dimension, at.ndim) != (1, 1):
            raise InputError(f"points need {dimension} coordinates each, not the shape {at.shape}")
        count = at.size // dimension
        values = self._values(library.sipwave_field, count, c_int64(count),
                              c_void_p(at.ctypes.data))
        return values.reshape(at.shape[:-1] + values.shape[1:]) if at.ndim > 2 else values

    def receivers(self) -> Floats:
        """The field now at the case's receivers."""
        return self._values(library.sipwave_receivers, self._sizes.receivers)

    def state(self) -> Result:
        """The whole field now, in the result's `points` and `fields`."""
        return self._result(library.sipwave_state)
