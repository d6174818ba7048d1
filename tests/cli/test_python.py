"""The Python package gives what the command gives, from dictionaries, arrays and meshio meshes."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import command
import h5py
import meshio
import numpy as np

sys.path.insert(0, str(Path(command.SIPWAVE).parent / "python"))
import sipwave  # noqa: E402

RICKER = {"type": "ricker", "frequency": 3}
SHOT = {"physics": "acoustic", "mesh": command.box("quad", [8, 4], upper=(2, 1)), "degree": 4,
        "materials": {"default": {"velocity": 1}}, "time": {"end": 1.2},
        "sources": [{"at": [0.7, 0.4], "wavelet": RICKER}],
        "receivers": [{"name": "R1", "at": [1.2, 0.6]}, {"name": "R2", "at": [0.3, 0.8]}]}
LONG = {**SHOT, "time": {"end": 1e6}}
DISC = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.4};
BooleanFragments{Surface{1, 2}; Delete;}{} Physical Surface("core", 7) = {2};
Physical Surface("all", 3) = Surface{:}; Physical Curve("rim", 3) = CombinedBoundary{Surface{:};};
Mesh.MeshSizeMax = 0.4;
"""
BALL = """SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.9;
Physical Volume("core", 7) = {1}; Physical Surface("rim", 3) = {1};
"""
DRUM = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, -0.5, 1}; Mesh.MeshSizeMax = 0.8;
Extrude {0, 0, 1} {Surface{1}; Layers{2}; Recombine;}
Physical Volume("core", 7) = {1}; Physical Surface("rim", 3) = {2};
"""
QUADS = "Recombine Surface{:};\n"
INCOMPLETE = "Mesh.SecondOrderIncomplete = 1;\n"


def peak(velocity):
    return sipwave.run(SHOT, {"materials.default.velocity": velocity}, threads=2).traces["R1"].max()


class Python(command.Test):
    def setUp(self):
        super().setUp()
        warnings.simplefilter("ignore", sipwave.CaseWarning)

    def assert_same(self, table, name, out="out"):
        for column, values in self.table(name, out).items():
            if column in table or column != "t":
                np.testing.assert_allclose(table[column], values, rtol=1e-11, err_msg=column)

    def test_a_dictionary_and_a_path_give_what_the_command_does(self):
        case = {**SHOT, "physics": "elastic",
                "materials": {"default": {"density": 1, "vp": 2, "vs": 1}},
                "sources": [{"at": [0.7, 0.4], "direction": [0, 1], "wavelet": RICKER}],
                "output": {"trace_fields": ["stress"], "joules": True, "frequencies": [2.5],
                           "power": {"in": {"inside": "x < 1"}}, "snapshots": 1}}
        summary = self.run_case(case)
        for given in (case, self.case(case), str(self.case(case))):
            result = sipwave.run(given, fields=True)
            for name in ("energy", "joules", "power", "power_spectrum"):
                self.assert_same(getattr(result, name), f"{name}.csv")
            self.assert_same(result.traces, "receivers.csv")
            self.assertEqual(result.summary["time_step"], summary["time_step"])
        time, both = self.traces("R1.x", "R1.y")
        np.testing.assert_allclose(result.time, time, rtol=1e-11)
        np.testing.assert_allclose(result.traces["R1"], both, rtol=1e-11)
        self.assertEqual(result.traces["R2.stress"].shape, (len(time), 3))
        with self.assertRaisesRegex(KeyError, "R1.x"):
            result.traces["R3"]
        with h5py.File(self.folder / "out" / summary["frequencies"][0]["file"]) as file:
            np.testing.assert_allclose(result.points, file["VTKHDF/Points"], atol=1e-6)
            np.testing.assert_allclose(result.frequency_fields[2.5]["u"].imag,
                                       file["VTKHDF/PointData/u_imag"][:, :2], atol=1e-7)
        self.assertCountEqual(os.listdir(self.folder), ["case.yaml", "out"])

    def test_the_state_is_the_exact_solution(self):
        with sipwave.Simulation(command.BOX, {"degree": 5, "time.safety": 0.3}) as simulation:
            simulation.step(simulation.steps)
            state, turn = simulation.state(), np.cos(np.sqrt(2) * np.pi * simulation.time)
            self.assertAlmostEqual(simulation.time, 0.5)
            self.assert_near(state.fields["u"],
                             np.sin(np.pi * state.points[:, :2]).prod(axis=1) * turn, 1e-4)
            np.testing.assert_allclose(simulation.field([[0.5, 0.5], [2, 2]]), [turn, np.nan], 1e-4)
            self.assertAlmostEqual(simulation.energy()["total"], np.pi**2 / 4, delta=1e-3)
        with self.assertRaisesRegex(sipwave.InputError, "closed"):
            simulation.step()
        case = {**SHOT, "time": {"end": 1, "remove_dispersion": True}}
        self.assertEqual(sipwave.estimate(case)["time_step"], self.estimate(case)["time_step"])

    def test_a_grid_is_its_file_in_any_layout(self):
        def traces(velocity):
            return sipwave.run(SHOT, {"materials.default.velocity": velocity}).traces.array

        x, y = np.linspace(0, 2, 9), np.linspace(1, 0, 5)
        speed = 8 + 4 * x[:, None] + 12 * y
        np.save(path := self.folder / "speed.npy", speed / 8)
        expected = traces({"file": path, "axes": ["x", "y"], "x": x, "y": y})
        self.assert_near(expected, traces("1 + x/2 + 1.5*y"), 1e-6)
        holed = np.ma.masked_array(speed, speed > 99)
        for grid in (sipwave.Grid(speed / 8, x=(0, 2), y=(1, 0)),
                     sipwave.Grid(speed.T / 8, y=y, x=x),
                     sipwave.Grid(speed[:, ::-1].astype(">f4"), x=[0, 2], y=[0, 1], scale=0.125),
                     sipwave.Grid(speed.astype(int).tolist(), x=x, y=y, scale=0.125),
                     sipwave.Grid(holed, x=x, y=y, scale=0.125)):
            self.assert_near(traces(grid), expected, 1e-9)
        holed[4, 2] = np.ma.masked
        for grid, words in ((sipwave.Grid(holed, x=x, y=y), "missing"),
                            (sipwave.Grid(speed, x=(0, 2)), "2 indices"),
                            (sipwave.Grid(speed, x=y, y=x), "one for each of the 9"),
                            (sipwave.Grid(speed * 1j, x=x, y=y), "real numbers"),
                            (np.ones((40, 30)), "sipwave.Grid"), (np.sin, "cannot hold")):
            with self.assertRaisesRegex(sipwave.InputError, f"materials.default.velocity.*{words}"):
                traces(grid)

    def test_a_wavelet_from_an_array(self):
        phase = (np.pi * 3 * (np.arange(0, 1.5, 0.002) - 0.5))**2
        samples = {"array": (1 - 2 * phase) * np.exp(-phase), "interval": 0.002}
        self.assert_near(sipwave.run(SHOT, {"sources.0.wavelet": samples}).traces.array,
                         sipwave.run(SHOT).traces.array, 1e-5)

    def test_meshio_meshes_are_their_files(self):
        for script, order, version in ((DISC, 1, "msh22"), (DISC, 2, "msh41"),
                                       (DISC + QUADS, 2, "msh22"),
                                       (DISC + QUADS + INCOMPLETE, 2, "msh41"), (BALL, 2, "msh41"),
                                       (DRUM, 1, "msh41"), (DRUM, 2, "msh41"),
                                       (QUADS.join(DRUM.split("\n", 1)), 2, "msh22"),
                                       (QUADS.join(DRUM.split("\n", 1)) + INCOMPLETE, 2, "msh41")):
            path, flat = self.folder / "mesh.msh", script.startswith(DISC)
            subprocess.run(["gmsh", self.write("mesh.geo", script), "-3", "-order", str(order),
                            "-format", version, "-o", path], check=True, capture_output=True)
            mesh = meshio.read(path, "gmsh")
            case = {"physics": "acoustic", "degree": 2, "time": {"steps": 20},
                    "materials": {"default": {"velocity": 1}, "core": {"velocity": 2}},
                    "boundaries": {"default": "neumann", 3: "dirichlet"},
                    "initial": {"value": "1 + x + y^2"}}
            with self.subTest(mesh.cells[-1].type, version=version, flat=flat):
                own, file = (sipwave.run({**case, "mesh": given}) for given in (mesh, path))
                self.assert_near(own.energy.array, file.energy.array, 1e-9)

    def test_a_mesh_from_plain_arrays(self):
        points, quads = [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]], [[0, 1, 4, 3],
                                                                           [1, 2, 5, 4]]
        mesh = sipwave.Mesh(500 * np.array(points), {"quad": quads, "line": [[0, 3]]},
                            {"right": [1], 5: [2]})
        own = sipwave.run({**SHOT, "mesh": {"array": mesh, "scale": 0.002},
                           "boundaries": {5: "dirichlet", "default": "open"},
                           "materials": {"default": {"velocity": 1}, "right": {"velocity": 2}}})
        box = sipwave.run({**SHOT, "mesh": command.box("quad", [2, 1], upper=(2, 1)),
                           "boundaries": {"xmin": "dirichlet", "default": "open"},
                           "materials": {"default": {"velocity": "x < 1 ? 1 : 2"}}})
        self.assert_near(own.traces.array, box.traces.array, 1e-8)
        bent = np.c_[points, np.arange(6)]
        for make, words in ((lambda: sipwave.Mesh(points, {"quad": np.add(quads, 1)}), "node 6"),
                            (lambda: sipwave.Mesh(bent, {"quad": quads}), "one z"),
                            (lambda: sipwave.Mesh(points, {"triangle": quads}), r"\[cell, 3\]"),
                            (lambda: sipwave.Mesh(points, {"tetra20": quads}), "higher order"),
                            (lambda: sipwave.Mesh(points, {"quad": quads}, {"a": [2]}),
                             "element 2"),
                            (lambda: sipwave.Mesh(points, {}), "cells")):
            with self.assertRaisesRegex(sipwave.InputError, words):
                sipwave.run({**SHOT, "mesh": make()})

    def test_failures_and_warnings_are_the_commands(self):
        wrong = self.case({**SHOT, "degre": 3})
        with self.assertRaises(ValueError) as caught:
            sipwave.run(wrong)
        self.assertIn(str(caught.exception), json.dumps(self.json("run", wrong, status=2)))
        with self.assertRaises(sipwave.UnstableError) as caught:
            sipwave.run(SHOT, {"time.step": 0.05})
        self.assertEqual(caught.exception.result.summary["status"], "unstable")
        with self.assertWarnsRegex(sipwave.CaseWarning, "no output folder"):
            sipwave.run(SHOT, {"output.directory": "here"})
        self.assert_refused(["run", self.case({**SHOT, "mesh": {"array": "a"}})], "only a program")

    def test_a_stopped_run_resumes_only_with_the_same_arrays(self):
        def stop(phase, _):
            if phase == "stepping":
                raise InterruptedError

        def case(speed):
            return {**SHOT, "materials": {"default": {"velocity": sipwave.Grid(speed, x=(0, 2))}}}

        out = self.folder / "out"
        with self.assertRaises(InterruptedError):
            sipwave.run(case([1, 2]), out=out, progress=stop)
        with self.assertRaisesRegex(sipwave.InputError, "an array with checksum"):
            sipwave.run(case([1, 2.5]), out=out, resume=True)
        resumed, whole = sipwave.run(case([1, 2]), out=out, resume=True), sipwave.run(case([1, 2]))
        self.assertGreater(resumed.summary["resumed_at_step"], 0)
        np.testing.assert_array_equal(resumed.traces.array, whole.traces.array)
        np.testing.assert_allclose(resumed.energy.array, whole.energy.array, rtol=1e-11)
        self.assert_same(whole.traces, "receivers.csv")

    def test_ctrl_c(self):
        def interrupt(phase, _):
            if phase == "stepping" and not timer.ident:
                timer.start()

        simulation = sipwave.Simulation(SHOT, progress=interrupt)
        for work in (lambda: sipwave.run(LONG, progress=interrupt),
                     lambda: simulation.step(10**12)):
            timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
            with self.assertRaises(KeyboardInterrupt):
                work()
        self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)
        taken = simulation.energy()["step"]
        simulation.step(3)
        self.assertEqual(simulation.energy()["step"], taken + 3)

    def test_shots(self):
        shots = [{"at": [x, 0.4], "wavelet": RICKER} for x in (0.5, 0.7)]
        result = sipwave.run({**SHOT, "sources": None, "shots": shots})
        self.assertEqual(len(result.shots), 2)
        np.testing.assert_array_equal(result.shots[1].traces.array, sipwave.run(SHOT).traces.array)

    def test_a_pool_of_threads_that_write_files(self):
        def run(number):
            return sipwave.run(SHOT, out=self.folder / str(number), threads=1).traces.array

        with ThreadPoolExecutor(4) as pool:
            for traces in pool.map(run, range(12)):
                np.testing.assert_array_equal(traces, sipwave.run(SHOT).traces.array)

    def test_a_pool_of_processes_after_a_run(self):
        expected = [peak(1), peak(2)]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            self.assertEqual(pool.map_async(peak, [1, 2]).get(60), expected)


if __name__ == "__main__":
    command.main()
