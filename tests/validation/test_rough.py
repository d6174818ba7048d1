"""Thin, dipping, faulted layers on a grid 8 times finer than the cells, at 5 points a wavelength.

The truth is a run whose cells are the grid's own squares, in each of which the model is smooth.
"""

import numpy as np

import command
from command import FULL

CELL, FINER, DEGREE, SLOWEST = 60, 8, 5, 1500
CELLS = 10, 7
SIZE = [CELL * count for count in CELLS]
FREQUENCY = SLOWEST / (5 * CELL / (DEGREE + 1)) / 2.5


def layers(seed):
    """Values from 0 to 1, as [y, x]: beds of 8 to 40 m, folded, tilted and cut by two faults."""
    random = np.random.default_rng(seed)
    x, depth = np.meshgrid(*(np.linspace(0, size, FINER * count + 1)
                             for size, count in zip(SIZE, CELLS)))
    age = (depth + 0.3 * x + 25 * np.sin(x / 130) + 45 * (x > 0.35 * SIZE[0] + 0.4 * depth)
           - 70 * (x > 0.8 * SIZE[0] - 0.25 * depth))
    tops = np.cumsum(random.uniform(8, 40, 400)) - 200
    return random.random(401)[np.searchsorted(tops, age)]


class Rough(command.Test):
    def grid(self, name, values):
        np.save(self.folder / f"{name}.npy", values)
        return {"file": f"{name}.npy", "axes": ["y", "x"], "x": [0, SIZE[0]], "y": [0, -SIZE[1]]}

    def case_for(self, kind, beds):
        """The beds make this share of the range of values, and a trend with depth the rest."""
        rock = beds * layers(1) + (1 - beds) * np.linspace(0, 1, FINER * CELLS[1] + 1)[:, None]
        slow = SLOWEST * (1 + 0.8 * rock)
        density = self.grid("density", 1600 + 1200 * rock) if kind != "velocity" else 1
        material = {"density": density}
        source = {"at": [0.23 * SIZE[0], -0.31 * SIZE[1]],
                  "wavelet": {"type": "ricker", "frequency": FREQUENCY}}
        if kind == "elastic":
            material.update(vs=self.grid("vs", slow), vp=self.grid("vp", slow * (1.9 - 0.2 * rock)))
            source["direction"] = [0.6, 0.8]
        else:
            material["velocity"] = self.grid("velocity", slow)
        ends = [[0.55, -0.06], [0.95, -0.11]], [[0.07, -0.93], [0.93, -0.82]]
        return {"physics": "elastic" if kind == "elastic" else "acoustic", "degree": DEGREE,
                "mesh": command.box("quad", list(CELLS), [0, -SIZE[1]], [SIZE[0], 0]),
                "materials": {"default": material}, "sources": [source],
                "boundaries": {"default": "absorbing", "ymax": "neumann"},
                "receivers": [{"name": f"line{k}", "from": list(np.multiply(a, SIZE)),
                               "to": list(np.multiply(b, SIZE)), "count": 10}
                              for k, (a, b) in enumerate(ends)],
                "time": {"end": 0.3 + SIZE[0] / 2200},
                "output": {"snapshots": 0, "trace_interval": 0.002}}

    def traces(self, case, **changes):
        self.summary = self.run_case(case, *command.settings(**changes))
        columns = list(self.table("receivers.csv").values())[1:]
        return np.array(columns).reshape(20, -1)

    def measure(self, kind, beds):
        case = self.case_for(kind, beds)
        fine = {"mesh__box__cells": [FINER * count for count in CELLS], "sampling": "pointwise"}
        truth = self.traces(case, degree=4 if FULL else 3, **fine)
        runs = {"projected": {}, "a quarter of the step": {"time__safety": 0.25},
                "pointwise": {"sampling": "pointwise"}}
        if FULL:
            runs["the truth, a degree lower"] = {"degree": 3, **fine}
        medians = {}
        for name, changes in runs.items():
            errors = (np.linalg.norm(self.traces(case, **changes) - truth, axis=1)
                      / np.linalg.norm(truth, axis=1))
            medians[name] = np.median(errors)
            print(f"{kind}, beds {beds}, {name}: median {medians[name]:.2%}, "
                  f"worst {errors.max():.2%}, step {self.summary['time_step']['used']:.3g}")
        self.assertLess(medians["projected"], medians["pointwise"] / 2)
        return medians

    def test_velocity(self):
        self.assertLess(self.measure("velocity", 0.3)["projected"], 0.01)

    def test_velocity_and_density(self):
        self.assertLess(self.measure("density", 0.3)["a quarter of the step"], 0.01)

    def test_elastic(self):
        self.measure("elastic", 0.3)

    def test_beds_of_the_whole_range(self):
        for kind in ("velocity", "density", "elastic") if FULL else ("density",):
            self.measure(kind, 1)


if __name__ == "__main__":
    command.main()
