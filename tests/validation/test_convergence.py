"""Orders of convergence in space and time, and solutions that must come out exactly."""

import math

import command
from command import FULL, box

DEGREES = (1, 2, 3, 4)

# Across the coarser box, for every shape and degree. That is 50 a wavelength, at which
# the leading term of the error is all of it.
POINTS = 24

MATERIALS = {
    "acoustic": {"velocity": 1.5, "density": 2},
    "elastic": {"density": 2, "vp": 1.5, "vs": 0.8},
    "maxwell": {"permittivity": 4 / 9, "permeability": 1},
    "general": {"mass": 2, "stiffness": 4.5},
}
ALONG = {1: (1,), 2: (0.6, 0.8), 3: (2 / 7, 3 / 7, 6 / 7)}
ACROSS = {2: (-0.8, 0.6), 3: (6 / 7, 2 / 7, -3 / 7)}

# Triangles beside quadrilaterals, in two regions.
MIXED_2D = """
Point(1) = {0, 0, 0}; Point(2) = {0.6, 0, 0}; Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {0.4, 1, 0}; Point(6) = {0, 1, 0};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3; Transfinite Surface{1}; Recombine Surface{1};
"""
REGIONS_2D = 'Physical Surface("left") = {1}; Physical Surface("right") = {2};\n'

# Those make hexahedra and prisms, and tetrahedra join the hexahedra through pyramids.
REGIONS_3D = """
low[] = Extrude{0, 0, 0.4}{Surface{1, 2}; Layers{1}; Recombine;};
high[] = Extrude{0, 0, 0.6}{Surface{low[0]};};
Physical Volume("left") = {low[1], high[1]}; Physical Volume("right") = {low[7]};
"""

DISC = """
SetFactory("OpenCASCADE");
Disk(1) = {{0, 0, 0, 1}};
Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size}; Mesh.ElementOrder = {order};
"""


def plane_waves(physics, dimension):
    """A wave of each kind that the physics has, with the Dirichlet data that let it through."""
    along = ALONG[dimension]
    distance = "+".join(f"{n!r}*{x}" for n, x in zip(along, "xyz"))
    waves = {"elastic": [(along, 1.5), (ACROSS.get(dimension), 0.8)],
             "maxwell": [(ACROSS.get(dimension), 1.5)]}.get(physics, [((1,), 1.5)])

    def field(form, time):
        return ["+".join(f"({polarisation[a]!r})*" +
                         form.format(c=c, phase=f"3*({distance} - {c}*{time})")
                         for polarisation, c in waves) for a in range(len(waves[0][0]))]

    exact = field("sin({phase})", "t")
    return {"physics": physics, **({"components": 1} if physics == "general" else {}),
            "materials": {"default": MATERIALS[physics]},
            "boundaries": {"default": {"type": "dirichlet", "value": exact}},
            "initial": {"value": field("sin({phase})", "0"),
                        "rate": field("(-3*{c})*cos({phase})", "0")},
            "exact": exact, "time": {"end": 0.4, "scheme": "lax-wendroff", "safety": 0.7}}


class Convergence(command.Test):
    def summary(self, case, **more):
        return self.run_case({"output": {"snapshots": 0}, **case, **more})

    def assert_order(self, what, case, degree, meshes):
        coarse, fine = (self.summary(case, degree=degree, mesh=mesh) for mesh in meshes)
        order = (fine["dimension"] * math.log(coarse["error"]["l2"] / fine["error"]["l2"]) /
                 math.log(fine["cells"] / coarse["cells"]))
        print(f"{what}, p = {degree}: order {order:.2f}, error {fine['error']['l2_relative']:.1e}")
        with self.subTest(what, degree=degree):
            self.assertGreater(order, degree + 0.75)

    def mixed_mesh(self, dimension):
        regions = REGIONS_2D if dimension == 2 else REGIONS_3D
        return self.write("mixed.geo", MIXED_2D + regions).name

    def assert_orders(self, shape, dimension):
        """CI takes every degree on triangles, and degree 2 elsewhere."""
        simplex = shape in ("triangle", "tet")
        kinds = ["acoustic"] + ["elastic"] * (dimension > 1) + ["maxwell"] * simplex
        for physics in kinds + ["general"] * (dimension < 3):
            for degree in DEGREES if FULL or shape == "triangle" else (2,):
                case = plane_waves(physics, dimension)
                if degree == 4:
                    case["time"]["safety"] = 0.1  # or the scheme's fourth order would show
                n = math.ceil(POINTS / (degree + 1))
                self.assert_order(f"{physics} {shape}", case, degree,
                                  [box(shape, n), box(shape, 2 * n if FULL else n * 3 // 2)])

    def test_order_on_simplices(self):
        self.assert_orders("triangle", 2)
        self.assert_orders("tet", 3)

    def test_order_on_tensor_cells(self):
        self.assert_orders("line", 1)
        self.assert_orders("quad", 2)
        self.assert_orders("hex", 3)

    def test_order_on_mixed_meshes(self):
        for dimension, splits in ((2, 2), (3, 1)):
            meshes = [{"file": self.mixed_mesh(dimension), "refine": ["1"] * n}
                      for n in (splits, splits + 1)]
            for degree in DEGREES if FULL else (2,):
                self.assert_order(f"mixed {dimension}D", plane_waves("acoustic", dimension), degree,
                                  meshes)

    def test_order_on_a_curved_disc(self):
        mode = "besselj(0, 5.520078110286311*hypot(x, y))"
        case = {**plane_waves("acoustic", 2), "boundaries": {"default": "dirichlet"},
                "initial": {"value": mode}, "exact": f"{mode}*cos(1.5*5.520078110286311*t)"}
        for degree in (2, 3, 4) if FULL else (3,):
            meshes = [{"file": self.write(f"{size}.geo", DISC.format(size=size, order=degree)).name}
                      for size in (0.2, 0.1)]
            self.assert_order("disc", case, degree, meshes)

    def test_order_in_time(self):
        """The solution is a polynomial in space, so all of the error is the scheme's."""
        shape = "x*(1-x)*y*(1-y)"
        case = {**command.BOX, "mesh": box("quad", 2),
                "initial": {"value": f"sin(1)*{shape}", "rate": f"3*cos(1)*{shape}"},
                "exact": f"sin(3*t+1)*{shape}",
                "forcing": f"sin(3*t+1)*(2*x*(1-x) + 2*y*(1-y) - 9*{shape})"}
        for scheme, expected in (("leapfrog", 2), ("lax-wendroff", 4)):
            errors = [self.summary(case, time={"end": 1, "step": step, "scheme": scheme})["error"]
                      for step in (0.01, 0.005)]
            order = math.log2(errors[0]["l2"] / errors[1]["l2"])
            print(f"{scheme}: order {order:.2f}")
            self.assertAlmostEqual(order, expected, delta=0.1)

    def test_lax_wendroff_with_damping(self):
        """A damped mode. Leap-frog's phase is off by ωt(ωΔt)²/24. Here only terms in σ are left,
        whose size is σt(ωΔt)²/12 at most."""
        sigma, omega, end = 0.2, math.sqrt(2) * math.pi, 5
        ringing = math.sqrt(omega**2 - sigma**2 / 4)
        mode = command.BOX["initial"]["value"]
        case = {**command.BOX, "mesh": box("quad", 1), "degree": 8,
                "materials": {"default": {"velocity": 1, "damping": sigma}},
                "initial": {"value": mode, "rate": f"{-sigma / 2}*{mode}"},
                "exact": f"{mode}*exp({-sigma / 2}*t)*cos({ringing!r}*t)"}
        summary = self.summary(case, time={"end": end, "scheme": "lax-wendroff"})
        angle = omega * summary["time_step"]["used"]
        amplitude = math.exp(-sigma * end / 2) / 2
        self.assertLess(summary["error"]["l2"] / amplitude, sigma * end * angle**2 / 12)
        self.assertLess(summary["energy"]["balance_error"], 1e-13)

    def test_lax_wendroff_meets_a_jump_in_damping(self):
        """From a sponge to a metal. The run that it is held to has a tenth of the step."""
        def trace(sigma, step):
            self.summary({
                "physics": "acoustic", "mesh": box("line", 24, [0], [8]), "degree": 6,
                "materials": {"default": {"velocity": 1, "damping": f"x > 5 ? {sigma} : 0"}},
                "sources": [{"at": [3], "wavelet": {"type": "ricker", "frequency": 1}}],
                "receivers": [{"name": "a", "at": [4]}],
                "time": {"end": 7.5, "scheme": "lax-wendroff", "step": step}})
            return self.table("receivers.csv")["a"]

        for sigma in (16, 100, 1e3, 1e6):
            fine = trace(sigma, 0.003)[::10]
            misfit = max(abs(a - b) for a, b in zip(trace(sigma, 0.03), fine)) / max(map(abs, fine))
            print(f"damping {sigma:g}: misfit {misfit:.2g}")
            self.assertLess(misfit, 0.003)

    def test_polynomial_across_hanging_and_mixed_degree_faces(self):
        for dimension in (2, 3):
            exact = "x^2 + 3*y^2 + x*y*t + 9*t^2" + " + y*z" * (dimension == 3)
            summary = self.summary(
                plane_waves("acoustic", dimension), exact=exact, time={"steps": 50},
                mesh={"file": self.mixed_mesh(dimension),
                      "refine": ["x + y < 0.8", "hypot(x - 0.4, y - 0.2) < 0.2"]},
                degree={"left": 2, "right": 3},
                initial={"value": exact.replace("t", "0"), "rate": "x*y"},
                boundaries={"default": {"type": "dirichlet", "value": exact},
                            "xmax": {"type": "neumann", "value": "(2*x + y*t)/2"}})
            print(f"polynomial on {summary['shapes']}: error {summary['error']['l2_relative']:.1e}")
            self.assertLess(summary["error"]["l2_relative"], 1e-11)

    def test_elastic_polynomial_with_forcing_and_traction(self):
        exact = ["x*y*t + t^2", "x^2 - y^2"]
        summary = self.summary({
            "physics": "elastic", "degree": 2, "exact": exact, "time": {"steps": 50},
            "mesh": {**box("triangle", 2), "refine": ["x < 0.5", "x + y < 0.6"]},
            "materials": {"default": {"density": 2, "lambda": 3, "mu": 1}},
            "initial": {"value": ["0", exact[1]], "rate": ["x*y", "0"]},
            "forcing": ["4", "8 - 4*t"],
            "boundaries": {"default": {"type": "dirichlet", "value": exact},
                           "xmax": {"type": "neumann", "value": ["y*(5*t - 6)", "x*(t + 2)"]}}})
        self.assertLess(summary["error"]["l2_relative"], 1e-11)


if __name__ == "__main__":
    command.main()
