"""`sipwave energy` judges energy.csv for itself."""

import json

import command
from command import BOX, settings

HEADER = "t,kinetic,potential,total,work,dissipated\n"


class Energy(command.Test):
    def folder_with(self, rows, **summary):
        self.write("out/summary.json", json.dumps({"format": 1, **summary}))
        self.write("out/energy.csv", HEADER + rows)

    def test_it_agrees_with_the_run(self):
        for precision in ("double", "single"):
            energy = self.run_case({**BOX, "boundaries": {"default": "absorbing"}, "forcing": "x"},
                                   *settings(precision=precision))["energy"]
            found = self.json("energy", "out")
            self.assertEqual(found["verdict"], "pass")
            self.assertGreater(found["drift"], 0.1)
            self.assertAlmostEqual(found["balance_error"], energy["balance_error"], delta=1e-15)

    def test_the_figures(self):
        self.folder_with("0,1,1,2,0,0\r\n1,2,2,4,3,1.5\r\n2,1,2,3,3,2\r\n3,1,2")
        found = self.json("energy", "out", status=3)
        keys = ("verdict", "rows", "drift", "balance_error", "worst_time")
        self.assertEqual([found[key] for key in keys], ["fail", 3, 0.5, 0.125, 1])
        self.assertIn("PASS", self.sipwave("energy", "out", "--tolerance", "0.125").stdout)

    def test_an_unstable_run_fails_though_it_balances(self):
        self.run_case(BOX, *settings(time={"steps": 500, "step": 0.05}), status=3)
        self.assert_refused(["energy", "out", "--tolerance", "1"], "unstable", status=3)

    def test_numbers_that_are_not_finite_fail(self):
        for row in ("1,1,1,nan,0,0\n", "1,inf,-inf,2,0,0\n"):
            self.folder_with("0,1,1,2,0,0\n" + row + "2,1,1,2,0,0\n")
            self.assertIsNone(self.json("energy", "out", status=3)["balance_error"])

    def test_bad_folders_are_refused(self):
        self.assert_refused(["energy", "none"], "summary.json")
        self.assert_refused(["report", "none"], "summary.json")
        for rows, summary, words in (("", {}, "no rows"),
                                     ("0,1,1,2,0,0\n0,1,x,2,0,0\n", {}, "csv:3"),
                                     ("0,1,1,2,0\n", {}, "csv:2"), ("", {"runs": []}, "run-0")):
            self.folder_with(rows, **summary)
            self.assert_refused(["energy", "out"], words)


if __name__ == "__main__":
    command.main()
