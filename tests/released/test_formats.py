"""Folders of format 1 keep opening, and newer formats are refused by name.

outputs/ is the output of `sipwave run case.yaml --out format-1` on the case in it, without its
report. Never make it again: add a folder for each new format instead.
"""

import json
import shutil
from pathlib import Path

import h5py

import command
from command import settings

RESUME = ["run", "out/case.yaml", "--out", "out", "--resume", *settings(time__steps=8)]


class Formats(command.Test):
    def setUp(self):
        super().setUp()
        self.out = self.folder / "out"
        shutil.copytree(Path(__file__).with_name("outputs"), self.out)

    def test_energy_and_report_read_it(self):
        self.assertEqual(self.json("energy", "out")["rows"], 5)
        self.sipwave("report", "out")
        page = (self.out / "report.html").read_text(encoding="utf-8")
        for text in ('"notes":[]', '"pictures":[{', '"receivers":[{', '"histograms":{'):
            self.assertIn(text, page)

    def test_it_resumes(self):
        self.assertEqual(self.json(*RESUME)["resumed_at_step"], 4)
        self.run_case(self.out / "case.yaml", *settings(time__steps=8), out="fresh")
        resumed, fresh = (self.table("receivers.csv", out)["a"] for out in ("out", "fresh"))
        self.assertEqual(len(resumed), 9)
        for old, new in zip(resumed, fresh):
            self.assertAlmostEqual(old, new, delta=1e-6)

    def test_newer_files_are_refused(self):
        summary = json.loads((self.out / "summary.json").read_text())
        self.write("out/summary.json", json.dumps({**summary, "format": 2}))
        for name in ("energy", "report"):
            self.assert_refused([name, "out"], "summary.json has format 2", "newer sipwave")
        with h5py.File(self.out / "checkpoint.h5", "r+") as file:
            file.attrs["format"] = 3
        self.assert_refused(RESUME, "checkpoint.h5 has format 3")
        self.write("out/.sipwave-files", "files written by sipwave, format 2\n")
        self.assert_refused(RESUME, ".sipwave-files has format 2")

    def test_a_foreign_checkpoint_is_refused(self):
        shutil.copy(self.out / "receivers.h5", self.out / "checkpoint.h5")
        self.assert_refused(RESUME, "not a sipwave checkpoint")


if __name__ == "__main__":
    command.main()
