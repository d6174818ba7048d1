"""Runs that are stopped, killed or extended give the unbroken run's files, bit for bit."""

import json
import math
import random
import signal
import subprocess
import time

import h5py

import command
from command import FULL, box, settings

# Pulses reach the sponge all the time.
CASE = {
    "physics": "elastic", "degree": 3, "mesh": box("triangle", 8),
    "materials": {"default": {"density": 1, "vp": 2, "vs": 1}},
    "boundaries": {"default": "absorbing", "ymax": "free"},
    "sponge": {"sides": ["xmin", "xmax"], "width": 0.25},
    "sources": [{"at": [0.5, 0.5], "direction": [1, 2], "wavelet": {"formula": "sin(5*t)^3"}}],
    "receivers": [{"name": "line", "from": [0, 1], "to": [1, 0.5], "count": 3}],
    "time": {"steps": 6000},
    "output": {"snapshots": 7, "checkpoint_minutes": 0.0003, "trace_rate": True},
}


class Resume(command.Test):
    def start(self, *options):
        words = [command.SIPWAVE, "run", "case.yaml", "--resume", "--json", *options]
        return subprocess.Popen(words, cwd=self.folder, stdout=subprocess.PIPE,
                                stderr=subprocess.DEVNULL)

    def wait_for_new_checkpoint(self, process):
        path = self.folder / "out/checkpoint.h5"
        before = path.stat().st_mtime_ns if path.exists() else None
        while process.poll() is None and not (path.exists() and path.stat().st_mtime_ns != before):
            time.sleep(0.001)

    def assert_like_unbroken(self, names=("receivers.csv", "energy.csv", "snapshots.hdf.series")):
        for name in names:
            self.assertTrue((self.folder / "out" / name).read_bytes() ==
                            (self.folder / "unbroken" / name).read_bytes(), name)

    def test_killed_at_random_moments(self):
        moments = random.Random(4)
        for options in ([], settings(output__trace_interval=0.01, precision="single")):
            self.run_case(CASE, *options, out="unbroken")
            self.run_case(CASE, *settings(time__steps=1), *options)
            (self.folder / "out/checkpoint.h5").unlink()
            kills = 0
            for attempt in range(40 if FULL else 6):
                with self.start(*options) as process:
                    if attempt % 2:
                        self.wait_for_new_checkpoint(process)
                    time.sleep(moments.uniform(0, 0.02 if attempt % 2 else 0.08))
                    process.kill()
                self.assertIn(process.returncode, (0, -signal.SIGKILL))
                kills += process.returncode != 0
            summary = self.json("run", "case.yaml", "--resume", *options)
            self.assertGreater(min(kills, summary["resumed_at_step"]), 0)
            self.assert_like_unbroken()

    def test_stopped_by_signals(self):
        self.run_case(CASE, out="unbroken")
        for number in (signal.SIGINT, signal.SIGTERM):
            with self.start() as process:
                self.wait_for_new_checkpoint(process)
                process.send_signal(number)
                stopped = json.loads(process.communicate()[0])
            self.assertEqual((process.returncode, stopped["status"]), (128 + number, "stopped"))
        summary = self.json("run", "case.yaml", "--resume")
        self.assertEqual(summary["resumed_at_step"], stopped["steps_taken"])
        self.assert_like_unbroken()

    def test_a_later_end_keeps_the_step(self):
        first = self.run_case(CASE, *settings(time__end=0.1))["time_step"]
        longer = self.json("run", "case.yaml", "--resume", *settings(time__end=0.333))
        self.assertEqual(longer["time_step"]["used"], first["used"])
        self.assertTrue(0.333 <= longer["time"] < 0.333 + first["used"])
        self.run_case(CASE, *settings(time={"end": 0.333, "step": first["used"]}), out="unbroken")
        self.assert_like_unbroken(("receivers.csv", "energy.csv"))
        self.sipwave("run", "case.yaml", "--resume", *settings(time__end=0.333))
        self.assert_like_unbroken(("receivers.csv", "energy.csv"))

    def test_another_case_is_refused(self):
        self.run_case(CASE, *settings(time__end=0.1))
        before = (self.folder / "out/receivers.csv").read_bytes()
        resume = ["run", "case.yaml", "--resume"]
        self.assert_refused([*resume, *settings(materials__default__vs=1.1)], "vs")
        self.assert_refused([*resume, *settings(time__end=0.05)], "already")
        self.assertEqual((self.folder / "out/receivers.csv").read_bytes(), before)


class OtherOutputs(command.Test):
    """u = cos(πx) cos(πt), resumed with other output settings."""

    STEP = 0.004
    WAVE = {"physics": "acoustic", "mesh": box("quad", 4), "degree": 4,
            "materials": {"default": {"velocity": 1}}, "initial": {"value": "cos(pi*x)"},
            "receivers": [{"name": "r", "at": [0.3, 0.6]}], "time": {"step": STEP},
            "output": {"snapshots": 0, "trace_rate": True}}

    def rows(self, out):
        return list(zip(*self.table("receivers.csv", out).values()))

    def check_legs(self, *legs, **options):
        """Each leg is a last step and an interval. Its rows are those of an unbroken run."""
        expected, start = [], -1
        for number, (steps, interval) in enumerate(legs):
            changes = settings(time__steps=steps, output__trace_interval=interval)
            self.run_case(self.WAVE, *changes, out="unbroken")
            expected += [row for row in self.rows("unbroken") if row[0] > start + 1e-9]
            start = steps * self.STEP
            self.sipwave("run", "case.yaml", "--resume" if number else "--overwrite", *changes,
                         **options)
        rows = self.rows("out")
        self.assertEqual([row[0] for row in rows], [row[0] for row in expected])
        for row, unbroken in zip(rows, expected):
            self.assertLess(math.dist(row, unbroken), 1e-11 if options else 1e-300)
            self.assertAlmostEqual(row[1], math.cos(0.3 * math.pi) * math.cos(math.pi * row[0]),
                                   delta=1e-4)
        with h5py.File(self.folder / "out/receivers.h5") as file:
            self.assertEqual(list(file["time"]), [row[0] for row in rows])

    def test_another_trace_interval(self):
        for first, second in ((0.1, 0.02), (0.02, 0.1), (None, 0.0013), (0.03, None)):
            with self.subTest(first=first, second=second):
                self.check_legs((125, first), (250, second))

    def test_changes_a_step_apart(self):
        self.check_legs((20, 0.03), (21, None), (22, 0.0013), (23, None), (24, None), (30, 0.0017))

    def test_on_several_ranks(self):
        self.check_legs((20, None), (40, 0.0013), ranks=2)

    def test_changes_in_the_first_steps(self):
        """Rows between levels are held back until the third step, and none may be lost."""
        step = self.STEP
        for legs, times in (([(2, 0.003), (4, None)], [k * step for k in range(5)]),
                            ([(1, None), (2, 0.003), (4, 0.003)],
                             [0, step, *(k * 0.003 for k in range(2, 6))])):
            for number, (steps, interval) in enumerate(legs):
                self.sipwave("run", self.case(self.WAVE), "--resume" if number else "--overwrite",
                             *settings(time__steps=steps, output__trace_interval=interval))
            table = self.table("receivers.csv")
            self.assertEqual(table["t"], times)
            for t, u in zip(times, table["r"]):
                self.assertAlmostEqual(u, math.cos(0.3 * math.pi) * math.cos(math.pi * t),
                                       delta=1e-4)

    def test_another_number_of_snapshots(self):
        for steps, count, levels in ((10, 0, None), (10, 3, [10]), (10, 3, [10]),
                                     (20, 5, [10, 15, 20]), (30, 0, [10, 15, 20]),
                                     (40, 2, [10, 15, 20, 40])):
            self.sipwave("run", self.case(self.WAVE), "--resume",
                         *settings(time__steps=steps, output__snapshots=count))
            index = self.folder / "out/snapshots.hdf.series"
            self.assertEqual(levels, [round(entry["time"] / self.STEP) for entry in
                                      json.loads(index.read_text())["files"]] if index.exists()
                             else None)


if __name__ == "__main__":
    command.main()
