"""The command line: options, help, exit statuses and what goes to which stream."""

import os
import pty
import subprocess

import command
from command import BOX, settings


class Usage(command.Test):
    def test_every_command_has_help(self):
        overview = self.sipwave("--help").stdout
        for name in ("run", "estimate", "energy", "compare", "sharpness", "report", "new", "bench"):
            self.assertIn(f"\n  {name} ", overview)
            self.assertIn(f"Usage: sipwave {name} ", self.sipwave(name, "--help").stdout)
        self.assertEqual(self.sipwave("help", "run").stdout, self.sipwave("run", "-h").stdout)
        self.assertRegex(self.sipwave("run", "--version").stdout, r"^sipwave \d+\.\d+\.\d+\n$")

    def test_mistakes_are_named(self):
        case = self.case(BOX).name
        for arguments, words in (
                ([], "command is missing"), (["rnu", case], "Did you mean 'run'"),
                ([case], f"sipwave run {case}"), (["run"], "CASE is missing"),
                (["run", case, "more"], "unexpected argument 'more'"),
                (["run", case, "--overwirte"], "Did you mean 'overwrite'"),
                (["run", case, "--out"], "needs a value"),
                (["run", case, "--out="], "needs a value"),
                (["run", case, "--out", "--quiet"], "needs a value"),
                (["run", case, "--quiet=no"], "takes no value"),
                (["run", case, "-x"], "two dashes"),
                (["run", case, "--threads", "1.5"], "whole number"),
                (["run", case, "--threads=0"], "whole number"),
                (["run", case, "--resume", "--overwrite"], "one of them"),
                (["run", case, "--set", "time=null"], "no length"),
                (["run", "missing.yaml"], "missing.yaml")):
            with self.subTest(arguments):
                self.assert_refused(arguments, words)
        self.assertEqual(os.listdir(self.folder), [case])

    def test_a_failure_is_json_too(self):
        for arguments in (["--nonsense"], ["run", "missing.yaml"], ["run", os.fsdecode(b"\xff")]):
            failure = self.json(*arguments, status=2)["failure"]
            self.assertEqual(failure["status"], 2)
            self.assertTrue(failure["message"])

    def test_quiet_prints_nothing(self):
        done = self.sipwave("--quiet", "run", self.case(BOX))
        self.assertEqual((done.stdout, done.stderr), ("", ""))

    def test_threads(self):
        self.assertEqual(self.estimate(BOX, "--threads", 3)["threads"], 3)
        five = {**os.environ, "OMP_NUM_THREADS": "5"}
        self.assertEqual(self.estimate(BOX, env=five)["threads"], 5)

    def test_the_summary_says_what_was_chosen(self):
        text = self.sipwave("run", self.case(BOX), *settings(boundaries__default=None)).stdout
        for words in ("16 quads", "144 unknowns", "η = 6.6", "limited by  (", "16 faces",
                      "balance error", "report.html"):
            self.assertIn(words, text)

    def test_a_terminal_shows_progress_and_time_left(self):
        ours, theirs = pty.openpty()
        arguments = ["run", self.case(BOX), *settings(time__steps=10**8)]
        with subprocess.Popen([command.SIPWAVE, *arguments], cwd=self.folder, stderr=theirs,
                              stdout=subprocess.DEVNULL) as process:
            os.close(theirs)
            screen = b""
            while b" left" not in screen:
                screen += os.read(ours, 4096)
            process.kill()
        os.close(ours)
        self.assertRegex(screen.decode(errors="replace"), r"\rStepping .* \d+%, .* left")

    def test_text_fits_the_page(self):
        unstable = command.settings(time__step=0.2, time__end=50)
        calls = [[name, "--help"] for name in ("run", "estimate", "compare", "energy", "sharpness",
                                               "report", "new", "bench")]
        calls += [["help"], ["run", self.case(command.BOX), *unstable], ["energy", "out"],
                  ["compare", "case.yaml", "--sweep", "--variant", "a_very_long_name:degree=1"],
                  ["sharpness", "case.yaml"], ["bench", "--unknowns", 1000, "--seconds", 0]]
        for call in calls:
            done = self.sipwave(*call, status=None, env={**os.environ, "COLUMNS": "80"})
            self.assertTrue(done.stdout, call)
            for line in (done.stdout + done.stderr).splitlines():
                self.assertLessEqual(len(line), 80, line)

    def test_set_is_offered_only_where_there_is_a_case(self):
        self.assertIn("--set", self.sipwave("run", "--help").stdout)
        self.assertNotIn("--set", self.sipwave("energy", "--help").stdout)
        self.run_case(command.BOX)
        self.assertIn("no effect", self.sipwave("energy", "out", "--set", "degree=1").stderr)

    def test_an_unstable_case_gets_no_suggestion(self):
        long = {**command.BOX, "mesh": command.box("triangle", 4), "time": {"steps": 10**6}}
        self.assertTrue(self.estimate(long, "--exact")["suggestions"])
        self.assertFalse(self.estimate(long, "--set", "penalty.scale=0.3")["suggestions"])


if __name__ == "__main__":
    command.main()
