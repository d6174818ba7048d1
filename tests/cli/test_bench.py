"""What `sipwave bench` reports. How fast anything is, is no matter for a test."""

import command


class Bench(command.Test):
    def test_measures_each_combination_asked_for(self):
        result = self.json("bench", "--shape", "quad,tet", "--physics", "elastic", "--degree", "2",
                           "--model", "all", "--unknowns", "2000", "--seconds", "0")
        rows = {(row["shape"], row["model"]): row for row in result["kernels"]}
        self.assertEqual(len(rows), 12)
        self.assertEqual(rows["quad", "plain"]["dofs"], 11 * 11 * 9 * 2)
        self.assertIn("flops_per_second", rows["tet", "plain"])
        self.assertNotIn("flops_per_second", rows["tet", "curved"])
        self.assertEqual(set(result["machine"]), {"double"})

    def test_names_a_value_that_it_does_not_know(self):
        self.assert_refused(["bench", "--shape", "hex,cube"], "--shape", "pyramid", "cube")


if __name__ == "__main__":
    command.main()
