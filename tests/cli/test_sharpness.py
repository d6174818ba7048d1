"""`sipwave sharpness`, and the paper's tables through it."""

import subprocess
import sys

import command
import paper

CUBE = paper.FOLDER / "cube.yaml"
QUICK_ROWS = {("tetrahedral", "-", "2"), ("quadrilateral", "x=0.7", "3"),
              ("hexahedral", "x=0.65", "2"), ("triPL", "rho0=10,c0=10", "3"),
              ("cubicPL", "rho0=1,c0=10", "3"), ("tetraEM", "1/mu2=100", "1"),
              ("cubicEM", "1/mu2=10", "2"), ("tetraISO", "lambda=1,mu=0", "2")}


class Sharpness(command.Test):
    def test_reference_rows(self):
        rows = [row for row in paper.read_rows()
                if (row["mesh"], row["parameters"], row["degree"]) in QUICK_ROWS
                or (row["parameters"] == "-" and row["mesh"] != "tetrahedral")]
        self.assertEqual(len(rows), 33)
        for row in rows:
            paper.check_row(self, row)

    def test_table_3_has_the_printed_digits(self):
        script = paper.FOLDER / "reproduce.py"
        table = subprocess.run([sys.executable, "-B", script, "--table", "3"],
                               capture_output=True, text=True, check=True).stdout
        self.assertEqual(table.count("| triangular |") + table.count("| tetrahedral |"), 6)
        self.assertNotIn("(", table)

    def test_the_example_is_a_cell_of_table_8(self):
        found = self.json("sharpness", CUBE, "--bloch", 2)
        self.assertAlmostEqual(found["eta_max"], 22.525074, delta=2e-5)
        self.assertAlmostEqual(found["c_min"], 0.8492, delta=1e-3)
        self.assertAlmostEqual(found["dt_exact"], 0.034741794, delta=3e-8)

    def test_a_mesh_too_large_to_factor(self):
        box = {"lower": [0, 0], "upper": [64, 64], "cells": [64, 64], "shape": "quad"}
        case = {**command.BOX, "mesh": {"box": box, "periodic": ["x", "y"]}, "degree": 1,
                "penalty": {"value": 4}}
        found = self.json("sharpness", self.case(case))
        self.assertAlmostEqual(found["c_min"], 0.5, delta=1e-3)
        self.assertAlmostEqual(found["dt_at_c_min"], 6 ** -0.5, delta=1e-3)

    def test_a_penalty_that_is_too_small(self):
        arguments = ["sharpness", CUBE, "--bloch", 2, "--set", "penalty={value: 10}"]
        self.assertAlmostEqual(self.json(*arguments)["c_min"], 0.8492 * 2.2525074, delta=3e-3)
        self.assertIn("too small", self.sipwave(*arguments).stdout)

    def test_bloch_needs_a_periodic_mesh(self):
        self.assert_refused(["sharpness", self.case(command.BOX), "--bloch", 2], "mesh.periodic")
        self.assert_refused(["sharpness", CUBE, "--bloch", 0], "bloch")


if __name__ == "__main__":
    command.main()
