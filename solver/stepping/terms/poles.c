/* The poles of space/poles.h. GᵀG is the mass matrix with their weight. */
#include "kernels/space/poles.h"
#include "kernels/space/mass.h"
#include "kernels/space/sample.h"
#include "kernels/support/memory.h"
#include "solver/stepping/losses/branches.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static int set_count(const sw_space *space, sw_index cell) {
  return space->cells[cell].pole_sets;
}

static int rows(const sw_space *space, sw_index cell) {
  return space->cells[cell].size;
}

static bool inertial(const sw_space *space) {
  return !space->attenuation;
}

/* G is the R of a QR factorisation of the weighted basis at the points. */
static bool factorise(const sw_space *space, sw_index cell, const double *weights,
                      sw_branch_tap *tap, sw_error *error) {
  sw_shape shape = space->mesh->cells[cell].shape;
  int size = rows(space, cell), points = sw_mass_points(space, cell);
  const sw_rule *rule = &space->rules[shape][points];
  const double *basis = space->basis_values[shape][space->cells[cell].degree][points];
  double *matrix = sw_new(double, (rule->count + 33) * size, error);
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  sw_sample sample;
  for (int q = 0;
       matrix && q < rule->count && sw_sample_cell(&sampler, rule->points[q], &sample, error); q++)
    cblas_daxpy(size, sqrt(weights[q] * rule->weights[q] * sample.volume * sample.material.rho),
                basis + q * size, 1, matrix + q * size, 1);
  if (matrix && !sw_failed(error)) {
    double *work = matrix + rule->count * size;
    sw_cell_from_integrals(space, cell, rule->count, matrix);
    LAPACKE_dgelqf_work(LAPACK_COL_MAJOR, size, rule->count, matrix, size, work, work + size,
                        32 * size);
    for (int k = 0; k < size * size; k++) {
      tap->places[k] = k % size;
      tap->entries[k] = k % size < k / size ? 0 : matrix[k];
    }
  }
  tap->pattern = 1;
  tap->width = size;
  free(matrix);
  return !sw_failed(error);
}

static bool describe(const sw_space *space, sw_index cell, int set, sw_circuit *circuit,
                     sw_branch_tap *tap, sw_error *error) {
  sw_shape shape = space->mesh->cells[cell].shape;
  double weights[SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS];
  if (!sw_cell_poles(space, cell, set, circuit, weights, error))
    return false;
  for (int q = 1;
       !sw_shapes[shape].tensor && q < space->rules[shape][sw_mass_points(space, cell)].count; q++)
    if (weights[q] != weights[0])
      return factorise(space, cell, weights, tap, error);
  tap->pattern = 0;
  tap->width = 1;
  for (int i = 0; i < rows(space, cell); i++)
    tap->entries[i] = sqrt(weights[sw_shapes[shape].tensor ? i : 0]);
  return true;
}

static const sw_circuit_kind kind = {set_count, rows, sw_branches_a_set, inertial, describe};

static int charge_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return sw_branch_length(&kind, space, cell, false);
}

static int current_length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return sw_branch_length(&kind, space, cell, true);
}

static bool check(const sw_space *space, const sw_stepper_options *options, bool local,
                  sw_error *error) {
  (void)local;
  return !space->has_poles || options->scheme->depth == 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s the scheme leapfrog. Leave time.scheme out; `accuracy` and "
                 "time.remove_dispersion lessen its error",
                 space->attenuation ? "a Q in a fluid needs" : "poles need");
}

static void init(sw_term *term, sw_error *error) {
  sw_branches_init(term, &kind, error);
}

const sw_term_kind sw_poles_term = {
    .fields = {{"pole_charges", charge_length, false}, {"pole_currents", current_length, false}},
    .check = check,
    .init = init,
    SW_BRANCH_TERM};
