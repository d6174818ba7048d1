"""Snapshots and traces, as h5py and ParaView read them."""

import json
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy

import command
from command import box, settings

DIMENSIONS = {"line": 1, "triangle": 2, "quad": 2, "tet": 3, "hex": 3, "prism": 3, "pyramid": 3}

# Curved quadrilaterals and triangles.
RING = """Point(1) = {0.5, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2};
Transfinite Curve{1} = 3;
first[] = Extrude {{0, 0, 1}, {0, 0, 0}, 1} { Curve{1}; Layers{3}; Recombine; };
Extrude {{0, 0, 1}, {0, 0, 0}, 1} { Curve{first[0]}; Layers{3}; }
Mesh.ElementOrder = 3;
"""


def case(mesh, degree, value):
    return {"physics": "acoustic", "mesh": mesh, "degree": degree, "time": {"steps": 1},
            "materials": {"default": {"velocity": 1}}, "initial": {"value": value},
            "output": {"snapshots": 2}}


def polynomial(degree, dimension):
    return "(0.2 + " + " + ".join(["x", "0.5*y", "-0.7*z"][:dimension]) + f")^{degree}"


def polynomial_at(points, degree):
    return (0.2 + numpy.array(points) @ [1, 0.5, -0.7]) ** degree


def read(path):
    with h5py.File(path) as file:
        return file["VTKHDF/Points"][:], file["VTKHDF/PointData/u"][:]


class Files(command.Test):
    def test_map_coordinates_and_any_amplitude(self):
        mesh = box("triangle", 2, lower=(4e6, 5e5), upper=(4e6 + 1, 5e5 + 1))
        for amplitude in (1e-30, 1e30):
            for precision, tolerance in (("double", 1e-8), ("single", 1e-6)):
                self.run_case(case(mesh, 2, f"{amplitude}*(x - 4e6)*(y - 5e5)"),
                              *settings(precision=precision))
                points, values = read(self.folder / "out/snapshots/u_000000.hdf")
                expected = (points[:, 0] - 4e6) * (points[:, 1] - 5e5)
                self.assertLess(abs(values / amplitude - expected).max(), tolerance)

    def test_traces_are_the_same_in_both_files(self):
        self.run_case({**command.BOX, "physics": "elastic", "exact": "0",
                       "materials": {"default": {"density": 1, "vp": 2, "vs": 1}},
                       "receivers": [{"name": "a", "at": [0.3, 0.2]},
                                     {"name": "b", "from": [0, 0.5], "to": [1, 0.5], "count": 3}]},
                      *settings(output__trace_rate=True))
        table = self.table("receivers.csv")
        with h5py.File(self.folder / "out/receivers.h5") as file:
            self.assertEqual(list(file["time"]), table["t"])
            self.assertEqual(list(file["line"]), [0, 1, 1, 1])
            self.assertEqual(file["coordinates"][2].tolist(), [0.5, 0.5])
            for r, name in enumerate(file["names"].asstr()):
                for a, part in enumerate("xy"):
                    self.assertEqual(list(file["u"][:, r, a]), table[f"{name}.{part}"])
                    self.assertEqual(list(file["rate"][:, r, a]), table[f"{name}.{part}.rate"])
        self.assertGreater(max(table["a.x.rate"]), 0)

    def test_the_estimate_has_each_cells_penalty_and_step(self):
        summary = self.estimate({**command.BOX, "mesh": {**box("quad", 2), "refine": ["x < 0.5"]}},
                                "--out", "out")
        with h5py.File(self.folder / "out/estimate.hdf") as file:
            eta, step = file["VTKHDF/CellData/eta"][:], file["VTKHDF/CellData/dt"][:]
            across = file["VTKHDF/Points"][:, 0].reshape(-1, 4).mean(axis=1)
        self.assertEqual((len(eta), eta.max()), (summary["cells"], summary["penalty"]["max"]))
        self.assertLess(step[across < 0.5].max(), step[across > 0.5].min())
        counts = json.loads((self.folder / "out/histograms.json").read_text())["dt"]["counts"]
        self.assertEqual(sum(counts), summary["cells"])

    def test_ranks_write_one_set_of_files(self):
        if not shutil.which("mpirun") or b"libmpi" not in Path(command.SIPWAVE).read_bytes():
            self.skipTest("needs mpirun, and a build with MPI")
        # More ranks than cells, and then a checkpoint whose cells interleave among the ranks.
        for mesh in (box("line", 2), box("tet", 3)):
            mixed = case(mesh, 2, polynomial(2, len(mesh["box"]["cells"])))
            self.run_case(mixed, *settings(time__steps=4), out="serial")
            self.run_case(mixed, *settings(time__steps=2), ranks=3)
            points, values = read(self.folder / "out/snapshots/u_000000.hdf")
            self.assertLess(abs(values - polynomial_at(points, 2)).max(), 1e-12)
            self.sipwave("run", "case.yaml", "--resume", *settings(time__steps=4))
            self.assertTrue((read(self.folder / "out/snapshots/u_000000.hdf")[0] == points).all())
            resumed = read(self.folder / "out/snapshots/u_000002.hdf")[1]
            serial = read(self.folder / "serial/snapshots/u_000001.hdf")[1]
            self.assertLess(abs(resumed - serial).max(), 1e-12)
            self.assertIn('"notes":[]', (self.folder / "out/report.html").read_text())


class ParaView(command.Test):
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
        (self.folder / "before").rename(self.folder / "moved")

        script = Path(__file__).with_name("paraview_probe.py")
        subprocess.run(["pvpython", script, "moved", "found.json"], cwd=self.folder, check=True)
        found = json.loads((self.folder / "found.json").read_text())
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
