"""Each example in cases/ runs for a few steps, with nothing to warn of."""

import command


class Cases(command.Test):
    def test_each(self):
        paths = sorted((command.ROOT / "cases").glob("*.yaml"))
        self.assertGreaterEqual(len(paths), 9)
        for path in paths:
            with self.subTest(path.name):
                steps = 600 if "incident:" in path.read_text() else 20  # it is still outside
                summary = self.run_case(path, *command.settings(time__steps=steps,
                                                                output__snapshots=1))
                self.assertEqual(summary["warnings"], [])
                self.assertGreater(summary["energy"]["final"], 0)


if __name__ == "__main__":
    command.main()
