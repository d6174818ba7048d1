"""Runs with open sides, beside the same run in a box so large that nothing comes back."""

import numpy as np

import command

RICKER = {"type": "ricker", "frequency": 1}
SOLID = {"density": 1, "vp": 1.8, "vs": 1}
MATERIALS = {"acoustic": {"velocity": 1}, "maxwell": {}, "elastic": SOLID}
AXES = "xyz"


def case_of(physics, shape, blocks, width, source, receivers, end, **more):
    """A box from the origin, of so many blocks of this width."""
    dimension = len(blocks)
    direction = [1] if physics == "acoustic" else [0.6, 0.8, 0.3][:dimension]
    return {"physics": physics, "degree": 6, "materials": {"default": MATERIALS[physics]},
            "mesh": command.box(shape, blocks, [0] * 3, [width * n for n in blocks]),
            "boundaries": {"default": "open"}, "time": {"end": end},
            "sources": [{"at": source, "direction": direction, "wavelet": RICKER}],
            "receivers": [{"name": f"r{k}", "at": at} for k, at in enumerate(receivers)],
            "output": {"snapshots": 0, "trace_interval": 0.05}, **more}


def enlarged(case, margin):
    """With at least this margin of the same cells beyond each open side."""
    box = {**case["mesh"]["box"]}
    lower, upper, cells = (list(box[key]) for key in ("lower", "upper", "cells"))
    for axis, count in enumerate(box["cells"]):
        width = (upper[axis] - lower[axis]) / count
        extra = int(np.ceil(margin / width))
        for ends, name, sign in (lower, "min", -1), (upper, "max", 1):
            if AXES[axis] + name not in case["boundaries"]:
                ends[axis] += sign * extra * width
                cells[axis] += extra
    return {**case, "mesh": {"box": {**box, "lower": lower, "upper": upper, "cells": cells}},
            "boundaries": {**case["boundaries"], "default": "absorbing"}}


def worst_echo(found, expected, receivers):
    """The largest error of a receiver, over its own peak."""
    found, expected = (a.reshape(len(a), receivers, -1) for a in (found, expected))
    return (abs(found - expected).max(axis=(0, 2)) / abs(expected).max(axis=(0, 2))).max()


class Test(command.Test):
    def echo(self, case, margin, *options):
        """Both runs take the same step, so that only the layer sets them apart."""
        large = enlarged(case, margin)
        step = 0.97 * min(self.estimate(own, *options)["time_step"]["proven"]
                          for own in (case, large))
        options += (*command.settings(time__step=step, penalty__flux="weighted"),
                    *(command.settings(fluids="potential") if case["physics"] == "elastic" else []))
        summary = self.run_case(case, *options)
        self.run_case(large, *options, out="large")
        return summary, worst_echo(self.traces()[1], self.traces(out="large")[1],
                                   len(case["receivers"]))
