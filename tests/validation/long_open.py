"""Open sides over a million steps, and the benchmark LOH.1."""

import numpy as np
from scipy import signal

import command
from command import FULL, box, settings
from open_sides import SOLID

NOISE = "mod(43758.5453*sin(1298.98*x + 7823.3*y), 1) - 0.5"
ZINC = {"density": 7.1, "stiffness": [[16.5, 5, 0], [5, 6.2, 0], [0, 0, 3.96]]}
TOP = {"default": "open", "ymax": "neumann"}
DUCT = {"xmin": "open", "xmax": "open"}
TRAPS = {
    "plate": ("elastic", "quad", SOLID, DUCT),
    "soft layer": ("elastic", "quad", {"density": 1, "vp": "y > 0.5 ? 0.8 : 2",
                                       "vs": "y > 0.5 ? 0.25 : 1"}, TOP),
    "water on rock": ("elastic", "quad", {"density": 1, "vp": 1.8, "vs": "y > 0.5 ? 0 : 1"}, TOP),
    "zinc": ("elastic", "quad", ZINC, {"default": "open"}),
    "acoustic waveguide": ("acoustic", "quad", {"velocity": "y > 0.5 ? 1 : 2"}, DUCT),
    "Maxwell waveguide": ("maxwell", "triangle", {"permittivity": "y > 0.5 ? 1 : 4"},
                          {**DUCT, "default": "pec"}),
    "acoustic corners": ("acoustic", "triangle", {"velocity": "y > 0.5 ? 1 : 2", "q": 100}, TOP),
    "Maxwell corners": ("maxwell", "triangle", {}, {"default": "open"})}


class Open(command.Test):
    def test_nothing_grows(self):
        for name, (physics, shape, material, boundaries) in TRAPS.items():
            with self.subTest(name):
                self.run_case(
                    {
                        "physics": physics, "degree": 3, "mesh": box(shape, 2), "boundaries":
                        boundaries, "materials": {"default": material}, "initial": {
                            "value": f"({NOISE})" + " * (y < 0.5)" * (name == "water on rock")},
                        "time": {"steps": 1000000 if FULL else 100000}, "output": {"snapshots": 0}},
                    *(settings(attenuation__reference=1) if "q" in material else []))
                kinetic = np.array(self.table("energy.csv")["kinetic"])
                peaks = [part.max() / kinetic.max() for part in np.array_split(kinetic, 10)]
                print(name, " ".join(f"{peak:.1e}" for peak in peaks), flush=True)
                # Some modes are trapped, and beat against each other.
                self.assertLess(max(peaks[5:]), 1.05 * max(peaks[1:5]) + 1e-20)
                self.assertLess(max(peaks[1:]), 1)

    def test_a_trapped_mode(self):
        """A slow plug holds it below the duct's cutoff. A matched layer feeds it, and is caught."""
        case = {"physics": "acoustic", "degree": 4, "mesh": box("quad", 4),
                "boundaries": {**DUCT, "default": "free"}, "output": {"snapshots": 0},
                "materials": {"default": {"velocity": "abs(x - 0.5) < 0.25 ? 0.8 : 1"}},
                "initial": {"value": "sin(pi*y)*exp(-20*(x - 0.5)^2)"}, "time": {"steps": 60000}}
        energy = self.run_case(case)["energy"]
        self.assertLess(energy["final"], energy["initial"])
        summary = self.run_case(case, *settings(open={"layer": "matched", "cells": 3}), status=3)
        self.assertEqual(summary["instability"]["cause"], "layer")

    @staticmethod
    def loh1(lower, upper, kind):
        return {
            "physics": "elastic", "accuracy": 0.04, "boundaries": {"default": kind, "zmax": "free"},
            "mesh": {"box": {"lower": lower, "upper": upper, "cells": "auto",
                             "horizons": {"layer": -1000}}},
            "materials": {"layer": {"density": 2600, "vp": 4000, "vs": 2000},
                          "default": {"density": 2700, "vp": 6000, "vs": 3464}},
            "sources": [{"type": "moment", "at": [0, 0, -2000], "tensor": [0, 0, 0, 0, 0, 1],
                         "amplitude": 1e18,
                         "wavelet": {"formula": "exp(-((t - 1)/0.2)^2/2)/0.2/sqrt(2*pi)"}}],
            "receivers": [{"name": "r", "at": [6000, 8000, 0]}], "time": {"end": 10},
            "output": {"snapshots": 0, "trace_interval": 0.02}}

    def test_loh1(self):
        reference = np.loadtxt(self.reference("loh1/traces.txt"))
        summary = self.run_case(self.loh1([-3000, -3000, -5000], [9000, 11000, 0], "open"))
        time, found = self.traces()
        found = found @ np.array([[0, 0.6, -0.8], [0, 0.8, 0.6], [1, 0, 0]])
        rate = np.exp(-(
            (time[:, None] - reference[:, 0] - 1) / 0.2)**2 / 2) / 0.2 / (2 * np.pi)**0.5
        expected = 1e5 * rate @ reference[:, 1:] * (reference[1, 0] - reference[0, 0])
        high = signal.butter(2, 0.4, "highpass", fs=50, output="sos")
        print(summary["accuracy"]["chosen"], summary.get("open"), summary["seconds"]["total"])
        self.assert_near(*(signal.sosfiltfilt(high, a, axis=0) for a in (found, expected)), 0.05)
        if FULL:  # the box from which nothing returns in time, for its first steps
            large = self.loh1([-18000, -16000, -22000], [24000, 24000, 0], "absorbing")
            whole = self.estimate(large)
            chosen = whole["accuracy"]["chosen"]
            rate = self.run_case(large, *settings(
                accuracy=None, degree=chosen["degree"], mesh__box__cells=chosen["cells"],
                precision=chosen["precision"], time__scheme=chosen["scheme"],
                time__local=chosen["local"], time__steps=60))["dof_updates_per_second"]
            seconds = whole["dofs"] * whole["time_step"]["steps"] / rate
            print(f"the large box would step for {seconds:.0f} s, "
                  f"{seconds / summary['seconds']['total']:.1f} times the small one's whole run")


if __name__ == "__main__":
    command.main()
