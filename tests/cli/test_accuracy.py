"""What `accuracy` chooses, says and keeps, and the removal of time dispersion."""

import numpy as np

import command
from command import BOX, box, settings

CASE = {"physics": "acoustic", "accuracy": 0.01,
        "mesh": {"box": {"lower": [0, 0], "upper": [7, 5], "cells": "auto"}},
        "materials": {"default": {"velocity": "y < 2 ? 2 : 1"}},
        "boundaries": {"default": "absorbing", "ymax": "free"},
        "sources": [{"at": [1.3, 3.1], "wavelet": {"type": "ricker", "frequency": 1}}],
        "receivers": [{"name": "a", "at": [5.2, 3.6]}, {"name": "b", "at": [4.1, 0.9]}],
        "time": {"end": 8}, "output": {"snapshots": 0}}
FIXED = {**CASE, "mesh": box("quad", [14, 10], [0, 0], [7, 5])}
REMOVED = {**FIXED, "degree": 5, "time": {"end": 8, "remove_dispersion": True}}
del REMOVED["accuracy"]


class Choices(command.Test):
    def test_the_resolved_case_repeats_the_run(self):
        first = self.run_case(CASE)
        chosen = first["accuracy"]["chosen"]
        self.assertEqual(first["warnings"], [])
        self.assertEqual(chosen["cells"][1] % 5, 0)  # the interface is on faces
        self.assertEqual((chosen["degree"], chosen["precision"]),
                         (first["degree"], first["precision"]))
        again = self.run_case(self.folder / "out/case.yaml", out="again")
        self.assertEqual(again["accuracy"]["chosen"], {})
        self.assertEqual(self.table("receivers.csv", "again"), self.table("receivers.csv"))
        self.assertIn(f"degree {chosen['degree']}", self.sipwave("estimate", "case.yaml").stdout)

    def test_what_the_case_gives_is_kept(self):
        summary = self.estimate(
            CASE,
            *settings(degree=3, precision="double", time__scheme="leapfrog",
                      time__remove_dispersion=False))
        self.assertEqual(sorted(summary["accuracy"]["chosen"]), ["cells", "local", "step"])
        self.assertEqual((summary["degree"], summary["precision"], summary["time_step"]["scheme"]),
                         (3, "double", "leapfrog"))
        self.assertLessEqual(summary["accuracy"]["predicted"], 0.01)

    def test_a_tighter_accuracy_takes_more(self):
        unknowns = [
            self.estimate({**CASE, "accuracy": asked})["dofs"] for asked in (0.1, 0.01, 1e-3, 1e-4)]
        self.assertEqual(unknowns, sorted(set(unknowns)))

    def test_ranks_choose_the_same(self):
        alone, shared = (self.estimate(CASE, ranks=ranks) for ranks in (None, 3))
        self.assertEqual(shared["accuracy"]["chosen"], alone["accuracy"]["chosen"])
        self.assertEqual(shared["time_step"]["used"], alone["time_step"]["used"])

    def test_a_coarse_mesh_is_told_the_size_that_would_do(self):
        coarse = self.estimate({**FIXED, "mesh": box("quad", 5, [0, 0], [7, 5])})
        size = coarse["accuracy"]["cell_size"]
        self.assertIn(f"{size:.3g}", coarse["warnings"][0])
        cells = [int(np.ceil(7 / size)), 5 * int(np.ceil(1 / size))]
        self.assertEqual(
            self.estimate({**FIXED, "mesh": box("quad", cells, [0, 0], [7, 5])})["warnings"], [])

    def test_small_cells_get_local_steps(self):
        graded = {
            **box("triangle", [28, 20], [0, 0], [7, 5]), "refine":
            ["hypot(x - 3, y - 3) < 0.2"] + [f"hypot(x - 3, y - 3) < {0.2 / 2**k}" for k in (1, 2)]}
        summary = self.estimate({**CASE, "mesh": graded})
        self.assertTrue(summary["time_step"]["local"]["used"])
        self.assertEqual(summary["warnings"], [])

    def test_a_longer_run_goes_on_with_the_same_choices(self):
        first = self.run_case({**CASE, "output": {"snapshots": 1}})
        longer = self.json("run", "case.yaml", "--out", "out", "--resume", *settings(time__end=12))
        self.assertEqual(longer["accuracy"]["chosen"], first["accuracy"]["chosen"])
        self.assertEqual(longer["resumed_at_step"], first["steps_taken"])

    def test_compare_measures_the_error(self):
        runs = self.json("compare", self.case(CASE), "--variant", "higher", "--variant",
                         "tight:accuracy=1e-4")["runs"]
        self.assertEqual([run["name"] for run in runs], ["estimated", "higher", "tight"])
        self.assertGreater(runs[1]["dofs"], runs[0]["dofs"])
        self.assertAlmostEqual(runs[0]["trace_error"] / runs[2]["trace_difference"], 1, delta=0.3)
        self.assertLess(runs[2]["trace_difference"], 0.015)

    def test_refusals(self):
        still = {key: value for key, value in CASE.items() if key != "sources"}
        for case, words in (({**CASE, "accuracy":
                              1}, "0.01 for 1%"), (still, "nothing in this case moves"),
                            ({**BOX, "mesh": CASE["mesh"]}, "add `accuracy: 0.01`")):
            self.assert_refused(["estimate", self.case(case)], "case.yaml:", words)
        self.assert_refused(
            ["run", self.case(CASE), *settings(sources__0__wavelet__frequency=1e5)],
            "not enough memory", status=1)


class Removal(command.Test):
    def test_a_resumed_run_has_the_same_rows(self):
        for interval in (0, 0.07):
            options = settings(output__trace_interval=interval, output__trace_rate=True,
                               time__step=0.008)
            self.run_case(REMOVED, *options, out="whole")
            self.run_case(REMOVED, *options, *settings(time__end=3))
            self.assertAlmostEqual(self.table("receivers.csv")["t"][-1], 3, delta=interval + 1e-9)
            self.json("run", "case.yaml", "--out", "out", "--resume", *options)
            self.assertEqual(self.table("receivers.csv"), self.table("receivers.csv", "whole"))

    def test_the_run_ends_at_its_end(self):
        summary = self.run_case(REMOVED, *settings(output__snapshots=1))
        self.assertEqual(summary["steps_taken"], summary["time_step"]["steps"])
        for table in ("receivers.csv", "energy.csv"):
            self.assertAlmostEqual(self.table(table)["t"][-1], 8)
            self.assertEqual(len(self.table(table)["t"]), summary["steps_taken"] + 1)

    def test_values_and_rates_are_those_of_a_short_step(self):
        """A wavelet by formula that starts with a kink, on three ranks too."""
        options = settings(output__trace_interval=0.05, output__trace_rate=True,
                           sources__0__wavelet={"formula": "t^3*exp(-4*t)*sin(5*t)"})
        tables = []
        for time, ranks in (({"scheme": "lax-wendroff", "safety":
                              0.3}, None), ({}, None), ({"remove_dispersion": True}, 3)):
            self.run_case({**REMOVED, "time": {"end": 8, **time}}, *options, ranks=ranks)
            tables.append(np.array(list(self.table("receivers.csv").values())[1:]))
        plain, removed = (np.linalg.norm(table - tables[0], axis=1) for table in tables[1:])
        np.testing.assert_array_less(removed, plain / 10)

    def test_refusals(self):
        for change, words in (({"initial":
                                {"value": "x"}}, "from rest"), ({"forcing": "t"}, "no forcing"), ({
                                    "time": {"remove_dispersion": True, "local":
                                             True}}, "global steps")):
            self.assert_refused(["estimate", self.case({**REMOVED, **change})], "case.yaml:", words)


if __name__ == "__main__":
    command.main()
