"""`run` and `estimate`: the choice of step, warnings, limits, receivers and snapshots."""

import json
import math
import os
import resource

import command
from command import BOX, box, settings

TRIANGLES = {**BOX, "mesh": box("triangle", 4)}
SHOT = {**BOX, "mesh": box("quad", 8), "degree": 4, "receivers": [{"name": "r", "at": [0.3, 0.4]}],
        "sources": [{"at": [0.5, 0.5], "wavelet": {"type": "ricker", "frequency": 2}}]}


def cap(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)


class Steps(command.Test):
    def test_estimated_steps_end_on_time(self):
        auto = self.estimate(TRIANGLES, "--exact")["time_step"]
        sharp = self.estimate(TRIANGLES, *settings(time__step="sharp"))["time_step"]
        self.assertLess(auto["bound"], sharp["bound"])
        self.assertTrue(0.99 <= sharp["bound"] / auto["exact"] <= 1)
        for step, limit in (auto, auto["proven"]), (sharp, sharp["bound"]):
            self.assertEqual(step["steps"], math.ceil(0.5 / (0.99 * limit)))
            self.assertAlmostEqual(step["used"] * step["steps"], 0.5, delta=1e-15)

    def test_a_step_set_by_hand_is_kept(self):
        for step, steps in ((0.003, 167), (0.5 / 49, 49)):
            summary = self.run_case(BOX, *settings(time__step=step))
            self.assertEqual((summary["time_step"]["used"], summary["steps_taken"]), (step, steps))
            self.assertEqual(summary["warnings"], [])

    def test_steps_beyond_the_guarantee(self):
        limits = self.estimate(TRIANGLES, "--exact")["time_step"]
        stable = self.run_case(TRIANGLES, *settings(time={"steps": 2000,
                                                          "step": 0.995 * limits["exact"]}))
        self.assertRegex(stable["warnings"][0], "outside the guarantee.*below the true limit")
        self.assertFalse(stable["time_step"]["guaranteed"])

        too_long = settings(time={"steps": 2000, "step": 1.01 * limits["exact"]})
        unstable = self.run_case(TRIANGLES, *too_long, status=3)
        self.assertIn("will be unstable", unstable["warnings"][0])
        self.assertEqual(unstable["instability"]["cause"], "time_step")
        self.assertIn(f"{limits['exact']:.6g}", unstable["failure"]["message"])
        self.assertEqual(len(self.table("energy.csv")["t"]), unstable["steps_taken"] + 1)
        self.assertFalse(json.loads((self.folder / "out/summary.json").read_text())["stable"])

    def test_a_penalty_that_is_too_small(self):
        summary = self.run_case(BOX, *settings(penalty={"value": 2}, time__steps=5000), status=3)
        self.assertRegex(summary["warnings"][0], "proof needs 6.*no time step is stable")
        self.assertEqual(summary["instability"]["cause"], "penalty")
        self.assertIn("6.6", summary["failure"]["message"])

    def test_the_step_follows_the_best_proof(self):
        case = {**BOX, "time": {"steps": 1}}
        steps = [self.estimate({**case, "mesh": box(shape, 2), "degree": degree},
                               "--exact")["time_step"]
                 for shape in ("tet", "prism", "triangle", "hex") for degree in (1, 3)]
        self.assertEqual({step["proven_by"] for step in steps}, {"patches", "cells"})
        for step in steps:
            self.assertTrue(step["patchwise"])
            self.assertEqual(step["proven"] > step["bound"], step["proven_by"] == "cells")
            self.assertAlmostEqual(step["used"] / step["proven"], 0.99, delta=1e-12)
            self.assertLessEqual(step["proven"], step["exact"])

    def test_a_short_run_does_not_pay_for_dear_patches(self):
        case = {"physics": "elastic", "mesh": box("hex", 3), "degree": 5,
                "materials": {"default": {"density": 1, "vp": 2, "vs": 1}}}
        full = self.estimate(case)["time_step"]
        short = self.estimate({**case, "time": {"steps": 100}})["time_step"]
        self.assertEqual((full["patchwise"], short["patchwise"]), (True, False))
        self.assertGreater(short["proven"], 0.9 * full["proven"])
        # A step that only the patches can prove still gets them.
        given = self.estimate({**case, "time": {"steps": 100, "step": short["proven"] * 1.0001}})
        self.assertTrue(given["time_step"]["patchwise"])

    def test_suggestions(self):
        graded = {**box("triangle", 12), "refine": ["hypot(x, y) < 0.1", "hypot(x, y) < 0.05"]}
        text = " ".join(self.estimate({**BOX, "mesh": graded, "time": {"end": 100}})["suggestions"])
        self.assertIn("time.step: sharp", text)
        self.assertIn("time.local: true", text)
        self.assertEqual(self.estimate({**BOX, "time": {"end": 100}})["suggestions"], [])


class Warnings(command.Test):
    def test_resolution(self):
        summary = self.estimate(SHOT)
        self.assertEqual(summary["warnings"], [])
        self.assertAlmostEqual(summary["resolution"]["points_per_wavelength"], 8, delta=0.2)
        angle = 2 * math.pi * 2 * summary["time_step"]["used"]
        self.assertAlmostEqual(summary["resolution"]["time_dispersion"] * 24 / angle**2, 1)
        stretched = self.estimate({**SHOT, "mesh": box("quad", [64, 2])})
        self.assertIn("under-resolved", stretched["warnings"][0])
        long_run = self.estimate({**SHOT, "time": {"end": 500}})
        self.assertIn("time dispersion", long_run["warnings"][-1])

    def test_maxwell_on_tensor_cells(self):
        case = {"physics": "maxwell", "degree": 1, "materials": {"default": {"permittivity": 1}}}
        self.assertIn("spurious", self.estimate({**case, "mesh": box("quad", 2)})["warnings"][0])
        self.assertEqual(self.estimate({**case, "mesh": box("triangle", 2)})["warnings"], [])


class Refusals(command.Test):
    def test_points_outside_the_mesh(self):
        self.run_case({**SHOT, "receivers": [{"name": "edge", "at": [1 + 1e-14, 0.3]}]})
        self.assert_refused(["estimate", self.case({**SHOT, "receivers": [
            {"name": "lost", "at": [1.1, 0.3]}]})], "case.yaml:", "'lost'", "(1.1, 0.3)")
        self.assert_refused(["estimate", self.case({**SHOT, "sources": [
            {**SHOT["sources"][0], "at": [0, -1]}]})], "source 1", "outside")

    def test_too_many_steps(self):
        self.assert_refused(["run", self.case(BOX), *settings(time__end=1e12)], "steps", "units")

    def test_too_little_memory(self):
        case = self.case({**BOX, "mesh": box("hex", 100), "degree": 8})
        self.assert_refused(["run", case], "not enough memory", status=1, preexec_fn=cap(1000))
        self.assertFalse((self.folder / "out").exists())

    def test_any_cap_on_address_space_gives_a_result_or_a_message(self):
        """OpenBLAS, left to itself, hangs where it cannot map a buffer."""
        statuses = set()
        for megabytes in range(150, 800, 70):
            done = self.sipwave("run", self.case({**TRIANGLES, "degree": 5}), "--overwrite",
                                env={**os.environ, "OMP_NUM_THREADS": "2"}, status=None, timeout=20,
                                preexec_fn=cap(megabytes))
            self.assertTrue(done.returncode == 0 or "memory" in done.stderr, done.stderr)
            statuses.add(done.returncode)
        self.assertEqual(statuses, {0, 1})

    def test_a_load_that_fails_late_keeps_the_output(self):
        summary = self.run_case({**BOX, "forcing": "x*sqrt(0.3 - t)"}, status=2)
        self.assertIn("forcing", summary["failure"]["message"])
        self.assertGreater(self.table("energy.csv")["t"][-1], 0.2)


class Recording(command.Test):
    def test_snapshots_span_the_run(self):
        for wanted, levels in ((1, [10]), (2, [0, 10]), (4, [0, 3, 7, 10]), (50, range(11))):
            self.run_case(BOX, *settings(output__snapshots=wanted, time__end=0.1, time__step=0.01))
            series = json.loads((self.folder / "out/snapshots.hdf.series").read_text())
            self.assertEqual([round(100 * file["time"]) for file in series["files"]], list(levels))

    def test_traces_at_an_interval(self):
        """The solution is t³/6 + t, which the scheme and the interpolation both get exactly."""
        case = {**BOX, "boundaries": {"default": "neumann"}, "initial": {"rate": 1}, "forcing": "t",
                "receivers": SHOT["receivers"], "time": {"end": 0.5, "scheme": "lax-wendroff"}}
        for interval, rows in ((0.1, 6), (0.007, 72)):
            self.run_case({**case, "output": {"trace_interval": interval}})
            traces = self.table("receivers.csv")
            self.assertEqual(len(traces["t"]), rows)
            for row, (time, value) in enumerate(zip(traces["t"], traces["r"])):
                self.assertAlmostEqual(time, row * interval, delta=1e-14)
                self.assertAlmostEqual(value, time**3 / 6 + time, delta=1e-11)

    def test_loads_do_not_depend_on_how_they_are_written(self):
        """A product of space and time is integrated once, and any other form at each step."""
        traces = []
        for data in ("-x*sin(3*t)*(1 + y)/2e-1", "0 - x*sin(3*t)*(1 + y)/2e-1"):
            self.run_case({**BOX, "forcing": data, "receivers": SHOT["receivers"], "boundaries": {
                "default": {"type": "dirichlet", "value": data},
                "ymax": {"type": "neumann", "value": data}}})
            traces.append(self.table("receivers.csv")["r"])
        self.assertLess(max(abs(a - b) for a, b in zip(*traces)), 1e-12)


if __name__ == "__main__":
    command.main()
