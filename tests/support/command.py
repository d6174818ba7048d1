"""Helpers for tests that drive the built command.

    class Example(command.Test):
        def test_it(self):
            summary = self.run_case(command.BOX, "--set", "degree=3")
            self.assertTrue(summary["stable"])

    if __name__ == "__main__":
        command.main()
"""

import csv
import functools
import importlib.util
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SIPWAVE = os.environ.get("SIPWAVE", str(ROOT / "build" / "sipwave"))
SKIPPED = 77

# Validations then run at the sizes that docs/validation.md reports.
FULL = bool(os.environ.get("SIPWAVE_FULL_VALIDATION"))

# A standing wave that runs in milliseconds.
BOX = {
    "physics": "acoustic",
    "mesh": {"box": {"lower": [0, 0], "upper": [1, 1], "cells": [4, 4], "shape": "quad"}},
    "degree": 2,
    "materials": {"default": {"velocity": 1}},
    "boundaries": {"default": "dirichlet"},
    "initial": {"value": "sin(pi*x)*sin(pi*y)"},
    "exact": "sin(pi*x)*sin(pi*y)*cos(sqrt(2)*pi*t)",
    "time": {"end": 0.5},
    "output": {"snapshots": 2},
}

HAS_MPI = b"MPI_Init" in Path(SIPWAVE).read_bytes()


@functools.cache
def mpirun():
    """The launcher, on shared memory and loopback only. Skips the test in a build without MPI."""
    if not HAS_MPI:
        raise unittest.SkipTest("this build has no MPI")
    words = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
             "--mca", "btl", "self,vader", "--mca", "pml", "ob1",
             "--mca", "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1"]
    version = re.search(r"\) (\d+)\.", subprocess.check_output(["mpirun", "--version"], text=True))
    if int(version[1]) < 5:
        return words
    # Open MPI 5 will not use loopback while there is any other interface.
    alone = [sys.executable, str(Path(__file__).with_name("loopback.py"))]
    if subprocess.run([*alone, "true"], stderr=subprocess.DEVNULL, check=False).returncode:
        raise unittest.SkipTest("Open MPI 5 needs a network namespace here, and none is allowed")
    return [*alone, *words]


def settings(**values):
    """settings(degree=3, time__end=1) gives the options --set degree=3 --set time.end=1."""
    return [word for key, value in values.items()
            for word in ("--set", f"{key.replace('__', '.')}={json.dumps(value)}")]


def box(shape, cells, lower=(0, 0, 0), upper=(1, 1, 1)):
    """The `mesh` of a case: a box with so many cells along each axis, or with a list of them."""
    dimension = {"line": 1, "triangle": 2, "quad": 2}.get(shape, 3)
    return {"box": {"shape": shape, "lower": lower[:dimension], "upper": upper[:dimension],
                    "cells": [cells] * dimension if isinstance(cells, int) else cells}}


def read_csv(path):
    """The columns of a table of numbers, as lists by name."""
    with open(path, newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    return {name: [float(row[i]) for row in rows] for i, name in enumerate(names)}


def need_segy():
    """Skips the test without segyio."""
    if not importlib.util.find_spec("segyio"):
        raise unittest.SkipTest("Python has no segyio")


def read_segy(path):
    """The times, the traces as [time, trace], and their headers by segyio's names."""
    segyio = importlib.import_module("segyio")
    with segyio.open(path, ignore_geometry=True) as file:
        return (np.arange(len(file.samples)) * segyio.tools.dt(file) / 1e6, file.trace.raw[:].T,
                {name: file.attributes(byte)[:] for name, byte in segyio.tracefield.keys.items()})


class Test(unittest.TestCase):
    """Gives each test an empty folder, `self.folder`, in which the command runs."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="sipwave-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        """Writes text, bytes or a dictionary (as YAML) into the folder, and returns the path."""
        if isinstance(content, dict):
            content = "".join(f"{key}: {json.dumps(value)}\n" for key, value in content.items())
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def case(self, case):
        """The path of a case that is given as a Path, as text or as a dictionary."""
        return case if isinstance(case, Path) else self.write("case.yaml", case)

    def sipwave(self, *arguments, status=0, ranks=None, timeout=300, **options):
        """Runs the command, checks its exit status (unless None), and returns the process."""
        launcher = [*mpirun(), "-n", str(ranks)] if ranks else []
        done = subprocess.run([*launcher, SIPWAVE, *map(str, arguments)], cwd=self.folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors="replace", timeout=timeout, check=False, **options)
        if status is not None:
            self.assertEqual(done.returncode, status, f"{arguments}\n{done.stdout}{done.stderr}")
        return done

    def json(self, *arguments, **options):
        """Runs the command with --json, and returns the object that it prints."""
        return json.loads(self.sipwave(*arguments, "--json", **options).stdout)

    def run_case(self, case, *arguments, out="out", **options):
        """Runs a case into self.folder / out, over any earlier run, and returns the summary."""
        return self.json("run", self.case(case), "--out", out, "--overwrite", *arguments, **options)

    def estimate(self, case, *arguments, **options):
        return self.json("estimate", self.case(case), *arguments, **options)

    def table(self, name, out="out"):
        """The columns of a CSV file of a run."""
        return read_csv(self.folder / out / name)

    def traces(self, *names, out="out"):
        """The times of a run's traces, and these columns, or all, as [time, column]."""
        columns = self.table("receivers.csv", out)
        time = np.array(columns.pop("t"))
        return time, np.array([columns[name] for name in names or columns]).T

    def assert_near(self, found, expected, most, what=""):
        """The relative L2 misfit is below `most`. It is printed."""
        misfit = np.linalg.norm(found - expected) / np.linalg.norm(expected)
        print(f"{what or self.id().split('.')[-1]}: misfit {misfit:.3%}", flush=True)
        self.assertLess(misfit, most, what)

    def assert_refused(self, arguments, *words, status=2, **options):
        """The command fails with this status, and its message holds all these words."""
        message = self.sipwave(*arguments, status=status, **options).stderr
        for word in words:
            self.assertIn(word, message)

    def reference(self, name):
        """A path in the reference data; skips the test if there are none."""
        folder = os.environ.get("SIPWAVE_REFERENCE_DATA")
        if not folder or not (Path(folder) / name).exists():
            self.skipTest("SIPWAVE_REFERENCE_DATA does not name the reference data")
        return Path(folder) / name


def main():
    """Runs the calling file's tests. The exit status is SKIPPED if any was, and none failed."""
    result = unittest.main(exit=False).result
    for test, reason in result.skipped:
        print(f"skipped: {Path(sys.argv[0]).name} {test.id().removeprefix('__main__.')}: {reason}")
    sys.exit(1 if not result.wasSuccessful() or not result.testsRun else
             SKIPPED if result.skipped else 0)
