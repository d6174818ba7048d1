"""Materials that are finer than the cells, or jump inside them."""

import numpy as np

import command
from command import box, settings

SHAPES = ("triangle", "quad", "tet", "hex", "prism", "pyramid")


class Projection(command.Test):
    def grid(self, name, values, axes, **keys):
        np.save(self.folder / f"{name}.npy", values)
        return {"file": f"{name}.npy", "axes": list(axes), **{axis: [0, 1] for axis in axes},
                **keys}

    def step(self, case, *arguments):
        return self.estimate(case, *arguments)["time_step"]["bound"]


class Laminates(Projection):
    """Two materials in 100 layers across y act as one, whose speeds are known after Backus."""

    def layers(self, name, first, second):
        return self.grid(name, np.tile([first, second], 50), "y", y=[0.005, 0.995],
                         interpolation="nearest")

    def check(self, physics, material, shape, along, speed, component=None):
        wave = f"cos(2*pi*({along} - {speed}*t))"
        rate = f"2*pi*{speed}*sin(2*pi*{along})"

        def field(text):
            return text if component is None else [text if k == component else 0 for k in range(2)]

        summary = self.run_case({
            "physics": physics, "mesh": {**box(shape, 5), "periodic": ["x", "y"]},
            "materials": {"default": material}, "exact": field(wave),
            "initial": {"value": field(wave), "rate": field(rate)},
            "time": {"end": 1 / speed}, "output": {"snapshots": 0}})
        # After one period, an error of 0.5% in the speed gives 3%.
        self.assertLess(summary["error"]["l2_relative"], 0.03, (shape, along, component))

    def test_sound_along_and_across(self):
        material = {"velocity": 1, "density": self.layers("density", 1, 4)}
        for shape in ("quad", "triangle"):
            self.check("acoustic", material, shape, "x", 1)
            self.check("acoustic", material, shape, "y", (1 / 2.5 / 0.625) ** 0.5)

    def test_elastic_waves_along_and_across(self):
        lame, mu = np.array([2., 3.]), np.array([1., 5.])
        modulus = lame + 2 * mu
        across, sliding = 1 / np.mean(1 / modulus), 1 / np.mean(1 / mu)
        along = np.mean(4 * mu * (lame + mu) / modulus) + across * np.mean(lame / modulus) ** 2
        material = {"density": 1, "lambda": self.layers("l", *lame), "mu": self.layers("m", *mu)}
        for axis, component, stiffness in (("x", 0, along), ("y", 1, across), ("y", 0, sliding)):
            self.check("elastic", material, "quad", axis, stiffness ** 0.5, component)


class Steps(Projection):
    def sea(self, shape, floor, material):
        return {"physics": "elastic", "mesh": box(shape, 6 if shape in SHAPES[:2] else 2),
                "degree": 3 if shape in SHAPES[:2] else 2, "materials": {"default": {
                    key: material(key, floor, water, rock) for key, water, rock in
                    (("density", 1000, 2300), ("vp", 1500, 3000), ("vs", 0, 1700))}}}

    def test_a_sea_floor_inside_cells_keeps_the_step(self):
        def formula(_, floor, water, rock):
            return f"y > {floor} ? {water} : {rock}"

        def grid(key, floor, water, rock):
            x, y = np.meshgrid(*[np.linspace(0, 1, 49)] * 2)
            return self.grid(key, np.where(y > eval(floor, {"x": x}), water, rock), "yx")

        for shape in SHAPES:
            on_faces = self.step(self.sea(shape, "0.5", formula))
            for material in (formula, grid):
                with self.subTest(shape=shape, material=material.__name__):
                    summary = self.estimate(self.sea(shape, "0.41 + 0.2*x", material))
                    self.assertGreater(summary["time_step"]["bound"], 0.6 * on_faces)
                    self.assertIn("by up to half a cell", " ".join(summary["warnings"]))

    def test_a_stiffness_that_nearly_vanishes_keeps_the_step(self):
        for shape in ("line", *SHAPES):
            case = {"physics": "general", "mesh": box(shape, 3), "degree": 2,
                    "materials": {"default": {"mass": 1, "stiffness": 1}}}
            plain = self.step(case)
            for stiffness in ("x > 0.45 ? 1 : 1e-9", "1e-9 + (1 + tanh(200*(x - 0.45)))/2"):
                stiffer = settings(materials__default__stiffness=stiffness)
                self.assertGreater(self.step(case, *stiffer),
                                   0.5 * plain, (shape, stiffness))


class Runs(Projection):
    def rough(self, **keys):
        values = 1 + np.random.default_rng(1).random((49, 49))
        return {**command.BOX, "mesh": box("quad", 6), "time": {"steps": 30},
                "materials": {"default": {"velocity": self.grid("v", values, "yx"),
                                          "density": self.grid("d", values.T ** 2, "yx")}},
                "receivers": [{"name": "r", "at": [0.3, 0.4]}], **keys}

    def trace(self, case, **options):
        self.summary = self.run_case(case, **options)
        return np.array(self.table("receivers.csv")["r"])

    def test_ranks_project_alike(self):
        case = self.rough()
        self.assertLess(abs(self.trace(case, ranks=3) - self.trace(case)).max(), 1e-11)
        self.assertEqual((self.summary["sampling"], self.summary["projected_cells"]),
                         ("projected", 36))

    def test_smooth_formulas_are_read_at_points(self):
        case = self.rough(materials={"default": {"velocity": "1 + sin(3*x)*y"}})
        self.assertEqual(list(self.trace(case)),
                         list(self.trace({**case, "sampling": "pointwise"})))

    def test_a_step_that_was_tuned_on_points_stays_stable(self):
        """The points miss a thin, fast bed that the projection sees."""
        bed = self.grid("bed", np.where(np.arange(97) == 52, 30, 1), "y")
        case = self.rough(materials={"default": {"velocity": bed}})
        step = self.step({**case, "sampling": "pointwise"})
        tuned = {**case, "time": {"steps": 30, "step": 0.99 * step}}
        self.assertEqual(self.estimate({**tuned, "sampling": "projected"})["stability"], "unstable")
        self.trace(tuned)
        self.assertEqual((self.summary["sampling"], self.summary["stable"]), ("pointwise", True))
        self.assertEqual(len(self.summary["warnings"]), 1)
        self.assertIn("sampling: pointwise", (self.folder / "out/case.yaml").read_text())
        self.trace({**case, "time": {"steps": 30, "step": 0.1 * step}})
        self.assertEqual(self.summary["sampling"], "projected")


if __name__ == "__main__":
    command.main()
