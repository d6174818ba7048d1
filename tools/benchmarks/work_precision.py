#!/usr/bin/python3
"""Draws docs/work-precision.png. It needs a built sipwave and Debian's python3-matplotlib."""
from matplotlib.figure import Figure  # type: ignore[import]

from runs import ROOT, box, run

MODE = "sin(2*pi*x)*sin(2*pi*y)*sin(2*pi*z)"
CELLS_AN_EDGE = {1: (8, 16, 32, 48), 2: (4, 8, 16, 28), 3: (3, 6, 12, 20), 4: (2, 4, 8, 14),
                 6: (2, 3, 5, 8)}


def measure(scheme: str, degree: int, cells: int) -> tuple[float, float]:
    summary = run({"physics": "acoustic", "mesh": box((cells - 0.5) ** 3), "degree": degree,
                   "materials": {"default": {"velocity": 1}},
                   "boundaries": {"default": "dirichlet"}, "initial": {"value": MODE},
                   "exact": f"{MODE}*cos(sqrt(12)*pi*t)", "output": {"snapshots": 0},
                   "time": {"end": 1.8, "scheme": scheme}})
    return summary["seconds"]["stepping"], summary["error"]["l2_relative"]


if __name__ == "__main__":
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for panel, scheme in zip(panels, ("leapfrog", "lax-wendroff")):
        for degree, sizes in CELLS_AN_EDGE.items():
            points = [measure(scheme, degree, cells) for cells in sizes]
            panel.loglog(*zip(*points), marker="o", label=f"p = {degree}")
        panel.set(title=scheme, xlabel="stepping time on one core (s)")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("relative L2 error")
    panels[0].legend()
    figure.savefig(ROOT / "docs" / "work-precision.png", dpi=90)
