#include "io/case/material.h"

#include "io/text/node.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

typedef struct {
  const sw_physics *physics;
  const sw_case_material *given;
  int dimension, components;
  const double *x;
  sw_error *error;
} point;

/* Says where only if the cause depends on it. */
__attribute__((format(printf, 4, 5))) static bool refuse(const point *p, const sw_node *node,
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

static bool refuse_outside(const point *p, const sw_property *property, const sw_grid_axis *axis) {
  return refuse(
      p, property->node, true,
      "the mesh is outside the grid, whose %c runs from %.9g to %.9g: check the units, or "
      "add `extend: true` to continue the grid's edge values",
      'x' + axis->coordinate, axis->first, axis->last);
}

static bool evaluate(const point *p, const sw_property *property, double *value) {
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

/* Beyond any material in any units that people use, from light in nanometres a second to masses in
 * kilograms a cubic nanometre. What may be zero may also be tiny. */
static bool is_absurd(const sw_material_key *key, double value) {
  return fabs(value) > (key->speed ? 1e20 : 1e36) ||
         (fabs(value) < (key->speed ? 1e-20 : 1e-36) && key->sign == SW_ABOVE_ZERO);
}

static bool check_value(const point *p, const sw_material_key *key, const sw_property *property,
                        double value) {
  if ((key->sign == SW_ABOVE_ZERO && value <= 0) || (key->sign == SW_FROM_ZERO && value < 0))
    return refuse(p, property->node, property->uses, "the value is %s%g, but must be %s%s%s",
                  value < 0 ? "negative: " : "", value,
                  key->sign == SW_ABOVE_ZERO ? "positive" : "zero or positive",
                  property->grid ? ". " : "",
                  property->grid ? sw_grid_why_absurd(property->grid) : "");
  return !property->grid || !is_absurd(key, value) ||
         refuse(p, property->node, true, "the value is %g, which no material has. %s", value,
                sw_grid_why_absurd(property->grid));
}

static bool evaluate_keys(const point *p, sw_material_values *found) {
  for (int key = 0; p->physics->keys[key].name; key++) {
    const sw_property *property = &p->given->properties[key];
    if (!property->node || p->physics->keys[key].quality)
      continue;
    found->given |= 1U << key;
    if (!evaluate(p, property, &found->values[key]) ||
        !check_value(p, &p->physics->keys[key], property, found->values[key]))
      return false;
  }
  return true;
}

/* Averages away an asymmetry that is only round-off. */
static bool symmetrise(const point *p, const sw_node *node, int size, double *matrix) {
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

static bool make_anisotropic(const point *p, sw_material *material) {
  const sw_node *node = p->given->matrix_node;
  bool voigt = p->physics->stiffness == SW_ELASTIC_STIFFNESS;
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

/* Later products of the coefficients must not overflow. */
static bool is_moderate(const sw_material *material) {
  double largest = fabs(material->direct) + fabs(material->trace) + material->damping;
  return material->rho > 1e-100 && material->rho < 1e100 && largest < 1e100;
}

bool sw_case_material_at(const sw_case *spec, const sw_case_material *given, int dimension,
                         int components, const double x[3], sw_material *material,
                         sw_error *error) {
  point p = {spec->model.physics, given, dimension, components, x, error};
  sw_material_values values = {.dimension = dimension, .si_units = spec->si_units};
  sw_material_fault fault;
  if (!evaluate_keys(&p, &values))
    return false;
  if (!sw_physics_material(p.physics, &values, material, &fault))
    return refuse(&p, given->properties[fault.key].node,
                  given->properties[fault.key].uses | given->properties[fault.other_key].uses, "%s",
                  fault.cause);
  return (!given->matrix_size || make_anisotropic(&p, material)) &&
         (is_moderate(material) ||
          refuse(&p, given->group.node, given->uses,
                 "the values give coefficients outside 1e-100 to 1e100: check their units"));
}

bool sw_case_material_fits(const sw_case *spec, const sw_case_material *given, int dimension,
                           int components, sw_error *error) {
  const sw_node *node = given->matrix_node;
  bool voigt = spec->model.physics->stiffness == SW_ELASTIC_STIFFNESS;
  int size = voigt ? dimension * (dimension + 1) / 2 : dimension * components;
  static const char *const orders[] = {"xx", "xx yy xy", "xx yy zz yz xz xy"};
  if (!node || given->matrix_size == size || (!voigt && given->matrix_size == 0))
    return true;
  return refuse(&(point){.error = error}, node, false,
                "in %dD this must be a matrix of %d rows of %d, in the order %s", dimension, size,
                size, voigt ? orders[dimension - 1] : "direction * components + component");
}

bool sw_property_at(const sw_property *property, int dimension, const double x[3], double *value,
                    sw_error *error) {
  return evaluate(&(point){.dimension = dimension, .x = x, .error = error}, property, value);
}

/* Models mark a fluid with a Q of S waves of 0, or give it none. */
bool sw_case_losses_at(const sw_case *spec, const sw_case_material *given, int dimension,
                       int components, const double x[3], double losses[2], sw_error *error) {
  const double least_q = 2;
  point p = {spec->model.physics, given, dimension, components, x, error};
  const sw_property *blamed[2] = {NULL, NULL};
  double q[2] = {INFINITY, given->has_quality ? 0 : INFINITY};
  for (int key = 0; p.physics->keys[key].name; key++) {
    const sw_property *property = &given->properties[key];
    double value = 0;
    if (!property->node || !p.physics->keys[key].quality)
      continue;
    if (!evaluate(&p, property, &value) || !check_value(&p, &p.physics->keys[key], property, value))
      return false;
    for (int k = 0; k < 2; k++)
      if (p.physics->keys[key].quality >> k & 1) {
        q[k] = value;
        blamed[k] = property;
      }
  }
  sw_material material;
  if (q[1] < least_q &&
      !sw_case_material_at(spec, given, dimension, components, x, &material, error))
    return false;
  if (dimension == 1 || (q[1] < least_q && sw_material_is_fluid(&material, dimension)))
    q[1] = q[0];
  for (int k = 0; k < 2; k++) {
    losses[k] = 1 / q[k];
    if (q[k] < least_q && blamed[k])
      return refuse(&p, blamed[k]->node, blamed[k]->uses,
                    "Q = %g is below %g, where no wave is left. If this is 1/Q or a damping ratio, "
                    "give Q itself",
                    q[k], least_q);
    if (q[k] < least_q)
      return refuse(&p, given->group.node, given->uses,
                    "a solid with 'qp' needs 'qs' too. Add it, or give 'q' for both");
  }
  return true;
}

bool sw_case_poles_at(const sw_case *spec, const sw_case_material *given, int dimension,
                      const double x[3], sw_pole *poles, sw_error *error) {
  static const sw_material_key passive = {.sign = SW_FROM_ZERO}, positive = {.sign = SW_ABOVE_ZERO};
  point p = {spec->model.physics, given, dimension, .x = x, .error = error};
  for (int k = 0; k < given->pole_count; k++) {
    const sw_property *own = &given->properties[SW_MAX_MATERIAL_KEYS + k * SW_POLE_KEYS];
    double v[SW_POLE_KEYS] = {0};
    for (int key = 0; key < SW_POLE_KEYS; key++) {
      bool above_zero = given->poles[k] == SW_DEBYE && key != SW_POLE_STRENGTH;
      if (own[key].node && (!evaluate(&p, &own[key], &v[key]) ||
                            !check_value(&p, above_zero ? &positive : &passive, &own[key], v[key])))
        return false;
      if (v[key] > 1e30)
        return refuse(&p, own[key].node, own[key].uses,
                      "the value is %g, which no material has: check its units", v[key]);
    }
    double omega = 2 * M_PI * v[SW_POLE_FREQUENCY],
           weight = v[SW_POLE_STRENGTH] * p.physics->pole_unit(spec->si_units);
    if (given->poles[k] == SW_DEBYE)
      poles[k] = (sw_pole){weight, {0, omega > 0 ? 1 / omega : v[SW_POLE_TIME], 1}};
    else
      poles[k] =
          (sw_pole){weight * omega * omega,
                    {1, v[SW_POLE_DAMPING], given->poles[k] == SW_LORENTZ ? omega * omega : 0}};
  }
  return true;
}
