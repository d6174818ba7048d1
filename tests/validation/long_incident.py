"""Incident plane waves, against closed forms and series."""

import numpy as np
from scipy.special import eval_legendre, h1vp, hankel1, jv, jvp, lpmv, spherical_jn, spherical_yn

import command
import green
from command import FULL, box, settings
from open_sides import MATERIALS, RICKER, SOLID


def case_of(physics, shape, incident, receivers, end, cells=5, **more):
    return {"physics": physics, "degree": 6, "mesh": box(shape, cells, [-1] * 3, [1] * 3),
            "materials": {"default": MATERIALS[physics]}, "boundaries": {"default": "open"},
            "incident": {"wavelet": RICKER, **incident}, "time": {"end": end, "safety": 0.6},
            "receivers": [{"name": f"r{k}", "at": list(at)} for k, at in enumerate(receivers)],
            "output": {"snapshots": 0, "trace_interval": 0.04}, **more}


def unit(vector):
    return np.array(vector) / np.linalg.norm(vector)


class Uniform(command.Test):
    def check(self, physics, shape, direction, polarization, speed, *options, given=None, q=None):
        dimension = len(direction)
        receivers = np.array([[0.3, -0.2, 0.1], [-0.93, 0.9, 0.8], [1, 0.5, -1]])[:, :dimension]
        incident = {"direction": direction, "origin": [-1.2, -1, -1][:dimension], "amplitude": 3,
                    **({} if physics == "acoustic" else {"polarization": given or polarization})}
        case = case_of(physics, shape, incident, receivers, 6, 5 if dimension < 3 else 4)
        summary = self.run_case(case, *options)
        self.assertEqual(summary["warnings"], [])
        time, found = self.traces()
        way = (receivers - incident["origin"]) @ unit(direction)
        exact = green.synthesise(time, lambda w: 3 * np.exp(
            1j * np.outer(w / green.lossy_speed(speed, q or np.inf, w), way)))
        self.assert_near(found, (exact[:, :, None] * unit(polarization)).reshape(found.shape),
                         0.01 if q else 0.003, f"{physics} {shape} {' '.join(options[1::2])}")

    def test_each_physics(self):
        self.check("acoustic", "line", [1], [1], 1, *settings(time__safety=0.3))
        for shape in "quad", "triangle":
            self.check("acoustic", shape, [2, 1], [1], 1)
            self.check("elastic", shape, [2, 1], [2, 1], 1.8, given="p")
            self.check("elastic", shape, [1, 2], [2, -1], 1, given="s")
        self.check("maxwell", "triangle", [1, 0], [0, 1], 1)

    def test_in_space(self):
        thin = settings(open__cells=3, precision="single")
        self.check("acoustic", "hex", [2, 1, 3], [1], 1, *thin)
        # These cells are wider than the shortest wave: degree 6 leaves 0.5% on tetrahedra.
        for physics, shape in (("elastic", "hex"), ("acoustic", "tet"), ("acoustic", "prism"),
                               ("acoustic", "pyramid"), ("maxwell", "tet"))[:None if FULL else 0]:
            self.check(physics, shape, [2, 1, 3], [1] if physics == "acoustic" else [1, 1, -1], 1,
                       *thin, *settings(degree=6 if shape == "hex" else 7))

    def test_with_other_settings(self):
        for options in (settings(boundaries__default="absorbing"),
                        settings(time__scheme="lax-wendroff"),
                        settings(mesh__refine=["x < -0.5 && y < 0"]),
                        settings(mesh__refine=["hypot(x - 0.05, y - 0.05) < 0.1"] * 2,
                                 time__local=True)):
            self.check("elastic", "quad", [1, 2], [2, -1], 1, *options)

    def test_attenuation(self):
        self.check("acoustic", "quad", [2, 1], [1], 1, *settings(materials__default__q=30), q=30)
        for losses in {"q": 30}, {"qp": 60, "qs": 30}:
            self.check("elastic", "quad", [1, 2], [2, -1], 1,
                       *settings(materials__default={**SOLID, **losses}), q=30)

    def test_a_wave_that_starts_inside(self):
        self.run_case(case_of("acoustic", "quad", {"direction": [1, 0], "origin": [1, 0]},
                              [[0.5, 0.2]], 3))
        time, found = self.traces()
        self.assert_near(found[:, 0], green.ricker(time + 0.5), 0.003)


class Strata(command.Test):
    def test_the_free_surface(self):
        """Potentials that leave no traction at y = 1; the last angle is beyond the critical one."""
        receivers = np.array([[0.2, 1], [-0.7, 0.6], [0.9, -0.8]])
        for wave, angle in ("p", 0), ("p", 40), ("s", 20), ("s", 42):
            direction = [np.sin(np.radians(angle)), np.cos(np.radians(angle))]
            case = case_of("elastic", "quad", {"direction": direction, "polarization": wave,
                                               "origin": [-1, -2]}, receivers, 7)
            self.run_case(case, *settings(boundaries__ymax="free"))
            time, found = self.traces()
            speeds = np.array([1.8, 1])
            p = direction[0] / speeds["ps".index(wave)]
            rises = np.sqrt(speeds**-2.0 - p * p + 0j)

            def mode(kind, sign):
                s = np.array([p, sign * rises[kind]])
                u = speeds[kind] * (np.array([s[1], -s[0]]) if kind else s)
                return s, u, s * u[1] + u * s[1] + np.array([0, (1.8**2 - 2) * (s @ u)])

            modes = [mode("ps".index(wave), 1), mode(0, -1), mode(1, -1)]
            weights = [1, *np.linalg.solve(np.array([m[2] for m in modes[1:]]).T, -modes[0][2])]
            long = np.arange(4096) * time[1]
            omega = 2 * np.pi * np.fft.rfftfreq(len(long), time[1])[:, None, None]
            spectrum = np.fft.rfft(green.ricker(long)).conj()[:, None, None] * sum(
                weight * u * np.exp(1j * omega *
                                    ((receivers - [-1, 1]) @ s + 3 * modes[0][0][1])[:, None])
                for weight, (s, u, _) in zip(weights, modes))
            exact = np.fft.irfft(spectrum.conj(), axis=0)[:len(time)]
            self.assert_near(found, exact.reshape(found.shape), 0.005, f"{wave} at {angle}°")

    def test_a_soft_layer_resonates(self):
        """At normal incidence the surface moves by 2 / (cos kH - iZ sin kH), also under water."""
        for wave, top, speeds in (("s", {"density": 0.8, "vp": 1.3, "vs": 0.6}, (0.6, 1)),
                                  ("p", {"density": 0.8, "vp": 0.7, "vs": 0}, (0.7, 1.8))):
            case = case_of("elastic", "quad", {"direction": [0, 1], "polarization": wave},
                           [[0.4, 1]], 10, 8, materials={"top": top, "default": SOLID})
            self.run_case(case, *settings(boundaries__ymax="free", mesh__box__horizons={"top":
                                                                                        0.5}))
            time, found = self.traces("r0.x" if wave == "s" else "r0.y")
            exact = green.synthesise(
                time, lambda w: 2 * np.exp(1.5j * w / speeds[1]) / (np.cos(w / 2 / speeds[
                    0]) - 0.8j * speeds[0] / speeds[1] * np.sin(w / 2 / speeds[0])))
            self.assert_near(found[:, 0], exact, 0.005, wave)

    def test_a_substrate(self):
        """Fresnel's coefficient for E across the plane, on a dielectric and on a metal."""
        for material, permittivity in (
                ({"permittivity": 2.25}, lambda w: 2.25),
                ({"poles": [{"type": "drude", "frequency": 0.6, "damping": 0.8}]},
                 lambda w: 1 - (1.2 * np.pi)**2 / (w * w + 0.8j * w))):
            case = case_of("acoustic", "quad", {"direction": [0.6, -0.8]}, [[0.4, 0.5]], 7, 8)
            self.run_case({**case, "physics": "maxwell", "polarization": "out-of-plane",
                           "materials": {"air": {}, "default": material}},
                          *settings(mesh__box__horizons={"air": 0}))
            time, found = self.traces()

            def transfer(w):
                below = 1j * np.sqrt(w * w * (0.36 - permittivity(w)))
                return np.exp(1j * w * (0.84 + 0.8)) * (
                    np.exp(-0.4j * w) + (0.8 * w - below) / (0.8 * w + below) * np.exp(0.4j * w))
            self.assert_near(found[:, 0], green.synthesise(time, transfer), 0.005)


def outgoing(n, x, derivative=False):
    return spherical_jn(n, x, derivative) + 1j * spherical_yn(n, x, derivative)


def on_cylinder(k, radius, index, ratio, r, angle):
    """The scalar field outside, and its derivatives in r and the angle. `ratio` is the inner flux
    coefficient over the outer."""
    n, x = np.arange(-30, 31), k[:, None] * radius
    slope = ratio * index * jvp(n, index * x) / jv(n, index * x)
    scattered = (slope * jv(n, x) - jvp(n, x)) / (h1vp(n, x) - slope * hankel1(n, x))
    turns, at = 1j**n * np.exp(1j * n * angle), k[:, None] * r
    radial = jv(n, at) + scattered * hankel1(n, at)
    return (radial @ turns, k * ((jvp(n, at) + scattered * h1vp(n, at)) @ turns),
            radial @ (1j * n * turns))


def on_rigid_sphere(k, radius, r, cosine):
    n, x = np.arange(25), k[:, None] * radius
    return np.exp(1j * k * r * cosine) - (
        spherical_jn(n, x, True) / outgoing(n, x, True) * outgoing(n, k[:, None] * r)
    ) @ ((2 * n + 1) * 1j**n * eval_legendre(n, cosine))


def on_conducting_sphere(k, radius, r, cosine):
    """Mie's E along the polarisation, in the plane across it."""
    n, x, at = np.arange(1, 25), k[:, None] * radius, k[:, None] * r
    electric = ((spherical_jn(n, x) + x * spherical_jn(n, x, True)) /
                (outgoing(n, x) + x * outgoing(n, x, True)))
    pi = -lpmv(1, n, cosine) / np.sqrt(1 - cosine**2)
    tau = n * (n + 1) * eval_legendre(n, cosine) - cosine * pi
    return np.exp(1j * k * r * cosine) + (
        1j * electric * pi * (outgoing(n, at) / at + outgoing(n, at, True)) -
        spherical_jn(n, x) / outgoing(n, x) * tau * outgoing(n, at)
    ) @ (1j**n * (2 * n + 1) / (n * (n + 1)))


class Scattering(command.Test):
    def scatter(self, script, physics, receivers, *options, **more):
        self.write("body.geo",
                   'SetFactory("OpenCASCADE");\n' + script + "\nMesh.ElementOrder = 3;\n")
        incident = {"direction": [1, 0, 0][:len(receivers[0])], **more.pop("incident", {})}
        case = {**case_of(physics, "quad", incident, receivers, 7), "mesh": "body.geo", **more}
        del case["degree"], case["time"]["safety"]
        summary = self.run_case({**case, "accuracy": 0.005}, *options)
        self.assertEqual(summary["warnings"], [])
        return self.traces()

    def test_cylinder(self):
        script = """Rectangle(1) = {-1, -1, 0, 2, 2}; Disk(2) = {0, 0, 0, 0.4};
            BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2};};
            Physical Surface("rod") = {2}; Physical Surface("air") = {3}; Mesh.MeshSizeMax = 0.2;"""
        angles = np.radians([0, 50, 120, 180])
        places = 0.8 * np.stack([np.cos(angles), np.sin(angles)], 1)
        time, found = self.scatter(script, "acoustic", places, materials={
            "air": {"velocity": 1}, "rod": {"velocity": 1.5, "density": 3}})
        self.assert_near(found, green.synthesise(time, lambda w: np.exp(1j * w)[:, None] * np.stack(
            [on_cylinder(w, 0.4, 1 / 1.5, 1 / 3, 0.8, a)[0] for a in angles], 1)), 0.01, "acoustic")

        def electric(w, angle):
            _, outward, around = on_cylinder(w, 0.4, 1.5, 1 / 2.25, 0.8, angle)
            sine, cosine = np.sin(angle), np.cos(angle)
            return np.exp(1j * w) / (1j * w) * np.array([-outward * sine - around / 0.8 * cosine,
                                                         outward * cosine - around / 0.8 * sine])
        time, found = self.scatter(script, "maxwell", places,
                                   materials={"air": {}, "rod": {"permittivity": 2.25}})
        self.assert_near(found, green.synthesise(time, lambda w: np.concatenate(
            [electric(w, a) for a in angles]).T), 0.01, "Maxwell")

    def test_sphere(self):
        script = """Box(1) = {-0.6, -0.6, -0.6, 1.2, 1.2, 1.2}; Sphere(2) = {0, 0, 0, 0.3};
            BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
            Physical Volume("air") = {3}; Mesh.MeshSizeMax = 0.4; Mesh.MeshSizeFromCurvature = 13;
            Physical Surface("ball") = Surface In BoundingBox{-0.4, -0.4, -0.4, 0.4, 0.4, 0.4};"""
        angles = np.radians([10, 70, 160])
        places = 0.55 * np.stack([np.cos(angles), np.sin(angles), 0 * angles], 1)
        slow = {"wavelet": {"type": "ricker", "frequency": 0.7}}
        for physics, wall, series, incident in (
                ("acoustic", "rigid", on_rigid_sphere, slow),
                ("maxwell", "pec", on_conducting_sphere, {**slow, "polarization": [0, 0, 1]})
        )[:None if FULL else 1]:
            time, found = self.scatter(script, physics, places, incident=incident,
                                       boundaries={"default": "open", "ball": wall})
            exact = green.synthesise(0.7 * time, lambda w: np.exp(0.42j * w)[:, None] * np.stack(
                [series(0.7 * w, 0.3, 0.55, np.cos(a)) for a in angles], 1))
            self.assert_near(found if physics == "acoustic" else found[:, 2::3], exact, 0.01,
                             physics)


if __name__ == "__main__":
    command.main()
