#include "solver/stepping/losses/absorber.h"

#include "kernels/physics/waves.h"
#include "kernels/space/absorbing.h"
#include "kernels/space/field.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_IMPEDANCE = SW_MAX_COMPONENTS * SW_MAX_COMPONENTS };

static const double negligible = 1e-11; /* of an impedance, beside its trace */

typedef struct {
  double impedance[MAX_IMPEDANCE]; /* times ds·Δt/2 */
  int part;
} face_point;

/* A part is a set of basis functions that the faces couple to no others. */
typedef struct {
  const sw_space *space;
  sw_index cell;
  const sw_friction *friction;
  int m, size;
  int part_count, part_size;
  int parts[SW_MAX_BASIS_SIZE]; /* of each basis function */
  int point_count;
  face_point *points; /* [point_count] */
  double *traces;     /* [point_count·size]: the basis at the points */
  int width;          /* components in a group: 1, or m where no axes decouple them */
  int *indices;       /* [2·length]: a group's unknowns, and pivots */
  double *matrices;   /* [3·length² + 2·length] */
} builder;

/* On a tensor cell, a part is the nodes that agree along all axes without an absorbing side. */
static void find_parts(builder *b, const sw_shape_info *shape, unsigned sides) {
  int nodes = b->space->cells[b->cell].degree + 1;
  b->part_count = 1;

  for (int axis = 0, stride = 1; shape->tensor && axis < shape->dimension; axis++) {
    if (!(sides >> 2 * axis & 3)) {
      for (int i = 0; i < b->size; i++)
        b->parts[i] += i / stride % nodes * b->part_count;
      b->part_count *= nodes;
    }
    stride *= nodes;
  }
  b->part_size = b->size / b->part_count;
}

static bool sample_side(builder *b, const sw_sampler *sampler, int side, double step,
                        sw_error *error) {
  sw_shape shape = sampler->map.shape;
  const sw_rule *rule = sw_absorbing_rule(b->space, b->cell, side);
  sw_side_map map = sw_side_map_whole(shape, side);
  const sw_wall *wall = sw_wall_of_side(b->space, b->cell, side);
  for (int q = 0; q < rule->count; q++) {
    double reference[3];
    sw_sample sample;
    sw_side_map_at(&map, rule->points[q], reference);
    if (!sw_sample_side(sampler, side, reference, &sample, error))
      return false;
    double *trace = b->traces + b->point_count * b->size;
    face_point *point = &b->points[b->point_count++];
    sw_cell_basis_at(b->space, b->cell, reference, trace, NULL);
    point->part = b->parts[cblas_idamax(b->size, trace, 1)];
    sw_material_impedance(&sample.material, b->space->mesh->dimension, b->m, sample.normal,
                          point->impedance);
    if (wall)
      point->impedance[0] =
          sw_wall_scale(wall, &sample.material) * sw_circuit_conductance(&wall->admittance, step);
    for (int k = 0; k < b->m * b->m; k++)
      point->impedance[k] *= rule->weights[q] * sample.area * step / 2;
  }
  return true;
}

static bool sample_sides(builder *b, const sw_shape_info *shape, unsigned sides, double step,
                         sw_error *error) {
  int count = 0;
  for (int side = 0; side < shape->side_count; side++)
    count += sides >> side & 1 ? sw_absorbing_rule(b->space, b->cell, side)->count : 0;
  b->points = sw_new(face_point, count, error);
  b->traces = sw_new(double, count * b->size, error);
  bool ok = b->points && b->traces;
  sw_sampler sampler;
  sw_sampler_init(&sampler, b->space, b->cell);
  for (int side = 0; ok && side < shape->side_count; side++)
    ok = !(sides >> side & 1) || sample_side(b, &sampler, side, step, error);
  return ok;
}

/* Writes an impedance in the given axes, and returns whether it is diagonal. Entries that only
 * round-off sets apart from zero, or from the one before on the diagonal, become equal to that. */
static bool turn(int m, const double *axes, const double *impedance, double *turned) {
  double trace = 0;
  for (int a = 0; a < m; a++)
    trace += impedance[a * m + a];
  bool diagonal = true;
  for (int k = 0; k < m * m; k++) {
    double sum = 0;
    for (int l = 0; l < m * m; l++)
      sum += axes[k / m * m + l / m] * impedance[l] * axes[k % m * m + l % m];
    turned[k] = fabs(sum) > negligible * trace ? sum : 0;
    diagonal &= k / m == k % m || turned[k] == 0;
    if (k > 0 && k / m == k % m && fabs(sum - turned[k - m - 1]) <= negligible * trace)
      turned[k] = turned[k - m - 1];
  }
  return diagonal;
}

/* If these axes make all the impedances diagonal, goes over to them. */
static bool try_axes(builder *b, const double *axes) {
  double turned[MAX_IMPEDANCE];
  for (int q = 0; q < b->point_count; q++)
    if (!turn(b->m, axes, b->points[q].impedance, turned))
      return false;
  for (int q = 0; q < b->point_count; q++) {
    turn(b->m, axes, b->points[q].impedance, turned);
    memcpy(b->points[q].impedance, turned, sizeof turned);
  }
  b->width = 1;
  return true;
}

/* Impedances that commute have the eigenvectors of a sum of them with unlike weights. */
static void choose_axes(builder *b, sw_absorber *absorber) {
  int m = b->width = b->m;
  if (try_axes(b, absorber->axes))
    return;
  double axes[MAX_IMPEDANCE] = {0}, values[SW_MAX_COMPONENTS], work[MAX_IMPEDANCE];
  for (int q = 0; q < b->point_count; q++)
    for (int k = 0; k < m * m; k++)
      axes[k] += sqrt(q + 1) * b->points[q].impedance[k];
  absorber->turned = LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', m, axes, m, values, work,
                                        MAX_IMPEDANCE) == 0 &&
                     try_axes(b, axes);
  if (absorber->turned)
    memcpy(absorber->axes, axes, sizeof axes);
}

/* The faces' ΔtD/2 on a group's unknowns. */
static void assemble(const builder *b, int part, int length, double *matrix) {
  memset(matrix, 0, (size_t)(length * length) * sizeof *matrix);
  const int *unknowns = b->indices;
  for (int q = 0; q < b->point_count; q++) {
    const double *trace = b->traces + q * b->size;
    for (int i = 0; b->points[q].part == part && i < length; i++) {
      double left = trace[unknowns[i] % b->size];
      const double *row = b->points[q].impedance + unknowns[i] / b->size * b->m;
      for (int j = 0; left != 0 && j <= i; j++)
        matrix[i * length + j] += left * row[unknowns[j] / b->size] * trace[unknowns[j] % b->size];
    }
  }
}

/* Fills the columns of U, and returns how many there are. */
static int factorise(const builder *b, int length, double *matrix, double *u) {
  int rank = 0, *pivots = b->indices + length;
  double largest = 0;
  for (int i = 0; i < length; i++)
    largest = fmax(largest, matrix[i * length + i]);
  if (largest == 0)
    return 0;
  LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'U', length, matrix, length, pivots, &rank, 1e-13 * largest,
                      b->matrices + 3 * length * length);
  for (int k = 0; k < rank; k++)
    for (int i = 0; i < length; i++)
      u[k * length + pivots[i] - 1] = i < k ? 0 : matrix[i * length + k];
  return rank;
}

/* v = (I - H)u on a group's unknowns. */
static void subtract_friction(const builder *b, int length, const double *u, double *v) {
  bool full = b->friction->kind == SW_FRICTION_FULL;
  for (int i = 0; i < length; i++) {
    int row = b->indices[i] % b->size;
    v[i] = u[i];
    for (int column = full ? 0 : row; column < (full ? b->size : row + 1); column++)
      v[i] -= sw_friction_entry(b->friction, row, column) * u[i - row + column];
  }
}

/* Drops the last bits, in which congruent cells differ. */
static void round_off(int count, double *values) {
  int exponent = 0;
  frexp(values[cblas_idamax(count, values, 1)], &exponent);
  double unit = ldexp(1, exponent - 42);
  for (int k = 0; unit > 0 && k < count; k++)
    values[k] = rint(values[k] / unit) * unit + 0.0;
}

/* Fills v with the columns of F, from those of U. */
static bool solve_group(const builder *b, int length, int rank, const double *u, double *v,
                        sw_error *error) {
  double *matrix = b->matrices;
  for (int k = 0; k < rank; k++)
    subtract_friction(b, length, u + k * length, v + k * length);
  cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, rank, rank, length, 1, u, length, v, length,
              0, matrix, rank);
  for (int k = 0; k < rank; k++)
    matrix[k * rank + k] += 1;
  if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', rank, matrix, rank) != 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "the time step is far too large for the absorbing cell %lld",
                   (long long)b->space->mesh->cells[b->cell].tag);
  cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, length, rank, 1,
              matrix, rank, v, length);
  return true;
}

static bool build_group(const builder *b, int part, int first_component, sw_absorber_group *group,
                        sw_error *error) {
  int length = 0;
  for (int a = first_component; a < first_component + b->width; a++)
    for (int i = 0; i < b->size; i++)
      if (b->parts[i] == part)
        b->indices[length++] = a * b->size + i;
  double *matrix = b->matrices, *u = matrix + length * length, *v = u + length * length;
  assemble(b, part, length, matrix);
  int rank = factorise(b, length, matrix, u);
  *group = (sw_absorber_group){.length = length, .rank = rank};
  if (rank == 0)
    return true;
  if (!b->friction->solved)
    v = u;
  else if (!solve_group(b, length, rank, u, v, error))
    return false;
  round_off(rank * length, v);
  group->unknowns = sw_new(int, length, error);
  group->columns = sw_new(double, (int64_t)rank *length, error);
  if (!group->unknowns || !group->columns)
    return false;
  memcpy(group->unknowns, b->indices, (size_t)length * sizeof *b->indices);
  memcpy(group->columns, v, (size_t)(rank * length) * sizeof *v);
  return true;
}

static bool build_groups(builder *b, sw_absorber *absorber, sw_error *error) {
  choose_axes(b, absorber);
  int length = b->width * b->part_size;
  b->indices = sw_new(int, 2 * length, error);
  b->matrices = sw_new(double, 3 * length * length + 2 * length, error);
  absorber->groups = sw_new(sw_absorber_group, b->m * b->part_count, error);
  bool ok = b->indices && b->matrices && absorber->groups;
  for (int a = 0; a < b->m; a += b->width)
    for (int part = 0; ok && part < b->part_count; part++) {
      sw_absorber_group *group = &absorber->groups[absorber->group_count];
      ok = build_group(b, part, a, group, error);
      absorber->group_count += group->rank > 0;
    }
  return ok;
}

bool sw_absorber_init(sw_absorber *absorber, const sw_space *space, sw_index cell, double step,
                      const sw_friction *friction, sw_error *error) {
  int m = space->cells[cell].components;
  *absorber = (sw_absorber){0};
  for (int a = 0; a < m; a++)
    absorber->axes[a * m + a] = 1;
  unsigned sides = sw_absorbing_sides(space, cell);
  if (!sides)
    return true;
  builder b = {
      .space = space, .cell = cell, .friction = friction, .m = m, .size = space->cells[cell].size};
  const sw_shape_info *shape = &sw_shapes[space->mesh->cells[cell].shape];
  find_parts(&b, shape, sides);
  bool ok = sample_sides(&b, shape, sides, step, error) && build_groups(&b, absorber, error);
  free(b.points);
  free(b.traces);
  free(b.indices);
  free(b.matrices);
  return ok;
}

void sw_absorber_clear(sw_absorber *absorber) {
  for (int g = 0; g < absorber->group_count; g++) {
    free(absorber->groups[g].unknowns);
    free(absorber->groups[g].columns);
  }
  free(absorber->groups);
  *absorber = (sw_absorber){0};
}
