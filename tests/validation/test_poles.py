"""Dispersive half-spaces against Fresnel's coefficients, at all angles at once."""

import numpy as np

import command
import green
from command import box

POLES = {
    "drude": ({"frequency": 1.1, "damping": 0.8},
              lambda w: -(2 * np.pi * 1.1)**2 / (w**2 + 0.8j * w)),
    "lorentz": ({"frequency": 1.2, "damping": 1.5, "strength": 0.8},
                lambda w: 0.8 * (2 * np.pi * 1.2)**2 / ((2 * np.pi * 1.2)**2 - w**2 - 1.5j * w)),
    "debye": ({"time": 0.2, "strength": 3}, lambda w: 3 / (1 - 0.2j * w)),
}
DISTANCES, HEIGHTS = np.array([0.9, 1.9]), (0.6, 0.4)


class Poles(command.Test):
    def echo(self, kinds, shape, polarization, cells="auto"):
        """Of E across the plane, or of its x for a dipole along x. The direct wave is taken off."""
        poles = [{"type": kind, **POLES[kind][0]} for kind in kinds]
        for pole in poles:
            pole["strength"] = f"y < 0 ? {pole.get('strength', 1)} : 0"
        across = polarization == "out-of-plane"
        mesh = box(shape, 1, [-2.5, -2], [4.5, 3])
        mesh["box"]["cells"] = cells
        summary = self.run_case({
            "physics": "maxwell", "polarization": polarization, "accuracy": 0.002, "mesh": mesh,
            "materials": {"default": {"permittivity": "y < 0 ? 1.5 : 1", "poles": poles}},
            "boundaries": {"default": "absorbing"}, "time": {"end": 5.2},
            "sources": [{"type": "dipole", "at": [0, HEIGHTS[0]],
                         "direction": 1 if across else [1, 0],
                         "wavelet": {"type": "ricker", "frequency": 1}}],
            "receivers": [{"name": f"r{k}", "at": [x, HEIGHTS[1]]}
                          for k, x in enumerate(DISTANCES)],
            "output": {"snapshots": 0, "trace_interval": 0.02}})
        self.assertEqual(summary["warnings"], [])
        self.assertLess(summary["energy"]["balance_error"], 1e-4)

        def coefficient(omega, k):
            permittivity = 1.5 + sum(POLES[kind][1](omega) for kind in kinds)
            above = green.vertical(omega, 1, k)
            below = 1j * np.sqrt(k**2 - omega**2 * permittivity)
            if across:
                return 1j * omega * (above - below) / (above + below)
            return 1j * above**2 / omega * (below - permittivity * above) / (
                below + permittivity * above)

        def direct(omega):
            offsets = np.stack([DISTANCES, [HEIGHTS[1] - HEIGHTS[0]] * 2], 1)
            if across:
                return 1j * omega[:, None] * green.scalar(2, omega[:, None],
                                                          np.hypot(*offsets.T))[0]
            return np.stack([
                green.response("maxwell", [1], omega, x[None], np.array([[1, 0]]))[:, 0]
                for x in offsets], 1)

        time, found = self.traces(*(f"r{k}{'' if across else '.x'}" for k in range(2)))
        exact = green.synthesise(time, lambda omega: green.reflected(2, omega, 1, coefficient,
                                                                     DISTANCES, sum(HEIGHTS)))
        self.assert_near(found - green.synthesise(time, direct), exact, 0.01,
                         f"{' and '.join(kinds)}, {shape}, {polarization}")

    def test_each_pole(self):
        for kind in POLES:
            with self.subTest(kind):
                self.echo([kind], "quad", "out-of-plane")
                self.echo([kind], "triangle", "in-plane")

    def test_all_at_once(self):
        self.echo(list(POLES), "triangle", "out-of-plane")

    def test_a_plasma_oscillates_from_its_initial_field_in_si_units(self):
        """Its frequency varies inside the triangles, and each point oscillates on its own."""
        summary = self.run_case({
            "physics": "maxwell", "units": "si", "polarization": "out-of-plane",
            "precision": "single", "degree": 5, "mesh": box("triangle", 4, upper=[1e-6, 1e-6]),
            "materials": {"default": {"permeability": 1e12, "poles": [
                {"type": "drude", "frequency": "1e15*(1 + 2e5*x)"}]}},
            "initial": {"value": 1}, "exact": "cos(2*pi*1e15*(1 + 2e5*x)*t)",
            "time": {"end": 2e-15, "step": 2e-18}, "output": {"snapshots": 0}})
        self.assertLess(summary["error"]["l2_relative"], 1e-3)


if __name__ == "__main__":
    command.main()
