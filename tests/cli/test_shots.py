"""Shots share one set-up, equal their own runs to the bit, and resume one by one."""

import shutil

import command
import numpy as np
from command import box, settings

RICKER = {"type": "ricker", "frequency": 2}
MODEL = {"physics": "elastic", "mesh": box("quad", [8, 4], upper=(4, 2)), "time": {"end": 2},
         "materials": {"default": {"density": 1, "vp": 2, "vs": "y > 1.5 ? 0 : 1", "q": 50}},
         "boundaries": {"default": "open", "ymax": "free"},
         "receivers": [{"name": "node", "at": [2, 1.4]}],
         "output": {"snapshots": 2, "trace_interval": 0.02, "trace_fields": ["pressure"]}}


def shot(x):
    return {"sources": [{"at": [x, 1.2], "direction": [0, 1], "wavelet": RICKER}],
            "receivers": [{"name": "tow", "from": [x + 0.5, 1.8], "to": [x + 1, 1.8], "count": 3}]}


SURVEY = {**MODEL, "shots": [{**shot(0.5), "count": 10, "move": [0.25, 0]}]}
SHORT = {**MODEL, "shots": [{**shot(0.5), "count": 3, "move": [0.25, 0]}]}


class Shots(command.Test):
    def assert_same(self, first, second):
        for name in ("receivers.csv", "energy.csv"):
            self.assertTrue((self.folder / first / name).read_bytes() ==
                            (self.folder / second / name).read_bytes(), f"{first}/{name}")

    def test_each_equals_its_own_run(self):
        summary = self.run_case(SURVEY)
        self.assertEqual([entry["at"][0] for entry in summary["shots"]],
                         [0.5 + k / 4 for k in range(10)])
        for k, entry in enumerate(summary["shots"]):
            own = shot(0.5 + k / 4)
            self.run_case({**MODEL, **own, "receivers": MODEL["receivers"] + own["receivers"]},
                          out="alone")
            self.assert_same("alone", f"out/{entry['folder']}")

    def test_with_accuracy_a_shots_case_repeats_it(self):
        self.run_case(SHORT, *settings(accuracy=0.03, mesh__box__cells="auto"))
        self.run_case(self.folder / "out/shot-0002/case.yaml", out="alone")
        self.assert_same("alone", "out/shot-0002")

    def test_finished_shots_are_kept(self):
        self.run_case(SURVEY, out="whole")
        self.run_case(SHORT)
        shutil.rmtree(self.folder / "out/shot-0002")
        summary = self.json("run", self.case(SURVEY), "--out", "out", "--resume")
        self.assertEqual([entry["kept"] for entry in summary["shots"]],
                         [True, False, True] + [False] * 7)
        for entry in summary["shots"]:
            self.assert_same(f"whole/{entry['folder']}", f"out/{entry['folder']}")
        self.assert_refused(["run", "case.yaml", "--resume", "--set", "shots.0.move=[0.2, 0]"],
                            "shot 2", "differs")

    def test_finished_shots_can_be_given_more_files(self):
        self.run_case(SHORT)
        summary = self.json("run", "case.yaml", "--resume", *settings(output__trace_formats="wav"))
        self.assertEqual([entry["seconds"]["stepping"] for entry in summary["shots"]], [0] * 3)
        self.assertTrue((self.folder / "out/shot-0003/receivers/node.wav").exists())

    def test_a_shot_goes_on_from_its_checkpoint(self):
        fixed = settings(time={"step": 0.002, "steps": 500})
        self.run_case(SHORT, *fixed, out="whole")
        self.run_case(SHORT, *fixed, *settings(time__steps=200))
        self.json("run", "case.yaml", "--resume", *fixed)
        self.assert_same("whole/shot-0003", "out/shot-0003")

    def test_one_gather_of_all_on_any_ranks(self):
        command.need_segy()
        for ranks in (None, 3):
            self.run_case(SHORT, *settings(output__trace_formats=["segy"]), ranks=ranks,
                          out="ranks" if ranks else "out")
        _, traces, headers = command.read_segy(self.folder / "ranks/receivers-pressure.sgy")
        self.assertEqual(list(headers["FieldRecord"]), list(np.repeat([1, 2, 3], 4)))
        self.assertEqual(list(headers["SourceX"][::4]), [5000, 7500, 10000])
        self.assert_near(traces[:, 8:], self.traces(out="out/shot-0003")[1][:, 8:], 1e-6)

    def test_mistakes_come_before_the_first_shot(self):
        for change, *words in (({"shots__0__move": [0.5, 0]}, "outside"),
                               ({"shots__0__move": [1]}, "'move' has 1"),
                               ({"shots__0__move": None}, "move"),
                               ({"shots__0__receivers__0": {"name": "node", "at": [1, 1]}}, "node"),
                               ({"shots": []}, "empty")):
            self.assert_refused(["run", self.case(SURVEY), *settings(**change)], *words)
            self.assertFalse((self.folder / "out").exists())
        self.assert_refused(["compare", self.case(SURVEY)], "shots")


if __name__ == "__main__":
    command.main()
