"""Media and open sides with threads, ranks, resuming, local steps and `compare`."""

import command
from command import settings
from media_cases import CASES


class Together(command.Test):
    def same(self, out, tolerance):
        found, expected = self.traces(out=out)[1], self.traces()[1]
        self.assertGreater(abs(expected).max(), 0)
        self.assertLessEqual(abs(found - expected).max(), tolerance * abs(expected).max())

    def test_threads_ranks_precision_and_resuming(self):
        for name, case in CASES.items():
            for local in False, True:
                with self.subTest(name, local=local):
                    options = settings(time__local=local)
                    alone = self.run_case(case, *options, "--threads", 1)
                    self.assertEqual(alone["time_step"]["local"]["used"], local)
                    self.assertLess(alone["energy"]["balance_error"], 1e-11)
                    self.run_case(case, *options, "--threads", 3, out="other")
                    self.same("other", 0)
                    self.run_case(case, *options, *settings(precision="single"), out="other")
                    self.same("other", 1e-3)
                    self.resume(case, options)
                    spread = self.run_case(case, *options, ranks=3, out="other")
                    self.assertEqual(spread["warnings"], alone["warnings"])
                    self.assertLess(spread["energy"]["balance_error"], 1e-11)
                    self.same("other", 1e-10)

    def resume(self, case, options):
        steps = {**case, "time": {"steps": 300}}
        whole = self.run_case(steps, *options, out="whole")
        self.run_case(steps, *options, *settings(time__steps=170), out="parts")
        parts = self.json("run", "case.yaml", "--out", "parts", "--resume", *options)
        self.assertEqual(parts["energy"], whole["energy"])
        self.assertEqual(self.table("receivers.csv", "parts"), self.table("receivers.csv", "whole"))

    def test_local_steps_and_removed_dispersion_keep_the_answer(self):
        for name, case in CASES.items():
            self.run_case(case, *settings(time__safety=0.5))
            for change in ({"time__local":
                            True}, {"time__remove_dispersion": "incident" not in case}):
                summary = self.run_case(case, *settings(**change), out="other")
                most = 0.001 + 2 * summary["accuracy"]["causes"]["step"]
                self.assert_near(self.traces(out="other")[1], self.traces()[1], most,
                                 f"{name} {change}")

    def test_compare_measures_the_error(self):
        for name, case in CASES.items():
            runs = self.json("compare", self.case(case), "--variant", "higher", "--out",
                             name)["runs"]
            self.assertTrue(1e-4 < runs[0]["trace_error"] < 0.1, runs)


if __name__ == "__main__":
    command.main()
