"""The peak memory of the largest of four ranks, as a share of the same run's on one.

Run it by hand: PYTHONPATH=tests/support python3 tests/validation/mpi_memory.py
"""

import command
from command import box


class Memory(command.Test):
    def check(self, shape, cells):
        case = {"physics": "acoustic", "mesh": box(shape, cells), "degree": 3,
                "materials": {"default": {"velocity": 1}}, "initial": {"value": "x"},
                "time": {"steps": 2}, "output": {"snapshots": 0}}
        alone, shared = (self.run_case(case, "--threads", 1, ranks=ranks) for ranks in (None, 4))
        peaks = [summary["peak_memory_bytes"] / 1e6 for summary in (alone, shared)]
        print(f"{shape}: {alone['dofs']:,} unknowns, {peaks[0]:.0f} MB alone, "
              f"{peaks[1]:.0f} MB on 4 ranks: {peaks[1] / peaks[0]:.1%}")
        self.assertLessEqual(peaks[1], 0.4 * peaks[0])

    def test_hexahedra(self):
        self.check("hex", 64)

    def test_tetrahedra(self):
        self.check("tet", 52)


if __name__ == "__main__":
    command.main()
