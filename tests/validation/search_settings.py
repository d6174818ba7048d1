"""Times what `accuracy` chooses, beside the fastest settings that are truly as accurate.

    search_settings.py [PROBLEM ...]

The search knows each run's true error. It gives the figures of docs/accuracy.md.
"""

import subprocess
import sys

import numpy as np

from known_answers import PROBLEMS, run

ASKED = 0.03, 0.01, 0.001
PLAIN = {"scheme": "leapfrog", "step": "auto", "local": False, "remove_dispersion": False}
METHODS = [{"remove_dispersion": True}, {"remove_dispersion": True, "step": "sharp"},
           {}, {"step": "sharp"}, {"scheme": "lax-wendroff"},
           {"scheme": "lax-wendroff", "step": "sharp"}, {"local": True}]


class Search:
    def __init__(self, problem):
        self.problem = problem
        self.chosen = {asked: self.fastest(asked) for asked in ASKED}
        self.best = {asked: (summary["seconds"]["total"], summary["accuracy"]["chosen"]["degree"],
                             summary["accuracy"]["chosen"].get("cells"), "as chosen")
                     for asked, (summary, _) in self.chosen.items()}
        self.first = self.best[ASKED[0]]

    def fastest(self, asked):
        """Short runs are repeated, as the search too profits from lucky timings."""
        runs = []
        while len(runs) < 5 and sum(summary["seconds"]["total"] for summary, _ in runs) < 3:
            runs.append(run(self.problem, accuracy=asked))
        return min(runs, key=lambda pair: pair[0]["seconds"]["total"])

    def attempt(self, degree, cells, method, patience):
        """The error, which is infinite for a refused run, and None for a slow one."""
        case = self.problem["case"]
        mesh = case["mesh"]
        if cells:
            mesh = {**mesh, "box": {**mesh["box"], "cells": cells}}
        try:
            summary, error = run(self.problem, patience=patience + 0.3, mesh=mesh, degree=degree,
                                 accuracy=0.3, precision="single",
                                 time={**case["time"], **PLAIN, **method})
        except subprocess.CalledProcessError:
            return np.inf
        except subprocess.TimeoutExpired:
            return None
        seconds = summary["seconds"]["total"]
        for asked in ASKED:
            if error <= asked and seconds < self.best[asked][0]:
                self.best[asked] = seconds, degree, cells, method
        return error

    def try_degree(self, degree):
        """Boxes grow from two thirds of the points that were chosen for the loosest accuracy."""
        _, first_degree, first_cells, _ = self.first
        method = METHODS[4 if "initial" in self.problem["case"] else 0]
        scale, cells, left = 2 / 3 * (first_degree + 1) / (degree + 1), None, ASKED
        while left:
            last = cells
            cells = first_cells and [max(round(scale * count), 1) for count in first_cells]
            if cells != last or not cells:
                error = self.attempt(degree, cells, method, self.best[left[-1]][0])
                if not cells or not error or error == np.inf:
                    return
                left = [asked for asked in left if error > asked]
                scale *= (error / (left or [error])[0]) ** (0.3 / degree)
            scale *= 1.04

    def try_methods(self, asked):
        _, degree, cells, known = self.best[asked]
        for method in METHODS:
            if method is not known:
                self.attempt(degree, cells, method, self.best[asked][0])


def main():
    for name in sys.argv[1:] or PROBLEMS:
        search = Search(PROBLEMS[name])
        for degree in range(8, 3, -1):
            search.try_degree(degree)
        for asked, (summary, error) in search.chosen.items():
            search.try_methods(asked)
            seconds, (least, *settings) = summary["seconds"]["total"], search.best[asked]
            print(f"{name}, {asked:.1%}: error {error / asked:.2f} times that, in {seconds:.2f} s "
                  f"with {list(summary['accuracy']['chosen'].values())}, {seconds / least:.2f} "
                  f"times as long as {settings}", flush=True)


if __name__ == "__main__":
    main()
