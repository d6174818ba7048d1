"""The same case, binary and outputs on any number of ranks.

Every physics runs on all the counts of ranks only if SIPWAVE_FULL_VALIDATION is set.
"""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import command
import h5py
import numpy
from command import FULL, box, settings

WAVELET = {"type": "ricker", "frequency": 2, "delay": 0.1}
BLOCK = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1}; Sphere(2) = {0, 0, 0, 0.3};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Mesh.CharacteristicLengthMax = 0.4; Mesh.ElementOrder = 2; Mesh.HighOrderOptimize = 1;
"""


def case_with(physics, mesh, material, direction, **keys):
    """Its source and most receivers lie on faces between ranks, as those halve the box."""
    middle = [0.5] * (len(mesh["box"]["lower"]) if "box" in mesh else 3)
    return {"physics": physics, "mesh": mesh, "degree": 2, "materials": {"default": material},
            "sources": [{"at": middle, "wavelet": WAVELET, **direction}],
            "receivers": [{"name": "line", "from": [0.25] * len(middle), "to": [1] * len(middle),
                           "count": 4}],
            "time": {"end": 0.3}, "output": {"snapshots": 2}, **keys}


ACOUSTIC = case_with(
    "acoustic", {**box("hex", 4), "periodic": ["x", "y"], "refine": ["x < 0.3 && z < 0.6"]},
    {"velocity": "1 + x*z"}, {}, boundaries={"zmin": "absorbing", "zmax": "free"},
    initial={"value": "sin(2*pi*x)*z"}, exact="x")
ELASTIC = case_with(
    "elastic", {**box("triangle", 12), "periodic": ["x"], "refine": ["y > 0.8", "x < 0.1"]},
    {"density": 1, "vp": 2, "vs": 1}, {"type": "moment", "tensor": [1, 2, 3]},
    boundaries={"ymin": {"type": "dirichlet", "value": ["t^3", "0"]}},
    sponge={"sides": ["ymin"], "width": 0.3}, time={"end": 0.3, "step": "sharp"})
MAXWELL = case_with(
    "maxwell", {"file": "block.geo"}, {"conductivity": 0.5}, {"direction": [1, 2, 3]},
    boundaries={"default": "pec"}, degree=1, time={"end": 0.1})
GENERAL = case_with(
    "general", box("pyramid", 2), {"mass": 1, "stiffness": "1 + y"}, {}, components=1,
    forcing="sin(3*t)*x", time={"end": 0.3, "scheme": "lax-wendroff"})
LOCAL = case_with(
    "acoustic", {**box("quad", 16), "refine": ["x + y < 0.5", "x + y < 0.2", "x + y < 0.1"]},
    {"velocity": 1}, {}, boundaries={"default": "absorbing"}, time={"end": 0.5, "local": True},
    initial={"value": "exp(-30*(x^2 + y^2))"})
FEWER_CELLS_THAN_RANKS = case_with("acoustic", box("line", 2), {"velocity": 1}, {})


class Ranks(command.Test):
    def setUp(self):
        super().setUp()
        self.write("block.geo", BLOCK)

    def assert_close(self, values, expected, what):
        values, expected = numpy.asarray(values), numpy.asarray(expected)
        self.assertEqual(values.shape, expected.shape, what)
        self.assertGreater(abs(expected).max(), 0, what)
        self.assertLessEqual(abs(values - expected).max(), 1e-11 * abs(expected).max(), what)

    def snapshot(self, out):
        """The last snapshot's points and values, in an order that no partition changes."""
        index = json.loads((self.folder / out / "snapshots.hdf.series").read_text())
        with h5py.File(self.folder / out / index["files"][-1]["name"]) as file:
            points, values = file["VTKHDF/Points"][:], file["VTKHDF/PointData/u"][:]
        # Points do not depend on the ranks at all, and are scaled down so as not to hide values.
        rows = numpy.column_stack([points.astype(float) * abs(values).max(),
                                   values.reshape(len(points), -1)])
        return numpy.sort(rows @ numpy.sqrt(numpy.arange(2, rows.shape[1] + 2)))

    def assert_same_outputs(self, out):
        for name in "receivers.csv", "energy.csv":
            tables = [self.table(name, folder) for folder in (out, "alone")]
            self.assertEqual(tables[0]["t"], tables[1]["t"])
            self.assert_close(*([column for key, column in table.items() if key != "t"]
                                for table in tables), name)
        self.assert_close(self.snapshot(out), self.snapshot("alone"), "snapshot")

    def check(self, case, *counts):
        alone = self.run_case(case, out="alone")
        for ranks in (1, 2, 3, 7) if FULL else counts:
            with self.subTest(ranks=ranks):
                summary = self.run_case(case, ranks=ranks)
                self.assertEqual(summary["ranks"], ranks)
                for key in "cells", "dofs", "penalty", "warnings":
                    self.assertEqual(summary[key], alone[key])
                for key in "bound", "used", "steps":
                    self.assert_close(summary["time_step"][key], alone["time_step"][key], key)
                self.assertLess(summary["energy"]["balance_error"], 1e-11)
                self.assert_same_outputs("out")

    def test_acoustic_with_periodic_and_hanging_faces(self):
        self.check(ACOUSTIC, 2, 7)

    def test_elastic_with_the_sharp_step(self):
        self.check(ELASTIC, 3)

    def test_maxwell_on_a_curved_mesh_from_gmsh(self):
        self.check(MAXWELL, 2)

    def test_general_with_lax_wendroff(self):
        self.check(GENERAL, 3)

    def test_local_time_steps(self):
        self.check(LOCAL, 3)

    def test_ranks_without_cells(self):
        self.check(FEWER_CELLS_THAN_RANKS, 1, 3)

    def test_threads_inside_ranks(self):
        self.run_case(ACOUSTIC, out="alone")
        self.assertEqual(self.run_case(ACOUSTIC, "--threads", 2, ranks=2)["threads"], 2)
        self.assert_same_outputs("out")

    def test_resuming_on_other_counts(self):
        for case in ELASTIC, LOCAL:
            self.run_case(case, *settings(time__steps=30), out="alone")
            self.run_case(case, *settings(time__steps=10), ranks=3)
            for ranks, steps in (2, 20), (None, 30):
                summary = self.json("run", "case.yaml", "--out", "out", "--resume",
                                    *settings(time__steps=steps), ranks=ranks)
                self.assertEqual(summary["resumed_at_step"], steps - 10)
            self.assert_same_outputs("out")

    def test_a_signal_to_one_rank_stops_all_at_a_checkpoint(self):
        self.case({**ELASTIC, "time": {"steps": 10**7}, "output": {"checkpoint_minutes": 0.001}})
        # Each rank notes its process number, and then becomes sipwave.
        rank = ["sh", "-c", 'echo $$ > "rank$OMPI_COMM_WORLD_RANK"; exec "$@"', "sh"]
        with subprocess.Popen([*command.mpirun(), "-n", "3", *rank, command.SIPWAVE, "run",
                               "case.yaml", "--out", "out", "--json"], cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            try:
                while process.poll() is None and not (self.folder / "out/checkpoint.h5").exists():
                    time.sleep(0.01)
                os.kill(int((self.folder / "rank2").read_text()), signal.SIGTERM)
                stopped = json.loads(process.communicate(timeout=60)[0])
            finally:
                process.terminate()
        self.assertEqual((process.returncode, stopped["status"]), (128 + signal.SIGTERM, "stopped"))
        steps = stopped["steps_taken"]
        summary = self.json("run", "case.yaml", "--out", "out", "--resume",
                            *settings(time__steps=steps + 1))
        self.assertEqual(summary["resumed_at_step"], steps)

    def test_compare(self):
        runs = [self.json("compare", self.case(command.BOX), "--out", f"on{ranks}", "--variant",
                          "fast:time.step=0.1", "--variant", "high:degree=3", ranks=ranks)["runs"]
                for ranks in (None, 3)]
        self.assertEqual([run["stable"] for run in runs[1]], [True, False, True])
        self.assert_close(runs[1][2]["difference"], runs[0][2]["difference"], "difference")

    def test_a_failure_on_one_rank_ends_all_with_one_message(self):
        corner = "x > 0.8 && y > 0.8"
        self.write("cut.msh", "$MeshFormat\n2.2 0 8\n")
        faults = [
            (2, "cut short", {"mesh": {"file": "cut.msh"}}),
            (2, "velocity", {"materials": {"default": {"velocity": f"{corner} ? -1 : 1"}}}),
            (2, "forcing", {"forcing": f"{corner} && t > 0.2 ? sqrt(-1) : 0"}),
            (2, "'far'", {"receivers": [{"name": "far", "at": [2, 2]}]}),
            (3, "unstable", {"time": {"steps": 1000, "step": 0.1}}),
        ]
        for status, words, change in faults:
            with self.subTest(words):
                done = self.sipwave("run", self.case({**command.BOX, **change}), "--overwrite",
                                    ranks=3, status=status, timeout=60)
                errors = [line for line in done.stderr.splitlines() if line.startswith("error:")]
                self.assertEqual(len(errors), 1, done.stderr)
                self.assertIn(words, errors[0])

    def run_program(self, name, ranks):
        program = Path(command.SIPWAVE).with_name(name)
        done = subprocess.run([*command.mpirun(), "-n", str(ranks), program], timeout=120,
                              env={**os.environ, "CMOCKA_TEST_ABORT": "1"}, cwd=self.folder,
                              capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_partitions(self):
        for ranks in (2, 3, 7) if FULL else (3,):
            self.run_program("kernels_test_mesh_partition", ranks)

    def test_a_term_with_state_that_neighbours_read(self):
        self.run_program("solver_test_terms", 3)


if __name__ == "__main__":
    command.main()
