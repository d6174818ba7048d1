"""What fluids show, and the choices, warnings and refusals of all media."""

import json

import h5py
import numpy as np

import command
from command import settings
from media_cases import MARINE, METAL, ROOM, SEA


class Fluids(command.Test):
    def test_a_fluid_shows_its_displacement(self):
        """Snapshots and rates against the traces, on cells of every kind of mass."""
        for shape, degree in ("quad", 7), ("triangle", 7), ("prism", 4), ("tet", 4):
            flat = shape in ("quad", "triangle")
            mesh = command.box(shape, [3, 3] if flat else [2, 2, 2])
            mesh["box"]["top"] = "1 + 0.1*x*x"
            self.run_case({
                "physics": "elastic", "degree": degree, "mesh": mesh, "time": {"steps": 1100},
                "materials": {"default": {"density": "1 + (x > 2/3)*x" if flat else 1, "vp": 1,
                                          "vs": 0}},
                "boundaries": {"default": "fixed", "ymax" if flat else "zmax": "absorbing"},
                "sources": [{"type": "moment", "at": [0.05] * (3 - flat),
                             "tensor": [1, 1, 0] if flat else [1, 1, 1, 0, 0, 0],
                             "wavelet": {"formula": "sin(2*t)^4"}}],
                "receivers": [{"name": "r", "at": [1, 1.1] if flat else [1, 1, 1.1]}],
                "output": {"snapshots": 2, "trace_rate": True}})
            index = json.loads((self.folder / "out/snapshots.hdf.series").read_text())
            with h5py.File(self.folder / "out" / index["files"][-1]["name"]) as file:
                points, values = file["VTKHDF/Points"][:], file["VTKHDF/PointData/u"][:]
            corner = points.sum(axis=1) > points.sum(axis=1).max() - 1e-6
            time, traces = self.traces()
            u, rates = np.split(traces, 2, axis=1)
            np.testing.assert_allclose(values[corner].mean(axis=0)[:len(u[0])], u[-1],
                                       atol=0.02 * abs(u).max(), err_msg=shape)
            np.testing.assert_allclose((u[2:] - u[:-2]) / (2 * time[1]), rates[1:-1],
                                       atol=1e-8 * abs(rates).max(), err_msg=shape)

    def test_pressure_in_a_solid(self):
        self.run_case({**SEA, "materials": {"default": {"density": 1, "lambda": 3, "mu": 1.5}},
                       "initial": {"value": ["x*y", "2*y"]},
                       "receivers": [{"name": "r", "at": [0.3, 0.4]}],
                       "output": {"trace_fields": "pressure"}})
        self.assertAlmostEqual(self.table("receivers.csv")["r.pressure"][0], -4 * 2.4)
        with h5py.File(self.folder / "out/receivers.h5") as file:
            self.assertAlmostEqual(file["pressure"][0, 0], -4 * 2.4)

    def test_the_true_limit_with_a_shore(self):
        """Soft mud under water couples strongly. Just below the limit is stable, and above not."""
        case = {**SEA, "mesh": command.box("quad", 6), "fluids": "potential",
                "materials": {"default": {"density": 1, "vp": 1, "vs": "y > 0.5 ? 0 : 0.2"}},
                "penalty": {"flux": "weighted"}, "time": {"steps": 3000},
                "initial": {"value": "y < 0.5 ? sin(40*x*y) : 0"}, "output": {"snapshots": 0}}
        step = self.estimate(case, "--exact")["time_step"]
        print(f"the proven limit is {step['proven'] / step['exact']:.3f} of the true one")
        self.assertLessEqual(step["proven"], step["exact"])
        self.run_case(case, *settings(time__step=0.999 * step["exact"]))
        self.run_case(case, *settings(time__step=1.002 * step["exact"]), status=3)


class Choices(command.Test):
    def test_what_a_potential_cannot_take(self):
        self.assertEqual(self.estimate(SEA)["fluids"],
                         {"unknown": "potential", "cells": 16, "cut_cells": 0})
        self.assertEqual(self.estimate({**SEA, "initial": {"value": "y < 0.4"}})["fluids"]["cells"],
                         16)
        self.assertEqual(self.estimate(SEA, *settings(time__step=0.001))["fluids"]["unknown"],
                         "displacement")
        for change, words in (({"initial": {"rate": "y"}}, "initial data"), ({
                "forcing": "sin(x - t)"}, "forcing"), ({
                    "boundaries": {"ymax": {"type": "free", "value": "t"}}}, "boundary"), ({
                        "time": {"end": 1, "scheme": "lax-wendroff"}}, "lax-wendroff")):
            self.assertIn(words, self.estimate({**SEA, **change})["fluids"]["because_of"])
            self.assert_refused(["estimate", self.case({**SEA, **change, "fluids": "potential"})],
                                "case.yaml:", words)
        self.run_case({**SEA, "initial": {"rate": "y"}})
        self.assertIn("fluids: displacement", (self.folder / "out/case.yaml").read_text())

    def test_the_default_degree_lasts_through_a_resume(self):
        case = {key: value for key, value in SEA.items() if key != "degree"}
        self.assertEqual(self.run_case(case)["degree"], 4)
        resumed = self.json("run", "case.yaml", "--resume", *settings(time__end=0.2))
        self.assertEqual(resumed["degree"], 4)

    def test_a_sea_floor_inside_cells(self):
        level = self.estimate(SEA)["time_step"]["proven"]
        summary = self.estimate(SEA, *settings(materials__default__vs="y > 0.4 + 0.3*x ? 0 : 0.5"))
        self.assertGreater(summary["fluids"]["cut_cells"], 3)
        self.assertGreater(summary["time_step"]["proven"], 0.8 * level)
        self.assertIn("horizons", summary["warnings"][0])

    def test_warnings(self):
        for case, change, words in ((MARINE, {
                "materials__default__qp": 1000}, "qp is above"), (MARINE, {
                    "attenuation": {"band": [0.01, 100], "mechanisms": 1}}, "Q is off"), (MARINE, {
                        "attenuation": {"band": [10, 100]}}, "outside attenuation.band"), (MARINE, {
                            "sources__0__at": [2, 1]}, "free surface"), (METAL, {
                                "attenuation": {"reference": 1}}, "no material has a Q"), (ROOM, {
                                    "boundaries__default__absorption":
                                    1}, "clipped"), (ROOM, {
                                        "boundaries__default__absorption":
                                        {1: 0.95, 1.2: 0, 1.4: 0.95}}, "steeply"), (ROOM, {
                                            "mesh__box__top":
                                            "1 + 0.1*sin(40*x)"}, "miss this surface")):
            self.assertIn(words, " ".join(self.estimate(case, *settings(**change))["warnings"]))

    def test_refusals(self):
        fourth = {"time__scheme": "lax-wendroff"}
        dry = {"materials__upper": {"density": 1, "vp": 1, "vs": 0.5}}
        pole = "materials__default__poles__0"
        for case, change, words in (
                (METAL, fourth, "poles need"), (ROOM, fourth, "leapfrog"),
                (MARINE, {**dry, **fourth, "time__local": True}, "not both"),
                (MARINE, {"materials__default__q": 30}, "either 'q'"),
                (MARINE, {"materials__default__qs": None}, "needs 'qs'"),
                (MARINE, {"materials__default__qp": None}, "needs 'qp'"),
                (MARINE, {"materials__default__qs": 0.02}, "give Q itself"),
                (MARINE, {"sources": None}, "attenuation: {band"),
                (MARINE, {"attenuation": {"band": [3, 1]}}, "lowest and the highest"),
                (MARINE, {"boundaries__ymax": {"type": "impedance", "value": 1}}, "acoustic"),
                (ROOM, {"materials__default__q": -5}, "positive"),
                (ROOM, {"boundaries__ymax__value": -1}, "cannot give off"),
                (ROOM, {"boundaries__default__absorption": 35}, "from 0 to 1"),
                (ROOM, {"boundaries__default__absorption": {"low": 0.1}}, "frequency"),
                (ROOM, {"boundaries__ymax": "impedance"}, "needs a 'value'"),
                (ROOM, {"fluids": "potential"}, "elastic"),
                (ROOM, {"polarization": "in-plane"}, "maxwell"),
                (ROOM, {"mesh__box__horizons__upper": "x - 1"}, "must not touch"),
                (ROOM, {"mesh__box__top": "1 + y"}, "is the height y"),
                (METAL, {f"{pole}__damping": -1}, "negative"),
                (METAL, {f"{pole}__time": 1}, "Debye"),
                (METAL, {"materials__upper": {"permittivity": [[1, 0], [0, 2]]}}, "no tensor")):
            with self.subTest(change):
                self.assert_refused(["estimate", self.case(case), *settings(**change)], words)


if __name__ == "__main__":
    command.main()
