"""Faults, tables of sources, CMTSOLUTION and STATIONS, against the same sources written by hand."""

import command
import h5py
import numpy as np
from command import box, settings

RICKER = {"type": "ricker", "frequency": 0.6}
ROCK = {"physics": "elastic", "degree": 3, "time": {"end": 4}, "output": {"snapshots": 0},
        "mesh": box("hex", 2, (0, 0, -3000), (4000, 5000, 600)),
        "materials": {"default": {"density": 2500, "vp": 3000, "vs": 1700}},
        "receivers": [{"name": "a", "at": [3100, 900, 0]}, {"name": "b", "at": [700, 4100, -900]}]}
AT = [1500, 2200, -1100]
CMT = """PDE 1999 01 01 00 00 00.00 2200 1500 1.7 4.2 4.2 somewhere
event name:     first
time shift:     0.2500
half duration:  0.4000
latitude:       2200.0
longitude:      1500.0
depth:          1.7000
Mrr:       1.000000e+22
Mtt:      -3.000000e+22
Mpp:       2.000000e+22
Mrt:       4.000000e+22
Mrp:      -5.000000e+22
Mtp:       6.000000e+22
"""


def voigt(strike, dip, rake):
    """Aki and Richards' formulas, from their north, east and down to east, north and up."""
    (f, d, r), sin, cos = np.radians([strike, dip, rake]), np.sin, np.cos
    nn = -(sin(d) * cos(r) * sin(2 * f) + sin(2 * d) * sin(r) * sin(f)**2)
    ee = sin(d) * cos(r) * sin(2 * f) - sin(2 * d) * sin(r) * cos(f)**2
    ne = sin(d) * cos(r) * cos(2 * f) + sin(2 * d) * sin(r) * sin(2 * f) / 2
    nd = -(cos(d) * cos(r) * cos(f) + cos(2 * d) * sin(r) * sin(f))
    ed = -(cos(d) * cos(r) * sin(f) - cos(2 * d) * sin(r) * cos(f))
    return np.array([ee, nn, sin(2 * d) * sin(r), -nd, -ed, ne])


def moment(at, tensor, wavelet=None):
    return {"type": "moment", "at": at, "tensor": list(tensor), "wavelet": wavelet or RICKER}


class Sources(command.Test):
    def assert_same(self, sources, by_hand, case=None, **options):
        self.run_case({**(case or ROCK), "sources": sources}, **options)
        self.run_case({**(case or ROCK), "sources": by_hand}, out="hand")
        self.assert_near(self.traces()[1], self.traces(out="hand")[1], 1e-9)

    def test_strike_dip_and_rake(self):
        fault = {"at": AT, "strike": 37, "dip": 61, "rake": -112, "wavelet": RICKER}
        tensor = voigt(37, 61, -112)
        self.assert_same([{**fault, "moment": 2e15}], [moment(AT, 2e15 * tensor)])
        self.assert_same([{**fault, "magnitude": 4}], [moment(AT, 10**15.1 * tensor)])
        section = {**ROCK, "mesh": box("quad", 3, (0, -3000), (4000, 0)),
                   "receivers": [{"name": "a", "at": [3100, 0]}]}
        self.assert_same([{**fault, "at": AT[::2]}], [moment(AT[::2], tensor[[0, 2, 4]])], section)

    def test_a_finite_fault(self):
        self.write("fault.csv", "# two patches\nx,y,depth,strike,dip,rake,moment,delay\n"
                                "1500,2200,1700,10,80,170,1e15,0\n"
                                "2500,2300,2000,20,70,160,3e15,0.4\n")
        by_hand = [moment(AT, 2e15 * voigt(10, 80, 170)),
                   moment([2500, 2300, -1400], 6e15 * voigt(20, 70, 160), {**RICKER, "delay": 2.9})]
        for ranks in (None, 3):
            self.assert_same([{"file": "fault.csv", "amplitude": 2, "wavelet": RICKER}], by_hand,
                             ranks=ranks)

    def test_forces_and_tensors(self):
        self.write("forces.txt", "fz z y x fx remarks\n3 -1100 2200 1500 2 hammer\n")
        self.write("tensors.txt", "x y z mxx myy mzz mxy mxz myz\n900 800 -700 1 2 3 6 5 4\n")
        self.assert_same([{"file": "forces.txt", "wavelet": RICKER},
                          {"file": "tensors.txt", "amplitude": 500, "wavelet": RICKER}],
                         [{"at": AT, "direction": [2, 0, 3], "wavelet": RICKER},
                          moment([900, 800, -700], 500 * np.arange(1.0, 7))])

    def test_cmtsolution(self):
        tensor = 1e15 * np.array([2, -3, 1, -4, -5, -6])  # r is up, θ is south and φ is east

        def ramp(middle):
            return {"formula": f"(1 + erf(1.628 * (t - {middle}) / 0.4)) / 2"}

        self.write("CMTSOLUTION", CMT + CMT.replace("0.2500", "0.75").replace("1.7000", "0.6"))
        self.assert_same([{"file": "CMTSOLUTION"}], [moment(AT, tensor, ramp(1.2)),
                                                     moment([1500, 2200, 0], tensor, ramp(1.7))])
        self.assert_same([moment(AT, tensor, {"type": "ramp", "frequency": 1.628 / 0.4 / np.pi,
                                              "delay": 1.2})], [moment(AT, tensor, ramp(1.2))])
        self.write("CMTSOLUTION", CMT.replace("1.7000", "-1100"))
        self.assert_same([{"file": "CMTSOLUTION", "vertical": "z", "wavelet": RICKER}],
                         [moment(AT, tensor, {**RICKER, "delay": 2.75})])

    def test_stations(self):
        def places(case, **options):
            self.run_case({**case, "receivers": {"file": "STATIONS"}, "time": {"steps": 1}},
                          **options)
            with h5py.File(self.folder / "out/receivers.h5") as file:
                return dict(zip(file["names"].asstr(), file["coordinates"][:].round(6).tolist()))

        self.write("STATIONS", "X1 DB 4100.0 700.0 0.0 0.0\nX2 DB 900.0 3000.0 55.0 250.0\n")
        hill = {**ROCK, "mesh": {"box": {**ROCK["mesh"]["box"], "top": "0.1*x"}}}
        for ranks in (None, 2):
            self.assertEqual(places(hill, ranks=ranks),
                             {"X1": [700, 4100, 70], "X2": [3000, 900, 50]})
        self.write("STATIONS", "S1 AA 300.0 -20.0 0.0 0.0\nS1 BB 640.0 -20.0 0.0 0.0\n")
        self.assertEqual(places({**ROCK, "mesh": box("quad", 2, (0, -900), (900, 0))}),
                         {"AA.S1": [300, -20], "BB.S1": [640, -20]})

    def test_mistakes(self):
        heading = "x y z strike dip rake moment half_duration\n"
        for text, *words in (
                (CMT.replace("Mrp", "#Mrp"), "source:3", "Mrp"),
                (CMT.replace("1.7000", "1.7 km"), "source:7", "not a number"),
                (CMT.replace("0.4000", "0"), "source:3", "half duration"),
                (CMT.replace("2200.0", "34.1").replace("1500.0", "-118.2"), "source:3", "degrees"),
                (heading + "1 2 3 10 95 0 1 1\n", "source:2", "dip"),
                (heading + "1 2 3 10 45 0 1 1\n1 2 3 10 45 0 1\n", "source:3"),
                (heading.replace("rake", "rak") + "1 2 3 10 45 0 1 1\n", "source:1", "'rake'"),
                (heading.replace("moment", "fx") + "1 2 3 10 45 0 1 1\n", "source:1",
                 "one of three"),
                ("1 2 3 10 45 0 1 1\n", "source:1", "names of its columns")):
            self.write("source", text)
            self.assert_refused(["estimate", self.case({**ROCK, "sources": {"file": "source"}})],
                                *words)
        self.assert_refused(["estimate", self.case(ROCK), *settings(
            sources=[{"at": AT, "strike": 0, "dip": 45, "wavelet": RICKER}])], "rake")


if __name__ == "__main__":
    command.main()
