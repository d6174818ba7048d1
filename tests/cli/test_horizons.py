"""Boxes that follow surfaces, and conditions on interior faces."""

import numpy as np

import command
import green
from command import BOX, box, settings

SLIT = ('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1};\n'
        "Point(10) = {1, 0.2, 0}; Point(11) = {1, 0.8, 0}; Line(10) = {10, 11};\n"
        'Curve{10} In Surface{1}; Physical Surface("rock", 1) = {1};\n'
        'Physical Curve("crack", 2) = {10}; Mesh.MeshSizeMax = 0.15;\n')


class Layers(command.Test):
    def test_a_standing_wave_crosses_curved_horizons_on_every_shape(self):
        for shape in ("line", "triangle", "quad", "tet", "hex", "prism", "pyramid"):
            mesh = box(shape, 3)
            axes = "xyz"[:len(mesh["box"]["lower"])]
            mesh["box"]["horizons"] = {"upper": ["0.6", "0.6 + 0.1*sin(2*pi*x)",
                                                 "0.6 + 0.1*sin(2*pi*x)*y"][len(axes) - 1]}
            mode = "*".join(f"sin(pi*{axis})" for axis in axes)
            summary = self.run_case({**BOX, "mesh": mesh, "degree": 4, "initial": {"value": mode},
                                     "exact": f"{mode}*cos(sqrt({len(axes)})*pi*t)",
                                     "time": {"end": 0.2, "scheme": "lax-wendroff"}})
            self.assertEqual(summary["warnings"], [])
            self.assertLess(summary["error"]["l2_relative"], 3e-3, shape)
            self.assertAlmostEqual(summary["measure"], 1, msg=shape)
            self.assertAlmostEqual(summary["regions"]["upper"]["measure"], 0.4, delta=1e-5)

    def test_a_top_from_a_formula_or_a_grid(self):
        x, y = np.meshgrid(np.linspace(0, 2000, 201), np.linspace(0, 1000, 101), indexing="ij")
        np.save(self.folder / "hill.npy", 0.1 * np.sin(np.pi * x / 2000) * y / 1000)
        case = {"physics": "acoustic", "materials": {"default": {"velocity": 1}}, "degree": 1,
                "boundaries": {"zmax": "rigid", "xmin": "rigid", "xmax": "rigid", "ymin": "rigid",
                               "ymax": "rigid", "zmin": "rigid"},
                "receivers": [{"name": "summit", "at": [1000, 1000, 100]}]}
        for top in ("100*sin(pi*x/2000)*y/1000", {"file": "hill.npy", "axes": ["x", "y"],
                                                  "x": [0, 2000], "y": [0, 1000], "scale": 1000}):
            mesh = {**box("hex", [4, 2, 3], [0, 0, -0.5], [2, 1, 0]), "scale": 1000}
            mesh["box"]["top"] = top
            summary = self.estimate({**case, "mesh": mesh})
            self.assertEqual((summary["warnings"], summary["unlisted_faces"]), ([], 0))
            self.assertAlmostEqual(summary["measure"] / (1e9 + 2e8 / np.pi), 1, delta=1e-5)


class Sheets(command.Test):
    def test_a_sheet_mirrors_a_source_and_shields_what_is_behind(self):
        for physics, condition, direction, image in (("acoustic", "rigid", [1], [1]),
                                                     ("acoustic", "free", [1], [-1]),
                                                     ("maxwell", "pec", [0.6, 0.8], [-0.6, 0.8])):
            mesh = box("triangle", 1, [-3, -0.5], [4, 3.2])
            mesh["box"].update(cells="auto", horizons={"front": 0})
            self.run_case({
                "physics": physics, "accuracy": 0.003, "mesh": mesh, "time": {"end": 5},
                "materials": {"default": {"velocity": 1} if physics == "acoustic" else {}},
                "boundaries": {"front_bottom": condition},
                "sources": [{"at": [0, 0.6], "direction": direction,
                             "wavelet": {"type": "ricker", "frequency": 1}}],
                "receivers": [{"name": "front", "at": [1.2, 0.4]},
                              {"name": "behind", "at": [0, -0.01]}],
                "output": {"snapshots": 0, "trace_interval": 0.05}})
            time, found = self.traces()
            front, behind = np.split(found, 2, axis=1)
            exact = sum(green.traces(physics, [1], np.array([0, y]), turned, [[1.2, 0.4]], time)
                        for y, turned in ((0.6, direction), (-0.6, image)))
            self.assert_near(front, exact[:, 0], 0.005, f"{physics}, {condition}")
            self.assertFalse(behind.any())

    def test_a_crack_is_the_same_however_it_is_made(self):
        self.write("whole.geo", SLIT)
        self.write("cut.geo", SLIT + "Mesh 2; Plugin(Crack).Dimension = 1;\n"
                   "Plugin(Crack).PhysicalGroup = 2; Plugin(Crack).Run;\n")
        case = {"physics": "elastic", "mesh": {"file": "whole.geo", "refine": "x < 1 && x > 0.9"},
                "materials": {"rock": {"density": 1, "vp": 2, "vs": 1}},
                "boundaries": {"crack": "free"}, "initial": {"value": "exp(-40*(x - 0.5)^2)"},
                "receivers": [{"name": "behind", "at": [1.1, 0.5]}], "time": {"end": 1},
                "output": {"snapshots": 0, "trace_interval": 0.02}}
        self.assertEqual(self.run_case(case)["warnings"], [])
        cracked = self.traces()[1]
        for options in ({"mesh__file": "cut.geo"}, {"mesh__file": "cut.geo", "boundaries": None}):
            self.run_case(case, *settings(**options))
            np.testing.assert_allclose(self.traces()[1], cracked, atol=1e-9)
        self.run_case(case, *settings(boundaries=None))
        self.assertGreater(abs(self.traces()[1] - cracked).max(), 0.3)
        self.run_case(case, ranks=2)
        np.testing.assert_allclose(self.traces()[1], cracked, atol=1e-10)


if __name__ == "__main__":
    command.main()
