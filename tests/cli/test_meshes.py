"""Mesh files as Gmsh, converters and editors write them, and as they get damaged."""

import gzip
import math
import re
import resource

import command

# Two unit squares side by side, as a converter writes them: all in entity 0.
SQUARES = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 7 "floor"
2 1 "left"
2 2 "right"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 1 0 0
3 2 0 0
4 0 1 0
5 1 1 0
6 2 1 0
$EndNodes
$Elements
4
1 1 2 7 0 1 2
2 3 2 1 0 1 2 5 4
3 2 2 2 0 2 3 6
4 2 2 2 0 2 6 5
$EndElements
"""
REGIONS = {"left": {"cells": 1, "measure": 1}, "right": {"cells": 2, "measure": 1}}

PLATES = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {1, 0, 0, 2, 1};
Mesh.CharacteristicLengthMax = 0.5;
"""
GROUPED_PLATES = PLATES + """Coherence;
Physical Surface("left") = {1};
Physical Surface("all") = {1, 2};
Physical Curve("floor") = {1};
"""

# A sixth of a ring, whose straight sides are periodic.
SECTOR = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0, 0.4}; Point(3) = {2, 0, 0, 0.4};
Point(4) = {1, Sqrt(3), 0, 0.4}; Point(5) = {0.5, Sqrt(3) / 2, 0, 0.4};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {5, 4}; Circle(4) = {2, 1, 5};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Periodic Curve{3} = {1} Rotate {{0, 0, 1}, {0, 0, 0}, Pi / 3};
Physical Surface(1) = {1};
"""

# A quarter of a tube, of hexahedra, prisms and, on top, pyramids and tetrahedra.
TUBE = """Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 2;
a[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 4} { Curve{1}; Layers{2}; Recombine; };
b[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 4} { Curve{a[0]}; Layers{2}; };
c[] = Extrude {0, 0, 1} { Surface{a[1], b[1]}; Layers{1}; Recombine; };
Extrude {0, 0, 1} { Surface{c[0], c[6]}; }
Mesh.CharacteristicLengthMax = 0.5;
"""


def with_nodes_moved(text, move):
    head, rest = text.split("$Nodes\n6\n")
    nodes, tail = rest.split("$EndNodes")
    rows = [line.split() for line in nodes.splitlines()]
    moved = "".join("%s %.17g %.17g %.17g\n" % (tag, *move(float(x), float(y)))
                    for tag, x, y, _ in rows)
    return f"{head}$Nodes\n6\n{moved}$EndNodes{tail}"


class MeshTest(command.Test):
    def case_for(self, content, name="mesh.msh", mesh=(), **keys):
        self.write(name, content)
        return {"physics": "acoustic", "mesh": {"file": name, **dict(mesh)}, "degree": 1,
                "materials": {"default": {"velocity": 1}}, **keys}

    def read(self, content, name="mesh.msh", **keys):
        return self.estimate(self.case_for(content, name, **keys))

    def refuse(self, content, *words, name="mesh.msh", **keys):
        self.assert_refused(["estimate", self.case(self.case_for(content, name, **keys))], *words)

    def saved(self, script, *variants):
        """Meshes a script, and returns its summary and the files that each setting gives."""
        saves = "".join(f'{setting} Save "saved{i}.msh";\n' for i, setting in enumerate(variants))
        summary = self.read(f"{script}Mesh 3;\n{saves}", "saver.geo")
        return summary, [(self.folder / f"saved{i}.msh").read_bytes() for i in range(len(variants))]

    def assert_warns(self, summary, words):
        self.assertIn(words, " ".join(summary["warnings"]))


FORMATS = [f"Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};"
           for version in (2.2, 4.1) for binary in (0, 1)]


class Accepted(MeshTest):
    def test_editors_and_converters(self):
        variants = {
            "plain": SQUARES,
            "BOM, blank line, CRLF": "\ufeff\r\n" + SQUARES.replace("\n", " \r\n"),
            "tabs, no last newline": SQUARES.replace(" 0 0\n", "\t0\t0\n\n").rstrip(),
            "stray point": SQUARES.replace("6\n1 0 0 0", "7\n9 50 50 50\n1 0 0 0"),
            "one entity": SQUARES.replace("2 1 0 1", "2 1 1 1").replace("2 2 0 2", "2 2 1 2"),
            "one tag": SQUARES.replace("3 2 1 0", "3 1 1").replace("2 2 2 0", "2 1 2"),
            "data": SQUARES + '$NodeData\n1\n"u"\n$EndNodeData\n',
            "from node 0": SQUARES.replace("1 0 0 0", "0 0 0 0").replace("0 1 2", "0 0 2"),
            "one element number": re.sub(r"\n[34] 2 2 2", "\n1 2 2 2", SQUARES),
            "clockwise": SQUARES.replace("1 2 5 4", "4 5 2 1"),
            "map coordinates": with_nodes_moved(SQUARES, lambda x, y: (5e5 + x, 4e6 + y, 300)),
        }
        for name, text in variants.items():
            with self.subTest(name):
                summary = self.read(text, boundaries={"floor": "free", "xmax": "rigid"})
                self.assertEqual(summary["regions"], REGIONS)

    def test_version_4_without_entities_and_with_a_repeated_number(self):
        nodes = "1 4 1 4\n2 0 0 4\n1\n2\n3\n4\n0 0 0\n2 0 0\n0 3 0\n2 3 0\n"
        elements = "1 2 1 1\n2 0 2 2\n1 1 2 3\n1 2 3 4\n"
        summary = self.read(f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n{nodes}$EndNodes\n"
                            f"$Elements\n{elements}$EndElements\n")
        self.assertEqual(summary["measure"], 6)

    def test_a_script_from_notepad(self):
        script = "\ufeff" + GROUPED_PLATES.replace("\n", "\r\n")
        self.assertAlmostEqual(self.read(script, "plates.geo")["measure"], 3)
        self.refuse(script + "Oops;\n", "plates.geo:9:", name="plates.geo")

    def test_a_name_in_latin_1(self):
        summary = self.read(SQUARES.replace("left", "grès").encode("latin-1"))
        self.assertIn("grès", summary["regions"])

    def test_other_planes_and_lines(self):
        summary = self.read(with_nodes_moved(SQUARES, lambda x, y: (x, 7, -y)),
                            receivers=[{"name": "R", "at": [1.5, -0.5]}])
        self.assert_warns(summary, "its y is the file's z")
        summary = self.read(with_nodes_moved(SQUARES, lambda x, y: (0.6 * x, y, 0.8 * x)))
        self.assertAlmostEqual(summary["measure"], 2, places=13)
        self.assert_warns(summary, "0.6 x +0 y +0.8 z")
        summary = self.read("Point(1) = {1, 0, 0}; Point(2) = {1, 0, 3}; Line(1) = {1, 2};\n",
                            "line.geo")
        self.assertEqual(summary["dimension"], 1)
        self.assertAlmostEqual(summary["measure"], 3, places=13)

    def test_every_format_gives_the_scripts_groups(self):
        more = ["Mesh.Binary = 0; Mesh.SaveAll = 1; Mesh.SaveParametric = 1;",
                "Mesh.SaveAll = 0; PartitionMesh 3;"]
        expected, files = self.saved(GROUPED_PLATES, *FORMATS, *more)
        self.assertAlmostEqual(expected["regions"]["all"]["measure"], 3)
        for setting, content in zip(FORMATS + more, files):
            with self.subTest(setting):
                summary = self.read(content, boundaries={"floor": "free"})
                for name in "left", "all":
                    self.assertEqual(summary["regions"][name]["cells"],
                                     expected["regions"][name]["cells"])
                self.assertAlmostEqual(summary["measure"], 3)

    def test_ungrouped_parts_of_a_script(self):
        script = PLATES + 'Coherence; Physical Surface("left") = {1};\n'
        summary = self.read(script, "plates.geo")
        self.assertAlmostEqual(summary["measure"], 1)
        self.assert_warns(summary, "1 of its 2 parts")
        summary = self.read(script + "Mesh.SaveAll = 1; Mesh.ScalingFactor = 2;\n", "plates.geo",
                            mesh={"scale": 5})
        self.assertAlmostEqual(summary["measure"], 300)

    def test_unshared_nodes_are_joined(self):
        self.assert_warns(self.read(PLATES, "plates.geo"), "so that waves pass")

    def test_curved_cells_of_every_shape_approach_the_true_volume(self):
        tolerances = {(2, 0): 2e-4, (2, 1): 2e-4, (3, 0): 3e-5, (4, 0): 1e-6, (4, 1): 2e-4}
        for (order, incomplete), tolerance in tolerances.items():
            with self.subTest(order=order, incomplete=incomplete):
                summary = self.read(f"{TUBE}Mesh.ElementOrder = {order};\n"
                                    f"Mesh.SecondOrderIncomplete = {incomplete};\n", "tube.geo")
                self.assertLess(abs(summary["measure"] / (1.5 * math.pi) - 1), tolerance)

    def test_incomplete_cells_with_straight_edges_fill_their_prism(self):
        flat = TUBE.replace("{{0, 0, 1}, {0, 0, 0}, Pi / 4}", "{0, 1, 0}")
        for order in 3, 4:
            summary = self.read(f"{flat}Mesh.ElementOrder = {order};\n"
                                "Mesh.SecondOrderIncomplete = 1;\n", "flat.geo")
            self.assertAlmostEqual(summary["measure"], 4, places=9)

    def test_a_rotating_wave_crosses_periodic_sides(self):
        """Rigid rotation is exact in a free ring, but only if the sides turn vectors."""
        _, files = self.saved(SECTOR + "Mesh.ElementOrder = 2;\n", FORMATS[2],
                              FORMATS[1] + "Physical Curve(2) = {1, 3};")
        for content in files:
            case = self.case_for(content, mesh={"periodic": "file", "refine": ["y < 0.3"]},
                                 physics="elastic", degree=2, time={"end": 1},
                                 materials={"default": {"density": 1, "vp": 2, "vs": 1}},
                                 initial={"value": ["-y", "x"]}, exact=["-y", "x"])
            self.assertLess(self.run_case(case)["error"]["l2_relative"], 1e-10)
            # Without its neighbours, the sector could also drift.
            case.update(initial={"value": ["1", "0"]}, exact=["1", "0"])
            self.assertGreater(self.run_case(case)["error"]["l2_relative"], 0.1)


class Refused(MeshTest):
    def test_false_files_by_line(self):
        faults = [
            ("3 2 0 0", "3 2,5 0 0", ":14:", "'2,5'"),
            ("3 2 0 0", "3 nan 0 0", ":14:", "'nan'"),
            ("3 2 0 0", "3 2 0", ":14:", "a node"),
            ("3 2 0 0", "2 2 0 0", ":14:", "node 2 is listed twice"),
            ("$Nodes\n6", "$Nodes\n7", ":18:", "less than it announces"),
            ("$Nodes\n6", "$Nodes\n4000000000", ":11:", "the count"),
            ("$Elements\n4", "$Elements\n3", ":24:", "more than it announces"),
            ("2 6 5\n", "2 6 9\n", ":24:", "node 9"),
            ("2 6 5\n", "2 6\n", ":24:", "its type has 3"),
            ("4 2 2 2", "4 777 2 2", ":24:", "element types"),
            ("2.2 0 8", "5.0 0 8", ":2:", "MSH 5"),
            ("1 2 5 4", "1 2 4 5", ": cell 2,", "tangled"),
            ("2 6 5\n", "2 3 6\n", ": cells", "duplicates"),
        ]
        for old, new, place, cause in faults:
            with self.subTest(new):
                self.refuse(SQUARES.replace(old, new), "mesh.msh" + place, cause)

    def test_cut_files(self):
        for content in self.saved(GROUPED_PLATES, *FORMATS)[1]:
            for length in len(content) // 2, len(content) - 20:
                self.refuse(content[:length], "mesh.msh", "cut short")
        self.refuse(SQUARES.split("$Elements")[0], "mesh.msh:18:", "cut short")

    def test_other_kinds_of_file(self):
        self.refuse("", "mesh.msh", "empty")
        self.refuse(gzip.compress(SQUARES.encode()), "gunzip")
        self.refuse(SQUARES.encode("utf-16"), "UTF-16")
        self.refuse(SQUARES, "no $Periodic links", mesh={"periodic": "file"})
        self.refuse(with_nodes_moved(SQUARES, lambda x, y: (x, y, x * y)), "surface in 3D")

    def test_a_mesh_never_runs_a_script(self):
        script = 'Printf("ran") > "ran.txt";\n'
        self.refuse(script + PLATES, "mesh.msh:1:", "not a Gmsh mesh")
        self.refuse(f"$Comments\n$EndComments\n{script}", "not a Gmsh mesh")
        self.write("mesh.msh.opt", script)
        self.read(SQUARES + script)
        self.assertFalse((self.folder / "ran.txt").exists())
        self.read(script + PLATES, "plates.geo")
        self.assertTrue((self.folder / "ran.txt").exists())

    def test_one_file_of_a_split_mesh(self):
        for setting in FORMATS + ["Mesh.PartitionCreateTopology = 0;"]:
            self.read(f"{GROUPED_PLATES}{setting} Mesh 2; PartitionMesh 2;\n"
                      'Mesh.PartitionSplitMeshFiles = 1; Save "split.msh";\n', "saver.geo")
            for part in 1, 2:
                with self.subTest(setting=setting, part=part):
                    name = f"split_{part}.msh"
                    self.refuse((self.folder / name).read_bytes(), f"only partition {part}",
                                "as one file", name=name)
        self.refuse((self.folder / "split_1.msh").read_bytes(), "only partition 1")
        first = re.sub(r"(?m)^(\d [123]) 2 (\d 0) ", r"\1 4 \2 1 1 ", SQUARES)
        self.assert_warns(self.read(first), "marked as partition 1")

    def test_element_types_that_gmsh_cannot_read(self):
        for kind, count, words in ((100, 44, "hexahedra of order 4"),
                                   (125, 21, "pyramids of order 3"),
                                   (126, 29, "pyramids of order 4")):
            nodes = "".join(f"{n + 1} {n} {n * n} {n % 3}\n" for n in range(count))
            cell = f"1 {kind} 2 0 1 " + " ".join(str(n + 1) for n in range(count))
            self.refuse(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{count}\n{nodes}"
                        f"$EndNodes\n$Elements\n1\n{cell}\n$EndElements\n",
                        words, "SecondOrderIncomplete = 0")

    def test_faulty_scripts(self):
        self.refuse(PLATES + "Rectangle(3) = {0, 0;\n", "bad.geo:5:", "syntax", name="bad.geo")
        self.refuse(PLATES + "Exit;\n", "Exit", name="bad.geo")
        self.refuse(PLATES + "Mesh.ElementOrder = 5;\n", "order from 1 to 4", name="bad.geo")

    def test_runaway_refinement_is_refused_before_it_starts(self):
        def cap():
            resource.setrlimit(resource.RLIMIT_CPU, (2, 2))

        case = {**command.BOX, "mesh": {**command.box("tet", 2), "refine": ["x < 0.5"] * 12}}
        self.assert_refused(["estimate", self.case(case)], "case.yaml:2", "limit", preexec_fn=cap)


class Contacts(MeshTest):
    HOSTS = {"Disk(9) = {1, 1, 0, R};": "Rectangle(1) = {0, 0, 0, 2, 2};",
             "Sphere(9) = {1, 1, 1, R};": "Box(1) = {0, 0, 0, 2, 2, 2};",
             "Cylinder(9) = {1, 1, 0, 0, 0, 2, R};": "Box(1) = {0, 0, 0, 2, 2, 2};"}

    def lens_in_hole(self, body, radius, order=1):
        """A coarse host with a hole of radius 0.6, and a finer body that is meshed by itself."""
        kind = "Surface" if "Disk" in body else "Volume"
        return (f'SetFactory("OpenCASCADE"); {self.HOSTS[body]} R = 0.6; {body}\n'
                f"BooleanDifference{{{kind}{{1}}; Delete;}}{{{kind}{{9}}; Delete;}}\n"
                f"R = {radius}; {body} Rotate {{{{0, 0, 1}}, {{1, 1, 0}}, 1}} {{{kind}{{9}};}}\n"
                f"MeshSize{{:}} = 0.5; MeshSize{{PointsOf{{{kind}{{9}};}}}} = 0.2;\n"
                f"Mesh.MeshSizeMax = 0.5; Mesh.ElementOrder = {order};\n")

    def test_a_body_over_another_is_refused(self):
        for body, host in self.HOSTS.items():
            with self.subTest(body):
                self.refuse(f'SetFactory("OpenCASCADE"); {host} R = 0.4; {body}\n'
                            "Mesh.MeshSizeMax = 0.4;\n", "overlap at", "BooleanFragments",
                            name="a.geo")
                self.refuse(self.lens_in_hole(body, 0.8), "overlap at", name="a.geo")

    def test_two_meshes_of_one_curved_surface_are_a_wall(self):
        for body in self.HOSTS:
            with self.subTest(body):
                self.assert_warns(self.read(self.lens_in_hole(body, 0.6), "a.geo"), "as a wall")

    def test_a_thin_gap_is_no_fault(self):
        script = self.lens_in_hole("Disk(9) = {1, 1, 0, R};", 0.59, order=2)
        self.assertEqual(self.read(script, "a.geo")["warnings"], [])

    def test_a_condition_on_a_sheet_is_never_dropped(self):
        line = ('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1};\n'
                "Point(10) = {1, 0.2, 0}; Point(11) = {1, 0.8, 0}; Line(10) = {10, 11};\n"
                'Physical Surface("air", 1) = {1}; Physical Curve("sheet", 2) = {10};\n')
        embedded = line + "Curve{10} In Surface{1};\n"
        split = embedded + ("Mesh 2; Plugin(Crack).Dimension = 1; Plugin(Crack).PhysicalGroup = 2;"
                            "Plugin(Crack).Run;\n")
        keys = {"name": "a.geo", "physics": "maxwell", "materials": {"default": {}}}
        for script in embedded, split:
            self.assertEqual(self.read(script, boundaries={"sheet": "pec"}, **keys)["warnings"], [])
        self.refuse(line, "boundaries.sheet", "no boundary face", boundaries={"sheet": "pec"},
                    **keys)
        self.assert_warns(self.read(split, boundaries={"default": "pec"}, **keys), "stay apart")


if __name__ == "__main__":
    command.main()
