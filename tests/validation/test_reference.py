"""Other projects' meshes, and Lamb's problem against another code's traces."""

import csv
import math

import numpy as np

import command

HALF_PLANE = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, -2000, 0, 4000, 2000};
MeshSize{1, 2} = 150; MeshSize{3, 4} = 85;
"""


class Reference(command.Test):
    def test_every_mesh_runs_and_conserves_energy(self):
        with open(self.reference("meshes/manifest.tsv"), encoding="utf-8") as manifest:
            rows = list(csv.DictReader(manifest, delimiter="\t"))
        worst = 0
        for row in rows:
            case = {"physics": "acoustic", "degree": 2, "materials": {"default": {"velocity": 1}},
                    "mesh": {"file": str(self.reference("meshes/" + row["file"]))},
                    "initial": {"value": "sin(7*x + 1)*cos(5*y)"}, "time": {"steps": 200},
                    "output": {"snapshots": 1}}
            with self.subTest(row["file"]):
                if row["cells"] == "-":
                    self.assert_refused(["estimate", self.case(case)], row["file"])
                    continue
                summary = self.run_case(case)
                self.assertEqual(summary["cells"], int(row["cells"]))
                self.assertAlmostEqual(summary["measure"] / float(row["measure"]), 1, delta=1e-6)
                self.assertLess(summary["energy"]["balance_error"], 1e-11)
                worst = max(worst, summary["energy"]["balance_error"])
        print(f"{len(rows)} meshes: the worst energy balance is {worst:.1e}")

    def test_lowest_frequency_of_a_cylindrical_cavity(self):
        """The pulse is no mode, so the frequency is the solver's own."""
        radius = 2.74
        expected = 2.404825557695773 / radius
        self.run_case({
            "physics": "maxwell", "degree": 3, "materials": {"default": {"permittivity": 1}},
            "mesh": {"file": str(self.reference("meshes/palace_cylinder_tet.msh"))},
            "boundaries": {"default": "pec"},
            "initial": {"value": [0, 0, f"cos(pi/2*hypot(x, y)/{radius})"]},
            "receivers": [{"name": "E", "at": [1.19, 0.1, 2.5]}],
            "time": {"end": 8 * 2 * math.pi / expected}, "output": {"snapshots": 0}})
        trace = self.table("receivers.csv")
        time = np.array(trace["t"])
        windowed = np.array(trace["E.z"]) * np.hanning(len(time)) ** 2
        trials = expected * np.linspace(0.9, 1.1, 4001)
        spectrum = [abs(windowed[::4] @ np.exp(1j * omega * time[::4])) for omega in trials]
        error = trials[np.argmax(spectrum)] / expected - 1
        print(f"cavity: the frequency is off by {100 * error:.3f}%")
        self.assertLess(abs(error), 1e-3)

    def assert_lamb(self, what, *options):
        reference = np.loadtxt(self.reference("lamb/traces.txt"))
        summary = self.run_case(command.ROOT / "cases/lamb.yaml", *options, *command.settings(
            output__snapshots=0, output__trace_interval=5e-4))
        traces = self.table("receivers.csv")
        ours = np.array([np.interp(reference[:, 0], traces["t"], traces[name])
                         for name in ("near.x", "near.y", "far.x", "far.y")]).T
        misfit = abs(ours - reference[:, 1:]).max() / abs(reference[:, 1:]).max()
        print(f"Lamb on {summary['cells']} {what}: misfit {100 * misfit:.2f}% of the peak")
        self.assertLess(misfit, 0.005)

    def test_lamb_on_quadrilaterals(self):
        self.assert_lamb("quadrilaterals")

    def test_lamb_on_triangles(self):
        self.assert_lamb("triangles", *command.settings(
            mesh__file=str(self.write("half_plane.geo", HALF_PLANE))))


if __name__ == "__main__":
    command.main()
