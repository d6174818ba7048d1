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
MOMENT = 1.25  # as in calibration.c


def measure(job):
    """The errors of one run, up to several times and by receiver."""
    shape, physics, degree, fineness, moment, seed = job
    dimension = {"line": 1, "triangle": 2, "quad": 2}.get(shape, 3)
    random = np.random.default_rng(seed)
    width = (degree + 1) / (COARSE[degree] * fineness)
    small = dimension == 3 or (shape == "triangle" and degree == 1)
    cells = int(np.ceil((2.5 if small else 7) / width))
    size, ends = [cells * width] * dimension, (4.5, 8) if small else (6, 12, 25)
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
    case = {
        "physics": physics, "degree": degree, "materials": {"default": MATERIALS[physics]}, "mesh":
        {**command.box(shape, cells, [0] * 3, size), "periodic":
         list("xyz"[:dimension])}, "precision":
        "single" if dimension == 3 else "double", "penalty": {"search": "quick"}, "sources": [{
            "at":
            list(source), "wavelet": {"type": "ricker", "frequency": 1}, **kind}], "receivers":
        [{"name": f"r{i}", "at": list(x)} for i, x in enumerate(receivers)], "time": {
            "end": ends[-1], "remove_dispersion":
            True}, "output": {"snapshots": 0, "trace_interval": 0.05}}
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
            for fineness in ((1, 1.3, 1.6) if shape == "hex" else (0.9, 1.3) if solid else
                             (0.9, 1, 1.15, 1.3, 1.5, 1.8)):
                for moment in (False, True)[:1 + (physics == "elastic" and fineness == 1.3)]:
                    if degree > 2 or fineness < (1.1 if solid else 1.4):
                        yield shape, physics, degree, fineness, moment, (seed := seed + 1)


def predicted(numbers, run, age):
    """As solver/accuracy/forecast.c has it."""
    shape, physics, degree, _, moment, _ = run["job"]
    phase, point = (np.exp(np.polyval(numbers[k:k + 3][::-1], 1 / degree)) for k in (0, 3))
    frequency = np.linspace(0.05, 5, 100)
    dimension = {"line": 1, "triangle": 2, "quad": 2}.get(shape, 3)
    shares = np.exp(-2 * frequency ** 2) * frequency ** (
        1 + dimension + 2 * (moment or physics == "maxwell"))
    x, power = frequency / run["points"], 2 * numbers[6] * (degree + 1)
    drift = np.minimum((x / phase) ** (2 * degree), 0.5) * 2 * np.pi * frequency * age
    ends = sum(np.minimum((x * finer / point) ** power, 1) / 2
               for finer in (1, MOMENT if moment else 1))
    return np.sqrt(shares @ np.minimum(drift ** 2 + ends, 2) / shares.sum())


def observations(runs):
    """The error and the waves' age, over the receivers that are a cell or two from the source."""
    for run in runs:
        far = np.array(run["distances"]) > min(max(1, 1.5 * run["width"]),
                                               0.85 * max(run["distances"]))
        for window in run["windows"]:
            error, age = np.sqrt(np.mean(np.array(window)[:, far] ** 2, axis=1))
            if 2e-4 < error < 0.1:
                yield run, age, error


def fit(runs):
    usual = np.array([-0.8, -1, 0, -1, -1, 0, 1])
    seen = list(observations(runs))

    def misfits(numbers):
        return np.log([predicted(numbers, run, age) / error for run, age, error in seen])

    numbers = least_squares(lambda trial: np.append(misfits(trial), 0.3 * (trial - usual)), usual).x
    # The rate of a box's cell is the sum of ν² over its sides.
    rates = {"line": 2, "quad": 4, "hex": 6, "triangle": 16, "tet": 54, "prism": 18, "pyramid": 54}
    ratios = [(run["job"][2] + 1, 4 / run["step"] ** 2 * run["width"] ** 2 /
               rates[run["job"][0]] / SPEEDS[run["job"][1]][0] ** 2) for run in runs]
    growth, level = np.polyfit(*np.log(ratios).T, 1)
    return [*numbers, np.exp(level), growth], misfits(numbers)


def print_table(runs):
    for shape, physics in KINDS:
        own = [run for run in runs if run["job"][:2] == [shape, physics]]
        numbers, misfits = fit(own)
        kind = {"acoustic": "SCALAR", "elastic": "SOLID", "maxwell": "CURL"}[physics]
        print("[SW_{}][{}] = {{{{{:.3f}, {:.3f}, {:.3f}}}, {{{:.3f}, {:.3f}, {:.3f}}}, {:.3f}, "
              "{:.3g}, {:.2f}}},".format(shape.upper(), kind, *numbers))
        print(f"{shape} {physics}: {len(misfits)} errors, predicted within "
              f"{np.exp(misfits.std()):.2f} times (one deviation)", file=sys.stderr)


def print_near_errors(runs):
    """By widths of a cell from the source, where the waves themselves are well resolved."""
    edges = [0.3, 0.6, 0.9, 1.3, 2, 3, 5]
    for shape, physics in KINDS:
        pairs = np.array([(distance / run["width"], error) for run in runs
                          if run["job"][:2] == [shape, physics] and run["job"][2] > 3
                          and run["job"][3] > 1.25 and not run["job"][4]
                          for distance, error in zip(run["distances"], run["windows"][0][0])])
        groups = [pairs[(low < pairs[:, 0]) & (pairs[:, 0] < high), 1]
                  for low, high in zip(edges, edges[1:])]
        print(shape, physics, *(f"from {low}: {100 * np.sqrt(np.mean(group ** 2)):.2f}%"
                                for low, group in zip(edges, groups) if len(group)),
              file=sys.stderr)


if __name__ == "__main__":
    if sys.argv[1] == "measure":
        with ProcessPoolExecutor(2) as pool, open(sys.argv[2], "w", encoding="utf-8") as out:
            for result in pool.map(measure, jobs()):
                print(json.dumps(result), file=out, flush=True)
    else:
        measured = [json.loads(line) for line in Path(sys.argv[2]).read_text("utf-8").splitlines()]
        print_table(measured)
        print_near_errors(measured)
