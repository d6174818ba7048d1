"""The weighted flux: what a jump in the material costs, and that its answers are right."""

import numpy as np

import command
from command import settings


def two_layers(physics, shape, ratio):
    density = f"y > 0.5 ? 1 : {ratio}"
    material = {"velocity": 1} if physics == "acoustic" else {"vp": 1, "vs": 0.5}
    return {"physics": physics, "mesh": command.box(shape, 4), "degree": 2,
            "materials": {"default": {"density": density, **material}}}


def water_on_rock(k):
    """The frequency and the displacement of the lowest mode of wave number k. Rock (2, 3, 1.5) with
    a free base at y = -1 lies under water (1, 1) with a free top at y = 1."""
    lame, shear = 9, 4.5

    def wave_numbers(omega):
        return [np.sqrt(complex((omega / speed) ** 2 - k * k)) for speed in (3, 1.5, 1)]

    def rock(omega, y):
        """ux / cos kx, uy / sin kx, and the two tractions, for each of four potentials."""
        p, s, _ = wave_numbers(omega)
        columns = []
        for q, pressure_wave in ((p, True), (s, False)):
            for f, slope in ((np.cos(q * y), -q * np.sin(q * y)),
                             (np.sin(q * y) / q, np.cos(q * y))):
                ux, uy = (k * f, slope) if pressure_wave else (slope, k * f)
                dux, duy = (k * slope, -q * q * f) if pressure_wave else (-q * q * f, k * slope)
                columns.append([ux, uy, shear * (dux + k * uy),
                                lame * (duy - k * ux) + 2 * shear * duy])
        return np.array(columns).T.real

    def conditions(omega):
        w = wave_numbers(omega)[2]
        top, base = rock(omega, 0), rock(omega, -1)
        return np.array([[*base[2], 0], [*base[3], 0], [*top[2], 0], [*top[1], -np.cos(w).real],
                         [*top[3], -omega ** 2 * (np.sin(w) / w).real]])

    grid = np.linspace(0.3, 3, 200)
    signs = np.sign([np.linalg.det(conditions(omega)) for omega in grid])
    first = np.flatnonzero(signs[1:] != signs[:-1])[0]
    low, high = grid[first], grid[first + 1]
    for _ in range(50):
        omega = (low + high) / 2
        low, high = (omega, high) if np.linalg.det(conditions(omega)) * signs[first] > 0 else (
            low, omega)
    a, b, c, d, e = np.linalg.svd(conditions(omega))[2][-1]
    # The mode is slower than sound, so it decays along y in both media.
    p, s, w = (abs(q.imag) for q in wave_numbers(omega))
    assert min(p, s, w) > 0
    phi, dphi = (f"({a}*cosh({p}*y) + {b / p}*sinh({p}*y))",
                 f"({a * p}*sinh({p}*y) + {b}*cosh({p}*y))")
    psi, dpsi = (f"({c}*cosh({s}*y) + {d / s}*sinh({s}*y))",
                 f"({c * s}*sinh({s}*y) + {d}*cosh({s}*y))")
    return omega, [f"cos({k}*x) * (y > 0 ? {e * k / w}*sinh({w}*(y - 1)) : {k}*{phi} + {dpsi})",
                   f"sin({k}*x) * (y > 0 ? {e}*cosh({w}*(y - 1)) : {dphi} + {k}*{psi})"]


class Flux(command.Test):
    def bound(self, case, *arguments):
        return self.estimate(case, *arguments)["time_step"]["bound"]

    def test_a_density_ratio_of_5000_keeps_the_step(self):
        for physics in ("acoustic", "elastic"):
            for shape in ("triangle", "quad", "tet", "hex"):
                with self.subTest(physics=physics, shape=shape):
                    plain = self.bound(two_layers(physics, shape, 1))
                    case = two_layers(physics, shape, 5000)
                    self.assertGreater(self.bound(case), 0.9 * plain)
                    self.assertLess(self.bound(case, *settings(penalty__flux="mean")), 0.1 * plain)

    def test_continuous_materials_give_the_same_bits(self):
        case = {**command.BOX, "materials": {"default": {"velocity": 1, "density": "1 + x*y"}},
                "receivers": [{"name": "r", "at": [0.3, 0.4]}]}
        for flux in ("mean", "weighted"):
            self.run_case(case, *settings(penalty__flux=flux), out=flux)
        self.assertEqual(*(self.table("receivers.csv", flux) for flux in ("mean", "weighted")))

    def test_values_set_by_hand_keep_the_mean(self):
        case = two_layers("acoustic", "quad", 100)
        mean = self.bound(case, *settings(penalty__flux="mean"))
        self.assertEqual(self.bound(case, *settings(time__step=1e-4)), mean)
        self.assertEqual(self.json("sharpness", self.case(case))["dt_bound"], mean)
        by_hand = settings(penalty__value=7)
        self.assertEqual(self.bound(case, *by_hand),
                         self.bound(case, *by_hand, *settings(penalty__flux="mean")))
        self.assertEqual(self.bound(case, *settings(time__step=1e-4, penalty__flux="weighted")),
                         self.bound(case))

    def test_the_mean_is_named_where_it_does_harm(self):
        case = two_layers("acoustic", "quad", 100)
        warnings = self.estimate(case, *settings(time__step=self.bound(case)))["warnings"]
        self.assertIn("set penalty.flux to weighted", warnings[-1])
        sea = two_layers("elastic", "triangle", 2)
        sea["materials"]["default"]["vs"] = "y > 0.5 ? 0 : 0.5"
        self.assertEqual(self.estimate(sea)["warnings"], [])
        self.assertIn("sticks", self.estimate(sea, *settings(time__step=1e-4))["warnings"][0])
        on_quads = self.estimate(sea, *settings(mesh__box__shape="quad", fluids="displacement"))
        self.assertIn("spurious", on_quads["warnings"][0])

    def orders(self, case, meshes):
        errors = [self.run_case({**case, "mesh": mesh})["error"]["l2_relative"] for mesh in meshes]
        return np.log2(errors[0] / errors[1]), errors[1]

    def test_a_standing_wave_across_a_jump_converges(self):
        """The pressure and its gradient over the density are continuous at y = 0.5."""
        mode = "cos(pi*x) * (y > 0.5 ? 1 : 5000) * cos(pi*y)"
        for shape in ("triangle", "quad"):
            case = {**two_layers("acoustic", shape, 5000), "initial": {"value": mode},
                    "exact": f"{mode} * cos(sqrt(2)*pi*t)", "output": {"snapshots": 0},
                    "time": {"end": 0.5, "scheme": "lax-wendroff"}}
            order, _ = self.orders(case, [command.box(shape, n) for n in (8, 16)])
            self.assertGreater(order, 2.75)

    def test_water_slips_on_rock(self):
        omega, mode = water_on_rock(np.pi / 2)
        case = {"physics": "elastic", "degree": 3, "initial": {"value": mode},
                "materials": {"default": {"density": "y > 0 ? 1 : 2", "vp": "y > 0 ? 1 : 3",
                                          "vs": "y > 0 ? 0 : 1.5"}},
                "exact": [f"{part} * cos({omega}*t)" for part in mode],
                "time": {"end": 4}, "output": {"snapshots": 0}}
        meshes = [{**command.box("triangle", [2 * n, n], (0, -1), (4, 1)), "periodic": ["x"]}
                  for n in (4, 8)]
        order, error = self.orders(case, meshes)
        self.assertGreater(order, 2.75)  # in a fluid, displacement converges as its divergence
        _, stuck = self.orders({**case, "penalty": {"flux": "mean"}}, meshes)
        self.assertGreater(stuck, 100 * error)


if __name__ == "__main__":
    command.main()
