"""Meshes from arrays and from meshio."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calls import InputError
from ._library import Block, Elements, Group

Indices = NDArray[np.int64]

# The dimension and the number of nodes of each type, by meshio's name or a case file's.
TYPES = {"vertex": (0, 1), "line": (1, 2), "line3": (1, 3),
         "triangle": (2, 3), "triangle6": (2, 6), "quad": (2, 4), "quad8": (2, 8), "quad9": (2, 9),
         "tetra": (3, 4), "tet": (3, 4), "tetra10": (3, 10),
         "hexahedron": (3, 8), "hex": (3, 8), "hexahedron20": (3, 20), "hexahedron27": (3, 27),
         "wedge": (3, 6), "prism": (3, 6), "wedge15": (3, 15), "wedge18": (3, 18),
         "pyramid": (3, 5), "pyramid13": (3, 13), "pyramid14": (3, 14)}


def indices(given: ArrayLike, what: str) -> Indices:
    array = np.asarray(given)
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{what} must be whole numbers from 0, not {array.dtype}")
    return np.ascontiguousarray(array, dtype=np.int64)


def block(kind: str, cells: ArrayLike) -> tuple[int, Indices]:
    if kind not in TYPES:
        raise InputError(f"a mesh from arrays takes no '{kind}', only {', '.join(TYPES)}. For a "
                         "higher order, save it in Gmsh's format and name that file")
    dimension, each = TYPES[kind]
    nodes = indices(cells, f"the nodes of '{kind}'")
    if nodes.size and nodes.shape[1:] != (each,):
        raise InputError(f"'{kind}' needs an array [cell, {each}], not one of shape {nodes.shape}")
    return dimension, nodes.reshape(-1, each)


class Mesh:
    """A mesh of order 1 or 2, to stand under a case's `mesh`. A meshio.Mesh can stand there as is.

    points   [node, coordinate]
    cells    node numbers by meshio's type: {"triangle": [[0, 1, 2], …], "line": [[0, 1], …]}
    groups   by name or number, the elements in each, counted from 0 through all of `cells`
    """

    def __init__(self, points: ArrayLike,
                 cells: Mapping[str, ArrayLike] | Iterable[tuple[str, ArrayLike]],
                 groups: Mapping[Any, ArrayLike] | None = None) -> None:
        nodes = np.asarray(points)
        if nodes.ndim not in (1, 2) or nodes.dtype.kind not in "fiu":
            raise InputError("a mesh's points must be an array of numbers [node, coordinate]")
        self._points = np.ascontiguousarray(nodes[:, None] if nodes.ndim == 1 else nodes, float)
        self._blocks = [block(*pair) for pair in
                        (cells.items() if isinstance(cells, Mapping) else cells)]
        self._groups = [(*((key, 0) if isinstance(key, str) else ("", int(key))),
                         indices(members, f"the elements of the group '{key}'"))
                        for key, members in (groups or {}).items()]

    @classmethod
    def from_meshio(cls, given: Any) -> "Mesh":
        """Its groups are Gmsh's physical groups or Medit's references, and its cell sets."""
        mesh = cls(given.points, [(cells.type, cells.data) for cells in given.cells])
        sizes = [len(nodes) for _, nodes in mesh._blocks]
        dimensions = np.repeat([dimension for dimension, _ in mesh._blocks], sizes)
        starts = np.cumsum([0, *sizes])
        sets = {name: np.concatenate([start + indices([] if part is None else part, f"'{name}'")
                                      for start, part in zip(starts, parts)])
                for name, parts in given.cell_sets.items() if len(parts) and ":" not in name}
        numbered = {(int(entry[1]), int(entry[0])): name
                    for name, entry in given.field_data.items() if np.shape(entry) == (2,)}
        key = next((k for k in ("gmsh:physical", "medit:ref") if k in given.cell_data), None)
        tags = np.concatenate([np.ravel(part) for part in given.cell_data[key]]) if key else []
        if key and len(tags) != len(dimensions):
            raise InputError(f"the mesh's '{key}' needs one number for each element")
        for dimension in range(4 if key else 0):
            own = np.where(dimensions == dimension, tags, 0)
            for number in np.unique(own[own > 0]):
                numbered.setdefault((dimension, int(number)), "")
            for (_, number), name in (item for item in numbered.items() if item[0][0] == dimension):
                # An element in several groups has one tag, but is in each group's set.
                more = sets.get(name, np.empty(0, np.int64))
                members = np.union1d(np.flatnonzero(own == number),
                                     more[dimensions[more] == dimension])
                mesh._groups.append((name, number, members))
        mesh._groups += [(name, 0, members) for name, members in sets.items()
                         if not key or name not in numbered.values()]
        return mesh

    def _struct(self, name: str) -> Elements:
        """It points into this mesh, which must outlive it."""
        blocks = [Block(dimension, nodes.shape[1], len(nodes), nodes.ctypes.data)
                  for dimension, nodes in self._blocks]
        groups = [Group(own.encode(), number, members.size, members.ctypes.data)
                  for own, number, members in self._groups]
        return Elements(name.encode(), self._points.shape[1], len(blocks), len(groups),
                        len(self._points), self._points.ctypes.data,
                        (Block * len(blocks))(*blocks), (Group * len(groups))(*groups))
