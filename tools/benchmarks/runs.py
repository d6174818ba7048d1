"""Meshes, cases and runs for the benchmarks."""
import itertools
import json
import math
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build" / "benchmarks"

Json = dict[str, Any]


def box(cells: float) -> Json:
    counts = [math.ceil(cells ** (1 / 3))] * 3
    return {"box": {"lower": [0, 0, 0], "upper": [1, 1, 1], "cells": counts, "shape": "hex"}}


def tetrahedra(cells: float) -> Json:
    """Gmsh's mesh of the unit cube, with at least about so many cells."""
    path = WORK / f"tetrahedra-{cells:.0f}.msh"
    if not path.exists():
        size = 0.98 * (4.7 / cells) ** (1 / 3)
        script = path.with_suffix(".geo")
        script.write_text('SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};\n'
                          f"Mesh.MeshSizeMin = {size};\nMesh.MeshSizeMax = {size};\n"
                          "Physical Volume(1) = {1};\n")
        subprocess.run(["gmsh", "-3", "-format", "msh2", "-v", "0", script, "-o", path],
                       check=True)
    return {"file": path.name}


def deformed(cells: float) -> Json:
    """Hexahedra under a smooth distortion: none is affine, and many nearly limit the step."""
    n = math.ceil(cells ** (1 / 3))
    path = WORK / f"deformed-{n}.msh"
    if not path.exists():
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str((n + 1) ** 3)]
        for tag, (z, y, x) in enumerate(itertools.product(range(n + 1), repeat=3), 1):
            shift = 0.05 * math.prod(math.sin(math.pi * i / n) for i in (x, y, z))
            lines.append(f"{tag} {x / n + shift} {y / n + shift} {z / n + shift}")
        lines += ["$EndNodes", "$Elements", str(n ** 3)]
        for tag, (z, y, x) in enumerate(itertools.product(range(n), repeat=3), 1):
            corners = [1 + x + a + (n + 1) * (y + b + (n + 1) * (z + c))
                       for c in (0, 1) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
            lines.append(f"{tag} 5 2 1 1 " + " ".join(map(str, corners)))
        path.write_text("\n".join([*lines, "$EndElements", ""]))
    return {"file": path.name}


def case(physics: str, mesh: str, degree: int, unknowns: float = 4e6, speed: str = "1") -> Json:
    """A few steps of a smooth field, with no snapshots."""
    n = degree + 1
    size = n * (n + 1) * (n + 2) // 6 if mesh == "tetrahedra" else n ** 3
    make = {"box": box, "tetrahedra": tetrahedra, "deformed": deformed}[mesh]
    material = {"acoustic": {"velocity": speed}, "elastic": {"density": 1, "vp": 2, "vs": speed},
                "maxwell": {"permittivity": 1}}[physics]
    return {"physics": physics, "mesh": make(unknowns / size / (1 if physics == "acoustic" else 3)),
            "degree": degree, "materials": {"default": material},
            "initial": {"value": "x + y*z"}, "time": {"steps": 60}, "output": {"snapshots": 0}}


def sipwave(*arguments: str, threads: int = 1, ranks: int = 1) -> Json:
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader",
                "--mca", "oob_tcp_if_include", "lo", "-n", str(ranks)] if ranks > 1 else []
    command = [*launcher, str(ROOT / "build" / "sipwave"), *arguments, "--json", "--quiet",
               "--threads", str(threads)]
    result: Json = json.loads(subprocess.check_output(command, cwd=WORK))
    return result


def run(settings: Json, threads: int = 1, ranks: int = 1) -> Json:
    """The run's summary."""
    (WORK / "case.yaml").write_text(json.dumps(settings))
    return sipwave("run", "case.yaml", "--out", "out", "--overwrite", threads=threads, ranks=ranks)


def step_seconds(summary: Json) -> float:
    return float(summary["dofs"] / summary["dof_updates_per_second"])


WORK.mkdir(parents=True, exist_ok=True)
