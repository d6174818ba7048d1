"""A fresh clone builds, and its .deb works once it is unpacked."""

import command
from test_install import Installation


class Package(Installation):
    def test_a_clone_and_its_package(self):
        if not command.FULL:
            self.skipTest("only in the full validation")
        self.shell('git clone "file://$root" clone && cd clone\n'
                   'cmake -B build && cmake --build build --parallel "$(nproc)"\n'
                   "cmake --install build --prefix ../cloned && cd build && cpack\n"
                   "mv ./*.deb ../.. && cd ../.. && rm -rf clone\n"
                   "dpkg-deb --extract ./*.deb unpacked", root=command.ROOT)
        self.check(self.folder / "cloned")
        self.check(self.folder / "unpacked/usr")
        needed = self.shell("dpkg-deb --field ./*.deb Depends")
        for name in ("libgmsh", "libhdf5", "libyaml", "libmuparser", "libjansson", "libopenblas",
                     "python3-numpy"):
            self.assertIn(name, needed)


if __name__ == "__main__":
    command.main()
