"""The periodic unit cells of the paper's section 7, as case files."""

import itertools
import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

Point = tuple[float, ...]
Cell = list[Point]
GMSH_TYPES = {(2, 3): 2, (2, 4): 3, (3, 4): 4, (3, 8): 5}  # by dimension and number of vertices
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


class Study(NamedTuple):
    """One run. The parameters read as in the tables, such as "rho0=5,c0=5", or are "-"."""

    mesh: str
    parameters: str
    degree: int
    penalty: str

    def value(self, name: str, default: float) -> float:
        pairs = (pair.split("=") for pair in self.parameters.split(",") if "=" in pair)
        return float(dict(pairs).get(name, default))


def fan(rim: list[Point], centre: Point) -> list[Cell]:
    """The triangles between a centre and the edges of a polygon."""
    return [[a, b, centre] for a, b in zip(rim, rim[1:] + rim[:1])]


def tetrahedra(x: float) -> list[Cell]:
    """Six pyramids with their apex at (x, x, x), each cut into four."""
    cells = []
    for axis, end in itertools.product(range(3), (0, 1)):
        *rim, centre = [(*p[:axis], end, *p[axis:]) for p in [*SQUARE, (0.5, 0.5)]]
        cells += [[*triangle, (x, x, x)] for triangle in fan(rim, centre)]
    return cells


def blocks(dimension: int, x: float, split: float) -> list[Cell]:
    """Two blocks along each axis, parted at `split`, but with the middle node at x."""
    corners: list[tuple[int, ...]] = [*SQUARE]
    if dimension == 3:
        corners = [(*corner, z) for z in (0, 1) for corner in SQUARE]

    def node(place: list[int]) -> Point:
        return tuple((0, x if set(place) == {1} else split, 1)[i] for i in place)

    return [[node([i + j for i, j in zip(block, corner)]) for corner in corners]
            for block in itertools.product((0, 1), repeat=dimension)]


def write_mesh(cells: list[Cell], path: Path) -> None:
    numbers = {p: i + 1 for i, p in enumerate(sorted({p for cell in cells for p in cell}))}
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(numbers))]
    lines += [" ".join(map(str, [number, *(*p, 0)[:3]])) for p, number in numbers.items()]
    lines += ["$EndNodes", "$Elements", str(len(cells))]
    for i, cell in enumerate(cells):
        kind = GMSH_TYPES[len(cell[0]), len(cell)]
        lines.append(" ".join(map(str, [i + 1, kind, 2, 1, 1, *(numbers[p] for p in cell)])))
    path.write_text("\n".join([*lines, "$EndElements", ""]), encoding="ascii")


def mesh_of(study: Study, copies: int, path: Path) -> dict[str, Any]:
    """The case's `mesh`: a box where one will do, and otherwise a file at `path`."""
    boxes = {"1D": ("line", 1, 1), "square": ("quad", 2, 1), "cubic": ("hex", 3, 1),
             "squarePL": ("quad", 2, 2), "cubicPL": ("hex", 3, 2), "cubicEM": ("hex", 3, 2),
             "cubicISO": ("hex", 3, 1)}
    if study.parameters == "-":
        boxes["triangular"] = ("triangle", 2, 1)
    if study.mesh in boxes:
        shape, dimension, count = boxes[study.mesh]
        box = {"lower": [0] * dimension, "upper": [copies] * dimension,
               "cells": [copies * count] * dimension, "shape": shape}
        return {"box": box, "periodic": list("xyz"[:dimension])}
    x = study.value("x", 0.5)
    if study.mesh.startswith("tetra"):
        cells = tetrahedra(x)
    elif study.mesh.startswith("tri"):
        cells = fan([*SQUARE], (x, x))
    else:
        cells = blocks(2 if study.mesh in ("rectangular", "quadrilateral") else 3, x,
                       x if study.mesh in ("rectangular", "cuboid") else 0.5)
    dimension = len(cells[0][0])
    write_mesh([[tuple(a + b for a, b in zip(p, shift)) for p in cell] for cell in cells
                for shift in itertools.product(range(copies), repeat=dimension)], path)
    return {"file": path.name, "periodic": list("xyz"[:dimension])}


def physics_of(study: Study) -> dict[str, Any]:
    if study.mesh.endswith("ISO"):
        solid = {"density": 1, "lambda": study.value("lambda", 0), "mu": study.value("mu", 0)}
        return {"physics": "elastic", "fluids": "displacement", "materials": {"default": solid}}
    if study.mesh.endswith("EM"):
        below = "z - floor(z) < " + ("x - floor(x)" if study.mesh == "tetraEM" else "0.5")
        medium = {"permeability": f"{below} ? 1 : 1/{study.value('1/mu2', 1)}"}
        return {"physics": "maxwell", "materials": {"default": medium}}
    # From 1 at the rim to rho0 or c0 in the middle.
    axes = {"triPL": "xy", "squarePL": "y", "tetraPL": "xyz", "cubicPL": "z"}.get(study.mesh, "x")
    hat = "(1 - 2*max(0, " + ", ".join(f"abs({a} - floor({a}) - 0.5)" for a in axes) + "))"
    scalar = {key: f"1 + {study.value(name, 1) - 1}*{hat}" if study.mesh.endswith("PL") else "1"
              for key, name in (("mass", "rho0"), ("stiffness", "c0"))}
    return {"physics": "general", "components": 1, "materials": {"default": scalar}}


def write_case(study: Study, folder: Path, copies: int = 1) -> Path:
    """Writes the case, with so many copies of the unit cell along each axis."""
    name = "_".join(map(str, study)).replace("/", "over").replace("_-", "")
    case = {**physics_of(study), "mesh": mesh_of(study, copies, folder / f"{name}.msh"),
            "degree": study.degree,
            "penalty": {"method": study.penalty, "factor": 1, "flux": "mean"},
            "time": {"steps": 100}}
    path = folder / f"{name}.yaml"
    path.write_text("".join(f"{key}: {json.dumps(value)}\n" for key, value in case.items()),
                    encoding="ascii")
    return path


def find_sipwave() -> str:
    """$SIPWAVE, else the checkout's build, else the installed command."""
    built = Path(__file__).resolve().parents[2] / "build" / "sipwave"
    return os.environ.get("SIPWAVE") or shutil.which(str(built)) or "sipwave"


def measure(study: Study, folder: Path) -> dict[str, float]:
    """What `sipwave sharpness` finds on two copies of the unit cell along each axis."""
    command = [find_sipwave(), "sharpness", str(write_case(study, folder)), "--bloch", "2",
               "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr}")
    found: dict[str, float] = json.loads(done.stdout)
    return found
