"""Energy in joules and power through surfaces, against the sources' work and closed forms."""

import h5py
import numpy as np
from scipy.special import erfc, h1vp, hankel1, jv, jvp

import command
from command import box, settings

RICKER = {"type": "ricker", "frequency": 1}
MATERIALS = {"acoustic": {"velocity": 1, "density": 3}, "maxwell": {"permeability": 1},
             "elastic": {"density": 2, "vp": 1.8, "vs": 1}}
SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]


def case_of(physics, shape, cells, **more):
    mesh = box(shape, cells, [-1] * 3, [1] * 3)
    d = len(mesh["box"]["cells"])
    direction = [1] if physics == "acoustic" else [0.6, 0.8, 0.0][:d]
    return {"physics": physics, "mesh": mesh, "materials": {"default": MATERIALS[physics]},
            "boundaries": {"default": "open"}, "time": {"end": 5.5},
            "sources": [{"at": [0.03, -0.02, 0.05][:d], "direction": direction, "amplitude": 2,
                         "wavelet": RICKER}],
            "output": {"snapshots": 0, "power": {
                "ball": {"inside": "+".join(f"{x}^2" for x in "xyz"[:d]) + " < 0.5"},
                "sides": SIDES[:2 * d]}}, **more}


class Balance(command.Test):
    def check(self, case, *options, what=""):
        summary = self.run_case(case, *options)
        joules = summary["joules"]
        for name, passed in joules["through"].items():
            off = abs(passed / joules["work"] - 1)
            print(f"{case['physics']} {list(summary['shapes'])[0]} {what or options[1::2]} {name}: "
                  f"{off:.4%} off the work")
            self.assertLess(off, 0.005)
        return summary

    def test_with_the_default_settings(self):
        for physics, shape in (("acoustic", "line"), ("acoustic", "quad"), ("acoustic", "triangle"),
                               ("elastic", "quad"), ("elastic", "triangle"),
                               ("maxwell", "triangle")):
            self.check(case_of(physics, shape, 12))

    def test_in_space(self):
        for physics, shape in (("acoustic", "hex"), ("elastic", "hex"), ("acoustic", "prism"),
                               ("maxwell", "tet"))[:None if command.FULL else 2]:
            self.check(case_of(physics, shape, 6, degree=4, boundaries={"default": "absorbing"}))

    def test_with_other_settings(self):
        for physics in "acoustic", "elastic":
            for options in (settings(time__scheme="lax-wendroff"), settings(precision="single"),
                            settings(boundaries__default="absorbing", time__end=9),
                            settings(mesh__refine=["hypot(x - 0.6, y) < 0.2"], time__local=True)):
                self.check(case_of(physics, "quad", 12, degree=4), *options)

    def test_across_jumps_and_shores(self):
        self.check(case_of("acoustic", "quad", 12, degree=4), *settings(
            materials__default__density="y < -0.5 ? 30 : 3", time__end=8), what="a jump")
        case = case_of("elastic", "quad", 12, degree=4)
        case["output"]["power"]["water"] = {"inside": "y > -0.5"}
        self.check(case, *settings(materials__default__vs="y < -0.5 ? 1 : 0", time__end=9),
                   what="water on rock")

    def test_losses_take_the_rest(self):
        """Whatever a region keeps of the work, its Q or its walls have dissipated."""
        case = case_of("elastic", "quad", 12, degree=4, boundaries={"default": "free"})
        case["sources"][0]["at"] = [-0.5, 0.1]
        case["materials"] = {"default": {**MATERIALS["elastic"], "q": "x < -1/6 ? 1e9 : 10"}}
        case["output"]["power"] = {"half": {"inside": "x < -1/6"}}
        self.check(case, *settings(time__end=60), what="into a solid with Q")
        wall = case_of("acoustic", "quad", 12, degree=4, time={"end": 20},
                       boundaries={"default": {"type": "impedance", "value": 7}})
        self.check(wall, what="into walls")


class Restarts(command.Test):
    def outputs(self, out):
        numbers = [np.array(list(self.table(f"{name}.csv", out).values()))
                   for name in ("receivers", "power", "power_spectrum")]
        numbers.append(np.array(list(self.table("joules.csv", out).values()))[:, -1])
        with h5py.File(self.folder / out / "snapshots/frequency_001.hdf") as file:
            return [*numbers, *(np.sort(array[:], axis=0)
                                for array in file["VTKHDF/PointData"].values())]

    def test_a_resumed_run_and_ranks_give_the_same(self):
        for physics, shape, fields, more in (
                ("acoustic", "quad", ["velocity"], settings(materials__default__q=30)),
                ("maxwell", "triangle", ["h"], []),
                ("elastic", "quad", ["stress", "acceleration"],
                 settings(materials__default__vs="y > 0.5 ? 0 : 1", materials__default__q=30))):
            case = case_of(physics, shape, 8, receivers=[{"name": "a", "at": [0.5, 0.25]}],
                           time={"step": 0.004, "steps": 700})
            case["output"].update(trace_fields=fields, snapshot_fields=fields, frequencies=[0.5, 1],
                                  joules=True)
            self.run_case(case, *more, out="whole")
            self.run_case(case, *more, *settings(time__steps=401), ranks=2)
            self.json("run", "case.yaml", "--resume", *more, ranks=3)
            for found, expected in zip(self.outputs("out"), self.outputs("whole"), strict=True):
                self.assert_near(found, expected, 1e-9, physics)


class ClosedForms(command.Test):
    def test_a_monopole_radiates(self):
        """In 2D, q = ∫f sends out density·ω|q|²/8 on average."""
        self.run_case(case_of("acoustic", "quad", 12, degree=5), *settings(
            time__end=8, output__power_frequencies=[0.5, 1, 1.5]))
        spectrum = self.table("power_spectrum.csv")
        omega = 2 * np.pi * np.array(spectrum["frequency"])
        for name in "ball", "sides":
            self.assert_near(np.array(spectrum[name + ".steady"]), 3 * 2**2 / (8 * omega), 0.005)

    def test_the_spectrum_adds_up(self):
        summary = self.run_case(case_of("elastic", "quad", 12))
        spectrum, power = self.table("power_spectrum.csv"), self.table("power.csv")
        passed = summary["joules"]["through"]["ball"]
        self.assert_near(np.trapz(spectrum["ball"], spectrum["frequency"]), passed, 0.002)
        self.assert_near(np.trapz(power["ball"], power["t"]), passed, 1e-12)

    def test_a_plane_wave_in_time(self):
        self.run_case({
            "physics": "acoustic", "mesh": box("line", 20), "degree": 4, "time": {"end": 4},
            "materials": {"default": MATERIALS["acoustic"]}, "boundaries": {"default": "open"},
            "sources": [{"at": [0.25], "wavelet": {"type": "gaussian", "frequency": 1}}],
            "output": {"power": ["xmax"], "snapshots": 0}})
        power = self.table("power.csv")
        pressure = 3 / 2 * erfc(-np.pi * (np.array(power["t"]) - 2.25)) / (2 * np.sqrt(np.pi))
        self.assert_near(np.array(power["xmax"]), pressure**2 / 3, 0.002)

    def test_joules_of_a_standing_wave(self):
        """p = cos(πx)cos(πy) holds 1/(8·density·c²), and E = sin(πy) x̂ holds ε/4."""
        for physics, shape, value, exact in (("acoustic", "quad", "cos(pi*x)*cos(pi*y)", 1 / 24),
                                             ("maxwell", "triangle", ["sin(pi*y)", 0], 1 / 4)):
            for scheme in "leapfrog", "lax-wendroff":
                summary = self.run_case({
                    "physics": physics, "mesh": box(shape, 6), "initial": {"value": value},
                    "materials": {"default": MATERIALS[physics]}, "output": {"joules": True},
                    "boundaries": {"default": "rigid" if physics == "acoustic" else "pec"},
                    "time": {"end": 3, "scheme": scheme}})
                energy = np.array(self.table("joules.csv")["energy"])
                # Leap-frog's own form falls short by (ωΔt)²/4.
                short = (scheme == "leapfrog") * (np.pi * summary["time_step"]["used"])**2 / 2
                self.assert_near(energy, np.full_like(energy, exact), 2e-4 + short,
                                 f"{physics} {scheme}")

    def test_a_cavity_keeps_the_work(self):
        for physics, shape in ("acoustic", "quad"), ("maxwell", "triangle"):
            case = case_of(physics, shape, 8, boundaries={"default": "dirichlet"},
                           output={"joules": True, "snapshots": 0})
            for options in [], settings(time__scheme="lax-wendroff"), settings(precision="single"):
                joules = self.run_case(case, *options)["joules"]
                self.assert_near(joules["final"], joules["work"], 1e-3 if options else 1e-8,
                                 f"{physics} {options}")

    def test_a_cylinder_scatters(self):
        """Its scattering width, from the series for a fluid cylinder of radius 1/2."""
        self.write("disc.geo", 'SetFactory("OpenCASCADE"); Rectangle(1) = {-1, -1, 0, 2, 2};\n'
                   "Disk(2) = {0, 0, 0, 0.5}; BooleanFragments{Surface{1, 2}; Delete;}{}\n"
                   'Physical Surface("disc") = {2}; Physical Surface("rest") = {3};\n'
                   'Physical Curve("rim") = Boundary{Surface{2};};\n'
                   "Mesh.MeshSizeMax = 0.2; Mesh.ElementOrder = 3;\n")
        self.run_case({
            "physics": "acoustic", "mesh": "disc.geo", "degree": 5, "time": {"end": 12},
            "materials": {"rest": {"velocity": 1}, "disc": {"velocity": 1.5, "density": 2}},
            "boundaries": {"default": "open"}, "incident": {"direction": [1, 0], "wavelet": RICKER},
            "output": {"snapshots": 0, "power_frequencies": {"from": 0.3, "to": 1.8, "count": 6},
                       "power": {"rim": {"faces": "rim", "scattered": True},
                                 "far": {"inside": "max(abs(x), abs(y)) < 0.75", "scattered": True},
                                 "taken": {"region": "disc"}}}})
        spectrum = self.table("power_spectrum.csv")
        x, n = np.pi * np.array(spectrum["frequency"])[:, None], np.arange(-20, 21)
        inner = jvp(n, x / 1.5) / jv(n, x / 1.5) / 3
        terms = (jvp(n, x) - inner * jv(n, x)) / (h1vp(n, x) - inner * hankel1(n, x))
        exact = 2 / x[:, 0] * (abs(terms)**2).sum(axis=1)
        for name in "rim", "far":
            self.assert_near(np.array(spectrum[name + ".cross_section"]), exact, 0.005, name)
        self.assertLess(abs(np.array(spectrum["taken.cross_section"])).max(), 1e-3)


if __name__ == "__main__":
    command.main()
