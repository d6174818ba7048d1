"""`sipwave compare`."""

import os

import command
from command import BOX, box, settings


class Compare(command.Test):
    def runs(self, case, *variants, options=(), **more):
        words = [word for variant in variants for word in ("--variant", variant)]
        result = self.json("compare", self.case(case), *words, *options, **more)
        return {run["name"]: run for run in result["runs"]}

    def test_usual_variants(self):
        runs = self.runs(BOX)
        self.assertEqual(list(runs), ["estimated", "sharp", "classic", "local", "higher"])
        self.assertEqual(os.listdir(self.folder), ["case.yaml"])
        self.assertEqual(runs["estimated"]["difference"], 0)
        self.assertLess(runs["classic"]["time_step"]["bound"], runs["sharp"]["time_step"]["bound"])
        self.assertTrue(0 < runs["classic"]["difference"] < 0.01)

    def test_hand_set_values_stand_beside_the_estimate(self):
        runs = self.runs({**BOX, "penalty": {"value": 20}, "time": {"steps": 100, "step": 0.002}})
        self.assertAlmostEqual(runs["estimated"]["penalty"]["max"], 6.6, places=5)
        self.assertEqual(runs["hand"]["penalty"]["max"], 20)
        for run in runs.values():
            self.assertAlmostEqual(run["time"], 0.2)

    def test_an_unstable_variant_is_a_row(self):
        variants = ["soft:penalty.value=1", "fine:penalty={value: 9},time.step=0.01"]
        runs = self.runs({**BOX, "time": {"end": 20}}, *variants, options=["--out", "both"])
        self.assertEqual([run["stable"] for run in runs.values()], [True, False, True])
        self.assertIsNone(runs["soft"]["difference"])
        self.assertIn("soft", (self.folder / "both/report.html").read_text())
        table = self.sipwave("compare", "case.yaml", "--variant", variants[0]).stdout
        self.assertRegex(table, r"\nsoft +1 .* NO ")

    def test_difference_is_the_relative_l2_norm(self):
        """Every variant holds its polynomial exactly, so the differences are known."""
        case = {**BOX, "boundaries": {"default": "neumann"}, "initial": {"value": 2, "rate": 1},
                "exact": "2 + t"}
        variants = ["late:time.step=0.0077", "higher:degree=3,initial.value=3",
                    "other:mesh.box.cells=[3, 5],mesh.box.shape=triangle,initial.value=3"]
        for ranks in (None, 3):
            runs = self.runs(case, *variants, ranks=ranks)
            self.assertGreater(runs["late"]["time"], 0.5004)
            for name, expected in (("late", 0), ("higher", 0.4), ("other", 0.4)):
                self.assertAlmostEqual(runs[name]["difference"], expected, delta=1e-10)

    def test_difference_from_a_fine_variant_is_the_error(self):
        runs = self.runs(BOX, "high:degree=6", "fine:mesh.box.cells=[12, 12],degree=4")
        for name in ("high", "fine"):
            self.assertAlmostEqual(runs[name]["difference"] /
                                   runs["estimated"]["error"]["l2_relative"], 1, delta=0.05)

    def test_bad_variants_are_refused_before_any_run(self):
        for variant, words in (("../up:degree=2", "variant"), ("<b>:degree=2", "variant"),
                               ("+1:degree=2", "variant"), ("degree=2", "colon"),
                               ("estimated:degree=2", "taken"), ("a:dgree=2", "'a'")):
            with self.subTest(variant):
                self.assert_refused(["compare", self.case(BOX), "--variant", variant, "--out", "o"],
                                    words)
        self.assertEqual(os.listdir(self.folder), ["case.yaml"])

    def test_the_sweep_agrees_with_runs(self):
        case = {**BOX, "mesh": box("triangle", 3), "initial": {"value": "x > 0.4"}}
        sweep = self.json("compare", self.case(case), "--sweep", "--variant", "same:")["sweep"]
        self.assertIn(sweep["estimate"]["step"], sweep["steps"])
        self.assertIsNone(sweep["limits"][0])
        for scale, row in list(zip(sweep["penalty_scales"], sweep["stable"]))[::2]:
            edge = max(sum(row), 1)
            for step, stable in list(zip(sweep["steps"], row))[edge - 1:edge + 1]:
                options = settings(penalty__scale=scale, time={"step": step, "steps": 3000})
                self.run_case(case, *options, status=0 if stable else 3)


if __name__ == "__main__":
    command.main()
