#include "solver/accuracy/roughness.h"

#include "kernels/mesh/geometry.h"
#include "kernels/support/random.h"

#include <math.h>

enum { MOST_CELLS = 3000, LEAST_GAPS = 3, MOST_GAPS = 12, HALVINGS = 30 };

/* Beyond this difference in the logarithm, a jump does no more harm. */
static const double greatest_jump = 1.5;

/* A line through a cell, along a reference axis. */
typedef struct {
  const sw_problem *problem;
  sw_cell_map map;
  int32_t label;
  int axis;
  double start[3], length;
} chord;

typedef struct {
  double logs[2]; /* of ρ, and of the size of C */
  double x[3];
} reading;

static bool read_at(const chord *line, double share, reading *found, sw_error *error) {
  const sw_medium *medium = &line->problem->binding.medium;
  double reference[3] = {line->start[0], line->start[1], line->start[2]};
  reference[line->axis] += line->length * (1e-5 + (1 - 2e-5) * share);
  sw_mapped_point point;
  sw_material material;
  sw_cell_map_at(&line->map, reference, &point);
  if (!medium->at(medium->context, line->label, point.x, &material, error))
    return false;
  int size = line->problem->mesh->dimension * medium->components;
  double stiffness = material.anisotropic ? 0 : material.direct + 0.1 * fabs(material.trace);
  for (int i = 0; material.anisotropic && i < size; i++)
    stiffness += material.matrix[i * size + i];
  *found = (reading){{log(material.rho), log(fmax(stiffness, 1e-300))},
                     {point.x[0], point.x[1], point.x[2]}};
  return true;
}

static double square_of(double first, double second) {
  return fmin(first * first + second * second, greatest_jump * greatest_jump);
}

static double change(const reading *a, const reading *b) {
  return square_of(a->logs[0] - b->logs[0], a->logs[1] - b->logs[1]);
}

/* Narrows a gap down to its steepest part. If a jump is left there, it is taken out of the readings
 * that follow, and its square and its coordinate are given. */
static bool find_jump(const chord *line, double low, double high, reading *readings, int count,
                      double *square, double *place, sw_error *error) {
  reading ends[2] = {readings[0], readings[1]};
  double whole = change(&ends[0], &ends[1]);
  *square = 0;
  for (int halving = 0; halving < HALVINGS; halving++) {
    reading middle;
    if (change(&ends[0], &ends[1]) < fmax(1e-6, 0.3 * whole) ||
        !read_at(line, (low + high) / 2, &middle, error))
      return !sw_failed(error);
    bool early = change(&ends[0], &middle) > change(&middle, &ends[1]);
    *(early ? &high : &low) = (low + high) / 2;
    ends[early] = middle;
  }
  *square = change(&ends[0], &ends[1]);
  *place = ends[0].x[line->axis];
  for (int k = 1; k < count; k++)
    for (int i = 0; i < 2; i++)
      readings[k].logs[i] -= ends[1].logs[i] - ends[0].logs[i];
  return true;
}

static void fit_blocks(const chord *line, double place, double weight, sw_roughness *roughness) {
  const sw_mesh *mesh = line->problem->mesh;
  int axis = line->axis;
  double share = (place - mesh->lower[axis]) / (mesh->upper[axis] - mesh->lower[axis]);
  for (int blocks = 1; blocks <= SW_MOST_FITTED_BLOCKS; blocks++)
    if (fabs(share * blocks - rint(share * blocks)) < 1e-6)
      roughness->on_faces[axis][blocks] += weight;
}

/* `weight` is the line's share of the mesh. */
static bool add_chord(const chord *line, double spacing, double weight, sw_roughness *roughness,
                      sw_error *error) {
  reading readings[MOST_GAPS + 1];
  if (!read_at(line, 0, &readings[0], error) || !read_at(line, 1, &readings[1], error))
    return false;
  double length = sw_distance(readings[0].x, readings[1].x);
  int gaps = (int)fmin(fmax(length / spacing, LEAST_GAPS), MOST_GAPS);
  for (int k = 1; k <= gaps; k++)
    if (!read_at(line, (double)k / gaps, &readings[k], error))
      return false;
  for (int k = 0; k < gaps; k++) {
    double square = 0, place = 0;
    roughness->varies[line->axis] |= change(&readings[k], &readings[k + 1]) > 0;
    if (!find_jump(line, (double)k / gaps, (k + 1.0) / gaps, &readings[k], gaps + 1 - k, &square,
                   &place, error))
      return false;
    square *= 2 * weight * spacing / length; /* a jump shows in two second differences */
    roughness->squares[line->axis] += square;
    if (square > 0 && line->problem->model->open & SW_OPEN_CELLS)
      fit_blocks(line, place, square, roughness);
  }
  /* As for kinks, which are what a grid has. */
  double scale = weight * pow(fmin(spacing * gaps / length, 2), 2) / (gaps - 1);
  for (const reading *at = readings + 1; at < readings + gaps; at++)
    roughness->squares[line->axis] +=
        scale * square_of(at[-1].logs[0] - 2 * at->logs[0] + at[1].logs[0],
                          at[-1].logs[1] - 2 * at->logs[1] + at[1].logs[1]);
  return true;
}

static bool add_cell(const sw_problem *problem, sw_index cell, sw_random *random, double spacing,
                     double weight, sw_roughness *roughness, sw_error *error) {
  chord line = {.problem = problem, .label = problem->mesh->cells[cell].label};
  sw_cell_map_init(&line.map, problem->mesh, cell);
  sw_shape shape = line.map.shape;
  int dimension = problem->mesh->dimension;
  for (line.axis = 0; line.axis < dimension; line.axis++) {
    double end[3] = {0};
    for (int r = 0; r < dimension; r++)
      line.start[r] = end[r] =
          r == line.axis ? 0
                         : (sw_shapes[shape].tensor ? 0.9 : 0.3) * sw_random_uniform(random) + 0.05;
    for (end[line.axis] = 1; sw_shape_excess(shape, end) > 0;)
      end[line.axis] *= 0.95;
    line.length = end[line.axis];
    if (!add_chord(&line, spacing, weight, roughness, error))
      return false;
  }
  return true;
}

bool sw_roughness_find(const sw_problem *problem, double wavelength, sw_roughness *roughness,
                       sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  const sw_medium *medium = &problem->binding.medium;
  double count = (double)sw_global_inner_count(mesh), share = fmin(MOST_CELLS / count, 1);
  for (sw_index cell = 0; cell < sw_inner_count(mesh) && !sw_failed(error); cell++) {
    sw_random random = {sw_mix((uint64_t)mesh->cells[cell].global)};
    if (sw_random_uniform(&random) < share &&
        medium->varies(medium->context, mesh->cells[cell].label))
      add_cell(problem, cell, &random, wavelength / 4, 1 / (share * count), roughness, error);
  }
  int64_t varies[3] = {roughness->varies[0], roughness->varies[1], roughness->varies[2]};
  sw_comm_reduce_integers(mesh->comm, SW_MAX, varies, 3);
  for (int axis = 0; axis < 3; axis++) {
    roughness->varies[axis] = varies[axis];
    sw_comm_reduce(mesh->comm, SW_SUM, roughness->on_faces[axis], SW_MOST_FITTED_BLOCKS + 1);
  }
  sw_comm_reduce(mesh->comm, SW_SUM, roughness->squares, 3);
  return sw_comm_agree(mesh->comm, error);
}
