"""Open sides and incident waves: what is shown, said and refused."""

import json

import h5py
import numpy as np

import command
from command import settings
from open_sides import RICKER, SOLID, case_of

SQUARE = case_of("acoustic", "quad", [4, 4], 0.5, [0.7, 0.8], [[1.9, 1]], 2, degree=5)
WAVE = {**SQUARE, "physics": "elastic", "materials": {"default": SOLID}, "sources": [],
        "incident": {"direction": [1, 2], "wavelet": RICKER}}


class Open(command.Test):
    def test_outputs_show_the_mesh_alone(self):
        closed = self.estimate(SQUARE, *settings(boundaries__default="absorbing"))
        summary = self.run_case(SQUARE, *settings(output__snapshots=2, exact="0"))
        for key in "cells", "shapes", "measure", "regions":
            self.assertEqual(summary[key], closed[key])
        across = summary["open"]["cells_across"]
        self.assertEqual(summary["open"]["cells"], (4 + 2 * across)**2 - 16)
        self.assertEqual(summary["dofs"], 36 * (4 + 2 * across)**2)
        index = json.loads((self.folder / "out/snapshots.hdf.series").read_text())
        with h5py.File(self.folder / "out" / index["files"][-1]["name"]) as file:
            points = file["VTKHDF/Points"][:, :2]
            self.assertEqual(len(file["VTKHDF/CellData/eta"]), 16)
        np.testing.assert_allclose([points.min(), points.max()], [0, 2], atol=1e-12)
        first = self.table("receivers.csv")
        self.run_case(self.folder / "out/case.yaml", out="again")
        self.assertEqual(self.table("receivers.csv", "again"), first)

    def test_a_side_that_is_not_flat_absorbs(self):
        self.write("disc.geo", 'SetFactory("OpenCASCADE"); Disk(1) = {1, 1, 0, 1};\n')
        summary = self.estimate({**SQUARE, "mesh": "disc.geo"})
        self.assertNotIn("open", summary)
        self.assertIn("`absorbing` instead", summary["warnings"][0])
        summary = self.estimate(SQUARE, *settings(mesh__box__top="2 + 0.1*x*x"))
        self.assertEqual(summary["open"]["sides"], 3)
        self.assertIn("4 open faces", summary["warnings"][0])

    def test_the_stretched_layer_stands_in(self):
        for change, words in (({"time__scheme": "lax-wendroff"}, "lax-wendroff"), ({
                "boundaries__ymax": {"type": "impedance", "absorption": {1: 0.2, 2:
                                                                         0.4}}}, "walls")):
            layer = self.run_case(SQUARE, *settings(**change))["open"]
            self.assertEqual(layer["layer"], "stretched")
            self.assertIn(words, layer["because_of"])

    def test_a_grid_need_not_reach_beyond_the_mesh(self):
        np.save(self.folder / "c.npy", 1 + np.random.default_rng(1).random((21, 21)) / 5)
        grid = {"file": "c.npy", "axes": ["x", "y"], "x": [0, 2], "y": [0, 2]}
        summary = self.run_case(SQUARE, *settings(materials__default__velocity=grid, time__end=12))
        self.assertLess(summary["energy"]["final"], 1e-5 * summary["energy"]["work"])

    def test_warnings(self):
        for case, change, words in (
                (SQUARE, {"degree": 2, "mesh__refine": ["1"] * 2}, "is not refined"),
                (WAVE, {"incident__origin": [1, 4], "materials__default__density":
                        "1 + (hypot(x - 1, y - 1) < 0.6)"}, "already reached"),
                (WAVE, {"incident__amplitude": 0}, "does not reach")):
            self.assertIn(words, " ".join(self.estimate(case, *settings(**change))["warnings"]))

    def test_refusals(self):
        for case, change, words in (
                (SQUARE, {"receivers__0__at": [2.3, 1]}, "outside the mesh"),
                (SQUARE, {"open__cells": 5}, "3, 4, 6 or 9"),
                (SQUARE, {"open__cells": 4, "boundaries__default": "rigid"}, "no boundary is"),
                (SQUARE, {"boundaries__default": {"type": "open", "value": 1}}, "takes no value"),
                (WAVE, {"open__layer": "matched"}, "blow up"),
                (WAVE, {"boundaries__default": "free"}, "open sides"),
                (WAVE, {"incident__direction": [0, 0]}, "is zero"),
                (WAVE, {"incident__direction": [1, 1, 1]}, "needs 2"),
                (WAVE, {"incident__polarization": [1, 0]}, "right angles"),
                (WAVE, {"incident__polarization": "sh"}, "in 2D"),
                (WAVE, {"incident__wavelet": {"formula": "0"}}, "no wave"),
                (WAVE, {"boundaries__ymin": "fixed"}, "does not fit"),
                (WAVE, {"boundaries__ymax": "free", "mesh__box__top": "2 + 0.1*x*x"}, "incident"),
                (WAVE, {"mesh__periodic": ["x"]}, "periodic"),
                (WAVE, {"materials__default__density": "1 + x*y"}, "not flat layers"),
                (WAVE, {"materials__default__vs": 0, "incident__polarization": "s"}, "fluid"),
                (WAVE, {"time__remove_dispersion": True}, "incident wave")):
            with self.subTest(change):
                self.assert_refused(["estimate", self.case(case), *settings(**change)], words)


if __name__ == "__main__":
    command.main()
