"""Snapshots as ParaView itself reads them."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy

import command
from command import box, settings
from test_snapshots import DIMENSIONS, case, polynomial, polynomial_at

# Curved quadrilaterals and triangles.
RING = """Point(1) = {0.5, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2};
Transfinite Curve{1} = 3;
first[] = Extrude {{0, 0, 1}, {0, 0, 0}, 1} { Curve{1}; Layers{3}; Recombine; };
Extrude {{0, 0, 1}, {0, 0, 0}, 1} { Curve{first[0]}; Layers{3}; }
Mesh.ElementOrder = 3;
"""


class ParaView(command.Test):
    def check_frequencies(self, seen, step):
        """Over its period T, cos(ωt) sums to T/2 at ω. The last step counts whole."""
        half = (2**0.5 + step) / 2
        numpy.testing.assert_allclose(seen["times"], [0.1, 0.5**0.5])
        x, y = numpy.pi * seen["points"].T[:2]
        self.assert_near(seen["u_real"] + 1j * seen["u_imag"],
                         numpy.sin(x) * numpy.sin(y) * half, 1e-3)
        self.assert_near(seen["acceleration_real"][:, 0],
                         -numpy.pi * numpy.cos(x) * numpy.sin(y) * half, 1e-3)

    def test_every_shape_opens_after_a_move(self):
        if not shutil.which("pvpython"):
            self.skipTest("pvpython is not installed")
        self.write("ring.geo", RING)
        runs = {f"{shape}{degree}": (box(shape, 1), degree, dimension)
                for shape, dimension in DIMENSIONS.items()
                for degree in (range(1, 9) if command.FULL else (1, 4, 5))}
        runs["ring"] = ({"file": "ring.geo"}, 1, 2)
        measures = {}
        for name, (mesh, degree, dimension) in runs.items():
            summary = self.run_case(case(mesh, degree, polynomial(degree, dimension)),
                                    *settings(degree=3 if name == "ring" else degree),
                                    out=f"before/{name}")
            measures[name] = summary["measure"]
        step = self.run_case(command.BOX, *settings(
            degree=5, time={"end": 2**0.5, "safety": 0.2}, output__frequencies=[0.1, 0.5**0.5],
            output__snapshot_fields=["acceleration"]),
                             out="before/frequencies")["time_step"]["used"]
        (self.folder / "before").rename(self.folder / "moved")

        script = Path(__file__).with_name("paraview_probe.py")
        subprocess.run(["pvpython", script, "moved", "found.json"], cwd=self.folder, check=True)
        found = json.loads((self.folder / "found.json").read_text())
        self.check_frequencies({key: numpy.array(own) for key, own in found["frequencies"].items()},
                               step)
        for name, (_, degree, _) in runs.items():
            with self.subTest(name):
                seen = found[name]
                self.assertEqual(len(seen["times"]), 2)
                self.assertIn("eta", seen["cell_data"])
                inner = numpy.array(seen["inner"])
                errors = inner[:, 3] - polynomial_at(inner[:, :3], degree)
                self.assertLess(abs(errors).max(), 1e-10)
                self.assertLess(seen["largest_bend"], 0.1 if name == "ring" else 1e-10)
                # ParaView's probe and its integrals work on linear pieces of a cell.
                slack = 0.01 if name == "ring" else 1e-5
                self.assertAlmostEqual(seen["probed"], inner[0, 3], delta=slack)
                self.assertAlmostEqual(seen["measure"], measures[name], delta=slack)


if __name__ == "__main__":
    command.main()
