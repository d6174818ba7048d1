"""All commands give one verdict on stability, and say what the energy is."""

import json
import math

import command
from command import BOX, box, settings

DRUM = {**BOX, "mesh": box("triangle", 6), "time": {"steps": 20}}


class Verdict(command.Test):
    def check(self, verdict, **values):
        """Returns the run's summary."""
        options = settings(**values)
        status, case = 3 * (verdict == "unstable"), self.case(DRUM)
        line = f"\nstability   {verdict.upper() if status else verdict}:"
        self.assertIn(line, self.sipwave("estimate", case, *options).stdout)
        self.assertEqual(self.estimate(DRUM, *options)["stability"], verdict)
        self.assertIn(line, self.sipwave("run", case, "--overwrite", *options,
                                         status=status).stdout)
        summary = json.loads((self.folder / "out/summary.json").read_text())
        self.assertEqual((summary["status"], summary["steps_taken"]),
                         ("unstable" if status else "finished", 20))
        self.assertIn(line, self.sipwave("energy", "out", status=status).stdout)
        variant = ["compare", case, "--variant",
                   "it:" + ",".join(f"{key.replace('__', '.')}={value}"
                                    for key, value in values.items())]
        word = {"stable": "yes", "unstable": "NO"}.get(verdict, verdict)
        self.assertRegex(self.sipwave(*variant).stdout, rf"\nit .* {word} ")
        for told in (summary, self.json("energy", "out", status=status),
                     self.json(*variant)["runs"][1]):
            self.assertEqual((told["stability"], told["stable"]), (verdict, not status))
        return summary

    def test_steps(self):
        limits = self.estimate(DRUM, "--exact")["time_step"]
        self.check("stable", time__step=0.9 * limits["proven"])
        self.check("unproven", time__step=0.999 * limits["exact"])
        short = self.check("unstable", time__step=1.0001 * limits["exact"])
        self.assertEqual(short["instability"]["cause"], "time_step")
        self.assertLess(short["error"]["l2_relative"], 0.1)
        longer = self.json("run", "case.yaml", "--resume", status=3,
                           *settings(time={"step": 1.0001 * limits["exact"], "steps": 10000}))
        self.assertLess(longer["steps_taken"], 10000)

    def test_penalties(self):
        self.check("unproven", penalty__scale=0.9)
        short = self.check("unstable", penalty__scale=0.5, time__step=1e-4)
        self.assertEqual(short["instability"]["cause"], "penalty")
        self.assertGreater(short["penalty"]["growth"], 0)

    def test_a_summary_without_a_verdict_is_judged(self):
        """As release 0.1 wrote them for runs that ended before they blew up."""
        exact = self.estimate(DRUM, "--exact")["time_step"]["exact"]
        for options in (settings(time__step=1.0001 * exact),
                        settings(penalty__scale=0.5, time__step=1e-4)):
            summary = self.run_case(DRUM, *options, status=3)
            for key in ("stability", "instability", "failure"):
                del summary[key]
            summary["penalty"].pop("growth", None)
            self.write("out/summary.json",
                       json.dumps({**summary, "status": "finished", "stable": True}))
            self.assertFalse(self.json("energy", "out", status=3)["stable"])


class EnergyLabel(command.Test):
    """Standing waves of amplitude 1 in the unit square, whose energies in J/m are known."""

    def check(self, physics, material, value, expected, words, unit, **keys):
        case = {"physics": physics, "mesh": box("triangle", 4), "degree": 5, "time": {"steps": 2},
                "materials": {"default": material}, "initial": {"value": value}, **keys}
        energy = self.run_case(case)["energy"]
        self.assertAlmostEqual(energy["final"] / expected, 1, delta=1e-3)
        self.assertIn(words, energy["quantity"])
        self.assertEqual(energy["si_unit"], unit)
        for words in (["energy", "out"], ["run", "case.yaml", "--overwrite"]):
            self.assertIn(energy["quantity"] + (f",\n{'':12}in {unit} " if unit else "\n"),
                          self.sipwave(*words).stdout)

    def test_elastic_energy_is_in_joules(self):
        self.check("elastic", {"density": 2000, "lambda": 0, "mu": 1e9}, ["cos(pi*x)", "0"],
                   2e9 * math.pi**2 / 4, "mechanical", "J/m")

    def test_acoustic_energy_is_that_of_the_derivatives(self):
        joules = 1 / (4 * 1.2 * 340**2)
        self.check("acoustic", {"density": 1.2, "velocity": 340}, "cos(pi*x)",
                   joules * (340 * math.pi)**2, "time derivatives", "J/(m s²)")

    def test_electromagnetic_energy_is_that_of_the_derivatives(self):
        joules = 8.8541878e-12 / 4
        self.check("maxwell", {}, ["0", "sin(pi*x)"], joules * (299792458 * math.pi)**2,
                   "time derivatives", "J/(m s²)", units="si", boundaries={"default": "pec"})

    def test_general_energy_has_no_unit(self):
        self.check("general", {"mass": 2, "stiffness": 3}, "cos(pi*x)", 3 * math.pi**2 / 4,
                   "∇u : C : ∇u", None)


if __name__ == "__main__":
    command.main()
