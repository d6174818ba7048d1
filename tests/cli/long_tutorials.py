"""Each tutorial runs as it is written."""

import command
from test_docs import TUTORIALS, Pages


class Tutorials(Pages):
    def test_each(self):
        self.run_pages(TUTORIALS)


if __name__ == "__main__":
    command.main()
