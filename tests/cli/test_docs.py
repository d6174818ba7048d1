"""Runs the examples in README.md and docs/.

Each page runs from top to bottom in a folder of its own, beside a copy of cases/. A code block
whose fence says `sh test` or `python test` must succeed, and one that says `file=NAME` is saved.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import command

BLOCK = re.compile(r"^```(\w+) +(test|file=\S+) *\n(.*?)^```", re.MULTILINE | re.DOTALL)
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
PAGES = [*command.ROOT.glob("*.md"), *sorted((command.ROOT / "docs").rglob("*.md"))]


class Docs(command.Test):
    def run_page(self, name, text):
        folder = self.folder / name
        shutil.copytree(command.ROOT / "cases", folder / "cases",
                        ignore=shutil.ignore_patterns("out"))
        (folder / "tools").mkdir()
        (folder / "tools/run").symlink_to(command.SIPWAVE)
        path = f"{Path(command.SIPWAVE).parent}:{os.environ['PATH']}"
        for language, mark, code in BLOCK.findall(text):
            if mark != "test":
                self.write(folder / mark.removeprefix("file="), code)
                continue
            done = subprocess.run([*INTERPRETERS[language], code], cwd=folder, capture_output=True,
                                  env={**os.environ, "PATH": path}, text=True, check=False)
            self.assertEqual(done.returncode, 0, f"{code}\n{done.stdout}{done.stderr}")

    def test_examples_run(self):
        for number, page in enumerate(PAGES):
            text = page.read_text(encoding="utf-8")
            with self.subTest(page.name):
                if page.parent.name == "tutorials" or BLOCK.search(text):
                    self.assertRegex(text, BLOCK)
                    self.run_page(str(number), text)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^):#]+)[)#]", page.read_text(encoding="utf-8")):
                with self.subTest(page.name, link=target):
                    self.assertTrue((page.parent / target).exists())


if __name__ == "__main__":
    command.main()
