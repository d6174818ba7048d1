"""libsipwave, with the structs and functions of sipwave.h that the package uses."""

import ctypes
import os
from ctypes import (POINTER, Structure, c_char, c_char_p, c_double, c_int, c_int64, c_size_t,
                    c_void_p)
from pathlib import Path

Progress = ctypes.CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)


class Message(Structure):
    _fields_ = [("text", c_char * 2048)]


class Estimates(Structure):
    _fields_ = [("dimension", c_int), ("components", c_int), ("cells", c_int64),
                ("unknowns", c_int64), ("receivers", c_int64), ("eta_min", c_double),
                ("eta_max", c_double), ("step_limit", c_double), ("step", c_double),
                ("steps", c_int64)]


class Energies(Structure):
    NAMES = ("kinetic", "potential", "total", "initial", "work", "dissipated")
    _fields_ = [("step", c_int64), ("time", c_double), *((name, c_double) for name in NAMES)]


class Array(Structure):
    _fields_ = [("name", c_char_p), ("rank", c_int), ("shape", c_int64 * 3),
                ("doubles", c_void_p), ("floats", c_void_p)]


class Block(Structure):
    _fields_ = [("dimension", c_int), ("nodes_each", c_int), ("count", c_int64),
                ("nodes", c_void_p)]


class Group(Structure):
    _fields_ = [("name", c_char_p), ("number", c_int), ("count", c_int64), ("elements", c_void_p)]


class Elements(Structure):
    _fields_ = [("name", c_char_p), ("coordinates", c_int), ("block_count", c_int),
                ("group_count", c_int), ("node_count", c_int64), ("nodes", c_void_p),
                ("blocks", POINTER(Block)), ("groups", POINTER(Group))]


class Input(Structure):
    _fields_ = [("size", c_size_t), ("path", c_char_p), ("text", c_char_p),
                ("settings", POINTER(c_char_p)), ("array_count", c_int), ("arrays", POINTER(Array)),
                ("mesh", POINTER(Elements)), ("progress", Progress), ("context", c_void_p)]


class RunOptions(Structure):
    _fields_ = [("size", c_size_t), ("folder", c_char_p), ("mode", c_int), ("fields", c_int)]


class Sheet(Structure):
    _fields_ = [("name", c_char_p), ("rows", c_int64), ("columns", c_int64),
                ("headings", POINTER(c_char_p)), ("values", c_void_p)]


def load() -> ctypes.CDLL:
    """The build and the installation each say where their library is, seen from here."""
    here = Path(__file__).parent
    try:
        found = ctypes.CDLL(str(here / (here / "library.txt").read_text("utf-8").strip()))
    except OSError as failure:
        raise ImportError(f"cannot load libsipwave ({failure}): import sipwave from build/python "
                          "after a build, or from an installation") from None
    found.sipwave_version.restype = found.sipwave_result_summary.restype = c_char_p
    found.sipwave_warning.restype = c_char_p
    found.sipwave_result_table.restype = POINTER(Sheet)
    return found


library = load()

# A child would wait for ever for OpenMP's threads, which a fork does not copy.
os.register_at_fork(before=lambda: library.omp_pause_resource_all(1))
