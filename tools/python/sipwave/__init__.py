"""Acoustic, elastic and electromagnetic waves, with proven penalties and time steps.

    model = sipwave.Grid(array, x=(0, 9000), y=(0, -3000))
    result = sipwave.run({"physics": "acoustic", "materials": {"default": {"velocity": model}}, …})
    result.time, result.traces["R1"], result.summary

A case is a path, or a dictionary with the keys of a case file. docs/python.md has the rest.
"""

from ._calls import CaseWarning, Error, InputError, MachineError, UnstableError
from ._case import Grid
from ._library import library as _library
from ._mesh import Mesh
from ._results import Result, Table
from ._run import Simulation, estimate, run

__version__: str = _library.sipwave_version().decode()
__all__ = ["CaseWarning", "Error", "Grid", "InputError", "MachineError", "Mesh", "Result",
           "Simulation", "Table", "UnstableError", "estimate", "run"]
