"""The output folder keeps other people's files, and its own when the disk fills."""

import json
import resource
import shutil
import subprocess
import time

import h5py

import command
from command import BOX, settings

RUN = ["run", "case.yaml", "--out", "out"]
RECORDED = {**BOX,
            "receivers": [{"name": "line", "from": [0.1, 0.2], "to": [0.8, 0.7], "count": 40}]}
MISTAKE = settings(boundaries={"nowhere": "free"})


class Folder(command.Test):
    def setUp(self):
        super().setUp()
        self.case(RECORDED)
        self.out = self.folder / "out"

    def contents(self):
        return {str(path.relative_to(self.out)): path.read_bytes()
                for path in self.out.rglob("*") if path.is_file()}

    def test_nothing_is_replaced_unasked_or_for_a_bad_case(self):
        self.sipwave(*RUN)
        before = self.contents()
        self.assert_refused(RUN, "--overwrite", "--resume")
        self.assert_refused([*RUN, "--overwrite", *MISTAKE], "nowhere")
        self.assertTrue(self.contents() == before)

    def test_a_refused_run_leaves_no_folder(self):
        self.sipwave("run", "case.yaml", "--out", "a/b/", *MISTAKE, status=2)
        self.assertFalse((self.folder / "a").exists())
        self.assert_refused(["run", "case.yaml", "--out", "case.yaml/out"], "not a folder")

    def test_overwrite_removes_only_what_sipwave_wrote(self):
        self.sipwave("compare", "case.yaml", "--out", "out", "--variant", "a:degree=1")
        mine = ["notes.txt", "snapshots/u_000099.hdf", "run-1/notes.txt", "estimate.hdf"]
        for name in mine:
            self.write(f"out/{name}", "mine")
        outside = self.write("outside.txt", "mine")
        with open(self.out / ".sipwave-files", "a") as inventory:
            inventory.write(f"../outside.txt\n{outside}\n")
        self.sipwave(*RUN, "--overwrite", *settings(output__snapshots=5))
        self.sipwave(*RUN, "--overwrite", *settings(output__snapshots=0, receivers=None))
        written = ["case.yaml", "summary.json", "energy.csv", "checkpoint.h5", "histograms.json",
                   "report.html", ".sipwave-files"]
        self.assertCountEqual(self.contents(), mine + written)
        self.assertTrue(outside.exists())

    def test_a_users_file_of_the_same_name_is_kept(self):
        self.assert_refused(["run", "case.yaml", "--out", ".", "--overwrite"], "case.yaml is in")
        self.write("out/receivers.csv", "stations")
        self.assert_refused([*RUN, "--overwrite"], "receivers.csv", "in the way")
        self.assertEqual((self.out / "receivers.csv").read_text(), "stations")

    def test_two_runs_cannot_share_it_and_a_kill_frees_it(self):
        endless = [*RUN, "--quiet", *settings(time={"steps": 10**9}, receivers=None)]
        with subprocess.Popen([command.SIPWAVE, *endless], cwd=self.folder) as first:
            try:
                while first.poll() is None and not (self.out / "summary.json").exists():
                    time.sleep(0.01)
                for option in ("--overwrite", "--resume"):
                    self.assert_refused([*RUN, option], "another sipwave run")
                self.sipwave("report", "out")
            finally:
                first.kill()
        self.sipwave(*RUN, "--overwrite")

    def test_a_copy_without_the_hidden_list_resumes(self):
        self.sipwave(*RUN)
        (self.out / ".sipwave-files").unlink()
        self.sipwave(*RUN, "--resume", *settings(time__end=0.6))
        self.sipwave(*RUN, "--overwrite")

    def test_resuming_needs_the_rows_so_far(self):
        self.sipwave(*RUN)
        self.write("out/receivers.csv", "t\n")
        self.assert_refused([*RUN, "--resume"], "receivers.csv", "changed")

    def test_too_much_output_is_refused_at_once(self):
        if shutil.disk_usage(self.folder).free > 1e13:
            self.skipTest("this disk is too large to fill")
        self.assert_refused([*RUN, *settings(time={"steps": 10**10})], "GB free", status=1)
        self.assertFalse(self.out.exists())

    def test_a_full_disk_loses_nothing(self):
        """Ever larger limits on a file's size stop the run in one file after another."""
        longer = settings(time={"steps": 2000, "step": 0.01})
        for out in ("out", "unbroken"):
            self.run_case(RECORDED, *settings(time={"steps": 10, "step": 0.01}), out=out)
        self.sipwave("run", "case.yaml", "--out", "unbroken", "--resume", *longer)
        before = self.contents()
        for limit in (0, 10**4, 10**5, 10**6):
            def cap(size=limit):
                resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
            self.assert_refused([*RUN, "--resume", *longer], "is full", status=1, preexec_fn=cap)
            now = self.contents()
            self.assertTrue(now["checkpoint.h5"] == before["checkpoint.h5"])
            self.assertTrue(now["receivers.csv"].endswith(b"\n"))
            self.assertEqual([name for name in now if name.endswith(".part")], [])
            for entry in json.loads(now["snapshots.hdf.series"])["files"]:
                with h5py.File(self.out / entry["name"]) as file:
                    self.assertEqual(len(file["VTKHDF/Points"]), len(file["VTKHDF/PointData/u"]))
        self.sipwave(*RUN, "--resume", *longer)
        now = self.contents()
        for name in ("receivers.csv", "receivers.h5", "energy.csv", "checkpoint.h5"):
            self.assertTrue(now[name] == (self.folder / "unbroken" / name).read_bytes(), name)


if __name__ == "__main__":
    command.main()
