"""report.html: its data, and what a browser makes of it."""

import base64
import html
import json
import os
import re
import shutil
import subprocess
import unittest

import numpy

import command
from command import BOX, box, settings

MARKUP = "</script><img src=x onerror=document.title='run'><!--"
RECORDED = {**BOX, "receivers": [{"name": "one", "at": [0.5, 0.5]},
                                 {"name": "line", "from": [0, 0.3], "to": [1, 0.3], "count": 5}]}
LINE = {**BOX, "mesh": box("line", 2), "initial": {"value": "1e30*x"}, "exact": "0"}
MARINE = {"physics": "elastic", "mesh": box("quad", [12, 4], (0, -1000), (3000, 0)),
          "materials": {"default": {"density": 2000, "vp": 2500, "vs": "y > -250 ? 0 : 1400"}},
          "boundaries": {"default": "open", "ymax": "free"}, "time": {"end": 4},
          "sources": [{"type": "moment", "at": [600, -600], "tensor": [1, 1, 0],
                       "wavelet": {"type": "ricker", "frequency": 2}}],
          "receivers": [{"name": "well", "from": [1600, -900], "to": [1600, -10], "count": 6}],
          "output": {"snapshots": 5, "trace_fields": ["stress"], "joules": True, "power": "xmax"}}
CHROMIUM = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            *(["--no-sandbox"] if os.geteuid() == 0 else [])]
needs_chromium = unittest.skipUnless(shutil.which("chromium"), "chromium is not installed")

# Goes at the end of a page: it tries every control, and posts what the page then holds.
EXERCISE = """<script>
for (const select of document.querySelectorAll("select")) {
  for (let i = select.length - 1; i >= 0; i--) { select.selectedIndex = i; select.onchange(); }
}
for (const button of document.querySelectorAll("button")) button.click();
for (const slider of document.querySelectorAll("input")) { slider.value = 0; slider.oninput(); }
for (const image of document.querySelectorAll("figure > svg")) {
  const { x, y, width, height } = image.getBoundingClientRect();
  image.onpointermove({ clientX: x + width / 2, clientY: y + height / 3 });
}
const clashes = [];
for (const plot of document.querySelectorAll("figure > svg")) {
  const frame = plot.getBoundingClientRect();
  const labels = [...plot.querySelectorAll("text")].map(
    (t) => [t.textContent, t.getBoundingClientRect()]);
  labels.forEach(([text, a], k) => {
    if (a.left < frame.left - 1 || a.right > frame.right + 1) clashes.push([text]);
    for (const [other, b] of labels.slice(0, k))
      if (a.left < b.right && b.left < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom)
        clashes.push([text, other]);
  });
}
const main = document.querySelector("main");
const texts = document.createTreeWalker(main, NodeFilter.SHOW_TEXT), range = new Range();
while (texts.nextNode()) {
  for (const number of texts.currentNode.data.matchAll(/[0-9.]+×10[⁻⁰¹²³⁴-⁹]+/g)) {
    range.setStart(texts.currentNode, number.index);
    range.setEnd(texts.currentNode, number.index + number[0].length);
    if (range.getClientRects().length > 1) clashes.push([number[0], "is split over lines"]);
  }
}
parent.postMessage({ name: window.name, text: main.innerText,
  badge: document.querySelector(".badge").textContent, images: document.images.length,
  plots: [...document.querySelectorAll("figure > svg")].map((plot) => plot.ariaLabel),
  widths: [...document.querySelectorAll("figure > svg")].map(
    (plot) => Math.max(...[...plot.querySelectorAll("rect")].map((box) => box.getBBox().width))),
  overflows: document.documentElement.scrollWidth > innerWidth, clashes,
  broken: /NaN|undefined|Infinity/.test(main.innerHTML.replace(/data:[^"]*/g, "")),
}, "*");
</script>"""
COLLECT = """<pre></pre><script>
const pages = {};
onmessage = ({ data }) => {
  pages[data.name] = data;
  document.querySelector("pre").textContent = JSON.stringify(pages);
};
</script>"""


def unpack(packed):
    levels = numpy.frombuffer(base64.b64decode(packed["data"]), f"<u{packed['bytes']}")
    middle = 2 ** (8 * packed["bytes"] - 1)
    roots = (levels.astype(float) - middle) / (middle - 1)
    return packed["peak"] * roots * abs(roots)


class Report(command.Test):
    def page(self, out="out"):
        return (self.folder / out / "report.html").read_text(encoding="utf-8")

    def data(self):
        return json.loads(re.search(r'type="application/json">(.*?)</script>', self.page())[1])

    def test_the_data_are_the_runs(self):
        self.run_case({**RECORDED, "initial": {"value": "1e-30*x*y*y"}}, *settings(boundaries=None))
        data = self.data()
        field = data["field"]
        x, y = ((numpy.arange(count) + 0.5) / count for count in field["pixels"])
        picture = 1e30 * unpack(field["pictures"][0]).reshape(len(y), len(x))
        self.assertLess(abs(picture - numpy.outer(y * y, x)).max(), 1 / 127)
        trace = numpy.array(self.table("receivers.csv")["one"])
        shown = unpack(data["traces"]["columns"][0])
        self.assertLess(abs(shown - trace).max(), abs(trace).max() / 3e4)
        kinetic = self.table("energy.csv")["kinetic"]
        numpy.testing.assert_allclose(data["energy"]["kinetic"], kinetic, rtol=1e-11)

    def test_the_scene_and_the_spectra(self):
        self.run_case(MARINE)
        data = self.data()
        field, across = data["field"], int(data["field"]["pixels"][0])
        self.assertEqual(field["sources"], [[600, -600, 0]])
        self.assertCountEqual(field["sides"], [[1, 0, 0, 0], [1, 0, 0, 3000], [0, 1, 0, -1000]])
        rows = numpy.array(field["edges"]) // 2 // across
        numpy.testing.assert_allclose((rows + 1) / field["pixels"][1], [0.75] * across, atol=0.01)
        self.assertEqual([own["afloat"] for own in data["traces"]["receivers"]], [0] * 4 + [1] * 2)
        time, trace = self.traces("well_0.x")
        spectra = data["traces"]["spectra"]
        shown = unpack(spectra["columns"][0])
        turns = numpy.outer(spectra["first"] + spectra["spacing"] * numpy.arange(len(shown)), time)
        self.assert_near(shown, abs(numpy.exp(2j * numpy.pi * turns) @ trace[:, 0]) * time[1], 0.02)

    def test_it_is_written_again_from_a_moved_folder(self):
        self.run_case(RECORDED, out="before")
        first = self.page("before")
        (self.folder / "before").rename(self.folder / "out")
        (self.folder / "out/report.html").unlink()
        self.sipwave("report", "out")
        self.assertTrue(self.page() == first)

    def test_damaged_files_are_left_out_with_a_note(self):
        self.run_case(RECORDED)
        for name in ("snapshots/geometry.h5", "receivers.h5", "histograms.json"):
            self.write(f"out/{name}", "damaged")
        self.sipwave("report", "out")
        self.assertEqual(len(self.data()["notes"]), 3)
        self.assertIn("energy", self.data())

    def test_a_long_run_makes_a_bounded_page(self):
        self.run_case({**LINE, "receivers": [{"name": "r", "from": [0], "to": [1], "count": 500}]},
                      *settings(time={"steps": 8000}, output__snapshots=100))
        data = self.data()
        self.assertLess(len(self.page()), 3e6)
        self.assertEqual((data["traces"]["total"], data["field"]["total"]), (500, 100))
        end = data["summary"]["time"]
        for last in (data["traces"]["t"][-1], data["energy"]["t"][-1],
                     data["field"]["pictures"][-1]["time"]):
            self.assertAlmostEqual(last, end, delta=1e-10 * end)

    def open_in_browser(self, names, *widths):
        """For each width, the pages by name. All share one browser, which is slow to start."""
        for name in names:
            self.write(f"{name}.html", self.page(name) + EXERCISE)
        frames = "".join(f'<iframe name="{name}/{wide}" src="{name}.html" width="{wide}"></iframe>'
                         for name in names for wide in widths)
        done = subprocess.run([*CHROMIUM, f"--user-data-dir={self.folder}/profile",
                               "--enable-logging=stderr", "--virtual-time-budget=500", "--dump-dom",
                               self.write("all.html", COLLECT + frames).as_uri()],
                              capture_output=True, text=True, timeout=120, check=True)
        self.assertEqual([line for line in done.stderr.splitlines() if "CONSOLE" in line], [])
        pages = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", done.stdout)[1]))
        return {wide: {name: pages[f"{name}/{wide}"] for name in names} for wide in widths}

    @needs_chromium
    def test_in_a_browser(self):
        solid = {"physics": "elastic", "mesh": box("tet", 1), "degree": 1, "time": {"steps": 3},
                 "materials": {"default": {"density": 1, "vp": 2, "vs": 1}}}
        self.run_case(solid, out="silent")
        self.run_case(LINE, out="line")
        self.run_case({**RECORDED, "time": {"steps": 500, "step": 0.05}}, out="unstable", status=3)
        limit = self.estimate(BOX, "--out", "estimate", "--exact")["time_step"]["exact"]
        brief = settings(time={"steps": 3, "step": 1.001 * limit})
        self.run_case(BOX, *brief, out="brief", status=3)
        self.estimate(BOX, *brief, "--out", "foreseen")
        self.run_case(BOX, *settings(mesh=box("triangle", 2), penalty__scale=0.9), out="unproven")
        self.sipwave("compare", self.case(RECORDED), "--out", "comparison", "--sweep",
                     "--variant", "bold:time.step=0.1")
        summary = self.run_case(RECORDED, *settings(time__end=5), out="named")
        summary.update(warnings=[MARKUP], regions={MARKUP: {"cells": 1}})
        self.write("named/summary.json", json.dumps(summary))
        self.write("named/case.yaml", MARKUP.encode() + b"\xff{{data}}")
        self.sipwave("report", "named")

        histograms = ["Cells by penalty η", "Cells by local Δt"]
        plain = ["The wave field", "Energy", "Energy balance", *histograms]
        recorded = [plain[0], "Traces", "Spectra", "Gather", *plain[1:]]
        expected = {"silent": ("finished, stable", plain), "line": ("finished, stable", plain),
                    "unstable": ("unstable", recorded), "named": ("finished, stable", recorded),
                    "estimate": ("estimate", histograms), "brief": ("unstable", plain),
                    "foreseen": ("estimate, unstable", histograms),
                    "unproven": ("finished, stability unproven", plain),
                    "comparison": ("1 of 2 unstable",
                                   ["Stability map", "Traces", "Kinetic energy", "Energy balance"])}
        pages = self.open_in_browser(expected, 1200)[1200]
        for name, (badge, plots) in expected.items():
            with self.subTest(name):
                page = pages[name]
                self.assertEqual((page["badge"], page["plots"]), (badge, plots))
                self.assertEqual((page["broken"], page["images"]), (False, 0))
        self.assertIn("E is the mechanical energy.", pages["silent"]["text"])
        self.assertIn("energy of the time derivatives", pages["comparison"]["text"])
        self.assertIn(MARKUP, pages["named"]["text"])

    @needs_chromium
    def test_on_a_phone(self):
        self.run_case(MARINE, out="marine")
        self.run_case({**MARINE, "shots": MARINE["sources"] * 2},
                      *settings(sources=None), out="shots")
        self.run_case(command.ROOT / "cases/room.yaml", *settings(
            mesh=box("hex", 3, upper=(6, 6, 2)), boundaries__window=None, output__room=True,
            materials={"default": {"velocity": 343, "density": 1.2}},
            output__snapshots=2), out="room")
        pages = self.open_in_browser(["marine", "shots", "room"], 390)[390]
        for name, page in pages.items():
            self.assertEqual((page["clashes"], page["overflows"], page["broken"]),
                             ([], False, False), name)
        self.assertGreater(min(pages["marine"]["widths"]), 270)
        for name, *words in (("marine", "open sides", "near field", "Power", "Energy in joules"),
                             ("shots", "shot-0002"), ("room", "T30")):
            for word in words:
                self.assertIn(word, pages[name]["text"])

    @needs_chromium
    def test_a_long_number_stays_whole_at_any_width(self):
        self.run_case(BOX, *settings(time={"steps": 3, "step": 8.888e-14}))
        for width, pages in self.open_in_browser(["out"], 340, 390, 520, 680, 1000).items():
            page = pages["out"]
            self.assertIn("8.888×10⁻¹⁴", page["text"])
            self.assertEqual((page["clashes"], page["overflows"]), ([], False), width)


if __name__ == "__main__":
    command.main()
