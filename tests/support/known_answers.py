"""Cases with open settings, and their exact traces."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import green
from command import SIPWAVE, box

RICKER = {"type": "ricker", "frequency": 1}
MATERIALS = {"acoustic": lambda speeds: {"velocity": speeds[0]},
             "elastic": lambda speeds: {"density": 1, "vp": speeds[0], "vs": speeds[1]},
             "maxwell": lambda speeds: {"permittivity": speeds[0] ** -2}}
WALLS = {
    "neumann": lambda direction, axis: direction, "dirichlet": lambda direction, axis: -direction,
    "pec": lambda direction, axis: np.where(np.arange(len(direction)) == axis, 1, -1) * direction}


def gmsh(size, width):
    kind = "Rectangle" if len(size) == 2 else "Box"
    return (f'SetFactory("OpenCASCADE");\n{kind}(1) = {{0, 0, 0, {", ".join(map(str, size))}}};\n'
            f"Mesh.MeshSizeMin = {width};\nMesh.MeshSizeMax = {width};\n")


def point_source(physics, speeds, shape, size, source, direction, receivers, end, walls=None,
                 moment=False):
    """A case and its exact traces. Without walls, no echo reaches a receiver before the end.
    `shape` may be the size of Gmsh's cells."""
    tensor = np.outer(direction, direction)
    kind = {"direction": direction}
    if moment:
        kind = {"type": "moment", "tensor": [tensor[0, 0], tensor[1, 1], tensor[0, 1]]}
    mesh = ({"file": "mesh.geo"} if isinstance(shape, float) else
            {"box": {**box(shape, 1, [0, 0, 0], size)["box"], "cells": "auto"}})
    case = {"physics": physics, "mesh": mesh, "materials": {"default": MATERIALS[physics](speeds)},
            "sources": [{"at": source, "wavelet": RICKER, **kind}], "time": {"end": end},
            "receivers": [{"name": f"r{i}", "at": at} for i, at in enumerate(receivers)]}
    if walls == "periodic":
        mesh["periodic"] = list("xyz"[:len(size)])
    else:
        case["boundaries"] = {"default": walls or "absorbing"}
    return {"case": case, "geo": gmsh(size, shape), "exact": lambda time: green.traces(
        physics, speeds, np.array(source), direction, np.array(receivers), time,
        size if walls else None, WALLS.get(walls), direction if moment else None)}


def standing_wave():
    wave = "sin(3*pi*x)*sin(2*pi*y/1.5)"
    omega, at = np.pi * np.hypot(3, 2 / 1.5), np.array([[0.21, 0.4], [0.77, 1.1]])
    shape = np.sin(3 * np.pi * at[:, 0]) * np.sin(2 * np.pi * at[:, 1] / 1.5)
    return {"case": {"physics": "acoustic", "materials": {"default": {"velocity": 1}},
                     "mesh": {"box": {"lower": [0, 0], "upper": [1, 1.5], "cells": "auto"}},
                     "boundaries": {"default": "dirichlet"}, "initial": {"value": wave},
                     "receivers": [{"name": f"r{i}", "at": list(x)} for i, x in enumerate(at)],
                     "time": {"end": 20}},
            "exact": lambda time: np.outer(np.cos(omega * time), shape)[..., None]}


def rayleigh_waves(vp, distances, lower, upper, end, shape="quad"):
    """Lamb's problem for a force on the surface, by integration over wavenumbers."""

    def exact(time):
        count = 2 * len(time)
        growth = np.exp(10 * np.arange(count) / count)
        spectrum = np.fft.rfft(green.ricker(np.arange(count) * time[1]) / growth).conj()
        omega = ((2 * np.pi * np.arange(len(spectrum)) + 10j) / (count * time[1]))[:, None]
        omega = omega[omega.real < 2 * np.pi * 4.6][:, None]
        spacing = 2 * np.pi / 100
        k = (np.arange(10000) + 0.5) * spacing
        alpha, beta = np.sqrt(k**2 - (omega / vp)**2), np.sqrt(k**2 - omega**2)
        bend = 2 * k**2 - omega**2
        weight = (spectrum[:len(omega), None] * spacing / np.pi * np.exp(-(k / 400)**8) /
                  (bend**2 - 4 * k**2 * alpha * beta))
        parts = [(weight * k * (2 * alpha * beta - bend)) @ np.sin(np.outer(k, distances)),
                 -(weight * omega**2 * alpha) @ np.cos(np.outer(k, distances))]
        traces = np.fft.irfft(np.stack(parts, -1).conj(), count, axis=0) * growth[:, None, None]
        return traces[:len(time)]

    return {
        "case": {
            "physics": "elastic", "materials": {"default": MATERIALS["elastic"]([vp, 1])}, "mesh":
            {"box": {**box(shape, 1, lower, upper)["box"], "cells":
                     "auto"}}, "boundaries": {"default": "absorbing", "ymax": "free"}, "sources": [{
                         "at": [0, 0], "direction": [0, 1], "wavelet":
                         RICKER}], "receivers":
            [{"name": f"r{i}", "at": [x, 0]} for i, x in enumerate(distances)], "time": {
                "end": end}}, "exact": exact}


PLANE = [[5.1, 3.9], [0.7, 3.2], [4.4, 0.8], [3.3, 2.9]]
SPACE = [[2.9, 2.2, 0.7], [0.4, 2.3, 2.1], [2.6, 0.5, 1.9]]
PROBLEMS = {
    "room, quadrilaterals": point_source(
        "acoustic", [1], "quad", [6, 4.5], [1.73, 1.21], [1], PLANE, 20, "neumann"),
    "standing wave": standing_wave(),
    "Rayleigh waves": rayleigh_waves(3**0.5, [6, 10], [-9, -11], [17, 0], 13.5),
    "cavity, triangles": point_source(
        "maxwell", [1], "triangle", [6, 4.5], [1.73, 1.21], [0.6, 0.8], PLANE, 12, "pec"),
    "drum, Gmsh triangles": point_source(
        "acoustic", [1], 0.35, [6, 4.5], [1.73, 1.21], [1], PLANE, 15, "dirichlet"),
    "50 wavelengths": point_source(
        "acoustic", [1], "quad", [54, 3.1], [1.73, 1.21], [1], [[26.3, 2.4], [28.1, 0.6]],
        50, "periodic"),
    "moment, triangles": point_source(
        "elastic", [2.2, 1], "triangle", [9, 7], [1.73, 1.21], [0.6, 0.8], PLANE, 9,
        "periodic", True),
    "open space, hexahedra": point_source(
        "acoustic", [1], "hex", [9, 8, 8], [3.1, 3.9, 4.2], [1],
        [[6.2, 4.3, 3.7], [5.7, 3.2, 4.9]], 6),
    "room, Gmsh tetrahedra": point_source(
        "acoustic", [1], 0.42, [3.3, 2.8, 2.5], [0.9, 0.8, 0.7], [1], SPACE, 7, "neumann"),
    "solid, hexahedra": point_source(
        "elastic", [1.6, 1], "hex", [5, 4.5, 4], [0.9, 0.8, 0.7], [0.6, 0, 0.8], SPACE, 7,
        "periodic"),
    "solid, tetrahedra": point_source(
        "elastic", [2, 1], "tet", [3.3, 2.8, 2.5], [0.9, 0.8, 0.7], [0.6, 0, 0.8], SPACE,
        5, "periodic"),
    "cavity, tetrahedra": point_source(
        "maxwell", [1], "tet", [3.3, 2.8, 2.5], [0.9, 0.8, 0.7], [0.6, 0, 0.8], SPACE, 5.5,
        "pec"),
}


def run(problem, *options, patience=None, **settings):
    """On one thread. The summary, and the relative L2 error of all traces together."""
    case = {**problem["case"], "output": {"snapshots": 0, "trace_interval": 0.05}, **settings}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mesh.geo").write_text(problem.get("geo", ""))
        Path(folder, "case.yaml").write_text(json.dumps(case))
        summary = json.loads(subprocess.check_output(
            [SIPWAVE, "run", "case.yaml", "--json", "--threads", "1", *options], cwd=folder,
            stderr=subprocess.DEVNULL, timeout=patience))
        time, *columns = np.loadtxt(Path(folder, "out/receivers.csv"), delimiter=",", skiprows=1).T
    if "traces" not in problem:
        problem["traces"] = problem["exact"](time).reshape(len(time), -1).T
    return summary, np.linalg.norm(columns - problem["traces"]) / np.linalg.norm(problem["traces"])
