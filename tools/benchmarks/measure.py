#!/usr/bin/python3
"""Prints the figures of docs/performance.md, each as a ratio within this one run.

    measure.py [PART ...]

It needs a built sipwave and Debian's gmsh. The parts `hexahedra` and `tetrahedra` first
install deal.II and build a driver for it.
"""
import functools
import os
import subprocess
import sys
from collections.abc import Callable

from runs import ROOT, WORK, Json, case, run, sipwave, step_seconds


@functools.cache
def dealii(kind: str, mesh: str) -> float:
    driver = WORK / "dealii_rate"
    if not driver.exists():
        subprocess.run([ROOT / "tools" / "benchmarks" / "build_dealii", WORK], check=True)
    huge_pages = {**os.environ, "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
    return float(subprocess.check_output([driver, kind, mesh], cwd=WORK, env=huge_pages))


def against(name: str, settings: Json, peer: str) -> None:
    summary = run(settings)
    rate = summary["dof_updates_per_second"]
    other = dealii(peer, settings["mesh"]["file"] if peer == "tetrahedra" else "40")
    print(f"{name}: {summary['dofs'] / 1e6:.1f}M unknowns at {rate / 1e6:.0f}M a second, "
          f"{rate / other:.2f} times deal.II's {other / 1e6:.0f}M ({peer})")


def hexahedra() -> None:
    against("acoustic, Cartesian, p = 3", case("acoustic", "box", 3), "cartesian")
    against("acoustic, deformed, p = 3", case("acoustic", "deformed", 3), "deformed")


def tetrahedra() -> None:
    against("acoustic, p = 2", case("acoustic", "tetrahedra", 2), "tetrahedra")


def single() -> None:
    for mesh in ("box", "deformed"):
        double, fast = (step_seconds(run({**case("elastic", mesh, 4), "precision": precision}))
                        for precision in ("double", "single"))
        print(f"elastic {mesh}, p = 4: single precision is {double / fast:.2f} times as fast")


def peak() -> None:
    for physics, degree in (("acoustic", 3), ("elastic", 3), ("elastic", 4), ("maxwell", 3),
                            ("maxwell", 4)):
        bench = sipwave("bench", "--shape", "tet", "--physics", physics, "--degree", str(degree),
                        "--unknowns", "1", "--seconds", "0")
        kernel = bench["kernels"][0]
        flops = kernel["flops_per_second"] / kernel["dof_updates_per_second"]
        rate = run(case(physics, "tetrahedra", degree))["dof_updates_per_second"]
        share = rate * flops / bench["machine"]["double"]["flops_per_second"]
        print(f"{physics} tetrahedra, p = {degree}: {rate / 1e6:.0f}M unknowns a second, "
              f"{flops:.0f} flops each, {share:.0%} of the peak")


def parallel() -> None:
    """The best of three turns each, since two busy cores feel other tenants the most."""
    for physics, mesh in (("acoustic", "box"), ("elastic", "tetrahedra")):
        settings = {**case(physics, mesh, 3), "time": {"steps": 150}}
        turns = [[step_seconds(run(settings, *team)) for team in ((1, 1), (2, 1), (1, 2))]
                 for _ in range(3)]
        alone, threads, ranks = (min(turn[k] for turn in turns) for k in range(3))
        print(f"{physics} {mesh}: {alone / threads:.2f} times on two threads, "
              f"{alone / ranks:.2f} on two ranks")


def costs(mesh: str, speed: str) -> None:
    for physics in ("acoustic", "elastic"):
        summary = run({**case(physics, mesh, 3, speed=speed), "output": {"snapshots": 4}})
        seconds = summary["seconds"]
        step = step_seconds(summary)
        snapshots = len(list((WORK / "out" / "snapshots").glob("*.hdf")))
        print(f"{physics} {mesh}: the estimates take "
              f"{(seconds['penalty'] + seconds['time_step']) / step:.0f} steps (patchwise: "
              f"{summary['time_step']['patchwise']}), all output "
              f"{seconds['output'] / snapshots / step:.1f} steps a snapshot, and the peak "
              f"{summary['peak_memory_bytes'] / summary['dofs']:.0f} bytes an unknown")


def startup() -> None:
    costs("tetrahedra", "1")
    costs("box", "1")


def startup_deformed() -> None:
    costs("deformed", "1 + 0.2*z*sin(3*x + y)")


def estimates() -> None:
    smooth = "1 + 0.2*z*sin(3*x + y)"
    for mesh, speed in (("box", "1"), ("tetrahedra", "1"), ("box", smooth), ("deformed", smooth)):
        for physics in ("acoustic", "elastic"):
            results = []
            for degree in range(1, 9):
                settings = case(physics, mesh, degree, 3e5 if speed == smooth else 1e6, speed)
                summary = run(settings)
                seconds = summary["seconds"]["penalty"] + summary["seconds"]["time_step"]
                results.append(f"{seconds / step_seconds(summary):.0f}")
            print(f"{physics} {mesh}{' varying' if speed == smooth else ''}, in steps for p = 1 "
                  "to 8:", ", ".join(results), flush=True)


def media() -> None:
    lossy: list[tuple[str, str, Json]] = [
        ("elastic", "elastic", {"q": 50}), ("elastic", "elastic", {"qp": 100, "qs": 50}),
        ("acoustic", "acoustic", {"q": 50}), ("elastic", "acoustic", {"vs": 0})]

    def cell_seconds(physics: str, mesh: str, degree: int, keys: Json) -> float:
        settings = case(physics, mesh, degree, 3e6 if "vs" in keys else 1e6)
        settings["materials"]["default"].update(keys)
        del settings["initial"]
        summary = run({**settings, "time": {"steps": 120}, "sources": [{
            "at": [0.4] * 3, "direction": [1] * (3 if physics == "elastic" else 1),
            "wavelet": {"type": "ricker", "frequency": 10}}]})
        return step_seconds(summary) / float(summary["cells"])

    for mesh, degree in (("box", 4), ("tetrahedra", 3)):
        plain = {name: cell_seconds(name, mesh, degree, {}) for name in ("elastic", "acoustic")}
        for physics, peer, keys in lossy:
            print(f"{physics} {mesh}, p = {degree}, {keys}: a cell takes "
                  f"{cell_seconds(physics, mesh, degree, keys) / plain[peer]:.2f} {peer} ones")


def open_sides() -> None:
    wave: Json = {"direction": [1, 2, 3], "origin": [0.5] * 3,
                  "wavelet": {"type": "ricker", "frequency": 4, "delay": 0}}
    for physics, mesh, degree in (("acoustic", "box", 6), ("elastic", "box", 6),
                                  ("maxwell", "tetrahedra", 4)):
        closed: Json = {**case(physics, mesh, degree, 2e6), "time": {"steps": 100}}
        opened: Json = {**closed, "boundaries": {"default": "open"},
                        "open": {"cells": 3 if physics == "acoustic" else 4}}
        lit: Json = {**opened, "incident": {**wave, **({"polarization": [3, 0, -1]}
                                                       if physics == "maxwell" else {})}}
        turns = [[run(settings) for settings in (closed, opened, lit)] for _ in range(2)]
        plain, layer, incident = (min(step_seconds(turn[k]) for turn in turns) for k in range(3))
        share = turns[0][1]["dofs"] / turns[0][0]["dofs"] - 1
        print(f"{physics} {mesh}, p = {degree}: an unknown of the layer takes "
              f"{(layer / plain - 1) / share:.1f} plain ones, and a wave on all its sides "
              f"{incident / layer - 1:.1%} of a step", flush=True)


def pulse() -> None:
    """A plane pulse crosses a box of five wavelengths, which is as fine as it needs."""
    for physics in "acoustic", "elastic":
        dark: Json = {**case(physics, "box", 6, 343 * 12**3 * (1 if physics == "acoustic" else 3)),
                      "boundaries": {"default": "open"}, "precision": "single",
                      "open": {"cells": 3 if physics == "acoustic" else 4, "width": 0.08},
                      "time": {"end": 2.2 if physics == "acoustic" else 1.4}}
        lit = {**dark, "incident": {"direction": [1, 2, 3],
                                    "wavelet": {"type": "ricker", "frequency": 5}}}
        print(f"{physics}: the pulse takes "
              f"{step_seconds(run(lit)) / step_seconds(run(dark)) - 1:.1%} of the run", flush=True)


def scaling() -> None:
    for mesh in ("box", "tetrahedra"):
        small, large = (run(case("acoustic", mesh, 3, unknowns)) for unknowns in (1e6, 1e7))
        scale = 10 * small["cells"] / large["cells"]
        ratios = {phase: large["seconds"][phase] / time for phase, time in small["seconds"].items()}
        ratios["memory"] = large["peak_memory_bytes"] / small["peak_memory_bytes"]
        print(f"acoustic {mesh}, for ten times the cells:",
              ", ".join(f"{name} {scale * ratio:.1f}" for name, ratio in ratios.items()))


def memory() -> None:
    """A process takes some memory whatever it holds, so a tiny run's is taken off."""
    for mesh in ("box", "tetrahedra"):
        tiny, *runs = ([run(case("acoustic", mesh, 3, unknowns), ranks=ranks)["peak_memory_bytes"]
                        for ranks in (1, 4)] for unknowns in (1e3, 1e6, 4e6, 16e6))
        print(f"acoustic {mesh}: a rank takes {tiny[1] / 1e6:.0f} MB and, at 1, 4 and 16 million "
              "unknowns, the largest of 4 takes this share of one process's further memory:",
              ", ".join(f"{(four - tiny[1]) / (one - tiny[0]):.0%}" for one, four in runs))


PARTS: list[Callable[[], None]] = [hexahedra, tetrahedra, single, peak, parallel, startup,
                                   startup_deformed, estimates, media, open_sides,
                                   pulse, scaling, memory]

if __name__ == "__main__":
    by_name = {part.__name__: part for part in PARTS}
    if not set(sys.argv[1:]) <= set(by_name):
        sys.exit(f"{__doc__}\nParts: {', '.join(by_name)}")
    for chosen in sys.argv[1:] or by_name:
        by_name[chosen]()
