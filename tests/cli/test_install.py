"""An installation works by itself, and the programs of docs/library.md link against it."""

import os
import re
import subprocess
from pathlib import Path

import command

BUILD = Path(command.SIPWAVE).parent
SQUARE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.3;\n'
CASE = {**command.BOX, "mesh": {"file": "square.geo"},
        "receivers": [{"name": "a", "at": [0.5, 0.5]}]}


class Installation(command.Test):
    def shell(self, line, **variables):
        done = subprocess.run(["bash", "-eo", "pipefail", "-c", line], cwd=self.folder, text=True,
                              env={**os.environ, **variables}, capture_output=True, check=False)
        self.assertEqual(done.returncode, 0, f"{line}\n{done.stdout}{done.stderr}")
        return done.stdout

    def check(self, prefix):
        page = (command.ROOT / "docs/library.md").read_text(encoding="utf-8")
        simulate, estimate = re.findall("```c\n(.*?)```", page, re.DOTALL)
        self.write("simulate.c", simulate)
        self.write("estimate.c", estimate)
        self.write("CMakeLists.txt", re.search("```cmake\n(.*?)```", page, re.DOTALL)[1])
        self.write("square.geo", SQUARE)
        self.case(CASE)
        library = next(prefix.rglob("libsipwave.so"))
        self.shell('"$prefix/bin/sipwave" run case.yaml --overwrite\n'
                   'cmake -B linked --fresh -DCMAKE_PREFIX_PATH="$prefix" && cmake --build linked\n'
                   "cc -std=c99 -pedantic -Werror estimate.c $(pkg-config --cflags --libs sipwave)",
                   prefix=prefix, PKG_CONFIG_PATH=library.parent / "pkgconfig")
        self.assertAlmostEqual(float(self.shell("linked/simulate").split()[-1]),
                               self.table("receivers.csv")["a"][-1], delta=1e-12)
        same = self.estimate({**command.BOX, "mesh": command.box("triangle", 1), "degree": 3,
                              "materials": {"default": {"density": 1000, "velocity": 1500}}})
        self.assertAlmostEqual(float(self.shell("./a.out").split()[-1]),
                               same["time_step"]["bound"], delta=1e-10)

        exported = self.shell('nm -D --defined-only -j "$library"', library=library).split()
        declared = re.findall(r"(sipwave_\w+)\(", (prefix / "include/sipwave.h").read_text("utf-8"))
        self.assertCountEqual(exported, declared)
        manual = (prefix / "share/man/man1/sipwave.1").read_text("utf-8")
        for text in (".SS sipwave energy DIR", r".B \-\-tolerance T", r".B \-\-threads N"):
            self.assertIn(text, manual)


class Install(Installation):
    def test_a_moved_installation(self):
        self.shell('cmake --install "$build" --prefix before && mv before moved', build=BUILD)
        self.check(self.folder / "moved")


if __name__ == "__main__":
    command.main()
