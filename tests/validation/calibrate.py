"""Measures and fits the constants of solver/accuracy/calibration.c.

    calibrate.py measure FILE     # runs point sources in periodic boxes: some minutes
    calibrate.py fit FILE         # prints the table, and how well it fits
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import command
import green

SPEEDS = {"acoustic": [1], "elastic": [1.8, 1], "maxwell": [1]}
MATERIALS = {"acoustic": {"velocity": 1}, "elastic": {"density": 1, "vp": 1.8, "vs": 1},
             "maxwell": {}}
KINDS = [("line", "acoustic"), ("quad", "acoustic"), ("quad", "elastic"), ("triangle", "acoustic"),
         ("triangle", "elastic"), ("triangle", "maxwell"), ("hex", "acoustic"), ("hex", "elastic"),
         ("tet", "acoustic"), ("tet", "elastic"), ("tet", "maxwell"), ("prism", "acoustic"),
         ("pyramid", "acoustic")]
# Points a wavelength at the wavelet's own frequency, for an error of a few percent.
COARSE = [0, 70, 24, 14.5, 11.5, 10, 9, 8.3, 7.8]


def measure(job):
    """The errors of one run, up to several times and by receiver."""
    shape, physics, degree, fineness, moment, seed = job
    dimension = {"line": 1, "triangle": 2, "quad": 2}.get(shape, 3)
    random = np.random.default_rng(seed)
    width = (degree + 1) / (COARSE[degree] * fineness)
    cells = int(np.ceil((2.6 if dimension == 3 else 7) / width))
    size, ends = [cells * width] * dimension, (4.8, 9) if dimension == 3 else (6, 12, 25)
    source = (cells // 2 + random.random(dimension)) * width
    ways = random.normal(size=(24, dimension))
    distances = np.geomspace(0.4, size[0] / 2, 24)
    receivers = (source + ways * (distances / np.linalg.norm(ways, axis=1))[:, None]) % size[0]
    direction = [1] if physics == "acoustic" else list(random.normal(size=dimension))
    kind = {"direction": direction}
    if moment:
        pairs = [(0, 0), (1, 1), (0, 1)] if dimension == 2 else [
            (0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]
        kind = {"type": "moment", "tensor": [direction[i] * direction[j] for i, j in pairs]}
    case = {"physics": physics, "degree": degree, "materials": {"default": MATERIALS[physics]},
            "mesh": {**command.box(shape, cells, [0] * 3, size),
                     "periodic": list("xyz"[:dimension])},
            "precision": "single" if dimension == 3 else "double", "penalty": {"search": "quick"},
            "sources": [{"at": list(source), "wavelet": {"type": "ricker", "frequency": 1}, **kind}],
            "receivers": [{"name": f"r{i}", "at": list(x)} for i, x in enumerate(receivers)],
            "time": {"end": ends[-1], "remove_dispersion": True},
            "output": {"snapshots": 0, "trace_interval": 0.05}}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.yaml").write_text(json.dumps(case))
        summary = json.loads(subprocess.check_output(
            [command.SIPWAVE, "run", "case.yaml", "--json", "--threads", "1"], cwd=folder,
            stderr=subprocess.DEVNULL))
        table = np.loadtxt(Path(folder, "out/receivers.csv"), delimiter=",", skiprows=1)
    time = table[:, 0]
    exact = green.traces(physics, SPEEDS[physics], source, direction, receivers, time, size,
                         moment=direction if moment else None)
    errors = ((table[:, 1:].reshape(exact.shape) - exact) ** 2).sum(axis=2)
    power = (exact ** 2).sum(axis=2)
    ages = power * np.maximum(time[:, None] - 1.5, 0) ** 2
    windows = [[np.sqrt(part[time <= end].sum(axis=0) / power[time <= end].sum(axis=0)).tolist()
                for part in (errors, ages)] for end in ends]
    return {"job": job, "width": width, "distances": distances.tolist(), "windows": windows,
            "points": 2.5 * summary["resolution"]["points_per_wavelength"],
            "step": summary["time_step"]["proven"], "rate": summary["dof_updates_per_second"]}


def jobs():
    seed = 0
    for shape, physics in KINDS:
        solid = shape not in ("line", "quad", "triangle")
        for degree in range(2 if solid else 1, 7 if shape == "pyramid" else 9):
            for fineness in (1, 1.2, 1.45) if solid else (0.9, 1, 1.15, 1.3, 1.5, 1.8):
                for moment in (False, True)[:1 + (physics == "elastic" and fineness in (1.2, 1.3))]:
                    if not solid or degree > 2 or fineness < 1.4:
                        yield shape, physics, degree, fineness, moment, (seed := seed + 1)


if __name__ == "__main__":
    if sys.argv[1] == "measure":
        with ProcessPoolExecutor(2) as pool, open(sys.argv[2], "w", encoding="utf-8") as out:
            for result in pool.map(measure, jobs()):
                print(json.dumps(result), file=out, flush=True)
