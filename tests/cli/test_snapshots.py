"""Snapshots and traces, as h5py reads them."""

import json

import h5py
import numpy

import command
from command import box, settings

DIMENSIONS = {"line": 1, "triangle": 2, "quad": 2, "tet": 3, "hex": 3, "prism": 3, "pyramid": 3}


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


if __name__ == "__main__":
    command.main()
