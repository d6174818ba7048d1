#include "kernels/dense/forms.h"

#include "kernels/space/field.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

/* A quantity at a point is a matrix: a row for each of its entries, a column for each unknown. */
typedef struct {
  int columns;
  double *value;    /* u: m rows */
  double *gradient; /* ∇u: dm rows */
  double *stress;   /* C:∇u: dm rows */
  double *traction; /* n·C:∇u: m rows */
  double *gap;      /* u* - u: m rows */
  double *force;    /* η ν (n·C·n)(u* - u): m rows */
} quantities;

/* Release them with free(at->value). */
static bool quantities_init(quantities *at, const sw_space *space, int components, int columns,
                            sw_error *error) {
  int vector = components * columns;
  int tensor = space->mesh->dimension * vector;
  double *all = sw_new(double, 4 * vector + 2 * tensor, error);
  *at = (quantities){.columns = columns, .value = all};
  if (!all)
    return false;
  at->traction = all + vector;
  at->gap = all + 2 * vector;
  at->force = all + 3 * vector;
  at->gradient = all + 4 * vector;
  at->stress = at->gradient + tensor;
  return true;
}

/* result = small·x, for a square matrix with `rows` rows. */
static void multiply(int rows, int columns, const double *small, const double *x, double *result) {
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, rows, 1, small, rows, x,
              columns, 0, result, columns);
}

/* Adds the bilinear form weight·x(w)·y(u) to the matrix. */
static void add_form(double weight, int rows, int columns, const double *x, const double *y,
                     double *matrix) {
  cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, columns, columns, rows, weight, x, columns,
              y, columns, 1, matrix, columns);
}

/* The value, gradient and stress of a cell whose unknowns start at column `first`. */
static void evaluate(const sw_sampler *sampler, const double reference[3], const sw_sample *sample,
                     int first, quantities *at) {
  const sw_space *space = sampler->space;
  int d = space->mesh->dimension;
  int m = sw_cell_components(space, sampler->cell);
  int size = space->cells[sampler->cell].size;
  double values[SW_MAX_BASIS_SIZE];
  double gradients[SW_MAX_BASIS_SIZE][3];
  sw_cell_basis_at(space, sampler->cell, reference, values, gradients);
  for (int a = 0; a < m; a++)
    for (int k = 0; k < size; k++) {
      int column = first + a * size + k;
      at->value[a * at->columns + column] = values[k];
      for (int i = 0; i < d; i++)
        at->gradient[(i * m + a) * at->columns + column] = gradients[k][i];
    }
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_material_matrix(&sample->material, d, m, stiffness);
  multiply(d * m, at->columns, stiffness, at->gradient, at->stress);
}

bool sw_dense_cell(const sw_space *space, sw_index cell, double *matrix, sw_error *error) {
  int n = sw_cell_unknowns(space, cell);
  const sw_rule *rule = sw_cell_rule(space, cell);
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, cell);
  memset(matrix, 0, (size_t)(n * n) * sizeof *matrix);
  quantities at;
  bool ok = quantities_init(&at, space, sw_cell_components(space, cell), n, error);
  for (int q = 0; ok && q < rule->count; q++) {
    sw_sample sample;
    ok = sw_sample_cell(&sampler, rule->points[q], &sample, error);
    if (ok) {
      evaluate(&sampler, rule->points[q], &sample, 0, &at);
      add_form(rule->weights[q] * sample.volume,
               space->mesh->dimension * sw_cell_components(space, cell), n, at.gradient, at.stress,
               matrix);
    }
  }
  free(at.value);
  return ok;
}

int sw_face_unknowns(const sw_space *space, sw_index face) {
  const sw_side *sides = space->mesh->faces[face].sides;
  return sw_cell_unknowns(space, sides[0].cell) +
         (sides[1].cell == SW_NONE ? 0 : sw_cell_unknowns(space, sides[1].cell));
}

/* One side of a face, at one point of the face's rule. */
typedef struct {
  quantities at;
  double ds;
  double penalty[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS]; /* η ν n·C·n */
} trace;

static bool trace_at(const sw_space *space, const sw_penalty *penalty, sw_index face, int k, int q,
                     trace *side, sw_sample *sample, sw_error *error) {
  int d = space->mesh->dimension;
  int m = sw_face_components(space, face);
  const sw_side *sides = space->mesh->faces[face].sides;
  const sw_side_map *map = &space->mesh->side_maps[sides[k].map];
  const sw_rule *rule = sw_face_rule(space, face);
  double reference[3];
  sw_sampler sampler;
  sw_side_map_at(map, rule->points[q], reference);
  sw_sampler_init(&sampler, space, sides[k].cell);
  if (!sw_sample_side(&sampler, map->side, reference, sample, error))
    return false;
  side->ds = rule->weights[q] * sample->area * map->share;
  sw_material_normal_matrix(&sample->material, d, m, sample->normal, side->penalty);
  cblas_dscal(m * m, sw_penalty_at(penalty, sides[k].cell, face, sample), side->penalty, 1);

  quantities *at = &side->at;
  evaluate(&sampler, reference, sample, k * sw_cell_unknowns(space, sides[0].cell), at);
  int length = m * at->columns;
  for (int entry = 0; entry < length; entry++) {
    at->traction[entry] = 0;
    for (int i = 0; i < d; i++)
      at->traction[entry] += sample->normal[i] * at->stress[i * length + entry];
  }
  return true;
}

/* u* - u is -M/2 times the jump, or -u where there is no other side. */
static void find_gap(const sw_space *space, sw_index face, int k, const double *weight,
                     trace sides[2]) {
  int m = sw_face_components(space, face);
  quantities *own = &sides[k].at;
  double *half_jump = own->force;
  for (int entry = 0; entry < m * own->columns; entry++)
    half_jump[entry] = -own->value[entry];
  if (space->mesh->faces[face].sides[1].cell != SW_NONE) {
    double turn[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
    sw_face_turn(space, face, turn);
    cblas_dgemm(CblasRowMajor, k == 0 ? CblasNoTrans : CblasTrans, CblasNoTrans, m, own->columns, m,
                0.5, turn, m, sides[1 - k].at.value, own->columns, 0.5, half_jump, own->columns);
  }
  multiply(m, own->columns, weight, half_jump, own->gap);
  multiply(m, own->columns, sides[k].penalty, own->gap, own->force);
}

/* Evaluates the one or two sides of a face at the point q of its rule. */
static bool face_at(const sw_space *space, const sw_penalty *penalty, sw_index face, int q,
                    trace sides[2], sw_sample samples[2], sw_error *error) {
  int side_count = sw_face_side_count(&space->mesh->faces[face]);
  for (int k = 0; k < side_count; k++)
    if (!trace_at(space, penalty, face, k, q, &sides[k], &samples[k], error))
      return false;
  sw_flux_weights flux;
  sw_flux_at(space, penalty->flux, face, samples, &flux);
  for (int k = 0; k < side_count; k++)
    find_gap(space, face, k, flux.weights[k], sides);
  return true;
}

bool sw_dense_face(const sw_space *space, const sw_penalty *penalty, sw_index face, double *matrix,
                   sw_error *error) {
  int m = sw_face_components(space, face);
  int n = sw_face_unknowns(space, face);
  memset(matrix, 0, (size_t)(n * n) * sizeof *matrix);
  if (!sw_face_penalised(space, face))
    return true;
  int side_count = sw_face_side_count(&space->mesh->faces[face]);
  trace sides[2] = {0};
  bool ok = quantities_init(&sides[0].at, space, m, n, error) &&
            quantities_init(&sides[1].at, space, m, n, error);
  for (int q = 0; ok && q < sw_face_rule(space, face)->count; q++) {
    sw_sample samples[2];
    ok = face_at(space, penalty, face, q, sides, samples, error);
    for (int k = 0; ok && k < side_count; k++) {
      const quantities *at = &sides[k].at;
      add_form(sides[k].ds, m, n, at->traction, at->gap, matrix);
      add_form(sides[k].ds, m, n, at->gap, at->traction, matrix);
      add_form(sides[k].ds, m, n, at->gap, at->force, matrix);
    }
  }
  free(sides[0].at.value);
  free(sides[1].at.value);
  return ok;
}

/* With u* = g, the terms in g move to the right-hand side as -g·(t(w) + η ν n·C·n (0 - w)). */
bool sw_dense_boundary_load(const sw_space *space, const sw_penalty *penalty, sw_index face,
                            double (*points)[3], double *matrix, sw_error *error) {
  int m = sw_face_components(space, face);
  int n = sw_face_unknowns(space, face);
  int count = sw_face_rule(space, face)->count;
  bool dirichlet = sw_face_penalised(space, face);
  trace sides[2] = {0};
  const quantities *at = &sides[0].at;
  bool ok = quantities_init(&sides[0].at, space, m, n, error);
  for (int q = 0; ok && q < count; q++) {
    sw_sample samples[2];
    ok = face_at(space, penalty, face, q, sides, samples, error);
    if (!ok)
      break;
    memcpy(points[q], samples[0].at.x, sizeof points[q]);
    for (int a = 0; a < m; a++)
      for (int i = 0; i < n; i++) {
        int entry = a * n + i;
        double test = dirichlet ? -at->traction[entry] - at->force[entry] : at->value[entry];
        matrix[(i * count + q) * m + a] = sides[0].ds * test;
      }
  }
  free(sides[0].at.value);
  return ok;
}
