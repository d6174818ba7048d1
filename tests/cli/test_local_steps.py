"""Local time steps through the command, on a square with a spot of small cells."""

import math

import command
from command import settings

SPOT = """
Point(1) = {0, 0, 0, 0.07}; Point(2) = {1, 0, 0, 0.07};
Point(3) = {1, 1, 0, 0.07}; Point(4) = {0, 1, 0, 0.07};
Point(5) = {0.5, 0.5, 0, 0.002};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Point{5} In Surface{1};
Field[1] = MathEval; Field[1].F = "0.002 + 0.5*Sqrt((x - 0.5)^2 + (y - 0.5)^2)";
Background Field = 1; Mesh.CharacteristicLengthExtendFromBoundary = 0;
Mesh.CharacteristicLengthMax = 0.07;
"""

MATERIALS = {
    "acoustic": {"velocity": 1},
    "elastic": {"density": 1, "vp": 1.5, "vs": 0.9},
    "maxwell": {"permittivity": 1},
}


def spot_case(physics):
    """The source and the first receiver lie in the finest level."""
    source = {"type": "point", "at": [0.5005, 0.5003],
              "wavelet": {"type": "ricker", "frequency": 2}}
    if physics != "acoustic":
        source["direction"] = [0.6, 0.8]
    return {
        "physics": physics,
        "mesh": {"file": "spot.geo"},
        "degree": 2,
        "materials": {"default": MATERIALS[physics]},
        "boundaries": {"default": "absorbing"},
        "sources": [source],
        "receivers": [{"name": "near", "at": [0.503, 0.499]}, {"name": "far", "at": [0.8, 0.3]}],
        "time": {"end": 1.6, "local": True},
        "output": {"snapshots": 0},
    }


class LocalSteps(command.Test):
    def setUp(self):
        super().setUp()
        self.write("spot.geo", SPOT)

    def traces(self, physics, *arguments, **options):
        summary = self.run_case(spot_case(physics), *arguments, **options)
        return summary, self.table("receivers.csv")

    def difference(self, traces, truth):
        """The largest over the columns, as a share of each one's peak. Truth may be finer."""
        stride = (len(truth["t"]) - 1) // (len(traces["t"]) - 1)
        self.assertAlmostEqual(traces["t"][-1], truth["t"][::stride][-1])
        return max(max(abs(a - b) for a, b in zip(traces[name], truth[name][::stride]))
                   / max(map(abs, truth[name])) for name in traces if name != "t")

    def global_traces(self, physics, summary):
        """With a proven global step that divides the coarse one."""
        step = summary["time_step"]
        parts = math.ceil(step["used"] / step["bound"])
        self.assertGreater(parts, 4)
        finer = settings(time__local=False, time__step=step["used"] / parts)
        return self.traces(physics, *finer)[1]

    def test_traces_match_global_steps_in_each_physics(self):
        for physics in MATERIALS:
            with self.subTest(physics):
                summary, traces = self.traces(physics)
                self.assertLess(summary["energy"]["balance_error"], 1e-11)
                self.assertLess(self.difference(traces, self.global_traces(physics, summary)), 0.01)

    def test_second_order_with_the_source_in_the_finest_level(self):
        runs = [self.traces("acoustic", *settings(time__step=step)) for step in (0.004, 0.002)]
        truth = self.global_traces("acoustic", runs[1][0])
        errors = [self.difference(traces, truth) for _, traces in runs]
        self.assertAlmostEqual(math.log2(errors[0] / errors[1]), 2, delta=0.2)

    def test_single_precision(self):
        truth = self.traces("elastic")[1]
        summary, traces = self.traces("elastic", *settings(precision="single"))
        self.assertLess(self.difference(traces, truth), 1e-3)
        self.assertLess(summary["energy"]["balance_error"], 1e-3)

    def test_a_resumed_run_repeats_the_unbroken_one(self):
        truth = self.traces("elastic", *settings(time={"steps": 300, "local": True}))[1]
        self.traces("elastic", *settings(time={"steps": 170, "local": True}))
        self.json("run", "case.yaml", "--out", "out", "--resume",
                  *settings(time={"steps": 300, "local": True}))
        self.assertEqual(self.table("receivers.csv"), truth)

    def test_ranks_change_neither_levels_nor_traces(self):
        short = settings(time__end=0.9)
        alone, truth = self.traces("elastic", *short)
        summary, traces = self.traces("elastic", *short, ranks=3)
        self.assertEqual(summary["time_step"]["local"], alone["time_step"]["local"])
        self.assertEqual(summary["time_step"]["used"], alone["time_step"]["used"])
        self.assertLess(self.difference(traces, truth), 1e-11)


if __name__ == "__main__":
    command.main()
