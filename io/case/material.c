#include "io/case/material.h"

#include "io/text/node.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* CODATA 2018, with ε₀ such that light has its exact speed. */
static const double vacuum_permeability = 1.25663706212e-6, speed_of_light = 299792458;

typedef struct {
  const sw_case_material *given;
  int dimension, components;
  const double *x;
  double values[SW_KEY_COUNT]; /* 0 where not given */
  sw_error *error;
} probe;

/* Says where only if the cause depends on it. */
__attribute__((format(printf, 4, 5))) static bool refuse(const probe *p, const sw_node *node,
                                                         bool varies, const char *format, ...) {
  char cause[SW_MESSAGE_SIZE / 2];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  return sw_fail(p->error, SW_BAD_INPUT, "%s: %s: %s%s%s%s", node->place, sw_node_path(node).text,
                 varies ? "at " : "", varies ? sw_point_text(p->x, p->dimension).text : "",
                 varies ? ", " : "", cause);
}

static bool refuse_outside(const probe *p, const sw_property *property, const sw_grid_axis *axis) {
  return refuse(
      p, property->node, true,
      "the mesh is outside the grid, whose %c runs from %.9g to %.9g: check the units, or "
      "add `extend: true` to continue the grid's edge values",
      'x' + axis->coordinate, axis->first, axis->last);
}

static bool evaluate(const probe *p, const sw_property *property, double *value) {
  const sw_grid *grid = property->grid;
  const sw_grid_axis *missed = grid ? sw_grid_missed_axis(grid, p->x) : NULL;
  if (missed)
    return refuse_outside(p, property, missed);
  *value = grid ? sw_grid_at(grid, p->x) : sw_formula_at(property->formula, p->x, 0);
  if (grid && isnan(*value))
    return refuse(p, property->node, true, "%s", sw_grid_why_missing(grid, p->x));
  return isfinite(*value) || refuse(p, property->node, true, "the value is %s",
                                    isnan(*value) ? "not a number (NaN)" : "infinite");
}

/* What the value should be, or null if it is so. */
static const char *broken_rule(int key, double value) {
  switch (key) {
  case SW_KEY_LAMBDA:
    return NULL;
  case SW_KEY_POISSON:
    return value > -1 && value < 0.5 ? NULL : "above -1 and below 0.5";
  case SW_KEY_VS:
  case SW_KEY_MU:
  case SW_KEY_CONDUCTIVITY:
  case SW_KEY_STIFFNESS:
  case SW_KEY_DAMPING:
    return value >= 0 ? NULL : "zero or positive";
  default:
    return value > 0 ? NULL : "positive";
  }
}

/* Beyond any material in any units that people use, from light in nanometres a second to masses in
 * kilograms a cubic nanometre. What may be zero may also be tiny. */
static bool is_absurd(int key, double value) {
  bool speed = key == SW_KEY_VELOCITY || key == SW_KEY_VP || key == SW_KEY_VS;
  return fabs(value) > (speed ? 1e20 : 1e36) ||
         (fabs(value) < (speed ? 1e-20 : 1e-36) && broken_rule(key, 0));
}

static bool evaluate_keys(probe *p) {
  for (int key = 0; key < SW_KEY_COUNT; key++) {
    const sw_property *property = &p->given->properties[key];
    if (!property->node)
      continue;
    if (!evaluate(p, property, &p->values[key]))
      return false;
    const char *rule = broken_rule(key, p->values[key]);
    if (rule)
      return refuse(p, property->node, property->uses, "the value is %s%g, but must be %s%s%s",
                    p->values[key] < 0 ? "negative: " : "", p->values[key], rule,
                    property->grid ? ". " : "",
                    property->grid ? sw_grid_why_absurd(property->grid) : "");
    if (property->grid && is_absurd(key, p->values[key]))
      return refuse(p, property->node, true, "the value is %g, which no material has. %s",
                    p->values[key], sw_grid_why_absurd(property->grid));
  }
  return true;
}

/* Averages away an asymmetry that is only round-off. */
static bool symmetrise(const probe *p, const sw_node *node, int size, double *matrix) {
  for (int r = 0; r < size; r++)
    for (int c = 0; c < r; c++) {
      double lower = matrix[r * size + c], upper = matrix[c * size + r];
      double scale = sqrt(fabs(matrix[r * size + r])) * sqrt(fabs(matrix[c * size + c]));
      if (fabs(lower - upper) > 1e-12 * scale)
        return refuse(p, node, p->given->uses,
                      "the matrix is not symmetric: row %d has %.15g in column %d, but row %d has "
                      "%.15g in column %d",
                      c + 1, upper, r + 1, r + 1, lower, c + 1);
      matrix[r * size + c] = matrix[c * size + r] = lower / 2 + upper / 2;
    }
  return true;
}

static bool make_anisotropic(const probe *p, bool voigt, sw_material *material) {
  const sw_node *node = sw_node_child(p->given->group.node, "stiffness");
  int size = p->given->matrix_size, d = p->dimension, n = d * p->components;
  double compact[6 * 6] = {0}, *entries = voigt ? compact : material->matrix;
  for (int k = 0; k < size * size; k++)
    if (!evaluate(p, &p->given->matrix[k], &entries[k]))
      return false;
  if (!symmetrise(p, node, size, entries))
    return false;
  for (int r = 0; voigt && r < n; r++)
    for (int c = 0; c < n; c++)
      material->matrix[r * n + c] =
          compact[sw_voigt_index(d, r / d, r % d) * size + sw_voigt_index(d, c / d, c % d)];
  material->anisotropic = true;
  return sw_material_semidefinite(material, d, p->components) ||
         refuse(p, node, p->given->uses,
                "the matrix is not positive semidefinite, so some strain would have negative "
                "energy and grow without bound: check the entries off its diagonal");
}

static bool make_elastic(const probe *p, sw_material *material) {
  const double *v = p->values;
  const sw_property *given = p->given->properties;
  double lambda = v[SW_KEY_LAMBDA], mu = v[SW_KEY_MU];
  material->rho = v[SW_KEY_DENSITY];
  if (p->given->matrix_size)
    return make_anisotropic(p, true, material);
  if (given[SW_KEY_VP].node) {
    double vp = v[SW_KEY_VP], vs = v[SW_KEY_VS], most = sqrt(0.75) * vp;
    if (vs > most)
      return refuse(p, given[SW_KEY_VS].node, given[SW_KEY_VS].uses | given[SW_KEY_VP].uses,
                    "vs = %g is too large for vp = %g: a solid has vs below 0.866 vp = %g. Are "
                    "they swapped, or in different units?",
                    vs, vp, most);
    mu = material->rho * vs * vs;
    lambda = material->rho * vp * vp - 2 * mu;
  } else if (given[SW_KEY_YOUNG].node) {
    double poisson = v[SW_KEY_POISSON];
    mu = v[SW_KEY_YOUNG] / (2 * (1 + poisson));
    lambda = 2 * mu * poisson / (1 - 2 * poisson);
  } else if (lambda < -2 * mu / p->dimension) {
    return refuse(p, given[SW_KEY_LAMBDA].node, given[SW_KEY_LAMBDA].uses | given[SW_KEY_MU].uses,
                  "lambda = %g with mu = %g is not positive semidefinite: it must be at least %g",
                  lambda, mu, -2 * mu / p->dimension + 0.0);
  }
  material->direct = material->transposed = mu;
  material->trace = lambda;
  return true;
}

static void make_maxwell(const probe *p, bool si_units, sw_material *material) {
  double mu0 = si_units ? vacuum_permeability : 1, c = si_units ? speed_of_light : 1;
  material->rho = p->values[SW_KEY_PERMITTIVITY] / (mu0 * c * c);
  material->direct = 1 / (p->values[SW_KEY_PERMEABILITY] * mu0);
  material->transposed = -material->direct;
  material->damping += p->values[SW_KEY_CONDUCTIVITY] / material->rho;
}

static bool make_coefficients(const probe *p, const sw_case *spec, sw_material *material) {
  const double *v = p->values;
  switch (spec->physics) {
  case SW_ACOUSTIC:
    material->direct = 1 / v[SW_KEY_DENSITY];
    material->rho = material->direct / (v[SW_KEY_VELOCITY] * v[SW_KEY_VELOCITY]);
    return true;
  case SW_ELASTIC:
    return make_elastic(p, material);
  case SW_MAXWELL:
    make_maxwell(p, spec->si_units, material);
    return true;
  default:
    material->rho = v[SW_KEY_MASS];
    material->direct = v[SW_KEY_STIFFNESS];
    return !p->given->matrix_size || make_anisotropic(p, false, material);
  }
}

/* Later products of the coefficients must not overflow. */
static bool is_moderate(const sw_material *material) {
  double largest = fabs(material->direct) + fabs(material->trace) + material->damping;
  return material->rho > 1e-100 && material->rho < 1e100 && largest < 1e100;
}

bool sw_case_material_at(const sw_case *spec, const sw_case_material *given, int dimension,
                         int components, const double x[3], sw_material *material,
                         sw_error *error) {
  probe p = {given, dimension, components, x, {0}, error};
  if (!evaluate_keys(&p))
    return false;
  material->damping = p.values[SW_KEY_DAMPING];
  material->direct = material->transposed = material->trace = 0;
  material->anisotropic = false;
  return make_coefficients(&p, spec, material) &&
         (is_moderate(material) ||
          refuse(&p, given->group.node, given->uses,
                 "the values give coefficients outside 1e-100 to 1e100: check their units"));
}

bool sw_case_material_fits(const sw_case *spec, const sw_case_material *given, int dimension,
                           int components, sw_error *error) {
  const sw_node *node = sw_node_child(given->group.node, "stiffness");
  bool voigt = spec->physics == SW_ELASTIC;
  int size = voigt ? dimension * (dimension + 1) / 2 : dimension * components;
  static const char *const orders[] = {"xx", "xx yy xy", "xx yy zz yz xz xy"};
  if (!node || given->matrix_size == size || (!voigt && given->matrix_size == 0))
    return true;
  return refuse(&(probe){.error = error}, node, false,
                "in %dD this must be a matrix of %d rows of %d, in the order %s", dimension, size,
                size, voigt ? orders[dimension - 1] : "direction * components + component");
}
