"""Small cases that hold each of the media, and open sides with an incident wave."""

import command

RICKER = {"type": "ricker", "frequency": 1}
COMMON = {
    "mesh": {"box": {"lower": [0, -2], "upper": [4, 1], "cells": [12, 10],
                     "horizons": {"upper": "0.2*sin(x)", "middle": -1.9}}},
    "degree": 4, "receivers": [{"name": "r", "from": [1, -1], "to": [3, 0.8], "count": 4}],
    "time": {"end": 3}, "output": {"snapshots": 2, "trace_interval": 0.05, "trace_rate": True}}
MARINE = {
    **COMMON, "physics":
    "elastic", "boundaries": {"default": "absorbing", "ymax": "free", "ymin": "fixed"}, "materials":
    {
        "upper": {"density": 1, "vp": 1, "vs": 0, "qp": 300}, "default":
        {"density": 2, "vp": 2, "vs": "1 - 0.1*y", "qp": 60, "qs": "30 + x"}}, "sources": [{
            "type":
            "moment", "at": [2, 0.5], "tensor": [1, 1, 0], "wavelet":
            RICKER}, {"at": [1.5, 0.6], "direction": [1, 1], "wavelet":
                      RICKER}], "output": {**COMMON["output"], "trace_fields": ["pressure"]}}
ROOM = {
    **COMMON, "physics": "acoustic", "sources": [{"at": [2, 0.5], "wavelet": RICKER}],
    "materials": {"upper": {"velocity": 1}, "default": {"velocity": 1.5, "q": 40}},
    "boundaries": {"ymax": {"type": "impedance", "value": 5}, "ymin": "rigid",
                   "default": {"type": "impedance", "absorption": {0.5: 0.1, 1: 0.4, 2: 0.3}}}}
METAL = {
    **COMMON, "physics": "maxwell", "polarization": "out-of-plane",
    "sources": [{"at": [2, 0.5], "wavelet": RICKER}], "boundaries": {"middle_bottom": "pec"},
    "materials": {"upper": {}, "default": {"poles": [
        {"type": "drude", "frequency": 0.6, "damping": 0.8}, {"type": "debye", "time": 0.3}]}}}
WAVE = {"direction": [1, 2], "wavelet": RICKER}
OPEN = {**COMMON, "sources": [{"at": [2, 0.5], "direction": [1, 1], "wavelet": RICKER}],
        "mesh": {"box": {**COMMON["mesh"]["box"], "horizons": {"upper": 0}},
                 "refine": ["hypot(x - 2.1, y + 0.5) < 0.2"] * 2}, "incident": WAVE}
CASES = {
    "marine": MARINE, "room": ROOM, "metal": METAL,
    "open sea": {**MARINE, **OPEN, "boundaries": {"default": "open", "ymax": "free"},
                 "materials": {"upper": MARINE["materials"]["upper"],
                               "default": {"density": 2, "vp": 2, "vs": 1, "qp": 60, "qs": 30}}},
    "open air": {**ROOM, **OPEN, "sources": ROOM["sources"],
                 "boundaries": {"default": "open", "ymax": ROOM["boundaries"]["ymax"]}},
    "open glass": {**OPEN, "physics": "maxwell", "boundaries": {"default": "open"},
                   "materials": {"upper": {}, "default": {"permittivity": 1.3}}}}
SEA = {"physics": "elastic", "degree": 2, "mesh": command.box("triangle", 4),
       "materials": {"default": {"density": 1, "vp": 1, "vs": "y > 0.5 ? 0 : 0.5"}},
       "time": {"end": 0.1}}
