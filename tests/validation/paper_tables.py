"""Every row of the reference table, which takes some minutes. An argument such as
Tables.test_table_4 picks one table."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))

import command  # noqa: E402
import paper  # noqa: E402


class Tables(command.Test):
    def check_tables(self, *tables):
        rows = paper.read_rows()
        errors = [paper.check_row(self, row) for row in rows if int(row["table"]) in tables]
        worst = {key: f"{max(found[key] for found in errors):.1e}" for key in errors[0]}
        print(f"tables {tables}: {len(errors)} rows, largest errors {worst}")

    def test_tables_1_and_2(self):
        self.check_tables(1, 2)

    def test_table_4(self):
        self.check_tables(4)

    def test_table_5(self):
        self.check_tables(5)

    def test_table_6(self):
        self.check_tables(6)

    def test_table_7(self):
        self.check_tables(7)

    def test_table_8(self):
        self.check_tables(8)


if __name__ == "__main__":
    command.main()
