"""What was written against release 0.1 works with today's build.

cases/ and library/ are that release's files. keys.json holds the type of each key that it printed
for COMMANDS, what it made of each case, and what the programs printed. Never make them again.
"""

import json
import subprocess
from pathlib import Path

import command

HERE = Path(__file__).parent
BUILD = Path(command.SIPWAVE).parent
CASE = {**command.BOX, "receivers": [{"name": "a", "at": [0.5, 0.5]}],
        "sources": [{"at": [0.3, 0.4], "wavelet": {"type": "ricker", "frequency": 0.5}}]}
BRIEFLY = command.settings(time__steps=5, output__snapshots=1)

# With their exit statuses.
COMMANDS = {
    "--version": 0,
    "new acoustic": 0,
    "estimate case.yaml --exact --threads 1": 0,
    "estimate case.yaml --set time.local=true --set penalty.scale=0.1 --out estimated": 0,
    "run case.yaml --out out --quiet": 0,
    "run case.yaml --out out --resume --set time.end=0.6": 0,
    "run case.yaml --out out --overwrite --exact": 0,
    "energy out --tolerance 1e-8": 0,
    "report out": 0,
    "run case.yaml --out lost --set time.step=0.2 --set time.end=100": 3,
    "run missing.yaml": 2,
    "compare case.yaml --sweep --variant fine:degree=3 --out both": 0,
    "sharpness case.yaml": 0,
    "bench --shape tet --physics acoustic --degree 2 --model plain --precision double "
    "--unknowns 1000 --seconds 0": 0,
}


def keys_of(value, path=""):
    """Such as {".runs[].time_step.used": "number"}."""
    if isinstance(value, dict):
        parts = [keys_of(item, f"{path}.{key}") for key, item in value.items()]
    elif isinstance(value, list):
        parts = [keys_of(item, f"{path}[]") for item in value]
    else:
        kinds = {bool: "boolean", int: "number", float: "number", str: "text"}
        return {path: kinds[type(value)]} if value is not None else {}
    return {key: kind for part in parts for key, kind in part.items()}


class Release(command.Test):
    def setUp(self):
        super().setUp()
        self.case(CASE)
        self.released = json.loads((HERE / "keys.json").read_text(encoding="utf-8"))

    def test_commands_keep_their_options_and_keys(self):
        for line, status in COMMANDS.items():
            with self.subTest(line):
                keys = keys_of(self.json(*line.split(), status=status))
                expected = self.released["commands"][line]
                self.assertEqual({key: keys.get(key) for key in expected}, expected)

    def test_cases_run(self):
        for name, sizes in self.released["cases"].items():
            with self.subTest(name):
                summary = self.run_case(HERE / "cases" / name, *BRIEFLY)
                self.assertEqual({key: summary[key] for key in sizes}, sizes)
                self.assertEqual(summary["status"], "finished")

    def program(self, name):
        """Builds it with the old header, and returns what it prints."""
        subprocess.run(["cc", "-std=c99", "-Werror", f"-I{HERE / 'library'}", "-o", name,
                        HERE / f"library/{name}.c", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}",
                        "-lsipwave"], cwd=self.folder, check=True)
        words = subprocess.check_output([f"./{name}"], cwd=self.folder, text=True).split()
        return dict(zip(words[::2], map(float, words[1::2])))

    def test_programs_print_the_same(self):
        for name, expected in self.released["programs"].items():
            found = self.program(name)
            for key, value in expected.items():
                self.assertAlmostEqual(found[key] / value, 1, delta=1e-10, msg=f"{name}: {key}")


if __name__ == "__main__":
    command.main()
