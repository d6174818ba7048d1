"""SEG-Y and WAV files, as segyio and SciPy read them."""

import warnings

import command
import numpy as np
from command import box, settings
from scipy.io import wavfile

RICKER = {"type": "ricker", "frequency": 10}
SURVEY = {"physics": "elastic", "degree": 4, "time": {"end": 0.6},
          "mesh": box("quad", [12, 6], (500000, -600), (501200, 0)),
          "materials": {"default": {"density": 2000, "vp": 3000, "vs": 1700}},
          "sources": [{"at": [500400.25, -120.5], "direction": [0, 1], "wavelet": RICKER}],
          "receivers": [{"name": "line", "from": [500100, -10], "to": [501000.75, -40],
                         "count": 4}],
          "output": {"snapshots": 0, "trace_formats": ["segy"], "trace_fields": ["pressure"]}}


def duct(frequency):
    """Its trace is the wavelet's integral, late by 3 periods."""
    length = 343 / frequency
    return {"physics": "acoustic", "degree": 7, "mesh": box("line", 30, [0], [5 * length]),
            "materials": {"default": {"velocity": 343}}, "boundaries": {"default": "absorbing"},
            "sources": [{"at": [length], "wavelet": {"type": "ricker", "frequency": frequency}}],
            "receivers": [{"name": "mic 1", "at": [4 * length]}],
            "time": {"end": 8 / frequency, "safety": 0.3},
            "output": {"snapshots": 0, "trace_formats": ["wav"]}}


def in_duct(time, frequency):
    late = time - 4.5 / frequency
    return 343 / 2 * late * np.exp(-(np.pi * frequency * late)**2)


class Segy(command.Test):
    def test_values_times_and_places(self):
        self.run_case(SURVEY, *settings(output__trace_interval=0.002), out="even")
        for options in (settings(output__trace_interval=0.002), []):
            summary = self.run_case(SURVEY, *options)
            time, traces, headers = self.segy("out/receivers.sgy")
            self.assertEqual((time[1], len(time)), tuple(summary["segy"].values())[:2])
            self.assertAlmostEqual(time[-1], 0.6)
            even = self.traces(out="even")[1]
            stride = round(0.002 / time[1])
            self.assert_near(traces[::stride], even[:, :8], 1e-6 if options else 1e-4)
            self.assert_near(self.segy("out/receivers-pressure.sgy")[1][::stride], even[:, 8:],
                             1e-3)
        x, y = np.linspace([500100, -10], [501000.75, -40], 4).repeat(2, axis=0).T
        scale = -headers["SourceGroupScalar"]
        np.testing.assert_allclose(headers["GroupX"] / scale, x, atol=1e-3, rtol=0)
        np.testing.assert_allclose(headers["SourceX"] / scale, 500400.25, atol=1e-3, rtol=0)
        scale = -headers["ElevationScalar"]
        np.testing.assert_allclose(headers["ReceiverGroupElevation"] / scale, y)
        np.testing.assert_allclose(headers["SourceDepth"] / scale, 120.5)
        np.testing.assert_allclose(headers["offset"], x - 500400.25, atol=0.5)
        self.assertEqual(list(headers["TraceIdentificationCode"]), [14, 12] * 4)

    def test_in_space(self):
        self.run_case({**SURVEY, "mesh": box("hex", 1, upper=(90, 90, 90)), "time": {"end": 0.1},
                       "sources": [{"at": [10, 20, 30], "direction": [0, 0, 1], "wavelet": RICKER}],
                       "receivers": [{"name": "a", "at": [40, 60, 80.5]}]})
        headers = self.segy("out/receivers.sgy")[2]
        self.assertEqual([headers[key][2] / 1e4 for key in ("SourceY", "GroupX", "GroupY",
                                                            "ReceiverGroupElevation")],
                         [20, 40, 60, 80.5])
        self.assertEqual(list(headers["offset"]), [50] * 3)

    def test_times_that_the_format_cannot_hold(self):
        summary = self.run_case(duct(1e8), *settings(output__trace_formats=["segy"]))
        self.assertIn("in microseconds", summary["warnings"][0])
        time, traces, _ = self.segy("out/receivers.sgy")
        time *= summary["segy"]["time_unit"] / 1e-6
        self.assert_near(traces[:, 0], in_duct(time, 1e8), 1e-3)
        for change, words in (({"time__end": 3000}, "too few"),
                              ({"output__trace_interval": 0.03}, "too long to follow"),
                              ({"receivers": None}, "add `receivers`")):
            self.assert_refused(["run", self.case(SURVEY), "--out", "none", *settings(**change)],
                                words)

    def segy(self, name):
        return command.read_segy(self.folder / name)

    def setUp(self):
        super().setUp()
        command.need_segy()


class Wav(command.Test):
    def sound(self, name):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            rate, samples = wavfile.read(self.folder / "out/receivers" / name)
        return np.arange(len(samples)) / rate, samples

    def test_at_lower_and_higher_rates(self):
        for frequency, rate in ((20, 48000), (500, 44100), (500, 4000), (6000, 48000)):
            summary = self.run_case(duct(frequency), *settings(output__wav_rate=rate))
            time, samples = self.sound("mic 1.wav")
            self.assertEqual(time[1], 1 / rate)
            self.assertAlmostEqual(time[-1], 8 / frequency, delta=1.01 / rate)
            self.assertLess(abs(samples).max(), 1)
            self.assert_near(samples / summary["wav"]["gain"], in_duct(time, frequency), 1e-3)

    def test_what_the_rate_cannot_hold_does_not_fold_back(self):
        burst = {"formula": "sin(2*pi*700*t) * exp(-(t/0.01 - 4)^2)"}
        self.run_case(duct(500), *settings(sources__0__wavelet=burst, time__end=0.1,
                                           output__wav_rate=1000))
        self.assertLess(abs(self.sound("mic 1.wav")[1]).max(), 1e-4)

    def test_components_are_channels(self):
        summary = self.run_case(SURVEY, *settings(
            output__trace_formats=["wav"], output__wav_rate=500, output__trace_interval=0.001))
        samples = self.sound("line_2.wav")[1] / summary["wav"]["gain"]
        self.assert_near(samples[:200], self.traces("line_2.x", "line_2.y")[1][:400:2], 1e-3)


if __name__ == "__main__":
    command.main()
