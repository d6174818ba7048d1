"""A room's impulse response and measures, against closed forms and SciPy's filters."""

import command
import numpy as np
from command import box, settings
from scipy import signal
from scipy.io import wavfile

SPEED, DENSITY, LENGTH, SOURCE, MIC = 343, 1.2, 2.3, 0.47, 1.61


def duct(reflection, end):
    impedance = DENSITY * SPEED * (1 + reflection) / (1 - reflection)
    return {"physics": "acoustic", "accuracy": 0.001, "time": {"end": end},
            "mesh": {"box": {"lower": [0], "upper": [LENGTH], "cells": "auto"}},
            "materials": {"default": {"velocity": SPEED, "density": DENSITY}},
            "boundaries": {"default": {"type": "impedance", "value": impedance}},
            "sources": [{"at": [SOURCE], "amplitude": 3,
                         "wavelet": {"type": "ricker", "frequency": 400}}],
            "receivers": [{"name": "mic", "at": [MIC]}],
            "output": {"snapshots": 0, "trace_formats": ["wav"]}}


def transfer(frequency, reflection):
    """Of the duct, for exp(iωt): the direct wave, and the series of its echoes."""
    k = 2 * np.pi * frequency / SPEED

    def echo(distance):
        return reflection * np.exp(-2j * k * distance)

    return (DENSITY / (2j * k) * np.exp(-1j * k * (MIC - SOURCE)) * (1 + echo(SOURCE)) *
            (1 + echo(LENGTH - MIC)) / (1 - reflection * echo(LENGTH)))


class Room(command.Test):
    def test_a_duct(self):
        reflection, rate = 0.9, 16000
        room = self.run_case(duct(reflection, 0.6))["room"]
        table = self.table("impulse.csv")
        time, impulse = np.array(table["t"]), np.array(table["mic"])
        heard = np.linspace(150, 800, 300)
        sums = np.exp(-2j * np.pi * np.outer(heard, time))
        self.assert_near(sums @ impulse * (time[1] - time[0]), transfer(heard, reflection), 0.01)
        own_rate, sound = wavfile.read(self.folder / "out/impulse/mic.wav")
        self.assert_near(np.interp(time, room["start"] + np.arange(len(sound)) / own_rate, sound),
                         room["wav_gain"] * impulse, 0.002, "WAV")

        self.assertEqual(room["frequencies"], [63, 125, 250, 500])
        measures = room["receivers"]["mic"]
        decay = 3 * LENGTH / SPEED / -np.log10(reflection)
        frequency = np.fft.rfftfreq(2 * rate, 1 / rate)[1:]
        spectrum = transfer(frequency, reflection) * np.minimum(frequency / 40, 1)**4
        exact = np.roll(np.fft.irfft(np.r_[0, spectrum * np.exp(-(frequency / 1500)**8)]),
                        rate // 4)
        early = np.arange(2 * rate) / rate < 0.25 + (MIC - SOURCE) / SPEED + 0.05
        for band, centre in enumerate(room["frequencies"]):
            octave = signal.butter(3, centre * np.sqrt([0.5, 2]), "band", fs=rate, output="sos")
            clarity = 10 * np.log10((signal.sosfilt(octave, exact * early)**2).sum() /
                                    (signal.sosfilt(octave, exact * ~early)**2).sum())
            print(f"{centre} Hz: T30 {measures['t30'][band]:.4f} of {decay:.4f} s, "
                  f"C50 {measures['c50'][band]:.2f} of {clarity:.2f} dB")
            self.assertAlmostEqual(measures["t30"][band] / decay, 1, delta=0.02)
            self.assertAlmostEqual(measures["c50"][band], clarity, delta=0.5)

    def test_a_box_whose_modes_all_decay_alike(self):
        air = {"velocity": SPEED, "density": DENSITY, "damping": 6 * np.log(10) / 0.5}
        room = self.run_case(duct(0, 0.6), *settings(
            mesh=box("quad", [9, 6], upper=(5.1, 3.3)), degree=5, accuracy=None, boundaries=None,
            materials__default=air, sources__0__at=[0.3, 0.4], receivers__0__at=[4.7, 2.8],
            sources__0__wavelet__frequency=250))["room"]
        # Modes beat, so one microphone's T30 strays by some percent.
        np.testing.assert_allclose(room["receivers"]["mic"]["t30"], 0.5, rtol=0.1)

    def test_a_short_run_gives_no_time(self):
        summary = self.run_case(duct(0.97, 0.3), *settings(output__room=True))
        self.assertEqual(summary["room"]["receivers"]["mic"]["t30"], [None] * 4)
        self.assertIn("no T30", summary["warnings"][0])


if __name__ == "__main__":
    command.main()
