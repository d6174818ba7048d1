"""Prints what η and Δt cost at degree 3 on one core, in steps of the same run.

    startup.py [--unknowns 4e6] [PHYSICS:MESH ...]     such as elastic:tetrahedra
"""

import argparse
import itertools
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))

import command  # noqa: E402
from paper import unit_cells  # noqa: E402

SMOOTH = "(1 + 0.2*z*sin(3*x + y))"


def tetrahedra(cells, folder):
    size = (4.7 / cells) ** (1 / 3) * 0.98
    (folder / "cube.geo").write_text('SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};\n'
                                     f"Mesh.MeshSizeMin = {size};\nMesh.MeshSizeMax = {size};\n")
    return {"file": "cube.geo"}


def box(cells, folder):
    counts = [math.ceil(cells ** (1 / 3))] * 3
    return {"box": {"lower": [0, 0, 0], "upper": [1, 1, 1], "cells": counts, "shape": "hex"}}


def distorted(cells, folder):
    """A smooth distortion, under which many patches come close to the largest."""
    n = math.ceil(cells ** (1 / 3))

    def node(*place):
        shift = 0.05 * math.prod(math.sin(math.pi * i / n) for i in place)
        return tuple(i / n + shift for i in place)

    unit_cells.write_mesh([[node(i + a, j + b, k + c) for c in (0, 1) for a, b in unit_cells.SQUARE]
                           for i, j, k in itertools.product(range(n), repeat=3)],
                          folder / "distorted.msh")
    return {"file": "distorted.msh"}


MESHES = {"tetrahedra": (tetrahedra, 20), "box": (box, 64), "distorted": (distorted, 64)}


def measure(physics, mesh, unknowns, folder):
    make, size = MESHES[mesh]
    speed = SMOOTH if mesh == "distorted" else "1"
    elastic = physics == "elastic"
    material = {"density": 1, "vp": 2, "vs": speed} if elastic else {"velocity": speed}
    case = {"physics": physics, "mesh": make(unknowns / size / (3 if elastic else 1), folder),
            "degree": 3, "materials": {"default": material},
            "initial": {"value": ["x"] * 3 if elastic else "x"}, "time": {"steps": 40},
            "output": {"snapshots": 0}}
    (folder / "case.yaml").write_text(json.dumps(case))
    summary = json.loads(subprocess.run(
        [command.SIPWAVE, "run", "case.yaml", "--out", "out", "--overwrite", "--threads", "1",
         "--json"], cwd=folder, stdout=subprocess.PIPE, check=True).stdout)
    seconds = summary["seconds"]
    estimates = seconds["penalty"] + seconds["time_step"]
    step = seconds["stepping"] / summary["time_step"]["steps"]
    print(f"{physics}:{mesh}: {summary['dofs'] / 1e6:.1f}M unknowns at "
          f"{summary['dofs'] / step / 1e6:.0f}M a second; the estimates take "
          f"{1e6 * estimates / summary['cells']:.1f} µs a cell, or {estimates / step:.0f} steps; "
          f"patchwise: {summary['time_step'].get('patchwise')}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unknowns", type=float, default=4e6)
    parser.add_argument("cases", nargs="*", default=[
        f"{physics}:{mesh}" for mesh in MESHES for physics in ("acoustic", "elastic")])
    arguments = parser.parse_args()
    for name in arguments.cases:
        with tempfile.TemporaryDirectory() as scratch:
            measure(*name.split(":"), arguments.unknowns, Path(scratch))
