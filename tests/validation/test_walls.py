"""Walls with an impedance: their echoes, their absorption, and the decay of a room's modes."""

import numpy as np
from scipy.optimize import fsolve

import command
import green
from command import box

CARPET = {0.25: 0.08, 0.5: 0.24, 1: 0.57, 2: 0.69, 4: 0.71}


def admittance(wall, omega):
    """Relative, for fields that go as exp(-iωt)."""
    return wall["conductance"] + 0 * omega + sum(
        1 / (b["resistance"] - 1j * omega * b["inertia"] + 1j * b["stiffness"] / omega)
        for b in wall["branches"])


def random_incidence(relative):
    cosines = (np.arange(4000) + 0.5) / 4000
    return np.mean(2 * cosines * (1 - abs((cosines - relative) / (cosines + relative))**2))


class Walls(command.Test):
    def test_echoes_by_angle_and_frequency(self):
        distances, heights = np.array([0.6, 1.5, 2.6]), (0.6, 0.4)
        for shape, wall in (("quad", {"absorption": CARPET}), ("triangle", {"absorption": CARPET}),
                            ("hex", {"absorption": CARPET}), ("quad", {"absorption": 0.3}),
                            ("triangle", {"value": 7.2})):
            across = [0.1] * (shape == "hex")
            mesh = box(shape, 1, [-2.2, *[-2.6] * len(across), 0], [4.5, *[2.6] * len(across), 3])
            mesh["box"]["cells"] = "auto"
            name = "zmin" if across else "ymin"
            summary = self.run_case({
                "physics": "acoustic", "accuracy": 0.002, "mesh": mesh,
                "materials": {"default": {"velocity": 1, "density": 1.2}},
                "boundaries": {"default": "absorbing", name: {"type": "impedance", **wall}},
                "sources": [{"at": [0, *across, heights[0]], "amplitude": 1 / 1.2,
                             "wavelet": {"type": "ricker", "frequency": 1}}],
                "receivers": [{"name": f"r{k}", "at": [x, *across, heights[1]]}
                              for k, x in enumerate(distances)],
                "time": {"end": 5.2}, "output": {"snapshots": 0, "trace_interval": 0.02}})
            self.assertEqual(summary["warnings"], [])
            self.assertLess(summary["energy"]["balance_error"], 1e-4)
            fitted = summary["walls"][name]

            def coefficient(omega, k):
                relative = 1.2 / 7.2 if "value" in wall else admittance(fitted, omega)
                cosine = green.vertical(omega, 1, k) / omega
                return (cosine - relative) / (cosine + relative)

            time, found = self.traces()
            direct = green.synthesise(time, lambda omega: green.scalar(
                2 + len(across), omega[:, None], np.hypot(distances, 0.2))[0])
            self.assert_near(found - direct, green.synthesise(time, lambda omega: green.reflected(
                2 + len(across), omega, 1, coefficient, distances, 1.0)), 0.01, f"{shape}, {wall}")

    def test_fits_of_usual_materials(self):
        octaves = 125 * 2**np.arange(6)
        for values in ([0.08, 0.24, 0.57, 0.69, 0.71, 0.73], [0.35, 0.25, 0.18, 0.12, 0.07, 0.04],
                       [0.01, 0.01, 0.02, 0.02, 0.02, 0.03], [0.29, 0.1, 0.05, 0.04, 0.07, 0.09],
                       [0.14, 0.35, 0.55, 0.72, 0.7, 0.65], [0.2, 0.55, 0.9, 0.94, 0.9, 0.85],
                       [0.15, 0.7, 0.3, 0.12, 0.1, 0.1]):
            summary = self.estimate({**command.BOX, "boundaries": {"default": {
                "type": "impedance", "absorption": dict(zip(map(str, octaves), values))}}})
            wall = summary["walls"]["default"]
            absorbed = [random_incidence(admittance(wall, 2 * np.pi * f)) for f in octaves]
            print(f"{values}: {len(wall['branches'])} branches, {wall['largest_error']:.4f}")
            np.testing.assert_allclose(absorbed, wall["fitted"], atol=1e-5)
            np.testing.assert_allclose(absorbed, values, atol=0.01)
            self.assertGreaterEqual(min(min(b.values()) for b in wall["branches"]), 0)

    def test_modes_of_a_shoebox_decay_at_their_rates(self):
        """Two walls absorb. A mode's frequency solves one equation along each of their axes."""
        size = [1, 0.8, 0.6]
        for orders in ((1, 0, 0), (0, 1, 0), (2, 1, 1)):
            shape = "*".join(f"cos({n}*pi*{axis}/{length})"
                             for n, axis, length in zip(orders, "xyz", size))
            walls = self.run_case({
                "physics": "acoustic", "degree": 4, "mesh": box("hex", [4, 3, 2], upper=size),
                "materials": {"default": {"velocity": 1}}, "initial": {"rate": shape},
                "boundaries": {"xmax": {"type": "impedance", "absorption": {0.5: 0.1, 1: 0.2}},
                               "ymax": {"type": "impedance", "absorption": 0.15}},
                "receivers": [{"name": "corner", "at": [0, 0, 0]}], "time": {"end": 24},
                "output": {"snapshots": 0, "trace_interval": 0.1}})["walls"]

            def residuals(parts):
                kx, ky = parts[0::2] + 1j * parts[1::2]
                omega = np.sqrt(kx + ky + (orders[2] * np.pi / size[2])**2)
                return np.array([
                    np.sqrt(k) * np.tan(np.sqrt(k) * length) + 1j * omega * admittance(wall, omega)
                    for k, length, wall in zip((kx, ky), size, walls.values())]).view(float)

            root = fsolve(residuals, np.ravel([[(n * np.pi / length)**2, -0.05]
                                               for n, length in zip(orders[:2], size)]))
            exact = np.sqrt(root[0::2].sum() + 1j * root[1::2].sum() +
                            (orders[2] * np.pi / size[2])**2)
            found = min(frequencies(self.traces()[1][20:, 0], 0.1), key=lambda w: abs(w - exact))
            print(f"mode {orders}: decays at {-found.imag:.5f}, and should at {-exact.imag:.5f}")
            self.assertAlmostEqual(found.imag / exact.imag, 1, delta=0.02)


def frequencies(samples, interval, count=16):
    """The complex ω of a sum of exp(-iωt), by the matrix pencil."""
    windows = np.lib.stride_tricks.sliding_window_view(samples, len(samples) // 2)
    basis = np.linalg.svd(windows)[2][:count].T
    return 1j * np.log(np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:]) + 0j) / interval


if __name__ == "__main__":
    command.main()
