"""Runs the examples in README.md and docs/. long_tutorials.py has the tutorials.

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
LINK = re.compile(r"\]\(([^):#]*)(?:#([^)]*))?\)")
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
PAGES = [*command.ROOT.glob("*.md"), *sorted((command.ROOT / "docs").rglob("*.md"))]
TUTORIALS = [page for page in PAGES if page.parent.name == "tutorials"]


class Pages(command.Test):
    def run_page(self, name, text):
        folder = self.folder / name
        shutil.copytree(command.ROOT / "cases", folder / "cases",
                        ignore=shutil.ignore_patterns("out"))
        (folder / "tools").mkdir()
        (folder / "tools/run").symlink_to(command.SIPWAVE)
        build = Path(command.SIPWAVE).parent
        path = f"{build}:{os.environ['PATH']}"
        for language, mark, code in BLOCK.findall(text):
            if mark != "test":
                self.write(folder / mark.removeprefix("file="), code)
                continue
            done = subprocess.run([*INTERPRETERS[language], code], cwd=folder, capture_output=True,
                                  env={**os.environ, "PATH": path, "PYTHONPATH": build / "python"},
                                  text=True, check=False)
            self.assertEqual(done.returncode, 0, f"{code}\n{done.stdout}{done.stderr}")

    def run_pages(self, pages):
        for number, page in enumerate(pages):
            text = page.read_text(encoding="utf-8")
            with self.subTest(page.name):
                if "import segyio" in text:
                    command.need_segy()
                self.assertRegex(text, BLOCK)
                self.run_page(str(number), text)


class Docs(Pages):
    def test_examples_run(self):
        self.run_pages(page for page in PAGES if page not in TUTORIALS and
                       BLOCK.search(page.read_text(encoding="utf-8")))

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target, anchor in LINK.findall(page.read_text(encoding="utf-8")):
                with self.subTest(page.name, link=target, anchor=anchor):
                    path = page.parent / target if target else page
                    self.assertTrue(path.exists())
                    if anchor:
                        titles = re.findall("^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
                        plain = (re.sub(r"[^\w -]", "", title.lower()) for title in titles)
                        self.assertIn(anchor, [title.replace(" ", "-") for title in plain])


if __name__ == "__main__":
    command.main()
