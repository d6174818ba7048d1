#include "solver/stepping/losses/friction.h"

#include "kernels/space/mass.h"
#include "kernels/space/poles.h"
#include "kernels/space/sample.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* Fills the first `count` of g = σΔt/2 and of the points' masses. */
static bool sample(const sw_space *space, sw_index cell, const sw_rule *rule, int count,
                   double step, double *g, double *masses, sw_error *error) {
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  for (int q = 0; q < count; q++) {
    sw_sample at;
    if (!sw_sample_cell(&sampler, rule->points[q], &at, error))
      return false;
    g[q] = at.material.damping * step / 2;
    masses[q] = rule->weights[q] * at.volume * at.material.rho;
  }
  return true;
}

/* Poles add what they conduct within a step; see branches.h. */
static bool add_poles(const sw_space *space, sw_index cell, int count, double step, double *g,
                      sw_error *error) {
  double weights[SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS];
  for (int set = 0; set < space->cells[cell].pole_sets; set++) {
    sw_circuit circuit;
    if (!sw_cell_poles(space, cell, set, &circuit, weights, error))
      return false;
    for (int q = 0; q < count; q++)
      g[q] += weights[q] * sw_circuit_conductance(&circuit, step) * step / 2;
  }
  return true;
}

static bool tabulate_basis(sw_friction *friction, sw_shape shape, int degree, const sw_rule *rule,
                           sw_error *error) {
  int size = friction->size;
  if (friction->basis_rule == rule && friction->basis_size == size)
    return true;
  /* The second half is for weighting it. */
  if (!sw_reserve(&friction->basis, &friction->basis_capacity, 2 * rule->count * size,
                  sizeof(double), error))
    return false;
  for (int q = 0; q < rule->count; q++)
    sw_basis_at(shape, degree, rule->points[q], friction->basis + q * size, NULL);
  friction->basis_rule = rule;
  friction->basis_size = size;
  return true;
}

/* Replaces G, in the lower triangle, by G(I + G)⁻¹. */
static bool solve_full(const sw_space *space, sw_index cell, int size, double *matrix,
                       sw_error *error) {
  /* The small multiple keeps the factorisation alive where g spans over 16 digits in one cell. */
  double trace = 0;
  for (int i = 0; i < size; i++)
    trace += matrix[i * size + i];
  for (int i = 0; i < size; i++)
    matrix[i * size + i] += 1 + 1e-14 * trace;
  if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, matrix, size) != 0 ||
      LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', size, matrix, size) != 0)
    return sw_fail(error, SW_BAD_INPUT, "the damping of cell %lld is too large to compute with",
                   (long long)space->mesh->cells[cell].tag);
  for (int i = 0; i < size; i++)
    for (int j = 0; j <= i; j++)
      matrix[i * size + j] = (i == j) - matrix[i * size + j];
  return true;
}

static bool integrate(sw_friction *friction, const sw_space *space, sw_index cell, const double *g,
                      const double *masses, sw_error *error) {
  const sw_rule *rule = sw_cell_rule(space, cell);
  int size = friction->size;
  if (!tabulate_basis(friction, space->mesh->cells[cell].shape, space->cells[cell].degree, rule,
                      error))
    return false;
  double *weighted = friction->basis + rule->count * size, *matrix = friction->entries;
  for (int q = 0; q < rule->count; q++) {
    double root = sqrt(g[q] * masses[q]);
    for (int i = 0; i < size; i++)
      weighted[q * size + i] = root * friction->basis[q * size + i];
  }
  sw_cell_from_integrals(space, cell, rule->count, weighted);
  cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, size, rule->count, 1, weighted, size, 0,
              matrix, size);
  return true;
}

/* Null masses stand for a constant g. */
static bool fill_full(sw_friction *friction, const sw_space *space, sw_index cell, double step,
                      const double *g, const double *masses, sw_error *error) {
  int size = friction->size;
  double *matrix = friction->entries;
  for (int k = 0; !masses && k < size * size; k++)
    matrix[k] = k % (size + 1) ? 0 : g[0];
  if ((masses && !integrate(friction, space, cell, g, masses, error)) ||
      (sw_is_stretched_simplex(space, cell) &&
       !sw_add_simplex_stretch(&friction->stretch, space, cell, step, matrix, error)))
    return false;
  if (friction->solved && !solve_full(space, cell, size, matrix, error))
    return false;
  for (int i = 0; i < size; i++)
    for (int j = 0; j < i; j++)
      matrix[j * size + i] = matrix[i * size + j];
  return true;
}

bool sw_friction_of(sw_friction *friction, const sw_space *space, sw_index cell, double step,
                    bool solved, sw_error *error) {
  friction->solved = solved;
  const sw_cell *own = &space->mesh->cells[cell];
  bool tensor = sw_shapes[own->shape].tensor;
  const sw_rule *rule =
      tensor ? &space->rules[own->shape][space->cells[cell].degree + 1] : sw_cell_rule(space, cell);
  int count = space->medium.varies(space->medium.context, own->label) ? rule->count : 1;
  int size = friction->size = space->cells[cell].size;
  if (!sw_reserve(&friction->samples, &friction->sample_capacity, 2 * count, sizeof(double),
                  error) ||
      !sw_reserve(&friction->entries, &friction->entry_capacity, tensor ? size : size * size,
                  sizeof(double), error))
    return false;
  double *g = friction->samples, *masses = g + count;
  if (!sample(space, cell, rule, count, step, g, masses, error) ||
      !add_poles(space, cell, count, step, g, error))
    return false;
  bool constant = true;
  for (int q = 1; q < count; q++)
    constant &= g[q] == g[0];
  if ((!constant && !tensor) || sw_is_stretched_simplex(space, cell)) {
    friction->kind = SW_FRICTION_FULL;
    return fill_full(friction, space, cell, step, g, constant ? NULL : masses, error);
  }
  friction->kind = constant && g[0] == 0 ? SW_FRICTION_NONE : SW_FRICTION_DIAGONAL;
  for (int i = 0; friction->kind != SW_FRICTION_NONE && i < size; i++)
    friction->entries[i] = g[constant ? 0 : i] / (solved ? 1 + g[constant ? 0 : i] : 1);
  return true;
}

void sw_friction_clear(sw_friction *friction) {
  free(friction->entries);
  free(friction->samples);
  free(friction->basis);
  free(friction->stretch.numbers);
}
