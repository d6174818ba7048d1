"""The cases that `sipwave new` prints run as they are."""

import command


class New(command.Test):
    def starter(self, physics):
        return self.write("case.yaml", self.sipwave("new", physics).stdout)

    def test_each_source_reaches_its_receiver_without_a_warning(self):
        for physics, trace in [("acoustic", "microphone"), ("elastic", "station.y"),
                               ("maxwell", "probe.y")]:
            with self.subTest(physics):
                summary = self.run_case(self.starter(physics), "--set", "output.snapshots=0")
                self.assertEqual((summary["physics"], summary["warnings"]), (physics, []))
                values = [abs(value) for value in self.table("receivers.csv")[trace]]
                self.assertLess(max(values[:len(values) // 10]), 1e-4 * max(values))

    def test_the_general_case_meets_its_exact_solution_and_repeats_from_its_folder(self):
        first = self.run_case(self.starter("general"), "--set", "constants.a=3")
        self.assertLess(first["error"]["l2_relative"], first["accuracy"]["asked"])
        again = self.run_case(self.folder / "out" / "case.yaml", out="again")
        self.assertEqual(again["error"], first["error"])

    def test_a_misspelt_physics_gets_a_suggestion(self):
        self.assert_refused(["new", "elastik"], "Did you mean 'elastic'?")


if __name__ == "__main__":
    command.main()
