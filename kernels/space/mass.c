#include "kernels/space/mass.h"

#include "kernels/space/sample.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

static int row_start(int row) {
  return row * (row + 1) / 2;
}

static bool triangle_root(const sw_sampler *sampler, double *root, sw_error *error) {
  const sw_space *space = sampler->space;
  const sw_space_cell *cell = &space->cells[sampler->cell];
  const sw_rule *rule = sw_cell_rule(space, sampler->cell);
  const double *basis = space->basis_values[sampler->map.shape][cell->degree][cell->points];
  int size = cell->size;
  double *weighted = sw_new(double, (int64_t)(rule->count + size) * size, error);
  for (int q = 0; weighted && q < rule->count; q++) {
    sw_sample sample;
    if (!sw_sample_cell(sampler, rule->points[q], &sample, error))
      break;
    double weight = sqrt(rule->weights[q] * sample.volume * sample.material.rho);
    for (int i = q * size; i < (q + 1) * size; i++)
      weighted[i] = weight * basis[i];
  }
  if (weighted) {
    double *mass = weighted + rule->count * size;
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, size, rule->count, 1, weighted, size, 0,
                mass, size);
    /* A lower triangle packed by rows is LAPACK's upper one packed by columns. */
    LAPACKE_dtrttp_work(LAPACK_COL_MAJOR, 'U', size, mass, size, root);
  }
  free(weighted);
  if (sw_failed(error))
    return false;
  if (LAPACKE_dpptrf_work(LAPACK_COL_MAJOR, 'U', size, root) == 0 &&
      LAPACKE_dtptri_work(LAPACK_COL_MAJOR, 'U', 'N', size, root) == 0)
    return true;
  return sw_fail(error, SW_BAD_INPUT,
                 "the density varies too much inside the cell at %s: put a boundary between "
                 "cells where it jumps",
                 sw_point_text(sampler->map.origin, space->mesh->dimension).text);
}

static bool diagonal_root(const sw_sampler *sampler, int count, double *root, sw_error *error) {
  const sw_space *space = sampler->space;
  const sw_rule *rule = &space->rules[sampler->map.shape][sw_mass_points(space, sampler->cell)];
  for (int q = 0; q < count; q++) {
    sw_sample sample;
    if (!sw_sample_cell(sampler, rule->points[q], &sample, error))
      return false;
    root[q] = 1 / sqrt(sample.volume * sample.material.rho);
    if (!isnormal(root[q]))
      return sw_fail(error, SW_BAD_INPUT,
                     "the cell at %s has a mass of %g: check its size and its material",
                     sw_point_text(sample.at.x, space->mesh->dimension).text,
                     sample.volume * sample.material.rho);
  }
  return true;
}

static int root_length(const sw_space_cell *cell) {
  if (cell->mass_kind == SW_MASS_SCALAR)
    return 1;
  return cell->mass_kind == SW_MASS_DIAGONAL ? cell->size : row_start(cell->size);
}

bool sw_space_factor_masses(sw_space *space, const sw_observer *observer, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  int64_t length = 0;
  for (sw_index c = 0; c < mesh->cell_count; c++) {
    sw_space_cell *cell = &space->cells[c];
    if (sw_cell_is_plain(space, c))
      cell->mass_kind = SW_MASS_SCALAR;
    else
      cell->mass_kind =
          sw_shapes[mesh->cells[c].shape].tensor ? SW_MASS_DIAGONAL : SW_MASS_TRIANGLE;
    cell->mass = length;
    length += root_length(cell);
  }
  space->inverse_mass_roots = sw_new(double, length + 1, error);
  if (!space->inverse_mass_roots)
    return false;
#pragma omp parallel for schedule(dynamic, 256)
  for (sw_index c = 0; c < mesh->cell_count; c++) {
    if (sw_failed(error))
      continue;
    const sw_space_cell *cell = &space->cells[c];
    double *root = &space->inverse_mass_roots[cell->mass];
    sw_sampler sampler;
    sw_sampler_init(&sampler, space, c);
    if (cell->mass_kind == SW_MASS_TRIANGLE)
      triangle_root(&sampler, root, error);
    else
      diagonal_root(&sampler, root_length(cell), root, error);
    sw_progress(observer, "mass", (double)c / mesh->cell_count);
  }
  return !sw_failed(error);
}

static void multiply_diagonal(const sw_space_cell *cell, const double *root, double *values) {
#pragma omp simd
  for (int i = 0; i < cell->size; i++)
    values[i] *= root[i];
}

static void multiply_lower(const sw_space_cell *cell, const double *root, double *values) {
  for (int i = cell->size - 1; i >= 0; i--) {
    const double *row = &root[row_start(i)];
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int j = 0; j <= i; j++)
      sum += row[j] * values[j];
    values[i] = sum;
  }
}

static void multiply_upper(const sw_space_cell *cell, const double *root, double *values) {
  for (int i = 0; i < cell->size; i++) {
    const double *row = &root[row_start(i)];
    double value = values[i];
    values[i] = 0;
#pragma omp simd
    for (int j = 0; j <= i; j++)
      values[j] += row[j] * value;
  }
}

static void apply_root(const sw_space *space, sw_index c, bool transposed, int count,
                       double *values) {
  const sw_space_cell *cell = &space->cells[c];
  const double *root = &space->inverse_mass_roots[cell->mass];
  for (int k = 0; k < count; k++, values += cell->size)
    if (cell->mass_kind == SW_MASS_SCALAR)
      cblas_dscal(cell->size, *root, values, 1);
    else if (cell->mass_kind == SW_MASS_DIAGONAL)
      multiply_diagonal(cell, root, values);
    else if (transposed)
      multiply_upper(cell, root, values);
    else
      multiply_lower(cell, root, values);
}

void sw_cell_to_reference(const sw_space *space, sw_index cell, int count, double *values) {
  apply_root(space, cell, true, count, values);
}

void sw_cell_from_integrals(const sw_space *space, sw_index cell, int count, double *values) {
  apply_root(space, cell, false, count, values);
}

/* Solves L⁻ᵀy = c for the constant's coefficients c, which are the reference basis's means. */
void sw_cell_constant(const sw_space *space, sw_index cell, double *unknowns) {
  const sw_space_cell *own = &space->cells[cell];
  sw_shape shape = space->mesh->cells[cell].shape;
  int points = sw_mass_points(space, cell);
  const sw_rule *rule = &space->rules[shape][points];
  const double *basis = space->basis_values[shape][own->degree][points],
               *root = space->inverse_mass_roots + own->mass;
  if (sw_shapes[shape].tensor)
    for (int i = 0; i < own->size; i++)
      unknowns[i] = sqrt(rule->weights[i]);
  else
    cblas_dgemv(CblasRowMajor, CblasTrans, rule->count, own->size, 1, basis, own->size,
                rule->weights, 1, 0, unknowns, 1);
  if (own->mass_kind == SW_MASS_TRIANGLE)
    cblas_dtpsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, own->size, root, unknowns, 1);
  for (int i = 0; own->mass_kind != SW_MASS_TRIANGLE && i < own->size; i++)
    unknowns[i] /= root[own->mass_kind == SW_MASS_DIAGONAL ? i : 0];
}
