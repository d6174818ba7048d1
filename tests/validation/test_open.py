"""Open sides at degree 6, against a box so large that nothing comes back."""

import numpy as np

import command
import green
import open_sides
from command import FULL, settings
from open_sides import RICKER, SOLID, case_of

MOST = {"acoustic": 0.003, "maxwell": 0.003, "elastic": 0.01}
CORNERS = [[3.9, 2], [3.8, 3.9], [0.1, 3], [3.5, 0.1]]


class Open(open_sides.Test):
    def check(self, what, case, margin, most, *options, deepest=4):
        summary, echo = self.echo(case, margin, *options)
        layer = summary["open"]
        print(f"{what}, {case['physics']} {case['mesh']['box']['shape']}: echo {echo:.3%} from "
              f"{layer['cells_across']} {layer['layer']} cells", flush=True)
        self.assertLess(echo, most)
        self.assertLessEqual(layer["cells_across"], deepest)
        self.assertLess(summary["energy"]["balance_error"], 1e-4 if "precision" in case else 1e-11)
        return summary

    def test_sides_and_corners(self):
        for physics, shape, blocks in (("acoustic", "quad", 8), ("acoustic", "triangle", 10),
                                       ("maxwell", "triangle", 10), ("elastic", "quad", 8)):
            case = case_of(physics, shape, [blocks] * 2, 4 / blocks, [1.53, 1.21], CORNERS, 8)
            summary = self.check("square", case, 6 if physics == "elastic" else 3.5, MOST[physics])
            self.assertEqual(summary["open"]["layer"] == "matched", physics != "elastic")
            self.assertEqual(summary["cells"], blocks**2 * (2 if shape == "triangle" else 1))
            self.assertAlmostEqual(summary["measure"], 16)

    def test_at_the_default_degree(self):
        case = case_of("elastic", "quad", [24, 24], 1 / 6, [2.03, 1.98], [[3.31, 2.42]], 6,
                       degree=3)
        self.check("degree 3", case, 5, MOST["elastic"], deepest=6)

    def test_grazing_waves(self):
        """They run for 11 wavelengths, 0.1 to 0.3 from a side."""
        receivers = [[4, 0.1], [8, 0.1], [11.9, 0.1], [11, 2.9]]
        for physics, shape, width in (("acoustic", "quad", 0.5), ("elastic", "quad", 0.5),
                                      ("maxwell", "triangle", 0.375))[:None if FULL else 2]:
            case = case_of(physics, shape, [round(12 / width), round(3 / width)], width,
                           [0.53, 0.31], receivers, 15)
            self.check("grazing", case, 12 if physics == "elastic" else 7.5, MOST[physics])

    def test_rayleigh_waves(self):
        case = case_of("elastic", "quad", [12, 4], 0.5, [1.53, 0.07], [[4, 0], [5.9, 0], [5, 1.9]],
                       11, boundaries={"default": "open", "ymin": "free"})
        self.check("Rayleigh", case, 8, 0.01)

    def test_a_slow_layer_and_a_gaussian(self):
        for physics, materials, margin in (
                ("acoustic", {"velocity": "y > 1 ? 3 : 1"}, 14),
                ("elastic", {"density": 1, "vp": "y > 1 ? 3.6 : 1.8", "vs": "y > 1 ? 2 : 1"}, 17)):
            case = case_of(physics, "quad", [8, 6], 0.5, [1.53, 0.61], [[3, 0], [3.9, 0], [3, 2.9]],
                           10, boundaries={"default": "open", "ymin": "neumann"},
                           materials={"default": materials})
            case["sources"][0]["wavelet"] = {"type": "gaussian", "frequency": 1}
            self.check("slow layer", case, margin, 0.03, deepest=9)

    def test_other_media(self):
        drude = {"poles": [{"type": "drude", "frequency": 0.4, "damping": 0.5}]}
        for physics, shape, material, most in (
                ("elastic", "quad", {**SOLID, "vs": "y > 2 ? 0 : 1", "q": 50}, 0.01),
                ("acoustic", "triangle", {"velocity": "1 + 0.05*sin(min(max(y, 0), 4))", "q": 50,
                                          "damping": 0.1}, 0.003),
                ("maxwell", "triangle", {"permittivity": "1 + 0.1*min(max(y, 0), 4)",
                                         "permeability": "y > 2 ? 0.7 : 1"}, 0.003),
                ("maxwell", "triangle", drude, 0.03)):
            blocks = 8 if shape == "quad" else 10
            case = case_of(physics, shape, [blocks] * 2, 4 / blocks, [1.53, 1.21], CORNERS, 7,
                           materials={"default": material})
            self.check(str(material)[:40], case, 5 if physics == "elastic" else 3, most, deepest=9)

    def test_in_space(self):
        receivers = [[1.55, 0.4, 0.5], [1.5, 1.15, 1.1], [1.3, 0.05, 0.05]]
        for physics, shape in (("acoustic", "hex"), ("elastic", "hex"), ("acoustic", "tet"),
                               ("maxwell", "tet"))[:None if FULL else 1]:
            case = case_of(physics, shape, [4, 3, 3], 0.4, [0.43, 0.36, 0.51], receivers, 4.8,
                           precision="single")
            self.check("box", case, 3.3 if physics == "elastic" else 1.9, MOST[physics])

    def test_a_turned_gmsh_mesh(self):
        self.write("turned.geo", """SetFactory("OpenCASCADE"); Rectangle(1) = {-1.5, -1, 0, 3, 2};
            Rotate {{0, 0, 1}, {0, 0, 0}, 0.5} {Surface{1};} Mesh.MeshSizeMax = 0.3;""")
        source, receivers = [-0.4, -0.3], [[1.2, 0.9], [0.7, -0.6], [-1, 0.4]]
        for physics in "acoustic", "maxwell", "elastic":
            case = case_of(physics, "triangle", [1, 1], 1, source, receivers, 7)
            summary = self.run_case({**case, "mesh": "turned.geo"},
                                    *settings(time__remove_dispersion=True))
            self.assertEqual((summary["warnings"], summary["open"]["sides"]), ([], 4))
            time, found = self.traces()
            exact = green.traces(physics, [1.8, 1] if physics == "elastic" else [1],
                                 np.array(source), case["sources"][0]["direction"],
                                 np.array(receivers), time)
            self.assert_near(found, exact.reshape(found.shape), MOST[physics], physics)

    def test_a_waveguide(self):
        for physics, shape, most in ("acoustic", "quad", 0.01), ("maxwell", "triangle", 0.02):
            case = case_of(physics, shape, [8, 3], 0.4, [0.93, 0.46], [[3.1, 0.3], [0.2, 1]], 12,
                           boundaries={"default": "open", "ymin": "dirichlet", "ymax": "dirichlet"})
            summary = self.check("waveguide", case, 6, most, deepest=9)
            self.assertIn("duct", summary["open"]["because_of"])

    def test_a_periodic_duct(self):
        for shape in "line", "hex", "tet", "prism", "pyramid":
            blocks = [6] if shape == "line" else [6, 1, 1]
            case = case_of("acoustic", shape, blocks, 0.25, [0.4, 0.1, 0.1][:len(blocks)],
                           [[1.4, 0.2, 0.1][:len(blocks)]], 8, degree=4)
            case["mesh"]["periodic"] = ["y"][:len(blocks) - 1]
            case["boundaries"] = {"xmin": "open", "xmax": "open"}
            case["materials"] = {"default": {"velocity": 1, "density": "1 + z"}} if shape == "tet" \
                else case["materials"]
            case["sources"][0]["wavelet"] = {**RICKER, "frequency": 0.6}
            self.run_case(case)
            time, found = self.traces()
            self.assertLess(abs(found[time > 6.3]).max(), 0.003 * abs(found).max(), shape)


if __name__ == "__main__":
    command.main()
