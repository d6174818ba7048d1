#include "kernels/element/basis.h"
#include "kernels/element/quadrature.h"
#include "tests/support/check.h"

#include <math.h>
#include <stdlib.h>

static double factorial(int n) {
  return tgamma(n + 1);
}

/* The mean of x^a y^b z^c over a reference cell, in closed form. */
static double mean_monomial(sw_shape shape, int a, int b, int c) {
  double flat = factorial(a) * factorial(b) / factorial(a + b + 2);
  double box = 1.0 / ((a + 1) * (b + 1));
  double tapered = factorial(a + b + 2) * factorial(c) / factorial(a + b + c + 3);
  double section = sw_shapes[shape].tensor || shape == SW_PYRAMID ? box : flat;
  double height = shape == SW_TET || shape == SW_PYRAMID ? tapered : 1.0 / (c + 1);
  return section * height / sw_shapes[shape].measure;
}

static void rules_integrate_monomials(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int points = 1; points <= SW_MAX_RULE_POINTS; points++) {
      sw_error error = {0};
      sw_rule rule;
      assert_ok(sw_rule_init(&rule, shape, points, &error), &error);
      int degree = 2 * points - 1;
      int c = sw_shapes[shape].dimension > 2 ? degree / 3 : 0;
      int b = sw_shapes[shape].dimension > 1 ? degree / 2 : 0;
      int a = degree - b - c;
      double mean = 0;
      for (int q = 0; q < rule.count; q++) {
        const double *x = rule.points[q];
        mean += rule.weights[q] * pow(x[0], a) * pow(x[1], b) * pow(x[2], c);
      }
      assert_near(mean / mean_monomial(shape, a, b, c), 1, 1e-13);
      sw_rule_clear(&rule);
    }
}

/* Orthonormal: a combination's mean square is the sum of its squared coefficients. */
static void bases_are_orthonormal(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int degree = 1; degree <= SW_MAX_DEGREE; degree++) {
      sw_error error = {0};
      sw_rule rule;
      assert_ok(sw_rule_init(&rule, shape, degree + 2, &error), &error);
      int size = sw_basis_size(shape, degree);
      double recovered[SW_MAX_BASIS_SIZE] = {0};
      for (int q = 0; q < rule.count; q++) {
        double values[SW_MAX_BASIS_SIZE];
        sw_basis_at(shape, degree, rule.points[q], values, NULL);
        double field = 0;
        for (int i = 0; i < size; i++)
          field += sin(i * i + 1) * values[i];
        for (int i = 0; i < size; i++)
          recovered[i] += rule.weights[q] * field * values[i];
      }
      for (int i = 0; i < size; i++)
        assert_near(recovered[i], sin(i * i + 1), 1e-12);
      sw_rule_clear(&rule);
    }
}

static void gradients_match_differences(void **state) {
  (void)state;
  enum { DEGREE = 4, SIZE = 125 };
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    for (int axis = 0; axis < 3; axis++) {
      double point[3] = {0.21, 0.33, 0.17};
      double gradients[SIZE][3];
      double above[SIZE];
      double below[SIZE];
      sw_basis_at(shape, DEGREE, point, NULL, gradients);
      point[axis] += 1e-6;
      sw_basis_at(shape, DEGREE, point, above, NULL);
      point[axis] -= 2e-6;
      sw_basis_at(shape, DEGREE, point, below, NULL);
      for (int i = 0; i < sw_basis_size(shape, DEGREE); i++)
        assert_near(gradients[i][axis], (above[i] - below[i]) / 2e-6, 1e-7);
    }
}

/* The divergence theorem for the field x: the sum of normal·x over the sides is the dimension. */
static void normals_and_lattices_fit_the_shapes(void **state) {
  (void)state;
  for (sw_shape shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++) {
    const sw_shape_info *info = &sw_shapes[shape];
    double flux = 0;
    for (int side = 0; side < info->side_count; side++) {
      sw_side_map map = sw_side_map_whole(shape, side);
      double x[3];
      sw_side_map_at(&map, sw_shapes[map.face_shape].centre, x);
      assert_near(sw_shape_excess(shape, x), 0, 1e-15);
      for (int i = 0; i < info->dimension; i++)
        flux += info->sides[side].normal[i] * (x[i] + 1 + i);
    }
    assert_near(flux, info->dimension, 1e-14);
    double points[125][3];
    for (int order = 4; order >= 1; order--)
      assert_int_equal(sw_shape_lattice(shape, order, points), sw_basis_size(shape, order));
    assert_memory_equal(points, info->vertices, (size_t)info->vertex_count * sizeof *points);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rules_integrate_monomials),
      cmocka_unit_test(bases_are_orthonormal),
      cmocka_unit_test(gradients_match_differences),
      cmocka_unit_test(normals_and_lattices_fit_the_shapes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
