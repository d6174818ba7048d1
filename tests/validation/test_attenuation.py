"""Constant Q against Kjartansson's closed form, with `accuracy` and the default band."""

import numpy as np

import command
import green
from command import FULL
from known_answers import PLANE, SPACE, point_source


class Attenuation(command.Test):
    def check(self, physics, shape, q, *options, most=0.02, material=None):
        speeds = [1] if physics == "acoustic" else [1.8, 1]
        solid = shape in ("hex", "tet")
        size, receivers = ([4, 3.5, 3], SPACE) if solid else ([9, 7], PLANE)
        source = [0.9, 0.8, 0.7] if solid else [1.73, 1.21]
        direction = [1] if physics == "acoustic" else [0.6, 0, 0.8] if solid else [0.6, 0.8]
        case = point_source(physics, speeds, shape, size, source, direction, receivers,
                            5.5 if solid else 9, "periodic")["case"]
        case["materials"]["default"].update(
            material or ({"q": q[0]} if q[0] == q[-1] else {"qp": q[0], "qs": q[1]}))
        summary = self.run_case({**case, "accuracy": 0.01,
                                 "output": {"snapshots": 0, "trace_interval": 0.05}}, *options)
        self.assertEqual(summary["warnings"], [])
        self.assertLess(summary["attenuation"]["q_error"], 0.08)
        self.assertLess(summary["energy"]["balance_error"], 1e-4)
        time, found = self.traces()
        exact = green.traces(physics, speeds, np.array(source), direction, np.array(receivers),
                             time, size, q=q)
        self.assert_near(found, exact.reshape(found.shape), most,
                         f"{physics} {shape}, Q {q} {' '.join(options[1::2])}")
        return summary

    def test_constant_q(self):
        for shape in ("quad", "triangle", "hex", "tet")[:None if FULL else 2]:
            for physics, q in (("acoustic", [20]), ("elastic", [45, 20]), ("elastic", [20, 20]),
                               ("acoustic", [200]), ("elastic", [200, 100])
                               )[:None if FULL or shape == "quad" else 2]:
                with self.subTest(physics, shape=shape, q=q):
                    self.check(physics, shape, q)

    def test_filtered_schemes_and_hanging_cells(self):
        refined = {"mesh__refine": ["hypot(x - 2.92, y - 1.97) < 0.17"] * 2, "degree": 6,
                   "mesh__box__cells": [20, 16]}
        for options in ({"time__scheme": "lax-wendroff"}, {"time__local": True, **refined}):
            summary = self.check("elastic", "quad", [45, 20], *command.settings(**options))
            self.assertEqual(summary["time_step"]["local"]["used"], "degree" in options)

    def test_a_q_that_varies_by_rounding_takes_the_general_way(self):
        for physics, q in (("acoustic", [30]), ("elastic", [30, 30])):
            self.check(physics, "triangle", q, material={"q": "30 + 1e-6*x"})

    def test_the_reference_solid_of_three_mechanisms(self):
        """Its speeds are unrelaxed ones, and its Q is not constant. So the closed forms of both
        laws tell what the fit explains."""
        reference = np.stack([np.loadtxt(self.reference(f"viscoelastic/u{axis}.txt"))
                              for axis in "xy"], -1)
        relaxations = 8.841941 * np.array([1e-2, 1e-3, 1e-4])

        def modulus(strains):
            omega = 2 * np.pi * 18
            return (np.sum((1 + 1j * omega * np.array(strains)) / (1 + 1j * omega * relaxations)) /
                    np.sum(strains / relaxations))

        shear = 2222.536**2 * modulus([0.1120281, 1.093882e-2, 1.167173e-3])
        whole = shear + (3297.849**2 - 2222.536**2) * modulus([0.1095271, 1.070029e-2, 1.132519e-3])
        speeds = [1 / (1 / np.sqrt(value)).real for value in (whole, shear)]
        q = [value.real / value.imag for value in (whole, shear)]
        self.run_case({
            "physics": "elastic", "accuracy": 0.003,
            "mesh": {"box": {"lower": [-900, -900], "upper": [1400, 1400], "cells": "auto"}},
            "materials": {"default": {"density": 2000, "vp": speeds[0], "vs": speeds[1],
                                      "qp": q[0], "qs": q[1]}},
            "boundaries": {"default": "absorbing"}, "time": {"end": 0.55},
            "sources": [{"at": [0, 0], "direction": [0, 1],
                         "wavelet": {"type": "ricker", "frequency": 18}}],
            "receivers": [{"name": "r", "at": [500, 500]}],
            "output": {"snapshots": 0, "trace_interval": 0.001}})
        time, found = self.traces()
        theirs = np.stack([np.interp(time - 1.5 / 18, reference[:, 0, a], reference[:, 1, a])
                           for a in range(2)], 1)
        exact = green.traces("elastic", np.array(speeds) / 18, np.zeros(2), [0, 1], [[500, 500]],
                             18 * time, q=q)[:, 0] / (2000 * 18**2)
        explained = np.linalg.norm(exact - theirs) / np.linalg.norm(theirs)
        self.assert_near(found, exact, 0.01, "against constant Q")
        self.assert_near(found, theirs, explained + 0.005, f"of which {explained:.2%} is the law's")
        self.assertLess(explained, 0.05)


if __name__ == "__main__":
    command.main()
