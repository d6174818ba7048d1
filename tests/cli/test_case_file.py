"""What a case file says reaches the run: grids, wavelet tables, and mistakes under MPI."""

import math
import struct

import command

SHOT = {
    "physics": "acoustic",
    "mesh": {"box": {"lower": [0, 0], "upper": [2, 1], "cells": [8, 4]}},
    "materials": {"default": {"velocity": "1 + x/2 + y/4"}},
    "sources": [{"at": [0.6, 0.4], "wavelet": {"type": "ricker", "frequency": 1}}],
    "receivers": [{"name": "R", "at": [1.4, 0.7]}],
    "time": {"end": 3, "step": 0.004},
    "output": {"snapshots": 0},
}


class CaseFile(command.Test):
    def trace(self, *overrides):
        self.run_case(SHOT, *[word for override in overrides for word in ("--set", override)])
        return self.table("receivers.csv")["R"]

    def assert_same_trace(self, override, tolerance):
        expected, found = self.trace(), self.trace(override, "sampling=pointwise")
        self.assertLess(max(abs(a - b) for a, b in zip(expected, found)),
                        tolerance * max(map(abs, expected)))

    def test_a_grid_gives_the_formulas_traces(self):
        values = [1 + x / 2 + y / 4 for x in (0, 1, 2) for y in (1, 0)]
        self.write("model.bin", struct.pack(">6f", *values))
        self.assert_same_trace("materials.default.velocity={file: model.bin, byte_order: big, "
                               "shape: [3, 2], axes: [x, y], x: [0, 2], y: [1, 0]}", 1e-12)

    def test_a_spreadsheets_wavelet_gives_the_rickers_traces(self):
        rows = ["Ricker", "Zeit;Wert"]
        for k in range(121):
            a = math.pi * (k / 40 - 1.5)
            rows.append(f"{k / 40};{(1 - 2 * a * a) * math.exp(-a * a)}".replace(".", ","))
        self.write("pulse.csv", "\r\n".join(rows).encode("utf-16"))
        self.assert_same_trace("sources.0.wavelet={file: pulse.csv}", 1e-5)

    def test_a_fault_on_one_rank_is_reported_once(self):
        for override, words in [("materials.default.velocity=1.9 - x", "the value is negative"),
                                ("boundaries={xmax: free, default: soft}", "'soft' is not known"),
                                ("degree={rock: 2}", "no group of cells called 'rock'")]:
            with self.subTest(override):
                done = self.sipwave("estimate", self.case(SHOT), "--set", override, ranks=3,
                                    status=2, timeout=60)
                self.assertEqual(done.stderr.count(words), 1)


if __name__ == "__main__":
    command.main()
