"""Water on rock, against closed forms and integrals over wavenumbers."""

import numpy as np

import command
import green
from command import FULL, box

RICKER = {"type": "ricker", "frequency": 1}
WATER = {"density": 1, "vp": 1, "vs": 0}
ROCK = {"density": 2, "vp": 2, "vs": 0.9}


def sea_floor(dimension, omega, distances, heights, q=(np.inf,) * 3):
    """The pressure of a unit explosion in WATER over ROCK; `heights` are its and the receivers'."""
    def speeds(omega):
        return [green.lossy_speed(*pair, omega) for pair in zip((1, 2, 0.9), q)]

    def coefficient(omega, k):
        water, p, s = (green.vertical(omega, speed, k) for speed in speeds(omega))
        slowness = speeds(omega)[2] / omega
        rock = 2 * ((1 - 2 * (k * slowness)**2)**2 / p + 4 * k**2 * s * slowness**4)
        return (rock - 1 / water) / (rock + 1 / water)

    speed = speeds(omega[:, None])[0]
    direct = green.scalar(dimension, omega[:, None] / speed,
                          np.hypot(distances, heights[0] - heights[1]))[0]
    return -omega[:, None]**2 * (direct + green.reflected(dimension, omega, speed, coefficient,
                                                          distances, sum(heights)))


class Fluids(command.Test):
    def over_rock(self, shape, *options, q=None):
        """No echo of the box's sides comes before the end."""
        dimension = 2 if shape in ("quad", "triangle") else 3
        up, across = "xyz"[dimension - 1], [0.13] * (dimension - 2)
        distances = np.array([1.1, 1.7])
        mesh = box(shape, 1, [-3.4, *[-3.5] * (dimension - 2), -3.2],
                   [4.6, *[3.5] * (dimension - 2), 2.4])
        mesh["box"].update(cells="auto", horizons={"water": 0})
        losses = [{"q": q[0]}, {"qp": q[1], "qs": q[2]}] if q else [{}, {}]
        summary = self.run_case({
            "physics": "elastic", "accuracy": 0.007, "mesh": mesh,
            "materials": {"water": {**WATER, **losses[0]}, "default": {**ROCK, **losses[1]}},
            "boundaries": {"default": "absorbing"},
            "sources": [{"type": "moment", "at": [0, *across, 0.5], "wavelet": RICKER,
                         "tensor": [1] * dimension + [0] * (2 * dimension - 3)}],
            "receivers": [{"name": f"r{k}", "at": [x, *across, 0.2]}
                          for k, x in enumerate(distances)],
            "time": {"end": 4.7},
            "output": {"snapshots": 0, "trace_interval": 0.02, "trace_fields": ["pressure"]}},
            *options)
        self.assertEqual((summary["warnings"], summary["fluids"]["unknown"]), ([], "potential"))
        self.assertLess(summary["energy"]["balance_error"], 1e-4)

        def pressure(omega, height=0.2):
            return sea_floor(dimension, omega, distances, (0.5, height), q or (np.inf,) * 3)

        what = f"{shape} {summary['accuracy']['chosen']} {q or ''}"
        time, found = self.traces("r0.pressure", "r1.pressure")
        self.assert_near(found, green.synthesise(time, pressure), 0.01, f"{what}, pressure")
        lifted = green.synthesise(time, lambda omega: (
            pressure(omega, 0.2001) - pressure(omega, 0.1999)) / 2e-4 / omega[:, None]**2)
        self.assert_near(self.traces(f"r0.{up}", f"r1.{up}")[1], lifted, 0.01, f"{what}, u")

    def test_an_explosion_over_rock(self):
        for shape in ("quad", "triangle", "hex")[:None if FULL else 2]:
            with self.subTest(shape):
                self.over_rock(shape)

    def test_a_plane_wave_enters_the_water_on_every_shape(self):
        """The impedances are 4 and 1, so the displacement grows by 8/5."""
        pulse = "exp(-((z + 3)/0.8)^2)"
        for shape in "hex", "tet", "prism", "pyramid":
            mesh = box(shape, [1, 1, 36], [0, 0, -8], [0.3, 0.3, 2.8])
            mesh["box"]["horizons"] = {"water": 0.9}
            self.run_case({
                "physics": "elastic", "mesh": {**mesh, "periodic": ["x", "y"]},
                "materials": {"water": WATER, "default": ROCK}, "time": {"end": 3.2},
                "initial": {"value": [0, 0, pulse], "rate": [0, 0, f"4*(z + 3)/0.64*{pulse}"]},
                "receivers": [{"name": "r", "at": [0.1, 0.13, 1.47]}], "output": {"snapshots": 0}})
            time, found = self.traces("r.z")
            self.assert_near(found[:, 0], 1.6 * np.exp(-((time - 2.52) / 0.4)**2), 0.002, shape)

    def test_lossy_water_on_lossy_rock(self):
        self.over_rock("quad", q=(150, 50, 20))

    def test_the_sea_floor_reference(self):
        reference = np.loadtxt(self.reference("sea-floor/traces.txt"))
        water = "y > -500"
        for shape in ("quad", "triangle")[:None if FULL else 1]:
            summary = self.run_case({
                "physics": "elastic", "accuracy": 0.005,
                "mesh": {"box": {"lower": [-3200, -4500], "upper": [5800, 0], "cells": "auto",
                                 "shape": shape}},
                "materials": {"default": {"density": f"{water} ? 1000 : 2000",
                                          "vp": f"{water} ? 1500 : 2500",
                                          "vs": f"{water} ? 0 : 1000"}},
                "boundaries": {"default": "absorbing", "ymax": "free"},
                "sources": [{"type": "moment", "at": [12, -412], "tensor": [1, 1, 0],
                             "amplitude": 1e9, "wavelet": {"type": "ricker", "frequency": 5}}],
                "receivers": [{"name": name, "from": [512, y], "to": [2512, y], "count": 3}
                              for name, y in (("rock", -500.5), ("floor", -499.5), ("sea", -230))],
                "time": {"end": reference[-1, 0]},
                "output": {"snapshots": 0, "trace_interval": 0.004, "trace_fields": ["pressure"]}})
            self.assertEqual(summary["warnings"], [])
            found = self.traces()[1]
            for name, ours, theirs in (("rock", found[:, :6], reference[:, 1:7]),
                                       ("water", found[:, 6:12], reference[:, 7:13]),
                                       ("pressure", found[:, -3:], reference[:, 13:])):
                self.assert_near(ours, theirs, 0.01, f"sea floor, {shape}, {name}")

    def test_an_explosion_with_the_default_settings(self):
        """The source and the receiver are on vertices, where a cell's own gradient is 10% off."""
        case = {"physics": "elastic", "mesh": box("quad", 30, upper=[2000, 2000]),
                "materials": {"default": {"density": 1000, "vp": 1500, "vs": 0}},
                "boundaries": {"default": "absorbing"}, "time": {"end": 1},
                "sources": [{"type": "moment", "at": [1000, 1000], "tensor": [1, 1, 0],
                             "wavelet": {"type": "ricker", "frequency": 5}}],
                "receivers": [{"name": "r", "at": [1400, 1000]}],
                "output": {"snapshots": 0, "trace_interval": 0.005}}
        short = {"degree": 3, "time": {"end": 1, "safety": 0.3}}
        for change in {}, short, {"accuracy": 0.01, "mesh": box("triangle", 30, upper=[2000] * 2)}:
            self.run_case({**case, **change})
            time, found = self.traces("r.x")
            exact = green.synthesise(5 * time, lambda w: -green.scalar(2, w / 300, 400)[1])
            self.assert_near(found[:, 0], exact / (1000 * 1500**2), 0.01, str(change))

    def test_sources_in_water_alone(self):
        """A force, an explosion and a couple give gradients of the scalar Green's function."""
        source, receiver = np.array([5.03, 4.96]), np.array([6.9, 5.6])

        def potential(omega, *directions, at=receiver):
            if not directions:
                return green.scalar(2, omega, np.linalg.norm(at - source))[0]
            step = 2e-3 * np.array(directions[0])
            return (potential(omega, *directions[1:], at=at + step) -
                    potential(omega, *directions[1:], at=at - step)) / 4e-3

        x, y = np.eye(2)
        for kind, transfer in (
                ({"type": "moment", "tensor": [1, 1, 0]}, lambda w, a: -potential(w, a)),
                ({"direction": [0.6, 0.8]}, lambda w, a: -potential(w, a, [0.6, 0.8]) / w**2),
                ({"type": "moment", "tensor": [0, 0, 1]},
                 lambda w, a: 2 * potential(w, a, x, y) / w**2)):
            summary = self.run_case({
                "physics": "elastic", "degree": 6, "mesh": box("quad", 32, upper=[10, 10]),
                "materials": {"default": WATER}, "time": {"end": 5.5, "safety": 0.5},
                "sources": [{"at": list(source), "wavelet": RICKER, **kind}],
                "receivers": [{"name": "r", "at": list(receiver)}],
                "output": {"snapshots": 0, "trace_interval": 0.02}})
            self.assertEqual(summary["dofs"], 32 * 32 * 49)
            time, found = self.traces()
            exact = green.synthesise(time, lambda w: np.stack([transfer(w, x), transfer(w, y)], 1))
            self.assert_near(found, exact, 0.01, str(kind))


if __name__ == "__main__":
    command.main()
