"""What the library hands back, as NumPy arrays."""

import ctypes
import itertools
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import library

Floats = NDArray[np.float64]
COMPONENTS = {*"xyz123456", "xx", "yy", "zz", "yz", "xz", "xy"}


class Table(Mapping[str, Floats]):
    """Columns by the names that the CSV file gives them.

    "R1" also gives "R1.x", "R1.y", … as [row, component], and so does "R1.velocity".
    `array` is all of it, as [row, column].
    """

    def __init__(self, names: Sequence[str], array: Floats) -> None:
        self.array = array
        self._columns = {name: k for k, name in enumerate(names)}
        self._vectors: dict[str, list[int]] = {}
        for k, name in enumerate(names):
            stem, _, ending = name.removesuffix(".rate").rpartition(".")
            if ending in COMPONENTS:
                self._vectors.setdefault(stem + ".rate" * name.endswith(".rate"), []).append(k)

    def __getitem__(self, name: str) -> Floats:
        if name not in self._columns and name not in self._vectors:
            raise KeyError(f"no column '{name}' in {self!r}")
        return self.array[:, self._columns[name] if name in self._columns else self._vectors[name]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        names = ", ".join(itertools.islice(self, 12)) + ", …" * (len(self) > 12)
        return f"<Table of {len(self.array)} rows: {names}>"


class Result:
    """A run's outputs. What the case did not ask for is empty.

    summary            summary.json
    time, traces       receivers.csv
    energy, joules, power, power_spectrum, impulse     the CSV files of those names
    points, fields     with `fields=True`: what the last snapshot holds, by name
    frequency_fields   with `fields=True`: the complex fields, by frequency and name
    shots              a Result for each shot
    """

    def __init__(self, summary: dict[str, Any], tables: Mapping[str, Table | Floats]) -> None:
        def table(name: str) -> Table:
            found = tables.get(name)
            return found if isinstance(found, Table) else Table([], np.empty((0, 0)))

        self.summary = summary
        self.energy, self.joules, self.impulse = map(table, ("energy", "joules", "impulse"))
        self.power, self.power_spectrum = table("power"), table("power_spectrum")
        traces = table("traces")
        self.time: Floats = (traces or self.energy).get("t", np.empty(0))
        self.traces = Table(list(traces)[1:], traces.array[:, 1:])
        arrays = {name: found for name, found in tables.items() if not isinstance(found, Table)}
        self.points: Floats = arrays.pop("points", np.empty((0, 3)))
        self.fields = {name: array for name, array in arrays.items() if "/" not in name}
        self.frequency_fields: dict[float, dict[str, NDArray[np.complex128]]] = {
            entry["frequency"]: {name: arrays[f"{name}_real/{k}"] + 1j * arrays[f"{name}_imag/{k}"]
                                 for name in self.fields}
            for k, entry in enumerate(summary.get("frequencies", []) if self.fields else [])}
        parts: dict[str, dict[str, Table | Floats]] = {}
        for name, found in tables.items():
            folder, _, own = name.partition("/")
            parts.setdefault(folder, {})[own] = found
        self.shots: list[Result] = [Result(entry, parts.get(entry["folder"], {}))
                                    for entry in summary.get("shots", [])]

    def __repr__(self) -> str:
        return (f"<Result, {self.summary.get('status', 'not run')}: " +
                (f"{len(self.shots)} shots>" if self.shots else
                 f"{len(self.traces)} traces of {len(self.time)} samples>"))


def take_result(handle: ctypes.c_void_p) -> Result:
    """Copies a sipwave_result, and frees it."""
    tables: dict[str, Table | Floats] = {}
    try:
        while found := library.sipwave_result_table(handle, ctypes.c_int64(len(tables))):
            sheet = found.contents
            array = np.empty((sheet.rows, sheet.columns))
            ctypes.memmove(array.ctypes.data, sheet.values, array.nbytes)
            names = sheet.headings[:sheet.columns] if sheet.headings else []
            tables[sheet.name.decode()] = (
                Table([name.decode(errors="replace") for name in names], array) if names else
                array[:, 0] if sheet.columns == 1 else array)
        return Result(json.loads(library.sipwave_result_summary(handle)), tables)
    finally:
        library.sipwave_result_free(handle)
