"""How much of a wave the absorbing boundary and the sponge send back, by angle of incidence."""

import math

import command
from command import FULL, box

ANGLES = (0, 15, 30, 45, 60, 75) if FULL else (0, 45)


class Reflection(command.Test):
    def reflection(self, degrees, sponge_width=0, scheme="leapfrog", shape="quad"):
        """A standing packet of wavelength 1 parts into two that each meet one end of a periodic
        strip. The energy that is left when they are back gives the amplitude's share."""
        sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        length = 2 / cosine**2
        half = 3 * length + sponge_width
        width = 1 / sine if degrees else 0.5
        cells = [math.ceil(2 * half / (0.5 if sponge_width else 0.5 / cosine)), 2 if degrees else 1]
        case = {
            "physics": "acoustic", "materials": {"default": {"velocity": 1}}, "degree": 6,
            "mesh": {**box(shape, cells, [-half, 0], [half, width]), "periodic": ["y"]},
            "boundaries": {"default": "absorbing"},
            "initial": {"value": f"exp(-(x/{length})^2)*cos(2*pi*{cosine}*x)*cos(2*pi*{sine}*y)"},
            "time": {"end": 2 * half / cosine, "scheme": scheme}, "output": {"snapshots": 0}}
        if sponge_width:
            case["sponge"] = {"sides": ["xmin", "xmax"], "width": sponge_width}
        summary = self.run_case(case)
        energy, self.step = summary["energy"], summary["time_step"]["used"]
        self.assertLess(energy["balance_error"], 1e-11)
        return math.sqrt(energy["final"] / energy["initial"])

    def test_by_angle(self):
        print("angle  theory  absorbing  sponge of 2  sponge of 4 wavelengths")
        for degrees in ANGLES:
            theory = math.tan(math.radians(degrees) / 2) ** 2
            plain, thin, thick = (self.reflection(degrees, width) for width in (0, 2, 4))
            print(f"{degrees:5}  {theory:6.4f}  {plain:9.4f}  {thin:11.4f}  {thick:11.4f}")
            with self.subTest(degrees=degrees):
                self.assertAlmostEqual(plain, theory, delta=0.002)
                self.assertLess(thin, 0.01 if degrees <= 45 else theory)
                self.assertLess(thick, 0.01 if degrees <= 60 else thin)

    def test_lax_wendroff(self):
        """The centred rate and the mass put the impedance off by (1/6 + 1/12)(ωΔt)², and the
        reflection by half of that. The packet's width adds what it does with leap-frog."""
        for shape in ("quad", "triangle"):
            for degrees in (0, 45):
                found = self.reflection(degrees, scheme="lax-wendroff", shape=shape)
                print(f"lax-wendroff on {shape}s at {degrees}: {found:.4f}")
                self.assertAlmostEqual(found, math.tan(math.radians(degrees) / 2) ** 2,
                                       delta=(2 * math.pi * self.step) ** 2 / 8 + 0.002)


if __name__ == "__main__":
    command.main()
