"""What derived fields, sums by frequency, power and shots cost, on one core. Run by hand."""

import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "build" / "python"))
import sipwave  # noqa: E402

SOLID = {"density": 1, "vp": 2, "vs": 1}
LINE = {"name": "r", "from": [0.01, 0.02, 0.03], "to": [0.99, 0.97, 0.98], "count": 1000}


def case_of(physics, material, cells):
    source = {"at": [0.3, 0.5, 0.5], "direction": [1] * (3 if physics == "elastic" else 1),
              "wavelet": {"type": "ricker", "frequency": cells / 4}}
    return {"physics": physics, "degree": 4, "materials": {"default": material},
            "mesh": {"box": {"lower": [0, 0, 0], "upper": [1, 1, 1], "cells": cells}},
            "sources": [source], "time": {"steps": 500}}


def seconds(case, settings=None):
    """Of the steps and what goes with them, without the disk. The best of three."""
    runs = (sipwave.run(case, settings, threads=1).summary["seconds"] for _ in range(3))
    return min(own["stepping"] + own["output"] for own in runs)


def main():
    warnings.simplefilter("ignore")
    for case, field in ((case_of("acoustic", {"velocity": 1}, 20), "velocity"),
                        (case_of("elastic", SOLID, 14), "stress")):
        plain = seconds(case)
        for what, settings in {
                f"100 traces of {field}": {"receivers": {**LINE, "count": 100},
                                           "output.trace_fields": field},
                "10 frequencies": {"output.frequencies": {"from": 1, "to": 8, "count": 10}},
                "joules": {"output.joules": True},
                "power": {"output.power.a.inside": "max(x, y, z) < 0.5"}}.items():
            print(f"{case['physics']}, {what}: {seconds(case, settings) / plain - 1:+.0%}")

    case = {**case_of("elastic", {**SOLID, "vp": "2 + 0.3*sin(5*x*y + 3*z)"}, 8),
            "time": {"end": 0.3}}
    shots = {"sources": None,
             "shots": {"sources": case["sources"], "count": 10, "move": [0.04, 0, 0]}}
    one, ten = (sipwave.run(own, threads=1).summary["seconds"] for own in (case, {**case, **shots}))
    ratio = (ten["total"] - ten["stepping"]) / (one["total"] - one["stepping"])
    print(f"ten shots take {ratio:.2f} times one's time outside the steps")


if __name__ == "__main__":
    main()
