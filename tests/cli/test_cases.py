"""Each example in cases/ runs for a few steps, with nothing to warn of."""

import command


class Cases(command.Test):
    def test_each(self):
        paths = sorted((command.ROOT / "cases").glob("*.yaml"))
        self.assertGreaterEqual(len(paths), 9)
        briefly = command.settings(time__steps=20, output__snapshots=1)
        for path in paths:
            with self.subTest(path.name):
                summary = self.run_case(path, *briefly)
                self.assertEqual(summary["warnings"], [])
                self.assertGreater(summary["energy"]["final"], 0)


if __name__ == "__main__":
    command.main()
