"""Derived fields at receivers, in snapshots and by frequency, against closed forms."""

import json

import h5py
import numpy as np

import command
import green
from command import box, settings

VOIGT = {1: [(0, 0)], 2: [(0, 0), (1, 1), (0, 1)],
         3: [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]}
PARAVIEW = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)]
DENSITY, VP, VS = 2.0, 1.5, 0.8
MU, LAMBDA = DENSITY * VS**2, DENSITY * (VP**2 - 2 * VS**2)
POINTS = np.array([[0.31, 0.17, 0.62], [0.5, 0.5, 0.5], [0.77, 0.9, 0.21], [0.13, 0.66, 0.4]])


class Standing:
    """u = polarization·cos(k·x)·cos(ωt) in a periodic box, and all that follows from it."""

    def __init__(self, physics, dimension):
        self.physics, self.dimension = physics, dimension
        self.k = 2 * np.pi * np.array([1, dimension > 1, -(dimension > 2)], float)
        across = np.array([1.0, -1, 0]) if dimension > 1 else np.array([1.0, 0, 0])
        self.along = {"acoustic": None, "maxwell": across, "across": np.array([0, 0, 1.0]),
                      "p": self.k / 6, "s": across}[physics]
        self.omega = np.linalg.norm(self.k) * {"p": VP, "s": VS}.get(physics, VP)

    def case(self, shape, cells, degree):
        d = self.dimension
        wave = "cos(" + "+".join(f"({k})*{x}" for k, x in zip(self.k[:d], "xyz")) + ")"
        scalar = self.physics in ("acoustic", "across")
        light = {"physics": "maxwell", "materials": {"default": {
            "permeability": DENSITY, "permittivity": 1 / (DENSITY * VP**2)}}}
        own = {"acoustic": {"physics": "acoustic", "materials": {"default": {
            "velocity": VP, "density": DENSITY}}}, "maxwell": light,
               "across": {**light, "polarization": "out-of-plane"}}.get(self.physics, {
                   "physics": "elastic",
                   "materials": {"default": {"density": DENSITY, "vp": VP, "vs": VS}}})
        names = list(self.exact(POINTS, np.zeros(1)))
        return {**own, "mesh": {**box(shape, cells), "periodic": list("xyz"[:d])}, "degree": degree,
                "initial": {"value": wave if scalar else [f"({a})*{wave}" for a in self.along[:d]]},
                "receivers": [{"name": f"r{k}", "at": list(at[:d])} for k, at in enumerate(POINTS)],
                "time": {"end": 0.4, "scheme": "lax-wendroff"},
                "output": {"snapshots": 1, "trace_fields": names, "snapshot_fields": names}}

    def exact(self, points, time):
        """By name, [time, point, ...]."""
        phase = points[:, :self.dimension] @ self.k[:self.dimension]
        cos, sin = (f(self.omega * time)[:, None] for f in (np.cos, np.sin))
        slope = -np.sin(phase)
        if self.physics == "acoustic":
            return {"pressure": (cos * np.cos(phase))[..., None],
                    "velocity": -(sin * slope)[..., None] * self.k / (DENSITY * self.omega),
                    "acceleration": -(cos * slope)[..., None] * self.k / DENSITY}
        if self.physics in ("maxwell", "across"):
            return {"h": -(sin * slope)[..., None] * np.cross(self.k, self.along) /
                    (DENSITY * self.omega)}
        strain = (cos * slope)[..., None, None] * (np.outer(self.k, self.along) +
                                                   np.outer(self.along, self.k)) / 2
        stress = 2 * MU * strain + LAMBDA * np.einsum("...ii", strain)[..., None, None] * np.eye(3)
        fields = {"velocity": -self.omega * (sin * np.cos(phase))[..., None] * self.along,
                  "acceleration": -self.omega**2 * (cos * np.cos(phase))[..., None] * self.along,
                  "strain": strain, "stress": stress}
        if self.physics == "p":
            fields["pressure"] = -np.einsum("...ii", stress)[..., None] / 3
        return fields

    def components(self, name, values, pairs):
        if values.ndim == 4:
            return np.stack([values[..., i, j] for i, j in pairs], -1)
        if name == "h" and self.dimension == 2:
            return values[..., 2:] if self.physics == "maxwell" else values[..., :2]
        return values[..., :2 if name == "h" and self.dimension == 1 else self.dimension]


def misfit(found, exact):
    return np.linalg.norm(found - exact) / np.linalg.norm(exact)


class Converges(command.Test):
    def misfits(self, wave, shape, cells, degree, *options):
        self.run_case(wave.case(shape, cells, degree), *options)
        found = {}
        with h5py.File(self.folder / "out/receivers.h5") as traces, \
                h5py.File(self.folder / "out/snapshots/u_000000.hdf") as snapshot:
            drawn = wave.exact(snapshot["VTKHDF/Points"][:], np.array([snapshot.attrs["time"]]))
            for name, values in wave.exact(POINTS, traces["time"][:]).items():
                exact = wave.components(name, values, VOIGT[wave.dimension])
                found["trace of " + name] = misfit(traces[name][:].reshape(exact.shape), exact)
                exact = wave.components(name, drawn[name], PARAVIEW)[0]
                array = snapshot["VTKHDF/PointData"][name][:].reshape(len(exact), -1)
                found["snapshot of " + name] = misfit(array[:, :exact.shape[1]], exact)
        return found

    def check(self, physics, shape, cells, degree, most):
        """A gradient is of the degree's order, and a solid's acceleration of one less. At a few
        points the order scatters more than over a snapshot."""
        wave = Standing(physics, len(box(shape, 1)["box"]["cells"]))
        coarse, fine = (self.misfits(wave, shape, n, degree) for n in cells)
        for name, error in fine.items():
            order = np.log(coarse[name] / error) / np.log(cells[1] / cells[0])
            print(f"{physics} {shape} {name}: {error:.2e} at order {order:.1f}")
            rough = physics in "ps" and "acceleration" in name
            self.assertGreater(order, degree - rough - (1.5 if "trace" in name else 0.7),
                               f"{physics} {shape} {name}")
            self.assertLess(error, most, f"{physics} {shape} {name}")

    def test_in_a_line_and_a_plane(self):
        for physics, shape in (("acoustic", "line"), ("across", "line"), ("acoustic", "quad"),
                               ("acoustic", "triangle"), ("across", "quad"),
                               ("maxwell", "triangle"), ("p", "quad"), ("s", "quad"),
                               ("p", "triangle")):
            self.check(physics, shape, (8, 24), 3, 0.02)

    def test_in_space(self):
        for physics, shape in (("acoustic", "prism"), ("acoustic", "pyramid"), ("maxwell", "tet"),
                               ("p", "hex")):
            self.check(physics, shape, (4, 8), 4, 0.01)

    def test_other_settings_agree(self):
        for physics in "acoustic", "p":
            for options in (settings(time__scheme="leapfrog", time__safety=0.5),
                            settings(precision="single"),
                            settings(mesh__refine=["x < 0.3"], time__local=True)):
                found = self.misfits(Standing(physics, 2), "quad", 8, 5, *options)
                print(physics, options[1], f"{max(found.values()):.2e}")
                self.assertLess(max(found.values()), 0.01, (physics, options, found))


class PointSource(command.Test):
    """A source in an unbounded medium, with the settings that `accuracy` chooses."""
    SOURCE, AT = np.array([0.03, -0.02]), np.array([[1.3, 0.4], [-0.6, 1.5], [1.0, -1.0]])

    def case_of(self, physics, material, fields, **output):
        direction = [1] if physics == "acoustic" else [0.6, 0.8]
        return {"physics": physics, "accuracy": 0.003, "materials": {"default": material},
                "mesh": {"box": {"lower": [-2, -2], "upper": [2, 2], "cells": "auto"}},
                "boundaries": {"default": "open"}, "time": {"end": 6},
                "sources": [{"at": list(self.SOURCE), "direction": direction,
                             "wavelet": {"type": "ricker", "frequency": 1}}],
                "receivers": [{"name": f"r{k}", "at": list(at)} for k, at in enumerate(self.AT)],
                "output": {"snapshots": 0, "trace_interval": 0.02, "trace_fields": fields,
                           **output}}

    def response(self, physics, speeds, omega, at):
        """[frequency, component], and its gradient as [frequency, axis, component]."""
        direction = np.array([[1.0]] if physics == "acoustic" else [[0.6, 0.8]])

        def field(x):
            return green.response(physics, speeds, omega, (x - self.SOURCE)[None], direction)

        return field(at), np.stack([field(at + h) - field(at - h) for h in 1e-5 * np.eye(2)],
                                   1) / 2e-5

    def derived(self, physics, speeds, omega, at, q=None):
        """By name, [frequency, component], for exp(-iωt)."""
        lossy = [green.lossy_speed(c, own, omega[:, None]) for c, own in zip(speeds, q)] if q \
            else speeds
        u, slope = self.response(physics, lossy, omega, at)
        rate = -1j * omega[:, None]
        if physics == "acoustic":
            return {"u": u, "velocity": -slope[..., 0] / rate, "acceleration": -slope[..., 0]}
        if physics == "maxwell":
            return {"u": u, "h": (slope[:, 1, :1] - slope[:, 0, 1:]) / rate}
        strain = np.stack([slope[:, 0, 0], slope[:, 1, 1], (slope[:, 0, 1] + slope[:, 1, 0]) / 2],
                          1)
        mu, swell = lossy[1]**2, strain[:, :1] + strain[:, 1:2]
        return {"u": u, "velocity": rate * u, "acceleration": rate**2 * u, "strain": strain,
                "stress": 2 * mu * strain + (lossy[0]**2 - 2 * mu) * swell * [1, 1, 0],
                "pressure": -(lossy[0]**2 - 4 / 3 * mu) * swell}

    def check_traces(self, physics, speeds, material, *options, q=None):
        names = [name for name in self.derived(physics, speeds, np.ones(1), self.AT[0])
                 if name != "u"]
        self.run_case(self.case_of(physics, material, names), *options)
        with h5py.File(self.folder / "out/receivers.h5") as file:
            for name in names:
                exact = np.stack([green.synthesise(file["time"][:], lambda w: self.derived(
                    physics, speeds, w, at, q)[name]) for at in self.AT], 1)
                self.assert_near(file[name][:].reshape(exact.shape), exact, 0.015 if q else 0.01,
                                 f"{physics} {name} {q or ''}")

    def test_traces(self):
        self.check_traces("acoustic", [1], {"velocity": 1})
        self.check_traces("maxwell", [1], {})
        self.check_traces("elastic", [1.8, 1], {"density": 1, "vp": 1.8, "vs": 1})

    def test_stress_relaxes(self):
        self.check_traces("elastic", [1.8, 1],
                          {"density": 1, "vp": 1.8, "vs": 1, "qp": 30, "qs": 15},
                          *settings(attenuation={"mechanisms": 5}), q=[30, 15])

    def test_in_a_fluid(self):
        """A force in water, whose displacement is that of a solid without shear."""
        names = ["pressure", "velocity", "acceleration", "strain", "stress"]
        self.run_case(self.case_of("elastic", {"density": 1, "vp": 1, "vs": 0}, names))

        def exact(omega, at):
            offsets, direction = (at - self.SOURCE)[None], np.array([[0.6, 0.8]])

            def field(x):
                return (green.response("maxwell", [1], omega, x,
                                       direction) / (-1j * omega[:, None]) +
                        green.response("acoustic", [1], omega, x, direction))

            u, rate = field(offsets), -1j * omega[:, None]
            slope = np.stack([field(offsets + h) - field(offsets - h) for h in 1e-5 * np.eye(2)],
                             1) / 2e-5
            swell = slope[:, 0, :1] + slope[:, 1, 1:]
            return {"pressure": -swell, "velocity": rate * u, "acceleration": rate**2 * u,
                    "strain": slope.reshape(-1, 4)[:, [0, 3, 1]], "stress": swell * [1, 1, 0]}

        with h5py.File(self.folder / "out/receivers.h5") as file:
            for name in names:
                wanted = np.stack([green.synthesise(file["time"][:], lambda w: exact(w, at)[name])
                                   for at in self.AT], 1)
                # The strain is a second derivative of the potential.
                self.assert_near(file[name][:].reshape(wanted.shape), wanted,
                                 0.03 if name == "strain" else 0.01, f"water {name}")

    def check_frequencies(self, physics, speeds, material, name, *options):
        frequencies = [0.6, 1.0, 1.5]
        summary = self.run_case(
            self.case_of(physics, material, [], frequencies=frequencies, snapshot_fields=[name]),
            *settings(time__end=9, mesh__box__cells=12, degree=6, accuracy=None), *options)
        series = json.loads((self.folder / "out/frequencies.hdf.series").read_text())["files"]
        self.assertEqual([entry["time"] for entry in series], frequencies)
        for f, entry in zip(frequencies, summary["frequencies"]):
            wavelet = 2 * f**2 / np.sqrt(np.pi) * np.exp(-f**2 - 3j * np.pi * f)
            self.assertLess(abs(complex(*entry["wavelet"]) / wavelet - 1), 1e-6)
            with h5py.File(self.folder / "out" / entry["file"]) as file:
                points, data = file["VTKHDF/Points"][:, :2], file["VTKHDF/PointData"]
                # On an open side itself, a cell's gradient feels the layer's coarse first cell.
                far = np.flatnonzero((np.linalg.norm(points, axis=1) > 1.5) &
                                     (abs(points).max(axis=1) < 1.999))[::67]
                fields = [self.derived(physics, speeds, np.array([2 * np.pi * f]), at)
                          for at in points[far]]
                for own in "u", name:
                    exact = wavelet * np.concatenate([field[own] for field in fields]).conj()
                    found = (data[own + "_real"][:] + 1j * data[own + "_imag"][:]).reshape(
                        len(points), -1)[far]
                    found = found[:, [0, 1, 3]] if own == "stress" else found[:, :exact.shape[1]]
                    self.assert_near(found, exact, 0.01 if own == "u" else 0.02,
                                     f"{physics} {own} at {f}")

    def test_frequencies(self):
        self.check_frequencies("acoustic", [1], {"velocity": 1}, "velocity",
                               *settings(time__safety=0.5))
        self.check_frequencies("acoustic", [1], {"velocity": 1}, "velocity",
                               *settings(time__remove_dispersion=True, time__scheme="leapfrog"))
        self.check_frequencies("maxwell", [1], {}, "h")
        self.check_frequencies("elastic", [1.8, 1], {"density": 1, "vp": 1.8, "vs": 1}, "stress")


if __name__ == "__main__":
    command.main()
