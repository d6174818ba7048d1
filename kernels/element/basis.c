#include "kernels/element/basis.h"

#include <math.h>

/* A value with its gradient, so that each formula below gives both. */
typedef struct {
  double value, slope[3];
} jet;

static jet constant(double value) {
  return (jet){value, {0, 0, 0}};
}

static jet sum(double a, jet x, double b, jet y) {
  return (jet){a * x.value + b * y.value,
               {a * x.slope[0] + b * y.slope[0], a * x.slope[1] + b * y.slope[1],
                a * x.slope[2] + b * y.slope[2]}};
}

static jet product(jet x, jet y) {
  jet result = sum(y.value, x, x.value, y);
  result.value = x.value * y.value;
  return result;
}

static jet quotient(jet x, jet y) {
  jet result = sum(1 / y.value, x, -x.value / (y.value * y.value), y);
  result.value = x.value / y.value;
  return result;
}

/* widthⁿ P_n^(alpha, 0)(2x/width - 1) for n up to `degree`: polynomials even where width is 0. */
static void jacobi(int degree, int alpha, jet x, jet width, jet *p) {
  jet t = sum(2, x, -1, width);
  jet width_squared = product(width, width);
  p[0] = constant(1);
  p[1] = sum((alpha + 2) / 2.0, t, alpha / 2.0, width);
  for (int k = 1; k < degree; k++) {
    double s = 2 * k + alpha;
    double scale = 1 / (2 * (k + 1) * (k + alpha + 1) * s);
    jet factor = sum(s * (s + 2), t, alpha * alpha, width);
    p[k + 1] = sum(scale * (s + 1), product(factor, p[k]), -scale * 2 * (k + alpha) * k * (s + 2),
                   product(width_squared, p[k - 1]));
  }
}

static void lagrange(int degree, jet x, jet *basis) {
  double points[SW_MAX_RULE_POINTS];
  double weights[SW_MAX_RULE_POINTS];
  sw_gauss_points(degree + 1, 0, points, weights);
  for (int i = 0; i <= degree; i++) {
    double value = 1;
    double slope = 0;
    double norm = sqrt(weights[i]);
    for (int j = 0; j <= degree; j++)
      if (j != i) {
        slope = slope * (x.value - points[j]) + value;
        value *= x.value - points[j];
        norm *= points[i] - points[j];
      }
    basis[i] = sum(slope / norm, x, 0, x);
    basis[i].value = value / norm;
  }
}

/* Multiplies a basis of `size` functions by the Lagrange polynomials in a further coordinate. */
static int extrude(int degree, jet x, int size, jet *basis) {
  jet line[SW_MAX_RULE_POINTS];
  lagrange(degree, x, line);
  for (int k = degree; k >= 0; k--)
    for (int i = 0; i < size; i++)
      basis[k * size + i] = product(basis[i], line[k]);
  return size * (degree + 1);
}

static int triangle_number(int i, int j) {
  return (i + j) * (i + j + 1) / 2 + j;
}

/* On the triangle that a tetrahedron has at height 1 - width. */
static int triangle(int degree, jet x, jet y, jet width, jet *basis) {
  jet first[SW_MAX_DEGREE + 1];
  jet second[SW_MAX_DEGREE + 1];
  jacobi(degree, 0, x, sum(1, width, -1, y), first);
  for (int i = 0; i <= degree; i++) {
    jacobi(degree - i, 2 * i + 1, y, width, second);
    for (int j = 0; i + j <= degree; j++)
      basis[triangle_number(i, j)] =
          product(constant(sqrt((2 * i + 1) * (i + j + 1))), product(first[i], second[j]));
  }
  return sw_basis_size(SW_TRIANGLE, degree);
}

static void tetrahedron(int degree, const jet x[3], jet *basis) {
  jet section[(SW_MAX_DEGREE + 1) * (SW_MAX_DEGREE + 2) / 2];
  jet third[SW_MAX_DEGREE + 1];
  triangle(degree, x[0], x[1], sum(1, constant(1), -1, x[2]), section);
  for (int flat = 0; flat <= degree; flat++) {
    jacobi(degree - flat, 2 * flat + 2, x[2], constant(1), third);
    for (int total = flat; total <= degree; total++) {
      jet height = product(constant(sqrt((2 * total + 3) / 3.0)), third[total - flat]);
      for (int j = 0; j <= flat; j++) {
        int number = triangle_number(flat - j, j);
        basis[sw_basis_size(SW_TET, total - 1) + number] = product(section[number], height);
      }
    }
  }
}

static void pyramid(int degree, const jet x[3], jet *basis) {
  jet along[3][SW_MAX_DEGREE + 1];
  jet width = sum(1, constant(1), -1, x[2]);
  if (fabs(width.value) < 1e-30) /* the apex, where the gradient depends on the way there */
    width.value = 1e-30;
  for (int axis = 0; axis < 2; axis++)
    jacobi(degree, 0, quotient(x[axis], width), constant(1), along[axis]);
  jet power = constant(1);
  for (int top = 0; top <= degree; top++, power = product(power, width)) {
    jacobi(degree - top, 2 * top + 2, x[2], constant(1), along[2]);
    for (int j = 0; j <= top; j++)
      for (int i = j == top ? 0 : top; i <= top; i++) {
        jet section = product(power, product(along[0][i], along[1][j]));
        for (int k = 0; top + k <= degree; k++) {
          double norm = sqrt((2 * i + 1) * (2 * j + 1) * (2 * (top + k) + 3) / 3.0);
          *basis++ = product(constant(norm), product(section, along[2][k]));
        }
      }
  }
}

int sw_basis_size(sw_shape shape, int degree) {
  int n = degree + 1;
  const int sizes[SW_SHAPE_COUNT] = {
      [SW_POINT] = 1,
      [SW_LINE] = n,
      [SW_TRIANGLE] = n * (n + 1) / 2,
      [SW_QUAD] = n * n,
      [SW_TET] = n * (n + 1) * (n + 2) / 6,
      [SW_HEX] = n * n * n,
      [SW_PRISM] = n * n * (n + 1) / 2,
      [SW_PYRAMID] = n * (n + 1) * (2 * n + 1) / 6,
  };
  return sizes[shape];
}

void sw_basis_at(sw_shape shape, int degree, const double point[3], double *values,
                 double (*gradients)[3]) {
  jet x[3] = {{point[0], {1, 0, 0}}, {point[1], {0, 1, 0}}, {point[2], {0, 0, 1}}};
  jet basis[SW_MAX_BASIS_SIZE];
  basis[0] = constant(1);
  if (shape == SW_TRIANGLE || shape == SW_PRISM) {
    int size = triangle(degree, x[0], x[1], constant(1), basis);
    if (shape == SW_PRISM)
      extrude(degree, x[2], size, basis);
  } else if (shape == SW_TET) {
    tetrahedron(degree, x, basis);
  } else if (shape == SW_PYRAMID) {
    pyramid(degree, x, basis);
  } else {
    for (int axis = 0, size = 1; axis < sw_shapes[shape].dimension; axis++)
      size = extrude(degree, x[axis], size, basis);
  }
  for (int i = 0, size = sw_basis_size(shape, degree); i < size; i++) {
    if (values)
      values[i] = basis[i].value;
    for (int axis = 0; gradients && axis < 3; axis++)
      gradients[i][axis] = basis[i].slope[axis];
  }
}

void sw_gradient_modes(sw_shape shape, int degree, const sw_rule *rule, double *matrix) {
  int rows = sw_basis_size(shape, degree - 1);
  int columns = sw_basis_size(shape, degree);
  for (int q = 0; q < rule->count; q++) {
    double values[SW_MAX_BASIS_SIZE] = {0};
    double gradients[SW_MAX_BASIS_SIZE][3] = {{0}};
    sw_basis_at(shape, degree, rule->points[q], values, gradients);
    for (int i = 0; i < sw_shapes[shape].dimension * rows; i++)
      for (int j = 0; j < columns; j++)
        matrix[i * columns + j] += rule->weights[q] * values[i % rows] * gradients[j][i / rows];
  }
}

void sw_legendre_at(int degree, double x, double *values) {
  jet p[SW_MAX_DEGREE + 1];
  jacobi(degree, 0, constant(x), constant(1), p);
  for (int i = 0; i <= degree; i++)
    values[i] = sqrt(2 * i + 1) * p[i].value;
}
