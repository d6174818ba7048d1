"""What 1,000 receivers and 100 sources add to a run of 4 million unknowns, on one thread."""

import random

import command

PLAIN = {"physics": "acoustic", "degree": 3, "mesh": command.box("hex", 40),
         "materials": {"default": {"velocity": 1}}, "initial": {"value": "sin(x)"},
         "time": {"steps": 120}, "output": {"snapshots": 0}}


class ReceiverCost(command.Test):
    def seconds(self, case):
        seconds = self.run_case(case, "--threads", 1)["seconds"]
        return seconds["stepping"] + seconds["output"]

    def test_under_a_tenth(self):
        numbers = random.Random(1)
        points = [[numbers.random() for _ in "xyz"] for _ in range(1100)]
        busy = {**PLAIN,
                "sources": [{"at": x, "wavelet": {"type": "ricker", "frequency": 5}}
                            for x in points[:100]],
                "receivers": [{"name": f"r{i}", "at": x} for i, x in enumerate(points[100:])]}
        without, with_them = map(min, zip(*[(self.seconds(PLAIN), self.seconds(busy))
                                            for _ in range(5)]))
        print(f"{without:.2f} s without, {with_them:.2f} s with: {with_them / without - 1:+.1%}")
        self.assertLess(with_them, 1.1 * without)


if __name__ == "__main__":
    command.main()
