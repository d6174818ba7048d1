"""Gmsh scripts: how they are run, and how their faults are told."""

import re
import resource
import subprocess

import command
from test_meshes import PLATES, MeshTest

SQUARE = """Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h};
Point(3) = {1, 1, 0, h}; Point(4) = {0, 1, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
"""

# A square of side 2 with a hole of side 1, on one line with no line end.
FRAME = ('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 2}; '
         "Rectangle(2) = {0.5, 0.5, 0, 1, 1}; "
         "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}")


def limited_to(gigabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (int(gigabytes * 2**30),) * 2)


class Scripts(MeshTest):
    def test_a_last_line_without_its_end_runs_whole(self):
        self.write("parts/frame.inc", FRAME)
        self.write("parts/frame.geo", "\ufeff" + FRAME + " // done")
        self.write("parts/outer.geo", 'a = 1; Include "frame.inc";')
        for script in (FRAME, 'Include "parts/outer.geo";\n', '\ufeffMerge "parts/frame.geo";',
                       'Include StrCat("parts/", "frame.inc");\n'):
            with self.subTest(script):
                summary = self.read(script, "a.geo")
                self.assertAlmostEqual(summary["measure"], 3)
                self.assertEqual(summary["warnings"], [])
        self.refuse(PLATES + "a = 1; Oops;", "a.geo:", "syntax", name="a.geo")

    def test_a_binary_file_is_merged_as_it_is(self):
        self.saved("h = 0.5;\n" + SQUARE, "Mesh.Binary = 1;")
        self.write("cut.msh", (self.folder / "saved0.msh").read_bytes().rstrip())
        self.assertAlmostEqual(self.read('Merge "cut.msh";', "a.geo")["measure"], 1)

    def test_meshing_errors_are_gmshs_own(self):
        square = "h = 0.2;\n" + SQUARE
        unequal = ("Transfinite Curve{1, 2, 4} = 5; Transfinite Curve{3} = 7; "
                   "Transfinite Surface{1};")
        crossed = square.replace("{1, 1, 0, h}", "{-0.3, 0.6, 0, h}")
        for script, words in (square + unequal, "transfinite"), (crossed, "Unable to recover"):
            for ending in "", "Mesh 2;", "General.Verbosity = 0;", "General.NumThreads = 2;":
                with self.subTest(words=words, ending=ending):
                    self.refuse(script + ending, "a.geo: Gmsh says", words, name="a.geo")

    def test_an_unknown_word_names_the_version(self):
        said = subprocess.run(["gmsh", "-version"], stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, check=True).stdout
        self.refuse(PLATES + "Mesh.OptionOfTheFuture = 1;\n", "a.geo:", "OptionOfTheFuture",
                    "Gmsh " + re.search(r"\d+\.\d+\.\d+", said)[0], ".msh", name="a.geo")

    def test_an_options_file_is_told_of_and_must_not_change(self):
        case = self.case_for("h = 0.5;\n" + SQUARE, "a.geo", time={"end": 0.1},
                             initial={"value": "x"})
        resume = ["run", self.case(case), "--out", "out", "--resume", "--set", "time.end=0.2"]
        self.assertEqual(self.run_case(case)["warnings"], [])
        options = self.write("a.geo.opt", "Mesh.ScalingFactor = 2;\n")  # the same cells, larger
        self.assert_refused(resume, "differs", "mesh")
        summary = self.run_case(case)
        self.assertAlmostEqual(summary["measure"], 4)
        self.assertEqual(sum("a.geo.opt" in warning for warning in summary["warnings"]), 1)
        self.write("a.geo.opt", "Mesh.ScalingFactor = 3;\n")
        self.assert_refused(resume, "differs", "mesh")
        options.unlink()
        self.assert_refused(resume, "differs", "mesh")
        self.write("a.geo.opt", "Mesh.ScalingFactor = 2;\n")
        self.sipwave(*resume)

    def test_only_parts_with_cells_count_as_left_out(self):
        whole = PLATES + 'Coherence; Physical Surface("all") = {1, 2};\n'
        for ending in ("Compound Surface{1, 2};", "Mesh 2; PartitionMesh 2;",
                       "Mesh 2; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 2;"):
            with self.subTest(ending):
                summary = self.read(whole + ending, "a.geo")
                self.assertAlmostEqual(summary["measure"], 3)
                self.assertEqual(summary["warnings"], [])
        summary = self.read(whole + "Rectangle(3) = {5, 0, 0, 1, 1}; Compound Surface{1, 2};",
                            "a.geo")
        self.assert_warns(summary, "1 of its 3 parts")

    def test_a_mistaken_size_is_refused_before_the_memory_ends(self):
        case = self.case(self.case_for("h = 1e-5;\n" + SQUARE, "a.geo"))
        message = self.sipwave("estimate", case, status=2, preexec_fn=limited_to(8)).stderr
        cells = float(re.search(r"(\S+) cells or more", message)[1])
        equilateral = 4 / 3**0.5 * 1e10
        self.assertTrue(equilateral / 10 < cells < equilateral, message)

    def test_the_end_of_the_memory_is_not_called_a_crash(self):
        script = ("h = 1;\n" + SQUARE + "Transfinite Curve{:} = 20001; Transfinite Surface{1};\n"
                  "Mesh 2;\n")
        case = self.case(self.case_for(script, "a.geo"))
        self.assert_refused(["estimate", case], "out of memory", "too many cells",
                            preexec_fn=limited_to(1))


if __name__ == "__main__":
    command.main()
