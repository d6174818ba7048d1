"""Sources that begin or end abruptly, and those that cannot act."""

import numpy as np

import command
from command import box, settings

RICKER = {"type": "ricker", "frequency": 1}
LINE = {"physics": "acoustic", "mesh": box("line", 100, [0], [10]), "degree": 4,
        "materials": {"default": {"velocity": 1}}, "boundaries": {"default": "absorbing"},
        "receivers": [{"name": "r", "at": [6]}], "time": {"end": 5}, "output": {"snapshots": 0}}


class Sources(command.Test):
    def table_file(self, times, values):
        np.savetxt(self.folder / "w.txt", np.column_stack([times, values]))
        return {"file": "w.txt"}

    def warnings(self, case, *arguments):
        return " ".join(self.estimate(case, *arguments)["warnings"])


class Currents(Sources):
    """A sheet of current w gives E = -w(t - distance) / 2."""

    SHEET = {"physics": "maxwell", "materials": {"default": {}},
             "mesh": {**box("triangle", [120, 1], [0, 0], [6, 0.05]), "periodic": ["y"]},
             "receivers": [{"name": "r", "at": [3.01, 0.03]}], "time": {"end": 4},
             "output": {"snapshots": 0, "trace_interval": 0.01}}

    def check(self, wavelet, current):
        source = {"type": "dipole", "at": [3.21, 0.02], "direction": [0, 1], "amplitude": 0.05,
                  "wavelet": wavelet}
        for scheme in ("leapfrog", "lax-wendroff"):
            self.run_case({**self.SHEET, "sources": [source]}, *settings(time__scheme=scheme))
            t, _, field = map(np.array, self.table("receivers.csv").values())
            # A jump rings on any mesh, so compare means over a quarter of a unit of time.
            error = np.convolve(field + current(t - 0.2) * (t > 0.2) / 2, np.hanning(50) / 24.5)
            with self.subTest(scheme):
                self.assertLess(abs(error[50:-50]).max(), 0.01)

    def test_a_current_that_starts_off_zero(self):
        self.check({"formula": "cos(2*pi*t)"}, lambda t: np.cos(2 * np.pi * t))

    def test_a_burst_that_starts_and_ends_off_zero(self):
        times = np.linspace(0, 1.003, 101)
        self.check(self.table_file(times, np.cos(2 * np.pi * times)),
                   lambda t: np.cos(2 * np.pi * t) * (t < 1.003))

    def test_a_pulse_without_delay(self):
        self.check({"type": "gaussian", "frequency": 1, "delay": 0},
                   lambda t: np.exp(-(np.pi * t) ** 2))


class Silence(Sources):
    def with_wavelet(self, wavelet):
        return {**LINE, "sources": [{"at": [5], "wavelet": wavelet}]}

    def test_a_wavelet_before_zero(self):
        times = np.linspace(-1.5, 1.5, 301)
        table = self.table_file(times, np.exp(-(np.pi * times) ** 2))
        self.assertIn("delay to 1.5", self.warnings(self.with_wavelet(table)))
        for wavelet in ({"formula": "exp(-(pi*t)^2)"}, {**RICKER, "delay": 0.2}):
            self.assertIn("before t = 0", self.warnings(self.with_wavelet(wavelet)))
        self.assertEqual(self.run_case(self.with_wavelet({**table, "delay": 1.5}))["warnings"], [])
        self.assertAlmostEqual(self.table("receivers.csv")["r"][-1], 0.5 / np.pi**0.5, 6)

    def test_a_wavelet_outside_the_run(self):
        table = self.table_file([100, 101, 102], [0, 1, 0])
        for wavelet in (table, {**table, "delay": -200}, {**RICKER, "delay": 50}):
            self.assertIn("silent at every step", self.warnings(self.with_wavelet(wavelet)))

    def test_sources_that_start_at_zero_draw_no_warning(self):
        for wavelet in (RICKER, {"formula": "sin(t)"}, {"formula": "1 - exp(-t^2)"}):
            self.assertEqual(self.warnings(self.with_wavelet(wavelet)), "")

    def test_points_on_dirichlet_faces(self):
        def warnings(physics, side, at, **source):
            material = {"acoustic": {"velocity": 1}, "maxwell": {},
                        "elastic": {"density": 1, "vp": 2, "vs": 1}}[physics]
            return self.warnings({"physics": physics, "mesh": box("triangle", 4),
                                  "materials": {"default": material}, "boundaries": {"ymax": side},
                                  "sources": [{"at": at, "wavelet": RICKER, **source}]})

        top = [0.4, 1]
        for silent in (warnings("acoustic", "free", top),
                       warnings("elastic", "fixed", top, direction=[0, 1]),
                       warnings("maxwell", "pec", top, direction=[1, 0])):
            self.assertIn("radiates nothing", silent)
        for heard in (warnings("acoustic", "free", [0.4, 0.99]), warnings("acoustic", "rigid", top),
                      warnings("elastic", "free", top, direction=[0, 1]),
                      warnings("maxwell", "pec", top, direction=[0, 1])):
            self.assertNotIn("radiates nothing", heard)
        self.assertIn("the field is zero",
                      self.warnings({**command.BOX, "receivers": [{"name": "r", "at": top}]}))

    def test_a_receiver_cannot_be_called_as_a_rate_is(self):
        case = {**LINE, "receivers": [{"name": "a", "at": [1]}, {"name": "a.rate", "at": [2]}]}
        self.estimate(case)
        self.assert_refused(["estimate", self.case(case), *settings(output__trace_rate=True)],
                            "'a.rate'", "rename")


class Ringing(Sources):
    ROOM = {"physics": "acoustic", "mesh": box("quad", [12, 10], [0, 0], [6, 5]), "degree": 4,
            "materials": {"default": {"velocity": 343}}, "time": {"end": 1},
            "sources": [{"at": [1.3, 1.1], "wavelet": {"type": "ricker", "frequency": 300}}]}

    def test_a_long_run_near_the_stop_band_is_warned_of(self):
        self.assertIn("ring on falsely", self.warnings(self.ROOM))
        for mend in (settings(degree=5), settings(penalty__factor=1.5), settings(time__end=0.05)):
            self.assertNotIn("ring on", self.warnings(self.ROOM, *mend))


if __name__ == "__main__":
    command.main()
