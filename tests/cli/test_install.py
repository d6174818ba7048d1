"""An installation works by itself, with the programs of docs/library.md and the Python tutorial."""

import os
import re
import struct
import subprocess
import sys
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
        run, simulate, estimate = re.findall("```c\n(.*?)```", page, re.DOTALL)
        self.write("run.c", run)
        self.write("simulate.c", simulate)
        self.write("estimate.c", estimate)
        self.write("CMakeLists.txt", re.search("```cmake\n(.*?)```", page, re.DOTALL)[1])
        self.write("square.geo", SQUARE)
        self.case(CASE)
        library = next(prefix.rglob("libsipwave.so"))
        self.shell('"$prefix/bin/sipwave" run case.yaml --overwrite\n'
                   'cmake -B linked --fresh -DCMAKE_PREFIX_PATH="$prefix" && cmake --build linked\n'
                   "for name in run estimate; do cc -std=c99 -pedantic -Werror $name.c -o $name "
                   "$(pkg-config --cflags --libs sipwave); done",
                   prefix=prefix, PKG_CONFIG_PATH=library.parent / "pkgconfig")
        self.assertAlmostEqual(float(self.shell("linked/simulate").split()[-1]),
                               self.table("receivers.csv")["a"][-1], delta=1e-12)
        same = self.estimate({**command.BOX, "mesh": command.box("triangle", 1), "degree": 3,
                              "materials": {"default": {"density": 1000, "velocity": 1500}}})
        self.assertAlmostEqual(float(self.shell("./estimate").split()[-1]),
                               same["time_step"]["bound"], delta=1e-10)

        text = "\n".join(re.findall(r'"(.*)\\n"[\n}]', run))
        self.write("model.bin", struct.pack("6d", 1, 1, 1, 1.5, 2, 2.5))
        self.run_case(text.replace("array: model", "file: model.bin, shape: [2, 3], type: float64"))
        self.assertAlmostEqual(float(self.shell("./run").split()[-1]),
                               self.table("receivers.csv")["a"][-1], delta=1e-12)

        page = (command.ROOT / "docs/tutorials/python.md").read_text(encoding="utf-8")
        self.write("study.py", re.search("```python test\n(.*?)```", page, re.DOTALL)[1] +
                   "sipwave.run('case.yaml', {'mesh': 'square.geo', 'materials.default': "
                   "{'velocity': 1}, 'sources': None, 'receivers': None})\nprint(sipwave.__file__)")
        found = self.shell('"$python" -B study.py', python=sys.executable,
                           PYTHONPATH=prefix / "lib/python3/dist-packages")
        self.assertIn(str(prefix), found)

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
        self.shell('"$python" -B -c "import sipwave"', python=sys.executable,
                   PYTHONUSERBASE=self.folder / "moved")


if __name__ == "__main__":
    command.main()
