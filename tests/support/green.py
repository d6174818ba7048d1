"""Traces of point sources in a uniform medium, from Green's functions in frequency. Images make the
medium periodic, or close it with walls."""

import functools
import itertools

import numpy as np
from scipy.special import hankel1, j0


def ricker(time, frequency=1.0):
    a = (np.pi * (frequency * time - 1.5)) ** 2
    return (1 - 2 * a) * np.exp(-a)


def synthesise(time, transfer):
    """[time, ...] for a Ricker wavelet of frequency 1, at even times from 0. `transfer` gives
    [frequency, ...] for fields that go as exp(-iωt)."""
    count, interval = 2 * len(time), time[1]
    growth = np.exp(10 * np.arange(count) / count)  # a complex frequency hides what wraps around
    spectrum = np.fft.rfft(ricker(np.arange(count) * interval) / growth).conj()
    omega = (2 * np.pi * np.arange(len(spectrum)) + 10j) / (count * interval)
    band = omega.real < 2 * np.pi * 4.6
    values = spectrum[band] * transfer(omega[band]).T
    return (np.fft.irfft(values.conj(), count) * growth).T[:len(time)]


def lossy_speed(speed, q, omega, reference=1.0):
    """The complex speed of Kjartansson's constant Q, whose phase speed is given at `reference`."""
    power = np.arctan(1 / q) / np.pi
    return speed * np.cos(np.pi * power / 2) * (-0.5j * omega / (np.pi * reference))**power


def vertical(omega, speed, k):
    """The wavenumber across a plane, for k along it, on the branch that decays."""
    return 1j * np.sqrt(k**2 - (omega / speed)**2)


def reflected(dimension, omega, speed, coefficient, distances, height):
    """[frequency, distance]: the echo of `scalar` from a plane that reflects coefficient(ω, k).
    `height` is the source's and the receivers' together."""
    spacing = 0.02
    k, omega = (np.arange((60 + 20 / height) // spacing) + 0.5) * spacing, omega[:, None]
    across = vertical(omega, speed, k)
    waves = coefficient(omega, k) * 0.5j * np.exp(1j * across * height) / across * spacing / np.pi
    spread = np.outer(k, distances)
    if dimension == 2:
        return waves @ np.cos(spread)
    return waves * (k - (k < spacing) * spacing / 24) @ j0(spread) / 2


def scalar(dimension, k, r):
    """The solution of (-Δ - k²) g = δ, and its first two derivatives in r."""
    if dimension == 2:
        g, slope = 0.25j * hankel1(0, k * r), -0.25j * k * hankel1(1, k * r)
    else:
        g = np.exp(1j * k * r) * (0.5j / k if dimension == 1 else 1 / (4 * np.pi * r))
        slope = g * (1j * k - (dimension - 1) / (2 * r))
    return g, slope, -k * k * g - (dimension - 1) * slope / r


def response(physics, speeds, omega, offsets, directions):
    """[frequency, component], summed over sources at these offsets. The density is 1."""
    r = np.linalg.norm(offsets, axis=1)
    dimension, n = offsets.shape[1], offsets / r[:, None]
    along = n * (n * directions).sum(axis=1)[:, None]

    def parts(speed):
        g, slope, bend = scalar(dimension, omega[:, None] / speed, r)
        return g @ directions, physics != "acoustic" and (
            bend @ along + slope / r @ (directions - along)) / omega[:, None] ** 2

    plain, curved = parts(speeds[-1])
    if physics == "acoustic":
        return plain
    if physics == "maxwell":
        return 1j * omega[:, None] * (plain + speeds[0] ** 2 * curved) / speeds[0] ** 2
    return plain / speeds[1] ** 2 + curved - parts(speeds[0])[1]


def images(source, direction, size, reach, walls):
    """Their places and directions. `walls` turns a direction for a mirror along an axis; without it
    the box, which starts at the origin, is periodic."""
    period = np.array(size) * (2 if walls else 1)
    shifts = np.array(list(itertools.product(*(
        np.arange(-(reach // p) - 1, reach // p + 2) * p for p in period))))
    places, directions = [], []
    for mirrors in itertools.product((False, True)[:2 if walls else 1], repeat=len(size)):
        turned = np.array(direction, float)
        for axis in np.flatnonzero(mirrors):
            turned = walls(turned, axis)
        places.append(shifts + np.where(mirrors, -np.array(source), source))
        directions.append(np.tile(turned, (len(shifts), 1)))
    return np.concatenate(places), np.concatenate(directions)


def traces(physics, speeds, source, direction, receivers, time, size=None, walls=None, moment=None,
           q=None):
    """[time, receiver, component] for a Ricker wavelet of frequency 1, at even times from 0.
    `speeds` is the one, or those of P and S. A `moment` is a vector to differentiate the source
    along. `q` goes with the speeds."""
    if moment is not None:
        step = 1e-4 * np.array(moment)
        return sum(sign * traces(physics, speeds, source + sign * step, direction, receivers, time,
                                 size, walls) for sign in (1, -1)) / 2e-4
    reach = 1.1 * speeds[0] * time[-1] if q else speeds[0] * time[-1]
    places, directions = (images(source, direction, size, reach, walls) if size is not None else
                          (np.array([source]), np.array([direction], float)))

    def at(receiver, omega):
        offsets = receiver - places
        near = np.linalg.norm(offsets, axis=1) < reach
        lossy = [lossy_speed(*pair, omega[:, None]) for pair in zip(speeds, q)] if q else speeds
        return response(physics, lossy, omega, offsets[near], directions[near])

    return np.stack([synthesise(time, functools.partial(at, x)) for x in receivers], 1)
