"""For pvpython: what ParaView sees in the first snapshot of each run in a folder, as JSON."""

import json
import sys
from pathlib import Path

import numpy
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference

PLACE = [0.11, 0.23, 0.37]  # inside every reference cell


def inside_cells(grid):
    """The position and the value at one place in each cell, by VTK's own interpolation."""
    values = vtk_to_numpy(grid.GetPointData().GetArray("u"))
    for number in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(number)
        ids = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        x, weights = [0.0] * 3, [0.0] * len(ids)
        cell.EvaluateLocation(reference(0), PLACE, x, weights)
        yield [*x, float(numpy.dot(weights, values[ids]))]


def bend(cell):
    """How far a cell's points are from a multilinear map. Points in a wrong order are far."""
    points = vtk_to_numpy(cell.GetPoints().GetData())
    r, s, t = numpy.array(cell.GetParametricCoords()).reshape(-1, 3).T
    terms = numpy.array([r**0, r, s, t, r * s, r * t, s * t, r * s * t]).T
    return abs(terms @ numpy.linalg.lstsq(terms, points, rcond=None)[0] - points).max()


def probed(reader, x, curved):
    probe = simple.ProbeLocation(Input=reader, ProbeType="Fixed Radius Point Source")
    probe.ProbeType.Center = x
    if curved:  # else ParaView takes the error of its own search for a miss
        probe.ComputeTolerance, probe.Tolerance = False, 0.01
    return servermanager.Fetch(probe).GetPointData().GetArray("u").GetValue(0)


def look(folder):
    reader = simple.OpenDataFile(str(folder / "snapshots.hdf.series"))
    grid = servermanager.Fetch(reader)
    inner = list(inside_cells(grid))
    largest_bend = max(bend(grid.GetCell(c)) for c in range(grid.GetNumberOfCells()))
    sums = servermanager.Fetch(simple.IntegrateVariables(Input=reader)).GetCellData()
    measure = sums.GetArray("Volume") or sums.GetArray("Area") or sums.GetArray("Length")
    return {"times": list(reader.TimestepValues), "cell_data": reader.CellData.keys(),
            "inner": inner, "probed": probed(reader, inner[0][:3], largest_bend > 1e-6),
            "largest_bend": largest_bend, "measure": measure.GetValue(0)}


def look_at_frequencies(folder):
    """The points, and the arrays at the last frequency."""
    reader = simple.OpenDataFile(str(folder / "frequencies.hdf.series"))
    reader.UpdatePipeline(reader.TimestepValues[-1])
    grid = reader.GetClientSideObject().GetOutputDataObject(0)
    return {"times": list(reader.TimestepValues),
            "points": vtk_to_numpy(grid.GetPoints().GetData()).tolist(),
            **{name: vtk_to_numpy(grid.GetPointData().GetArray(name)).tolist()
               for name in reader.PointData.keys()}}


found = {folder.name: (look_at_frequencies if folder.name == "frequencies" else look)(folder)
         for folder in Path(sys.argv[1]).iterdir()}
Path(sys.argv[2]).write_text(json.dumps(found))
