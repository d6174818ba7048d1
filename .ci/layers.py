"""Checks the given C files: includes point down the layers, no modules include each other, and
each header's guard follows from its path."""
import graphlib
import re
import sys
from pathlib import Path

LAYERS = ["kernels/support/", "kernels/element/", "kernels/mesh/", "kernels/physics/",
          "kernels/space/", "kernels/model/", "kernels/dense/", "kernels/simd/",
          "kernels/generate/", "kernels/operator/",
          "estimators/algebra/", "estimators/local/", "estimators/",
          "io/text/", "io/grid/", "io/mesh/", "io/case/", "io/output/", "io/report/",
          "solver/stepping/", "solver/incident/", "solver/problem/", "solver/loads/",
          "solver/simulation/", "solver/accuracy/", "solver/checks/", "solver/setup/",
          "solver/room/", "solver/run/", "solver/compare/", "solver/sipwave.h", "solver/api/",
          "tools/", "tests/"]

# These work from a model, wherever it came from, and so know nothing of files.
WITHOUT_IO = ("solver/stepping/", "solver/incident/", "solver/problem/", "solver/loads/",
              "solver/simulation/", "solver/accuracy/", "solver/checks/", "solver/room/")


def layer(path: str) -> int | None:
    return next((number for number, start in enumerate(LAYERS) if path.startswith(start)), None)


def includes(path: str) -> list[tuple[int, str]]:
    lines = enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1)
    return [(number, found[1]) for number, line in lines
            if (found := re.match(r'\s*#\s*include\s*"([^"]+)"', line))]


def layer_faults(path: str) -> list[str]:
    own = layer(path)
    if own is None:
        return [f"{path}: is in no layer: move it, or add its folder to {__file__}"]
    return [f"{path}:{number}: {LAYERS[own]} may not include {header}"
            for number, header in includes(path)
            if ".." in header or (layer(header) or 0) > own
            or (path.startswith(WITHOUT_IO) and header.startswith("io/"))]


def guard_faults(path: str) -> list[str]:
    guard = ("" if path.startswith("tests/") else "SW_") + re.sub(r"\W", "_", path).upper()
    found = re.search(r"#ifndef (\w+_H)\n", Path(path).read_text(encoding="utf-8"))
    if found and found[1] not in (guard, "SIPWAVE_H"):
        return [f"{path}: its include guard should be {guard}"]
    return []


def cycle_faults(paths: list[str]) -> list[str]:
    """A module is a .c file with its header."""
    graph: dict[str, set[str]] = {}
    for path in paths:
        graph.setdefault(path[:-2], set()).update(
            header[:-2] for _, header in includes(path) if header[:-2] != path[:-2])
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as cycle:
        return ["these include each other: " + ", ".join(cycle.args[1])]
    return []


if __name__ == "__main__":
    files = sys.argv[1:]
    faults = [fault for path in files for fault in layer_faults(path) + guard_faults(path)]
    sys.exit("\n".join(faults + cycle_faults(files)) or 0)
