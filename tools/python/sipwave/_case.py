"""A case, as a path or a dictionary with arrays in it, packed for the library."""

import ctypes
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Caller, InputError
from ._library import Array, Input
from ._mesh import Mesh

Case = Mapping[str, Any] | str | os.PathLike[str]


class Grid:
    """Samples of a material property or of a surface's height, to stand in place of its number.

    Grid(array, x=(0, 9000), y=(0, -3000)) has x along its first index and y along its second: the
    order of the keywords. Each gives where the first and last samples lie, or where all do. The
    other keys of a grid, such as interpolation="nearest", may follow.
    """

    def __init__(self, array: ArrayLike, **keys: Any) -> None:
        self.array = array
        self.keys = {"axes": [key for key in keys if key in ("x", "y", "z")], **keys}


def is_mesh(value: object) -> bool:
    return isinstance(value, Mesh) or (hasattr(value, "points") and hasattr(value, "cell_sets"))


def c_text(text: str | os.PathLike[str]) -> bytes:
    if b"\0" in (encoded := os.fsencode(text)):
        raise InputError(f"{text!r} holds a null character")
    return encoded


class Packed:
    """A sipwave_input, with all that it points into. Arrays are named after their keys."""

    def __init__(self, case: Case, settings: Mapping[str, Any] | None, caller: Caller) -> None:
        self.input = Input(ctypes.sizeof(Input), progress=caller.progress)
        self.arrays: list[Array] = []
        self.names: dict[int, str] = {}
        self.kept: list[object] = []
        if isinstance(case, Mapping):
            self.input.text = self.text(case, "")
        elif isinstance(case, (str, os.PathLike)):
            self.input.path = c_text(case)
        else:
            raise InputError(f"a case is a dictionary or a path, not a {type(case).__name__}")
        words = [c_text(key) + b"=" + self.text(value, key)
                 for key, value in (settings or {}).items()]
        self.input.settings = (ctypes.c_char_p * (len(words) + 1))(*words)
        self.input.arrays = (Array * len(self.arrays))(*self.arrays)
        self.input.array_count = len(self.arrays)

    def text(self, value: object, key: str) -> bytes:
        return c_text(json.dumps(self.plain(value, key), ensure_ascii=False))

    def plain(self, value: Any, key: str) -> object:
        """The value as JSON can hold it."""
        if key.endswith(".array") and not isinstance(value, str):
            return self.name(value, key.removesuffix(".array"))
        if isinstance(value, Grid):
            value = {"array": value.array, **value.keys}
        elif is_mesh(value):
            value = {"array": value}
        elif isinstance(value, (np.ndarray, np.generic)):
            if value.ndim > 1 and value.size > 18 * 18 and key.startswith(("materials", "mesh")):
                raise InputError(f"{key}: say where the samples lie: sipwave.Grid(array, x=…, y=…)")
            value = value.tolist()
        prefix = key + "." if key else ""
        if isinstance(value, Mapping):
            return {str(own): self.plain(item, f"{prefix}{own}")
                    for own, item in value.items() if item is not None}
        if isinstance(value, (list, tuple, range)):
            return [self.plain(item, f"{prefix}{k}") for k, item in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.path.abspath(value)
        if value is None or isinstance(value, (str, int, float)):
            return value
        raise InputError(f"{key}: a case cannot hold a {type(value).__name__}: give a number, a "
                         "formula as text, a list, a dictionary, a Grid or a Mesh")

    def name(self, given: Any, key: str) -> str:
        if id(given) in self.names:
            return self.names[id(given)]
        name = self.names[id(given)] = key + "+" * (key in self.names.values())
        if is_mesh(given):
            mesh = given if isinstance(given, Mesh) else Mesh.from_meshio(given)
            self.input.mesh = ctypes.pointer(mesh._struct(name))
            self.kept += [given, mesh]
            return name
        array = np.asanyarray(given)
        if array.dtype.kind not in "fiub" or not 1 <= array.ndim <= 3:
            raise InputError(f"{key}: an array needs real numbers and one to three indices, but "
                             f"this has {array.dtype} and the shape {array.shape}")
        single = array.dtype.kind == "f" and array.dtype.itemsize <= 4
        array = array.astype(np.float32 if single else np.float64, copy=False)
        array = np.ascontiguousarray(array.filled(np.nan) if hasattr(array, "filled") else array)
        self.arrays.append(Array(name.encode(), array.ndim, (ctypes.c_int64 * 3)(*array.shape),
                                 **{"floats" if single else "doubles": array.ctypes.data}))
        self.kept += [given, array]
        return name
