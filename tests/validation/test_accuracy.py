"""`accuracy` on problems with known answers, none of which its calibration has seen.

With SIPWAVE_FULL_VALIDATION, all problems run at 3%, 1% and 0.1%."""

import command
from command import FULL
from known_answers import PROBLEMS, run


class Accuracy(command.Test):
    def test_the_error_is_at_most_half_as_much_again(self):
        for name, problem in list(PROBLEMS.items())[:None if FULL else 10]:
            solid = len(problem["case"]["receivers"][0]["at"]) == 3
            for asked in (0.03, 0.01, 0.001) if FULL else (0.03,) if solid else (0.01,):
                summary, error = run(problem, accuracy=asked)
                accuracy = summary["accuracy"]
                print(f"{name}: asked {asked:.1%}, predicted {accuracy['predicted']:.2%}, measured "
                      f"{error:.2%} in {summary['seconds']['total']:.2f} s with "
                      f"{list(accuracy['chosen'].values())}", flush=True)
                with self.subTest(name, asked=asked):
                    self.assertEqual(summary["warnings"], [])
                    self.assertLess(error, 1.5 * asked)

    def test_snapshots_leave_the_traces_as_accurate(self):
        """The field is then wanted too, so time dispersion is not left in it."""
        summary, error = run(PROBLEMS["Rayleigh waves"], "--set", "output.snapshots=2",
                             accuracy=0.01)
        self.assertFalse(summary["time_step"]["dispersion_removed"])
        self.assertLess(error, 0.015)

    def test_runs_that_are_3_percent_off_are_warned(self):
        problem = PROBLEMS["room, quadrilaterals"]
        verdicts = set()
        for degree, cells, scheme in ((3, 20, "lax-wendroff"), (4, 16, "lax-wendroff"),
                                      (6, 16, "leapfrog"), (6, 16, "lax-wendroff"),
                                      (4, 32, "lax-wendroff")):
            summary, error = run(problem, *command.settings(
                degree=degree, mesh__box__cells=[cells, cells * 3 // 4], time__scheme=scheme))
            print(
                f"degree {degree}, {scheme}: predicted {summary['accuracy']['predicted']:.2%}, "
                f"measured {error:.2%}")
            if not 0.01 < error < 0.03:
                self.assertEqual(bool(summary["warnings"]), error > 0.03)
                verdicts.add(error > 0.03)
        self.assertEqual(verdicts, {False, True})

    def test_removing_dispersion_leaves_only_the_cells_error(self):
        """At a step that puts leap-frog off by several percent. A dipole's current takes another
        way than a force."""
        for name, cells in (("room, quadrilaterals", [24, 18]), ("cavity, triangles", [16, 12])):
            options = command.settings(degree=8, mesh__box__cells=cells)
            _, plain = run(PROBLEMS[name], *options)
            _, removed = run(PROBLEMS[name], *options, "--set", "time.remove_dispersion=true")
            _, fourth = run(PROBLEMS[name], *options,
                            *command.settings(time__scheme="lax-wendroff", time__safety=0.5))
            print(
                f"{name}: leap-frog {plain:.1e}, removed {removed:.1e}, Lax-Wendroff {fourth:.1e}")
            self.assertLess(removed, 1.1 * fourth)
            self.assertGreater(plain, 3 * removed)


if __name__ == "__main__":
    command.main()
