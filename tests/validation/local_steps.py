"""Measures what local time steps gain on two Gmsh cubes.

Run it on an idle machine:
    PYTHONPATH=tests/support /usr/bin/python3 tests/validation/local_steps.py
"""

import command
from command import settings

CUBE = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Mesh.CharacteristicLengthMax = 0.05;
"""

# The cells on the hole are ten times smaller than the rest.
HOLE = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Sphere(2) = {0.5, 0.5, 0.5, 0.02};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Field[1] = MathEval;
Field[1].F = "0.005 + 0.3*Fabs(Sqrt((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2) - 0.02)";
Background Field = 1;
Mesh.CharacteristicLengthExtendFromBoundary = 0;
Mesh.CharacteristicLengthMax = 0.05;
"""

BUMP = "exp(-30*((x - 0.3)^2 + (y - 0.4)^2 + (z - 0.5)^2))"
PHYSICS = {
    "acoustic": ({"velocity": 1}, BUMP, 200),
    "elastic": ({"density": 1, "vp": 2, "vs": 1}, [BUMP, 0, 0], 50),
}


class Gain(command.Test):
    def check(self, name, script, physics, least):
        material, value, steps = PHYSICS[physics]
        self.write("cube.geo", script)
        case = {"physics": physics, "mesh": {"file": "cube.geo"}, "degree": 3,
                "materials": {"default": material}, "initial": {"value": value},
                "time": {"steps": steps}, "output": {"snapshots": 0}}
        runs = [self.run_case(case, "--threads", 1, *settings(time__local=local))
                for local in (False, True)]
        speeds = [run["time_step"]["used"] / run["seconds"]["stepping"] for run in runs]
        gain, local = speeds[1] / speeds[0], runs[1]["time_step"]["local"]
        choosing = runs[1]["seconds"]["time_step"] - runs[0]["seconds"]["time_step"]
        print(f"\n{name}, {physics}: {runs[0]['cells']} cells, by level {local['cells_by_level']}, "
              f"step times {runs[1]['time_step']['used'] / runs[0]['time_step']['used']:.2f}, "
              f"gain {gain:.2f} (model {local['gain']:.2f}), choosing levels "
              f"{choosing / runs[1]['seconds']['stepping'] * steps:.0f} coarse steps")
        self.assertGreaterEqual(runs[0]["cells"], 30000)
        self.assertGreaterEqual(gain, least)

    def test_plain_cube_acoustic(self):
        self.check("plain cube", CUBE, "acoustic", 1.4)

    def test_plain_cube_elastic(self):
        self.check("plain cube", CUBE, "elastic", 1.4)

    def test_hole_acoustic(self):
        self.check("cube with a hole", HOLE, "acoustic", 4)

    def test_hole_elastic(self):
        self.check("cube with a hole", HOLE, "elastic", 4)


if __name__ == "__main__":
    command.main()
