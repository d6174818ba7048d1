"""A checkpoint goes on with the discretisation that wrote it.

For each checkpoints/NAME.yaml, release 0.1 wrote the folder NAME with `--set time.steps=15`, and
NAME.csv is its trace of the whole run. Never make them again.
"""

import shutil
from pathlib import Path

import numpy as np

import command
from command import settings

STORED = Path(__file__).with_name("checkpoints")


class Checkpoints(command.Test):
    def resume(self, name, *arguments, **options):
        return self.json("run", STORED / f"{name}.yaml", "--out", name, "--resume", *arguments,
                         **options)

    def misfit(self, name, out):
        released = np.array(list(command.read_csv(STORED / f"{name}.csv").values()))
        traces = np.array(list(self.table("receivers.csv", out).values()))
        return max(np.abs(new - old).max() / np.abs(old).max()
                   for new, old in zip(traces, released))

    def test_they_resume_to_that_release_s_traces(self):
        for name in ("contrast", "grid", "fluid"):
            with self.subTest(name):
                shutil.copytree(STORED / name, self.folder / name)
                first = self.resume(name, *settings(time__steps=25))
                self.assertEqual(first["resumed_at_step"], 15)
                self.assertEqual(self.resume(name)["resumed_at_step"], 25)
                self.assertLess(self.misfit(name, name), 1e-11)
                # The defaults of a new run differ, so the resumed one must have set them aside.
                self.run_case(STORED / f"{name}.yaml", out="fresh")
                self.assertGreater(self.misfit(name, "fresh"), 1e-3)

    def test_another_flux_is_refused(self):
        shutil.copytree(STORED / "contrast", self.folder / "out")
        self.assert_refused(["run", STORED / "contrast.yaml", "--out", "out", "--resume",
                             *settings(penalty__flux="weighted")], "penalty.flux = weighted")

    def test_a_new_run_resumes_with_its_own_flux(self):
        self.run_case(STORED / "contrast.yaml", out="whole")
        self.run_case(STORED / "contrast.yaml", *settings(time__steps=15), out="contrast")
        self.resume("contrast")
        self.assertEqual(*(self.table("receivers.csv", out) for out in ("whole", "contrast")))


if __name__ == "__main__":
    command.main()
