#!/usr/bin/env python3
"""Recomputes Tables 1 to 8 of the paper, and prints them in Markdown. Where a figure differs from
the printed one, that follows in brackets."""

import argparse
import sys
import tempfile
from pathlib import Path

from unit_cells import Study, measure

RATIOS = ["Δt(η_min) / Δt(η)", "Δt(η) / Δt_est"]
STEPS = ["c_min", "Δt(η_min)", "Δt(η)", "Δt_est", *RATIOS]
TABLES = {
    1: ("regular meshes, `gradient`", STEPS),
    2: ("regular meshes, `traction`", STEPS),
    3: ("true limits by penalty",
        ["classic", "gradient", "traction", "gradient / classic", "traction / classic"]),
    4: ("deformed meshes in 2D", RATIOS),
    5: ("deformed meshes in 3D", RATIOS),
    6: ("piecewise linear materials", RATIOS),
    7: ("Maxwell's equations", RATIOS),
    8: ("isotropic elasticity", RATIOS),
}


def parameter_sets(mesh: str) -> list[str]:
    """What a row of Tables 4 to 8 ranges over."""
    if mesh.endswith("PL"):
        return [f"rho0={rho},c0={c}" for rho, c in ((1, 1), (5, 5), (10, 1), (1, 10), (10, 10))]
    if mesh.endswith("EM"):
        return [f"1/mu2={value}" for value in (1, 10, 100)]
    if mesh.endswith("ISO"):
        return [f"lambda={first},mu={mu}" for first, mu in ((1, 0), (0, 1), (10, 1), (100, 1))]
    places = {"quadrilateral": (0.5, 0.6, 0.7), "hexahedral": (0.5, 0.6, 0.65)}
    return [f"x={x}" for x in places.get(mesh, (0.5, 0.7, 0.9))]


def ratios(found: dict[str, float]) -> tuple[float, float]:
    return found["dt_at_c_min"] / found["dt_exact"], found["dt_exact"] / found["dt_bound"]


def figures(table: int, mesh: str, degree: int, folder: Path) -> list[str]:
    """One row, with as many digits as the paper prints."""
    if table <= 2:
        found = measure(Study(mesh, "-", degree, "gradient" if table == 1 else "traction"), folder)
        return [f"{found['c_min']:.2f}",
                *(f"{found[key]:.4f}" for key in ("dt_at_c_min", "dt_exact", "dt_bound")),
                *(f"{ratio:.2f}" for ratio in ratios(found))]
    if table == 3:
        steps = [measure(Study(mesh, "-", degree, penalty), folder)["dt_exact"]
                 for penalty in ("classic", "gradient", "traction")]
        return [f"{step:.4f}" for step in steps] + [f"{step / steps[0]:.2f}" for step in steps[1:]]
    runs = [ratios(measure(Study(mesh, parameters, degree, "traction"), folder))
            for parameters in parameter_sets(mesh)]
    return [f"{min(column):.2f}–{max(column):.2f}" for column in zip(*runs)]


def printed_rows(table: int) -> list[list[str]]:
    lines = Path(__file__).with_name("printed.tsv").read_text(encoding="utf-8").splitlines()
    return [line.split("\t")[1:] for line in lines if line.startswith(f"{table}\t")]


def show(table: int, folder: Path) -> None:
    title, columns = TABLES[table]
    print(f"### Table {table}: {title}\n")
    print("| mesh | p |", " | ".join(columns), "|")
    print("| --- " * (len(columns) + 2) + "|")
    for mesh, degree, *printed in printed_rows(table):
        cells = [ours if ours == theirs else f"{ours} ({theirs})"
                 for ours, theirs in zip(figures(table, mesh, int(degree), folder), printed)]
        print(f"| {mesh} | {degree} |", " | ".join(cells), "|", flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", type=int, choices=TABLES, action="append",
                        help="only this table; repeatable")
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="leave the case files and meshes in this folder")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for table in arguments.table or TABLES:
                show(table, folder)
        except (OSError, RuntimeError) as failure:
            sys.exit(f"{failure}\nIs sipwave built? `tools/run --version` builds it.")


if __name__ == "__main__":
    main()
