"""Sign and amplitude of sources and interfaces against closed forms, and reciprocity."""

import math

import numpy as np

import command
from command import FULL, box

DELAY = 0.95
GAUSSIAN = {"type": "gaussian", "frequency": 1, "delay": DELAY}
AMPLITUDE = 3
OFFSET = np.array([0.5, 0.7, 0.9])  # of the receiver from the source
R = np.linalg.norm(OFFSET)
N = OFFSET / R


def pulse(time, derivative=0):
    a = math.pi * (time - DELAY)
    return np.exp(-a * a) * (1, -2 * math.pi * a)[derivative]


def integral(function, start, end):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    half = (end - start) / 2
    return half * sum(w * function(start + half * (1 + x)) for x, w in zip(nodes, weights))


def stokes(offset, time, density, vp, vs):
    """[time, i, j]: the displacement along i from a force along j."""
    r = np.linalg.norm(offset)
    along = np.outer(offset, offset) / r**2
    near = integral(lambda lag: lag * pulse(time - lag), r / vp, r / vs)
    terms = ((near / r**3, 3 * along - np.eye(3)), (pulse(time - r / vp) / (vp**2 * r), along),
             (pulse(time - r / vs) / (vs**2 * r), np.eye(3) - along))
    return sum(np.multiply.outer(*term) for term in terms) / (4 * math.pi * density)


class ClosedForms(command.Test):
    def traces(self, case, name="r"):
        self.run_case({"output": {"snapshots": 0}, **case})
        table = self.table("receivers.csv")
        return np.array(table["t"]), np.array(
            [column for key, column in table.items() if key.split(".")[0] == name]).T

    def assert_free_space(self, what, physics, material, source, expected, mesh, fastest=1):
        """The box is just large enough that its echoes come after the direct waves."""
        shape, width, degree = mesh
        end = R + 2 * DELAY
        reach = math.ceil((fastest * (end - 0.25) / 2 - 0.05) / width)
        shift = np.round(OFFSET / 2 / width) * width
        time, values = self.traces({
            "physics": physics, "materials": {"default": material}, "degree": degree,
            "mesh": box(shape, 2 * reach, list(shift - reach * width), list(shift + reach * width)),
            "boundaries": {"default": "absorbing"},
            "sources": [{"amplitude": AMPLITUDE, "wavelet": GAUSSIAN, **source}],
            "receivers": [{"name": "r", "at": list(source["at"] + OFFSET)}],
            "time": {"end": end}})
        self.assert_close(what, values, AMPLITUDE * expected(time))

    def assert_close(self, what, values, expected):
        misfit = abs(values - expected.reshape(values.shape)).max() / abs(expected).max()
        print(f"{what}: misfit {100 * misfit:.2f}% of the peak")
        with self.subTest(what):
            self.assertLess(misfit, 0.01)

    def test_acoustic_green_function(self):
        for place, at in (("vertex", [0, 0, 0]), ("face", [0, 0.1, 0.15]), ("cell", [0.1] * 3)):
            self.assert_free_space(
                f"acoustic point source in a {place}", "acoustic", {"velocity": 1, "density": 2},
                {"type": "point", "at": at}, lambda t: 2 * pulse(t - R) / (4 * math.pi * R),
                ("hex", 0.4, 4))

    def test_stokes_force_and_double_couple(self):
        material = {"density": 2, "vp": 1.6, "vs": 1}
        force = np.array([0.6, 0, -0.8])
        moment = np.array([[0, 1, 0.5], [1, 0, 0], [0.5, 0, 0]])

        def couple(time):
            slopes = [stokes(OFFSET + step, time, **material) -
                      stokes(OFFSET - step, time, **material) for step in 1e-5 * np.eye(3)]
            return -np.einsum("ktij,jk->ti", np.array(slopes) / 2e-5, moment)

        self.assert_free_space(
            "force", "elastic", material, {"at": [0, 0, 0], "direction": list(force)},
            lambda time: stokes(OFFSET, time, **material) @ force, ("hex", 0.5, 4), fastest=1.6)
        for place, at in (("cell", [0.15, 0.17, 0.2]), ("vertex", [0, 0, 0]))[:2 if FULL else 1]:
            self.assert_free_space(
                f"double couple in a {place}", "elastic", material,
                {"type": "moment", "at": at, "tensor": [0, 0, 0, 0, 0.5, 1]}, couple,
                ("hex", 0.3 if FULL else 0.42, 4), fastest=1.6)

    def test_hertzian_dipole(self):
        along = np.array([0, 0.6, -0.8])

        def field(time):
            charge = integral(pulse, 0, np.maximum(time - R, 0))
            return (np.outer(charge / R**3 + pulse(time - R) / R**2, 3 * N * (N @ along) - along) +
                    np.outer(pulse(time - R, 1) / R, N * (N @ along) - along)) / (4 * math.pi * 2)

        self.assert_free_space(
            "dipole", "maxwell", {"permittivity": 2, "permeability": 0.5},
            {"type": "dipole", "at": [0.1, 0.05, 0.02], "direction": list(along)}, field,
            ("tet", 0.3, 4))

    def test_reflection_and_transmission(self):
        """A pulse goes from speed 1 to speed 2. Each physics has its own ratio of impedances."""
        media = {"acoustic": ({"velocity": "if(x < 0, 1, 2)", "density": "if(x < 0, 1, 3)"}, 1 / 6),
                 "elastic": ({"vs": "if(x < 0, 1, 2)", "vp": 3, "density": "if(x < 0, 1, 3)"}, 6),
                 "maxwell": ({"permittivity": "if(x < 0, 1, 0.25)"}, 1 / 2)}
        for physics, (material, ratio) in media.items():
            a = f"(pi*(-x - 2 - {DELAY}))"
            before = [] if physics == "acoustic" else [0]
            case = {"physics": physics, "materials": {"default": material}, "degree": 4,
                    "mesh": {**box("triangle", [32, 1], [-4, 0], [4, 0.25]), "periodic": ["y"]},
                    "boundaries": {"default": "absorbing"},
                    "initial": {"value": [*before, f"exp(-{a}^2)"],
                                "rate": [*before, f"-2*pi*{a}*exp(-{a}^2)"]},
                    "receivers": [{"name": "r", "at": [-1.5, 0.1]}, {"name": "s", "at": [1, 0.1]}],
                    "time": {"end": 5.5}}
            reflection = (1 - ratio) / (1 + ratio)
            time, values = self.traces(case)
            self.assert_close(f"{physics} reflection", values[:, -1] - pulse(time - 0.5),
                              reflection * pulse(time - 3.5))
            self.assert_close(f"{physics} transmission", self.traces(case, "s")[1][:, -1],
                              (1 + reflection) * pulse(time - 2.5))

    def test_reciprocity(self):
        """Between a vertex, a face, the surface and a cell's inside, in a lossy, varying medium."""
        points = ([0.5, 0.5], [0.25, 0.6], [0.8, 1], [0.7, 0.13])
        media = {"acoustic": {"velocity": "1 + x*y", "density": "2 - x", "damping": "x"},
                 "elastic": {"vp": "2 + x", "vs": "1 + y/3", "density": "2 - x", "damping": 0.3},
                 "maxwell": {"permittivity": "1 + x*y", "conductivity": 0.3}}
        for physics, material in media.items():
            directions = [[1]] * 4 if physics == "acoustic" else [[1, 0], [0, 1], [1, 2], [-2, 1]]
            responses = []
            for at, direction in zip(points, directions):
                self.run_case({
                    "physics": physics, "materials": {"default": material}, "degree": 3,
                    "mesh": {**box("triangle", 4), "refine": ["x < 0.25"]},
                    "boundaries": {"default": "absorbing", "ymax": "neumann", "ymin": "dirichlet"},
                    "sources": [{"at": at, "direction": direction, "wavelet": GAUSSIAN}],
                    "receivers": [{"name": f"r{i}", "at": x} for i, x in enumerate(points)],
                    "time": {"end": 2}})
                columns = np.array(list(self.table("receivers.csv").values())[1:])
                responses.append(np.einsum("ra,rat->rt", directions,
                                           columns.reshape(4, len(direction), -1)))
            responses = np.array(responses)
            worst = abs(responses - responses.transpose(1, 0, 2)).max() / abs(responses[0, 1]).max()
            print(f"{physics} reciprocity: {worst:.1e}")
            self.assertLess(worst, 1e-11)


if __name__ == "__main__":
    command.main()
