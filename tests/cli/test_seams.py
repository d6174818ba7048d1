"""Sources and receivers on periodic sides, against meshes that have no seam there."""

import numpy as np

import command

WAVELET = {"type": "ricker", "frequency": 1.5}
MATERIALS = {"acoustic": {"velocity": 1}, "elastic": {"density": 1, "vp": 2, "vs": 1},
             "maxwell": {}}

# The square from (0, 0) to (1, 1), whose side on the x axis turns into that on the y axis.
QUARTER = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, 3, -4}; Plane Surface(1) = {1};
Transfinite Curve{:} = 5; Transfinite Surface{1}; Recombine Surface{1};
Periodic Curve{4} = {1} Rotate {{0, 0, 1}, {0, 0, 0}, Pi / 2};
"""
TURNS = [np.linalg.matrix_power([[0, -1], [1, 0]], k) for k in range(4)]


def turned(source, turn):
    """The source's copy in another quarter."""
    copy = {**source, "at": (turn @ source["at"]).tolist()}
    if "direction" in source:
        copy["direction"] = (turn @ source["direction"]).tolist()
    if "tensor" in source:
        xx, yy, xy = source["tensor"]
        tensor = turn @ [[xx, xy], [xy, yy]] @ turn.T
        copy["tensor"] = [tensor[0, 0], tensor[1, 1], tensor[0, 1]]
    return copy


class Seams(command.Test):
    def traces(self, physics, mesh, sources, places, **options):
        self.run_case({"physics": physics, "mesh": mesh, "degree": 2,
                       "materials": {"default": MATERIALS[physics]},
                       "sources": [{**source, "wavelet": WAVELET} for source in sources],
                       "receivers": [{"name": f"R{i}", "at": at} for i, at in enumerate(places)],
                       "time": {"end": 1.2, "step": 0.004}, "output": {"snapshots": 0}}, **options)
        return np.array(list(self.table("receivers.csv").values())[1:])

    def assert_same(self, found, expected):
        self.assertLess(abs(found - expected).max(), 1e-9 * abs(expected).max())

    def test_a_cell_that_is_its_own_neighbour(self):
        ring = {**command.box("line", 1), "periodic": ["x"]}
        self.assert_same(*self.traces("acoustic", ring, [{"at": [0]}], [[0.2], [0.8]]))

    def test_a_periodic_box_may_start_anywhere(self):
        for shape, d, ranks in (("triangle", 2, None), ("quad", 2, 3), ("tet", 3, 2),
                                ("hex", 3, None)):
            def traces(start, places, **options):
                box = {**command.box(shape, 2, [start] * 3, [start + 1] * 3),
                       "periodic": list("xyz"[:d])}
                sources = [{"at": at, "direction": [1, 2, 3][:d]} for at in places]
                sources.append({"at": places[0], "type": "moment",
                                "tensor": [0.1, 0.2, 0.3, -0.1, 0.4, 0.2][:3 * d - 3]})
                return self.traces("elastic", box, sources, places, **options)

            corner_edge_side = np.array([[0, 0, 0], [1, 1, 0.3], [0.2, 0, 0.1]])[:, :d]
            with self.subTest(shape):
                self.assert_same(traces(0, corner_edge_side.tolist(), ranks=ranks),
                                 traces(-0.5, ((corner_edge_side + 0.5) % 1 - 0.5).tolist()))

    def test_a_sponge_spares_joined_sides(self):
        self.write("strip.geo", 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 6};\n'
                   "Periodic Curve{2} = {4} Translate{1, 0, 0}; Mesh.MeshSizeMax = 0.3;\n")
        self.write("quarter.geo", QUARTER)
        for name, sides in ("strip.geo", ["ymin", "ymax"]), ("quarter.geo", ["xmax", "ymax"]):
            losses = [self.run_case({"physics": "acoustic",
                                     "mesh": {"file": name, "periodic": "file"},
                                     "materials": {"default": MATERIALS["acoustic"]},
                                     "sponge": {"sides": chosen, "width": 0.3},
                                     "initial": {"rate": 1}, "time": {"steps": 20}},
                                    ranks=ranks)["energy"]["dissipated"]
                      for chosen, ranks in ((sides, None), ("all", None), ("all", 2))]
            self.assert_same(np.array(losses), np.full(3, losses[0]))

    def test_a_sector_stands_for_its_ring(self):
        self.write("quarter.geo", QUARTER)
        whole = command.box("quad", 8, [-1, -1], [1, 1])
        places = [[0, 0], [0.3, 0], [0, 0.5], [0.4, 0.7]]
        kinds = {"acoustic": [{}],
                 "elastic": [{"direction": [1, 2]},
                             {"type": "moment", "tensor": [0.1, -0.2, 0.3]}],
                 "maxwell": [{"type": "dipole", "direction": [2, 1]}]}
        for physics, kind in kinds.items():
            sources = [{**source, "at": at}
                       for source in kind for at in ([0, 0], [0.6, 0], [0, 0.25])]
            copies = [turned(source, turn) for source in sources for turn in TURNS]
            ring = self.traces(physics, whole, copies, places)
            with self.subTest(physics):
                self.assert_same(self.traces(physics, {"file": "quarter.geo", "periodic": "file"},
                                             sources, places,
                                             ranks=2 if physics == "elastic" else None), ring)


if __name__ == "__main__":
    command.main()
