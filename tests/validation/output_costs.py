"""What snapshots and receivers cost beside the steps, on one core with 4M unknowns. Run by hand."""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
import command  # noqa: E402
from command import box, settings  # noqa: E402

ACOUSTIC = {"physics": "acoustic", "materials": {"default": {"velocity": 1}}}
ELASTIC = {"physics": "elastic", "materials": {"default": {"density": 1, "vp": 2, "vs": 1}}}
CASES = {"acoustic hex": {**ACOUSTIC, "mesh": box("hex", 40)},
         "acoustic tet": {**ACOUSTIC, "mesh": box("tet", 32)},
         "elastic hex": {**ELASTIC, "mesh": box("hex", 28)}}
LINE = [{"name": "r", "from": [0.01, 0.02, 0.03], "to": [0.99, 0.97, 0.98], "count": 1000}]
STEPS, SNAPSHOTS = 100, 11


class Costs(command.Test):
    def measure(self, case, out, **changes):
        whole = {**case, "degree": 3, "initial": {"value": "x"}, "time": {"steps": STEPS}}
        return self.run_case(whole, "--threads", "1", *settings(**changes), out=out)

    def check(self, name):
        plain = self.measure(CASES[name], "plain", output__snapshots=0)
        one = self.measure(CASES[name], "one", output__snapshots=1)
        many = self.measure(CASES[name], "many", output__snapshots=SNAPSHOTS)
        traced = self.measure(CASES[name], "traced", output__snapshots=0, receivers=LINE)
        start = time.perf_counter()
        self.sipwave("report", "many")
        report = time.perf_counter() - start

        def more(run, other):
            return run["seconds"]["output"] - other["seconds"]["output"]
        step = plain["seconds"]["stepping"] / STEPS
        snapshot = more(many, one) / (SNAPSHOTS - 1) / step
        traces = more(traced, plain) / STEPS / step
        memory = (many["peak_memory_bytes"] - plain["peak_memory_bytes"]) / plain["dofs"]
        print(f"\n{name}: step {1e3 * step:.1f} ms. In steps: snapshot {snapshot:.1f}, "
              f"geometry {more(one, plain) / step - snapshot:.0f}, "
              f"checkpoint {plain['seconds']['output'] / step:.0f}, report {report / step:.0f}, "
              f"a row of traces {traces:.3f}. Snapshots add {memory:.1f} bytes an unknown.")
        self.assertLess(snapshot, 10)
        self.assertLess(traces, 0.1)

    def test_acoustic_hexahedra(self):
        self.check("acoustic hex")

    def test_acoustic_tetrahedra(self):
        self.check("acoustic tet")

    def test_elastic_hexahedra(self):
        self.check("elastic hex")


if __name__ == "__main__":
    command.main()
