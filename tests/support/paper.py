"""Compares `sipwave sharpness` with the rows of cases/paper/sharpness.tsv."""

import csv
import sys

import command

FOLDER = command.ROOT / "cases" / "paper"
sys.path.append(str(FOLDER))

import unit_cells  # noqa: E402

ROUNDING = 5e-8  # of the table's eight digits
RELATIVE = {"eta_min": 1e-6, "eta_max": 1e-6, "dt_at_c_min": 2e-3, "dt_exact": 1e-6,
            "dt_bound": 1e-4}


def read_rows():
    with open(FOLDER / "sharpness.tsv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def check_row(test, row):
    """Asserts the row, and `--exact` and `sharp` on the tiled mesh. Returns the errors."""
    study = unit_cells.Study(row["mesh"], row["parameters"], int(row["degree"]), row["penalty"])
    found = test.json("sharpness", unit_cells.write_case(study, test.folder), "--bloch", 2)
    errors = {key: abs(found[key] / float(row[key]) - 1) for key in RELATIVE}
    errors["c_min"] = abs(found["c_min"] - float(row["c_min"]))
    for key, tolerance in {**RELATIVE, "c_min": 1e-3}.items():
        test.assertLessEqual(errors[key], tolerance, f"{key} of {study}: {found}")
    test.assertLessEqual(found["dt_bound"], float(row["dt_bound"]) * (1 + 1e-7), study)
    step = test.estimate(unit_cells.write_case(study, test.folder, copies=2), "--exact", "--set",
                         "time.step=sharp")["time_step"]
    exact = float(row["dt_exact"])
    errors["lanczos"] = abs(step["exact"] / exact - 1)
    errors["sharp"] = 1 - step["bound"] / exact
    test.assertLessEqual(errors["lanczos"], 1e-6, study)
    test.assertLessEqual(step["bound"], step["exact"], study)
    test.assertTrue(-ROUNDING <= errors["sharp"] <= 0.01, f"{study}: {step}")
    return errors
