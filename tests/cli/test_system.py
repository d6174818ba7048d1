"""Clusters unlike this machine: their launchers, cpusets, file systems and builds of MPI."""

import errno
import json
import os
import shlex
import subprocess
from pathlib import Path

import h5py

import command
from command import BOX

RECORDED = {**BOX, "receivers": [{"name": "r", "at": [0.3, 0.4]}]}

# An Open MPI that no mpirun started then needs no daemon and no network.
ALONE = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self", "OMPI_MCA_pml": "ob1",
         "OMPI_MCA_oob_tcp_if_include": "lo"}


def cores_are_capped():
    limit = Path("/sys/fs/cgroup/cpu.max")
    quota = Path("/sys/fs/cgroup/cpu/cpu.cfs_quota_us")
    return (limit.exists() and not limit.read_text().startswith("max")
            or quota.exists() and int(quota.read_text()) > 0)


class System(command.Test):
    def mock(self, **variables):
        """The words that start a program on a mock system."""
        library = self.folder / "mock.so"
        if not library.exists():
            subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library,
                            Path(__file__).with_name("mock_system.c")], check=True)
        return ["env", "-u", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS=1", f"LD_PRELOAD={library}",
                *(f"{name}={value}" for name, value in variables.items())]

    def launch(self, mocks, *arguments):
        """Runs the command with a rank on each mock, and returns its JSON."""
        # Open MPI 5.0 crashes if it is given a command for each rank.
        choices = "".join(f'{rank}) exec {shlex.join(mock)} "$@";; '
                          for rank, mock in enumerate(mocks))
        words = ["sh", "-c", f"case $OMPI_COMM_WORLD_RANK in {choices}esac", "sh", command.SIPWAVE]
        done = subprocess.run([*command.mpirun(), "-n", str(len(mocks)), *words, *arguments,
                               "--json"], cwd=self.folder, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=120,
                              check=False)
        self.assertTrue(done.stdout, done.stderr)
        return json.loads(done.stdout), done.stderr

    def test_another_launcher_is_refused(self):
        run = ["run", self.case(BOX)]
        for variables in ({"PMI_RANK": "0", "PMI_SIZE": "4"}, {"PMI_RANK": "2"}):
            self.assert_refused(run, "alone", "mpirun", env={**os.environ, **ALONE, **variables})
        self.assertFalse((self.folder / "out").exists())
        self.sipwave(*run, env={**os.environ, **ALONE, "PMI_RANK": "0", "PMI_SIZE": "1"})
        self.run_case(BOX, ranks=1, env={**os.environ, "SLURM_STEP_NUM_TASKS": "4"})

    def test_ranks_share_the_cores_that_they_may_use(self):
        if cores_are_capped():
            self.skipTest("a control group's quota would decide")
        for masks, threads in ((["00111111"] * 2, 3), (["1111", "00001"], 4),
                               (["1111", "0011", "0011"], 2)):
            summary, _ = self.launch([self.mock(MOCK_CORES=mask) for mask in masks],
                                     "estimate", self.case(BOX))
            self.assertEqual(summary["threads"], threads, masks)

    def test_an_mpi_without_threads(self):
        summary, messages = self.launch([self.mock(MOCK_NO_THREADS=1)] * 2,
                                        "estimate", self.case(BOX), "--threads", "2")
        self.assertEqual(summary["threads"], 1)
        self.assertIn("allows no threads", messages)

    def assert_same_files(self, out):
        self.run_case(RECORDED, out="serial")
        for name, dataset in (("checkpoint.h5", "fields/0"), ("receivers.h5", "u")):
            with h5py.File(self.folder / out / name) as file, \
                    h5py.File(self.folder / "serial" / name) as serial:
                self.assertLess(abs(file[dataset][:] - serial[dataset][:]).max(), 1e-11)

    def test_a_file_system_without_fallocate(self):
        run = ["run", self.case(RECORDED), "--overwrite"]
        summary, _ = self.launch([self.mock(MOCK_FALLOCATE=errno.ENOSPC)], *run)
        self.assertIn("the disk is full", summary["failure"]["message"])
        summary, _ = self.launch([self.mock(MOCK_FALLOCATE=errno.EOPNOTSUPP)] * 2, *run)
        self.assertEqual(summary["status"], "finished")
        self.assert_same_files("out")

    def test_a_colon_in_the_path(self):
        """Of Open MPI's two ways to write files, the first is its own and the other is ROMIO."""
        for way in ("ompio", "^ompio"):
            self.run_case(RECORDED, out="at 12:30/a:b", ranks=2,
                          env={**os.environ, "OMPI_MCA_io": way})
            self.assert_same_files("at 12:30/a:b")


if __name__ == "__main__":
    command.main()
