#!/usr/bin/python3
"""Prints kernels/space/layer_profiles.inc: the widths and dampings of the stretched layer.

A force with one frequency and one wavenumber along the side acts just inside the mesh, which leaves
a problem in one dimension. For each degree and number of cells, this makes the mean square error of
the response least, for a solid and for a scalar field, at all angles and over a Ricker wavelet's
spectrum. The slow wave's speed and its dominant wavelength are 1. A deeper layer takes in longer
waves too. A cell's damping is GGᵀ over its width, in Legendre's basis, so it only takes energy.
"""
from typing import Any

import numpy as np
from scipy.optimize import minimize  # type: ignore

Array = np.ndarray[Any, Any]
DEPTHS = (3, 4, 6, 9)
COSINES = np.array([1, 0.75, 0.52, 0.35, 0.23, 0.15, 0.09])
DECAYS = np.array([0.12, 0.26, 0.45])  # of evanescent waves, over the wavenumber
VP = 1.8


class Field:
    """Its energy is u'·Nu' + 2k u'·Xu + k² u·Tu. A solid's second component is a quarter period
    out of phase along the side, which makes that real."""

    def __init__(self, solid: bool, frequencies: Array, power: Array):
        self.speeds = np.array([VP, 1] if solid else [1])
        self.normal, self.along = np.diag(self.speeds**2), np.diag(self.speeds[::-1]**2)
        self.cross = np.array([[0, VP**2 - 2], [-1, 0]] if solid else [[0]])
        self.penalty = 2.3 if solid else 1.1  # over p(p + 1)
        sines = np.outer(1 / self.speeds, np.sqrt(1 - COSINES**2)).ravel()
        angles = np.tile(-np.gradient(COSINES) * np.minimum(COSINES / 0.2, 1) / COSINES**0.5,
                         1 + solid)
        sines, angles = np.r_[sines, np.hypot(1, DECAYS)], np.r_[angles, 0.25 * np.ones(3)]
        self.weights = np.outer(power / power.sum(), angles / angles.sum()).ravel()
        self.weights *= 0.7 if solid else 0.3
        # A complex frequency keeps resonances from hiding between the samples.
        self.omega = np.repeat(2 * np.pi * frequencies * (1 + 0.01j), len(sines))
        self.k = self.omega * np.tile(sines, len(frequencies))
        self.inner = self.impedance(-1)
        self.exact = np.linalg.inv(self.inner + self.impedance(1))
        self.weights /= (abs(self.exact)**2).sum(axis=(1, 2))

    def impedance(self, way: int) -> Array:
        """Of the half-space that lies this way: force over displacement."""
        k = self.k
        rises = -way * np.sqrt(k**2 - (self.omega / self.speeds[:, None])**2)
        waves = (np.array([[rises[0], k], [-k, -rises[1]]]).transpose(2, 0, 1)
                 if len(self.speeds) > 1 else np.ones((len(k), 1, 1)))
        tractions = self.normal @ waves * rises.T[:, None] + k[:, None, None] * self.cross @ waves
        result: Array = -way * tractions @ np.linalg.inv(waves)
        return result


class Model:
    """Its cell 0 is the mesh's, and has no damping."""

    def __init__(self, degree: int, cells: int):
        self.size, self.cells = degree + 1, cells
        k = np.arange(self.size)
        norms, signs = np.sqrt(2 * k + 1), (-1.0)**k
        self.values = np.stack([signs * norms, norms])
        self.derivative = np.triu(np.outer(norms, norms) - np.outer(signs * norms, signs * norms))
        self.reach = max(1.3 * (self.size * cells / 28)**2.4, 1)
        frequencies = np.geomspace(0.12 / self.reach, 3, 14 + cells)
        ratios = np.geomspace(1, 6 * self.reach, 24)[:, None]
        ricker = (ratios * frequencies)**4 * np.exp(-2 * (ratios * frequencies)**2)
        power = (ricker[0] + (ricker / (1 + (ratios / self.reach)**4)).mean(axis=0) * 1)**0.6
        self.fields = [Field(solid, frequencies, power) for solid in (False, True)]

    def operator(self, field: Field, widths: Array) -> Array:
        """[power of k], on unknowns by cell, mode and component."""
        count, unit = len(widths), np.eye(self.size)
        slopes = np.kron(np.diag(1 / widths), self.derivative)
        jumps = np.zeros((count - 1, count, self.size), widths.dtype)
        faces = np.arange(count - 1)
        jumps[faces, faces] = self.values[1] / widths[:-1, None]**0.5
        jumps[faces, faces + 1] = -self.values[0] / widths[1:, None]**0.5
        means = (jumps * np.where(faces[:, None] == np.arange(count), 0.5, -0.5)[..., None])
        jumps, means = jumps.reshape(count - 1, -1), means.reshape(count - 1, -1)
        penalties = field.penalty * self.size * (self.size - 1) / 4 * (
            1 / widths[:-1] + 1 / widths[1:])
        flux = jumps.T @ means
        cross = np.kron(slopes.T - flux, field.cross)
        return np.stack([
            np.kron(slopes.T @ slopes - flux @ slopes - (flux @ slopes).T +
                    jumps.T * penalties @ jumps, field.normal),
            cross + cross.T, np.kron(np.kron(np.eye(count), unit), field.along)])

    def respond(self, field: Field, widths: Array, dampings: Array) -> tuple[Array, Array]:
        """[sample, unknown, force], and the displacement where the force acts."""
        count, m = self.cells + 1, len(field.speeds)
        blocks = self.operator(field, widths).reshape(3, count, self.size * m, count, -1)
        entry = np.kron(self.values[0, :, None], np.eye(m)) / widths[0]**0.5
        k, omega = field.k[:, None, None], field.omega[:, None, None]
        links, coupling = [np.zeros(0)] * count, np.zeros(0)
        for j in reversed(range(count)):
            own = (
                blocks[0, j, :, j] + k * (blocks[1, j, :, j] + k * blocks[2, j, :, j]) - omega *
                (omega * np.eye(self.size * m) + 1j * np.kron(dampings[j], np.diag(field.speeds))))
            if j + 1 < count:
                own -= coupling.transpose(0, 2, 1) @ links[j + 1]
            coupling = blocks[0, j, :, j - 1] + k * blocks[1, j, :, j - 1]
            links[j] = (np.linalg.solve(own, coupling) if j else
                        np.linalg.solve(own + entry @ field.inner @ entry.T, entry[None]))
        for j in range(1, count):
            links[j] = -links[j] @ links[j - 1]
        return np.concatenate(links, 1), entry.T @ links[0]

    def split(self, unknowns: Array) -> tuple[Array, Array]:
        factors = np.tril(unknowns[self.cells:].reshape(self.cells, self.size, self.size))
        return np.r_[self.size / 24, np.exp(unknowns[:self.cells])], np.r_[0 * factors[:1], factors]

    def cost(self, unknowns: Array) -> tuple[float, Array]:
        """The logarithm of the mean square error, and its gradient."""
        widths, factors = self.split(unknowns)
        dampings = factors @ factors.transpose(0, 2, 1) / widths[:, None, None]
        square, by_damping, by_width = 0.0, 0 * dampings, 0 * widths
        for field in self.fields:
            u, response = self.respond(field, widths, dampings)
            error = (response - field.exact) * field.weights[:, None, None]**0.5
            square += float(np.sum(abs(error)**2))
            pulled = -2 * u @ (error.conj() * field.weights[:, None, None]**0.5)
            left, right = (a.transpose(1, 2, 0) for a in (pulled, u))
            parts = [((left * factor).reshape(len(left), -1) @ right.reshape(len(left), -1).T).real
                     for factor in (1, field.k, -1j * field.omega)]
            by_damping += np.einsum("jacjbc,c->jab", parts[2].reshape(
                2 * (len(widths), self.size, len(field.speeds))), field.speeds)
            for j, step in enumerate(1e-20j * np.eye(len(widths))[1:], 1):
                by_width[j] += 1e20 * np.sum(
                    self.operator(field, widths * (1 + step))[:2].imag * parts[:2])
        by_width -= np.sum(by_damping * dampings, axis=(1, 2))
        by_damping += by_damping.transpose(0, 2, 1)
        by_factor = np.tril(by_damping @ factors / widths[:, None, None])
        return np.log(square), np.r_[by_width[1:], by_factor[1:].ravel()] / square

    def optimise(self) -> tuple[Array, Array, float]:
        depth = np.arange(1, self.cells + 1)[:, None] / self.cells
        modes = np.linspace(0, 1, self.size)
        rates = 4 * (self.size - 1) * depth**0.2 * modes**3 + 0.4 * depth**5 + 1e-4
        dampings = rates[:, None] * np.eye(self.size)
        dampings[-1] += np.outer(self.values[1], self.values[1])
        widths = np.log(self.size / 10) + np.linspace(0, np.log(8 * self.reach), self.cells)
        start = np.r_[widths, np.linalg.cholesky(dampings).ravel()]
        # The first cell must not limit the step, and the others are no thinner.
        bounds = [(np.log(self.size / 14), None)] * self.cells + [(None, None)] * dampings.size
        found = minimize(self.cost, start, jac=True, method="L-BFGS-B", bounds=bounds,
                         options={"maxiter": 400, "maxcor": 40})
        best_widths, factors = self.split(found.x)
        return best_widths[1:], factors[1:], float(np.exp(found.fun / 2))


if __name__ == "__main__":
    print("/* Written by tools/layer_profiles.py. By degree and depth, for each cell: its width, "
          "and then\n * the lower triangle of G by rows. */")
    for p in range(1, 9):
        for n in DEPTHS:
            all_widths, all_factors, mean = Model(p, n).optimise()
            print(f"/* Degree {p}, {n} cells: off by {mean:.2%}. */", flush=True)
            for width, factor in zip(all_widths, all_factors):
                numbers = [f"{width:.4g}", *(f"{x:.4f}" for x in factor[np.tril_indices(p + 1)])]
                for first in range(0, len(numbers), 11):
                    print(",".join(numbers[first:first + 11]) + ",")
