"""Grid files as the field's own libraries write them give the traces of the formula that they
sample, or are refused with the key that mends it."""

import fcntl
import struct

import h5py
import netCDF4
import numpy as np
import scipy.io

import command

try:
    import segyio
except ImportError:
    segyio = None

X = np.linspace(0, 2000, 11)
Y = np.linspace(-1000, 0, 6)
UNEVEN = np.array([0, 10, 40, 100, 350, 500, 750, 1000, 1700, 2000.])
RANGES = {"axes": ["y", "x"], "x": [0, 2000], "y": [-1000, 0]}
RAW = {"file": "v.bin", "shape": [6, 11], **RANGES}
SIZES = {1: ([0], [2000]), 2: ([0, -1000], [2000, 0]), 3: ([0, -1000, -600], [2000, 0, 0])}


def speed(x, y=0, z=0):
    """Multilinear, so that any lattice gives it exactly; and whole at the even samples."""
    return 1500 + x / 2 - y - x * y / 4000 - z / 4


def section(x=X, y=Y):
    return speed(x[None, :], y[:, None])


def shot(velocity, dimension=2):
    lower, upper = SIZES[dimension]
    return {
        "physics": "acoustic", "degree": 2, "sampling": "pointwise",
        "mesh": {"box": {"lower": lower, "upper": upper, "cells": [4, 3, 2][:dimension]}},
        "materials": {"default": {"velocity": velocity}},
        "initial": {"value": "cos(x/500) + sin(y/300 + z/200)" if dimension == 3 else
                    "cos(x/500) + sin(y/300)" if dimension == 2 else "cos(x/500)"},
        "receivers": [{"name": "R", "at": [1300, -300, -200][:dimension]}],
        "time": {"steps": 60, "step": 0.004}, "output": {"snapshots": 0}}


class Grids(command.Test):
    truths = {}

    def trace(self, case, **options):
        done = self.sipwave("run", self.case(case), "--out", "out", "--overwrite", **options)
        self.warnings = [line for line in done.stderr.splitlines() if "materials.default" in line]
        return np.array(self.table("receivers.csv")["R"])

    def assert_read(self, grid, dimension=2, tolerance=1e-11, warning=None):
        if dimension not in self.truths:
            self.truths[dimension] = self.trace(shot("1500 + x/2 - y - x*y/4000 - z/4", dimension))
        found = self.trace(shot(grid, dimension))
        self.assertLess(abs(found - self.truths[dimension]).max(), tolerance, grid)
        self.assertEqual(len(self.warnings), 1 if warning else 0, self.warnings)
        self.assertTrue(all(warning in line for line in self.warnings), self.warnings)

    def assert_asks(self, grid, *words, dimension=2):
        self.assert_refused(["estimate", self.case(shot(grid, dimension))], "case.yaml:", *words)

    def netcdf(self, form, axes, values, kind="f8", fill=None, **attributes):
        """`axes` maps each name to its positions, or to those and their attributes."""
        with netCDF4.Dataset(self.folder / "v.nc", "w", format=form) as file:
            for name, axis in axes.items():
                positions, notes = axis if isinstance(axis, tuple) else (axis, {})
                file.createDimension(name, None if name == "time" else len(positions))
                file.createVariable(name, "f8", name)[:] = positions
                file[name].setncatts(notes)
            variable = file.createVariable("vp", kind, tuple(axes), fill_value=fill)
            variable.setncatts(attributes)
            variable[:] = values
        return {"file": "v.nc"}

    def skip_without(self, grid):
        done = self.sipwave("estimate", self.case(shot(grid)), status=None)
        if "was built without" in done.stderr:
            self.skipTest(done.stderr)


class NetCDF4(Grids):
    forms = ["NETCDF4", "NETCDF4_CLASSIC"]

    def setUp(self):
        super().setUp()
        self.skip_without(self.model({"y": Y, "x": X}, section()))

    def model(self, *arguments, **options):
        return self.netcdf(self.forms[0], *arguments, **options)

    def test_uneven_and_descending_axes(self):
        for form in self.forms:
            grid = self.netcdf(form, {"time": [0], "x": UNEVEN[::-1], "y": Y[::-1]},
                               section(UNEVEN[::-1], Y[::-1]).T[None])
            self.assert_read(grid)
        self.assert_read({**grid, "dataset": "vp", "axes": ["x", "y"], "x": [2000, 0]})
        self.assert_read({**grid, "x": [0, 2000]}, warning="from x = 2000 to 0")

    def test_names_of_axes(self):
        self.assert_read(self.model({"z": Y, "easting": X}, section()))
        self.assert_read(self.model({"depth": -Y, "northing": X}, section()))
        self.assert_read(self.model({"k": (-Y, {"positive": "down"}), "i": (X, {"axis": "X"})},
                                    section()))
        z = np.array([0, -100, -600.])
        cube = self.model({"depth": -z, "y": Y, "x": X}, section() - z[:, None, None] / 4)
        self.assert_read(cube, 3)
        self.assert_asks(cube, "needs 'axes'", "(depth: 3, y: 6, x: 11)")
        unnamed = self.model({"j": Y, "i": X}, section())
        self.assert_asks(unnamed, "needs 'axes'")
        self.assert_read({**unnamed, "axes": ["y", "x"]})
        degrees = self.model({"depth": -Y, "lon": 12 + UNEVEN / 1e5}, section(UNEVEN))
        self.assert_asks(degrees, "has degrees", "add `x:")
        self.assert_read({**degrees, "x": [0, 2000]})

    def test_kilometres(self):
        km = {"units": "km"}
        axes = {"depth": (-Y / 1000, km), "x": (X / 1000, km)}
        self.assert_read(self.model(axes, section(), units="m/s"))
        grid = self.model(axes, section() / 1000, units="km s-1")
        self.assert_asks(grid, "add `scale: 1000`")
        self.assert_read({**grid, "scale": 1000})
        self.assert_read({**grid, "scale": 1000, **RANGES})
        small = shot(grid)
        small["mesh"]["scale"] = 0.001
        small["initial"]["value"] = "cos(x/0.5) + sin(y/0.3)"
        small["receivers"][0]["at"] = [1.3, -0.3]
        self.assertLess(abs(self.trace(small) - self.truths[2]).max(), 1e-11)
        wide = self.model({"y": (Y / 50, km), "x": (X / 50, km)}, section(20 * X, 20 * Y))
        self.assert_read(wide, warning="`mesh_unit`")
        self.assert_read({**wide, "mesh_unit": "m"})

    def test_contradictions(self):
        grid = self.model({"y": Y, "x": X + 100}, section())
        self.assert_asks({**grid, **RANGES}, "contradicts", "100 to 2100", "coordinates: case")
        self.assert_read({**grid, **RANGES, "coordinates": "case"})
        self.assert_asks({**grid, "x": [2100, 100]}, "contradicts")
        self.assert_asks({**grid, "axes": ["x", "y"]}, "lays 'x' along y")
        self.assert_asks({**grid, "shape": [11, 6]}, "(y: 6, x: 11)")
        self.assert_asks({**grid, "z": [0, 1]}, "`z` is not among")
        self.assert_asks({**grid, "byte_order": "big"}, "takes no `byte_order`")
        self.assert_asks({**grid, "dataset": "vs"}, "no dataset 'vs'", "vp")
        self.assert_asks({**self.model({"z": -Y, "x": X}, section()), "extend": True},
                         "outside the grid")
        self.assert_asks(self.model({"y": Y[[0, 2, 1, 3, 4, 5]], "x": X}, section()), "must ascend")

    def test_packing(self):
        grid = self.model({"y": Y, "x": X}, section(), "i2", scale_factor=0.5, add_offset=2000.)
        self.assert_read(grid)
        grid = self.model({"y": Y, "x": X}, section(), "i2", scale_factor=0.0625, _Unsigned="true")
        self.assert_read(grid)
        self.assert_read({**grid, "scale": 0.0625}, warning="applied once")

    def test_fill_values(self):
        y = np.append(Y, 200)
        outside = np.ma.masked_array(section(X, y), np.broadcast_to(y[:, None] > 0, (7, 11)))
        inside = outside.copy()
        inside[2, 4] = np.ma.masked
        for options in [{}, {"kind": "i2"}, {"kind": "f4", "fill": 999.9},
                        {"missing_value": 1.}]:
            self.assert_read(self.model({"y": y, "x": X}, outside, **options))
            grid = self.model({"y": y, "x": X}, inside, **options)
            self.assert_asks(grid, "missing sample", "`fill`")
        self.assert_read({**grid, "fill": speed(X[4], y[2])})
        self.assert_asks(self.model({"y": Y, "x": X}, section(), valid_max=3000.), "missing sample")

    def test_several_variables(self):
        with netCDF4.Dataset(self.folder / "v.nc", "a") as file:
            file.createVariable("crs", "i4")
            file.createDimension("ends", 2)
            file.createVariable("x_bnds", "f4", ("x", "ends"))
        self.assert_read({"file": "v.nc"})
        with netCDF4.Dataset(self.folder / "v.nc", "a") as file:
            file.createVariable("rho", "f4", ("y", "x"))
        self.assert_asks({"file": "v.nc"}, "add `dataset`", "rho", "vp")
        self.assert_read({"file": "v.nc", "dataset": "vp"})

    def test_a_file_cut_short(self):
        self.write("cut.nc", (self.folder / "v.nc").read_bytes()[:-4])
        self.assert_asks({"file": "cut.nc"}, "cut short")

    def test_a_path_is_never_an_address(self):
        name = "file://v\\1.nc#mode=zarr"
        self.write(name, (self.folder / "v.nc").read_bytes())
        self.case(shot({"file": name}))
        self.sipwave("estimate", "case.yaml")


class NetCDF3(NetCDF4):
    forms = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]

    def test_without_coordinates(self):
        with scipy.io.netcdf_file(self.folder / "v.nc", "w") as file:
            file.createDimension("x", 11)
            file.createVariable("vp", "f", ("x",))[:] = speed(X)
        self.assert_asks({"file": "v.nc"}, "add `x: [first, last]`", dimension=1)
        self.assert_read({"file": "v.nc", "x": [0, 2000]}, 1)


class HDF5(Grids):
    def test_scales_attached_or_not(self):
        with h5py.File(self.folder / "v.h5", "w", userblock_size=1024) as file:
            file.create_dataset("model/vp", data=section(UNEVEN), compression="gzip")
            file["model/x"], file["model/y"] = UNEVEN, Y
        self.assert_read({"file": "v.h5", "axes": ["y", "x"]})
        self.assert_read({"file": "v.h5", **RANGES})
        with h5py.File(self.folder / "v.h5", "a") as file:
            file["depth"] = -Y / 1000
            file["depth"].attrs["units"] = "km"
            for index, name in enumerate(["depth", "model/x"]):
                file[name].make_scale()
                file["model/vp"].dims[index].attach_scale(file[name])
        self.assert_read({"file": "v.h5"})

    def test_compound_members(self):
        data = np.ones((6, 11), [("rho", "f4"), ("name", "S3"), ("c", ">f8")])
        data["c"] = section()
        with h5py.File(self.folder / "v.nc", "w") as file:
            file["data"] = data
        self.assert_asks({"file": "v.nc"}, "add `member`", "rho, c")
        self.assert_read({"file": "v.nc", "member": "c", **RANGES})

    def test_a_file_that_another_program_has_locked(self):
        with h5py.File(self.folder / "v.h5", "w") as file:
            file["vp"] = section()
        with open(self.folder / "v.h5", "rb") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            self.assert_read({"file": "v.h5", **RANGES})

    def test_a_model_far_larger_than_memory(self):
        with h5py.File(self.folder / "v.h5", "w") as file:
            data = file.create_dataset("vp", (10**6 + 1,) * 2, "f8", chunks=(16, 16))
            data[500:506, 700:711] = section()
        self.assert_read({"file": "v.h5", "axes": ["y", "x"], "x": [-140000, 199860000],
                          "y": [-101000, 199899000]}, tolerance=1e-9)
        self.assert_asks({"file": "v.h5", **RANGES}, "more memory than is free")


class Arrays(Grids):
    def test_npy(self):
        grid = {"file": "v.npy", **RANGES}
        for kind, order, version in [("<f4", "C", 1), (">f8", "F", 2), (">i2", "C", 3),
                                     ("<u8", "F", 1), ("<f2", "C", 1)]:
            with open(self.folder / "v.npy", "wb") as file:
                np.lib.format.write_array(file, section().astype(kind, order), (version, 0))
            self.assert_read(grid)
        np.save(self.folder / "v.npy", np.asfortranarray(-section(UNEVEN)[:, None]))
        self.assert_read({**grid, "x": list(UNEVEN), "scale": -1})
        self.assert_asks({"file": "v.npy"}, "needs 'axes'")
        self.write("v.npy", (self.folder / "v.npy").read_bytes()[:-1])
        self.assert_asks(grid, "cut short")
        np.save(self.folder / "v.npy", section().astype(complex))
        self.assert_asks(grid, "not real numbers")
        np.savez(self.folder / "v.npz", section())
        self.assert_asks({"file": "v.npz"}, "unpack it")

    def test_raw(self):
        self.write("v.bin", section().astype("<f8").tobytes())
        self.assert_read(RAW)
        self.assert_asks({"file": "v.bin"}, "add `shape`", "66 float64")
        self.assert_asks({**RAW, "shape": [6, 22]}, "float64 read as float32")
        self.write("v.bin", section().astype("<f4").tobytes())
        self.assert_asks({**RAW, "shape": [3, 11]}, "twice as many float32")
        self.write("v.bin", b"model 1" + section().astype(">i2").tobytes())
        self.assert_read({**RAW, "type": "int16", "byte_order": "big", "header": 7})

    def test_the_wrong_byte_order(self):
        rough = 1500 + 1000 * np.random.default_rng(1).random((6, 11))
        for values, kind in [(rough, ">f4"), (rough, ">f8"), (0 * rough + 1500, ">f4"),
                             (section(), ">f4")]:
            self.write("v.bin", values.astype(kind).tobytes())
            self.assert_asks(RAW, "add `byte_order: big`")
        self.assert_read({**RAW, "byte_order": "big"})
        self.assert_asks({**RAW, "byte_order": "little"}, "which no material has", "`byte_order`")

    def test_unusual_units_are_not_refused(self):
        for factor in 1e-12, 1e14:
            self.write("v.bin", (factor * section()).astype("<f4").tobytes())
            self.estimate({**shot(RAW), "time": {"steps": 1}})

    def test_markers_that_the_file_does_not_declare(self):
        values = section().astype("<f4")
        values[2, 4] = 1e30
        self.write("v.bin", values.tobytes())
        self.assert_asks(RAW, "a fill value")
        values[2, 4] = -99999
        self.write("v.bin", values.tobytes())
        self.assert_asks(RAW, "negative", "`missing`")
        self.assert_read({**RAW, "missing": -99999, "fill": speed(X[4], Y[2])})

    def test_fortran_records(self):
        def write(marker, *records):
            with scipy.io.FortranFile(self.folder / "v.bin", "w", marker) as file:
                for record in records:
                    file.write_record(record)

        write("<u4", section().astype("<f4"))
        self.assert_read(RAW)
        self.assert_asks({**RAW, "shape": [4, 17]}, "in Fortran records")
        write(">u8", *section().astype(">f8"))
        self.assert_read(RAW)
        write("<u4", np.int32([11, 6]), section(), 0 * section())
        self.assert_asks(RAW, "add `record`")
        self.assert_read({**RAW, "record": 2})
        self.assert_asks({**RAW, "record": 4}, "has 3 records")
        data = section().tobytes()
        self.write("v.bin", struct.pack("<i101sii427si", -101, data[:101], 101, 427, data[101:],
                                        -427))
        self.assert_read({**RAW, "record": 1})


class SegY(Grids):
    def segy(self, traces, places, code=5, endian="big", interval=0, lines=None, name="v.dat",
             fields=(181, 185)):
        spec = segyio.spec()
        spec.format, spec.endian, spec.tracecount = code, endian, len(traces)
        spec.samples = range(len(traces[0]))
        with segyio.create(self.folder / name, spec) as file:
            file.bin.update(hdt=interval)
            for k, trace in enumerate(traces):
                file.header[k] = {segyio.su.scalco: -10,
                                  **{field: round(10 * c) for field, c in zip(fields, places[k])},
                                  **dict(zip((189, 193), lines[k] if lines else ()))}
                file.trace[k] = trace.astype(file.dtype)
        return {"file": name}

    def setUp(self):
        super().setUp()
        command.need_segy()
        self.depths = np.linspace(0, 1000, 51)
        self.traces = section(X, -self.depths).T.copy()
        self.skip_without(self.segy(self.traces, [()] * 11))

    def test_sections(self):
        even = section(X, -20. * np.arange(52)).T.copy()  # segyio cuts odd counts of int16 short
        for code, endian in (1, "big"), (5, "little"), (3, "big"), (2, "little"):
            grid = self.segy(even, [(x, 7) for x in X], code, endian, 20000)
            self.assert_read(grid)
        self.assert_asks({**grid, "x": [0, 2500]}, "contradicts")
        grid = self.segy(self.traces[::-1], [(5, x) for x in X[::-1]], interval=20,
                         fields=(segyio.su.sx, segyio.su.sy))
        self.assert_read(grid)
        self.assert_read(self.segy(self.traces, [(9 + 0.6 * x, 0.8 * x) for x in X], interval=20))
        self.write("cut.sgy", (self.folder / "v.dat").read_bytes()[:-9])
        self.assert_asks({"file": "cut.sgy"}, "cut short")

    def test_headers_that_say_little(self):
        grid = self.segy(self.traces, [()] * 11, interval=4000)
        self.assert_asks(grid, "add `x:")
        self.assert_read({**grid, "x": [0, 2000], "y": [0, -1000]})
        deep = self.segy(section(X, -2 * self.depths).T.copy(), [(x, 0) for x in X], interval=40000)
        self.assert_read(deep, warning="as thousandths")

    def test_cubes(self):
        places = [(x, y) for y in Y for x in UNEVEN]
        lines = [(j, i) for j in range(6) for i in range(10)]
        traces = [speed(x, y, -np.linspace(0, 600, 4)) for x, y in places]
        self.assert_read({**self.segy(traces, places), "z": [0, -600]}, 3)
        turned = self.segy(traces, [(x + y, x - y) for x, y in places], lines=lines)
        self.assert_asks(turned, "needs 'axes'", dimension=3)
        self.assert_read({**turned, "axes": ["y", "x", "z"], "x": list(UNEVEN), "y": [-1000, 0],
                          "z": [0, -600]}, 3)
        self.assert_asks(self.segy(traces[1:], places[1:], lines=lines[1:]), "not in like lines",
                         dimension=3)


class Tables(Grids):
    def rows(self, heading, form, leave_out=0):
        points = [(x, y) for x in UNEVEN for y in Y]
        order = np.random.default_rng(2).permutation(len(points))[leave_out:]
        self.write("v.txt", heading + "".join(
            form.format(x=x, y=y, v=speed(x, y), km=x / 1000, depth=-y) + "\n"
            for x, y in (points[k] for k in order)))
        return {"file": "v.txt"}

    def test_columns_in_any_order(self):
        self.assert_read(self.rows("", "{x} {y} {v}"))
        self.assert_read(self.rows("x,y,z\n", "{x},{y},{v}"))
        self.assert_read(self.rows("# A model\n# vp depth x (km)\n", "{v} {depth} {km}"))
        self.assert_read(self.rows("x;y;z;vp\n", "{x};0;{y};{v}"))
        self.assert_read({**self.rows("", "{y} {x} 1 {v}"), "axes": ["y", "x"], "column": 4})
        grid = self.rows("Easting [m]\tElevation\trho\tVp (m/s)\n", "{x}\t{y}\t1\t{v}")
        self.assert_asks(grid, "add `column`", "rho, Vp (m/s)")
        self.assert_read({**grid, "column": "vp"})

    def test_what_is_no_lattice(self):
        self.assert_asks(self.rows("", "{x} {y} {v}", 1), "has no row for the point")
        self.assert_asks(self.rows("0 0 1\n", "{x} {y} {v}"), "another value on line 1")
        self.assert_asks(self.rows("", "{x} {v} {v}"), "lattice")
        self.assert_asks(self.rows("", "{v}"), "has 1 column")


class Ranks(Grids):
    def test_periodic_ghosts_and_a_second_partition(self):
        np.save(self.folder / "v.npy", 1500 + 300 * np.random.default_rng(3).random((150, 300)))
        case = shot({"file": "v.npy", **RANGES})
        del case["sampling"]
        case["mesh"] = {"box": {**case["mesh"]["box"], "cells": [24, 12]}, "periodic": ["x", "y"],
                        "refine": [f"abs(x - 300) + abs(y + 500) < {r}" for r in (200, 100, 50)]}
        case["time"] = {"end": 0.2, "local": True}
        self.assertLess(abs(self.trace(case, ranks=4) - self.trace(case)).max(), 1e-10)

    def test_each_rank_holds_its_part(self):
        with h5py.File(self.folder / "v.h5", "w") as file:
            file.create_dataset("vp", (2500, 10000), "f4", chunks=True, fillvalue=1500)
        peaks = []
        for velocity in 1500, {"file": "v.h5", **RANGES}:
            case = {**shot(velocity), "time": {"steps": 1}}
            case["mesh"] = {"box": {**case["mesh"]["box"], "cells": [100, 1]}, "periodic": ["x"]}
            peaks.append(self.run_case(case, ranks=4)["peak_memory_bytes"])
        self.assertLess(peaks[1] - peaks[0], 50e6)


if __name__ == "__main__":
    command.main()
