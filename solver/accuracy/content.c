#include "solver/accuracy/content.h"

#include "kernels/mesh/geometry.h"
#include "kernels/physics/waves.h"
#include "kernels/support/random.h"

#include <string.h>

enum { MOST_SOURCES = 16 };

/* Adds to the bins on either side of a frequency. Those above the top move the bins up. */
static void deposit(sw_content *content, double omega, double share) {
  if (content->top == 0)
    content->top = omega;
  int rise = (int)fmin(ceil(SW_BINS_AN_OCTAVE * log2(omega / content->top) - 1e-9), 1e4);
  for (; rise > 0; rise--) {
    double *shares = content->shares;
    shares[SW_CONTENT_BINS - 2] += shares[SW_CONTENT_BINS - 1];
    memmove(shares + 1, shares, (SW_CONTENT_BINS - 1) * sizeof *shares);
    shares[0] = 0;
    content->top *= exp2(1.0 / SW_BINS_AN_OCTAVE);
  }
  double place =
      fmin(fmax(SW_BINS_AN_OCTAVE * log2(content->top / omega), 0), SW_CONTENT_BINS - 1.001);
  int bin = (int)place;
  content->shares[bin] += share * (bin + 1 - place);
  content->shares[bin + 1] += share * (place - bin);
}

/* Far from a force, the field is its wavelet's derivative of order (d - 3)/2. Each source counts
 * the same. */
static bool add_source(const sw_problem *problem, const sw_source *source, double duration,
                       sw_content *content, sw_error *error) {
  sw_wavelet_power power;
  if (!sw_wavelet_power_of(&source->wavelet, duration, &power, error) || power.band.highest == 0)
    return !sw_failed(error);
  bool plane = problem->model->incident && source == &problem->model->incident->signal;
  int exponent = (plane ? 0 : problem->mesh->dimension - 3) +
                 2 * (source->moment + source->current - power.by_rate);
  content->pushes |= !plane && !source->moment && !source->current &&
                     (power.by_rate || power.shares[0] > 1e-3 * power.shares[SW_POWER_BINS / 5]);
  double sum = 0,
         lowest = power.band.dominant / 4; /* below, near fields and the run's end prevail */
  for (int k = 0; k < SW_POWER_BINS; k++)
    sum += power.shares[k] *= pow(fmax(sw_power_frequency(&power, k), lowest) / lowest, exponent);
  for (int k = SW_POWER_BINS - 1; k >= 0 && sum > 0; k--)
    deposit(content, 2 * M_PI * sw_power_frequency(&power, k), power.shares[k] / sum);
  content->onset = fmin(content->onset, power.onset);
  content->highest = fmax(content->highest, power.band.highest);
  return true;
}

/* Sums of a function's square, and of those of its first and second derivatives in time, or in
 * space times the wave speed. The last is of minus the function times its second derivative. */
typedef struct {
  double sums[4];
} moments;

typedef struct {
  const sw_data *data;
  int components;
  double x[3], t, weight;
} probe;

/* Along `axes` axes of space, or in time if there are none. */
static bool add_moments(probe at, int axes, double step, double speed, moments *all,
                        sw_error *error) {
  double middle[SW_MAX_COMPONENTS], bends[SW_MAX_COMPONENTS] = {0}, slopes = 0, rate = speed / step;
  if (!at.data->at(at.data->context, at.x, at.t, middle, error))
    return false;
  for (int axis = 0; axis < (axes ? axes : 1); axis++) {
    double ends[2][SW_MAX_COMPONENTS];
    for (int end = 0; end < 2; end++) {
      probe near = at;
      *(axes ? &near.x[axis] : &near.t) += end ? step : -step;
      if (!at.data->at(at.data->context, near.x, near.t, ends[end], error))
        return false;
    }
    for (int a = 0; a < at.components; a++) {
      /* The smaller of the two, so that a jump between the points does not count. */
      double before = middle[a] - ends[0][a], after = ends[1][a] - middle[a];
      bool jumps = fabs(after - before) >
                   0.1 * fmax(fabs(middle[a]), fmax(fabs(ends[0][a]), fabs(ends[1][a])));
      slopes += pow(rate * fmin(fabs(before), fabs(after)), 2);
      bends[a] += jumps ? 0 : rate * rate * (after - before);
    }
  }
  all->sums[1] += at.weight * slopes;
  for (int a = 0; a < at.components; a++) {
    all->sums[0] += at.weight * middle[a] * middle[a];
    all->sums[2] += at.weight * bends[a] * bends[a];
    all->sums[3] -= at.weight * middle[a] * bends[a];
  }
  return true;
}

/* Collective. The square of the frequency is taken to have a gamma distribution, which is right for
 * one frequency and for a Gaussian pulse. */
static void add_spread(const sw_comm *comm, moments all, sw_content *content) {
  enum { POINTS = 96 };
  sw_comm_reduce(comm, SW_SUM, all.sums, 4);
  if (!(all.sums[1] > 0 && all.sums[0] > 0 && isfinite(all.sums[2])))
    return;
  double mean = all.sums[1] / all.sums[0];
  /* In this form, the variance of one frequency is 0 whichever points were drawn. */
  double variance = all.sums[2] > 0 ? all.sums[2] / all.sums[3] * all.sums[0] / all.sums[3] - 1 : 0;
  double shape = 1 / fmin(fmax(variance, 1e-3), 4);
  double top = sqrt(1 + 6 / sqrt(shape) + 12 / shape), weights[POINTS], sum = 0;
  for (int k = 0; k < POINTS; k++) {
    double square = pow(top * (POINTS - k) / POINTS, 2);
    sum += weights[k] = exp((shape - 0.5) * log(square) + shape * (1 - square));
  }
  for (int k = 0; k < POINTS; k++)
    deposit(content, sqrt(mean) * top * (POINTS - k) / POINTS, weights[k] / sum);
  content->onset = 0;
}

/* A point of the cell that is well inside it. */
static void draw_point(const sw_cell_map *map, sw_random *random, sw_mapped_point *point) {
  double reference[3] = {0};
  do
    for (int r = 0; r < sw_shapes[map->shape].dimension; r++)
      reference[r] = sw_random_uniform(random);
  while (sw_shape_excess(map->shape, reference) > -1e-3);
  sw_cell_map_at(map, reference, point);
}

/* `duration` is 0 for initial data. */
static bool probe_cell(const sw_problem *problem, const sw_data *data, sw_index cell, double count,
                       double duration, moments found[2], sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  const sw_medium *medium = &problem->binding.medium;
  sw_random random = {sw_mix((uint64_t)mesh->cells[cell].global)};
  int points = (int)(count + sw_random_uniform(&random));
  sw_cell_map map;
  if (points > 0)
    sw_cell_map_init(&map, mesh, cell);
  double slowest = 0, fastest = 0, step = points > 0 ? 1e-4 * sw_cell_width(&map) : 0;
  for (int k = 0; k < points; k++) {
    sw_mapped_point point;
    sw_material material;
    draw_point(&map, &random, &point);
    if (k == 0 && !medium->at(medium->context, mesh->cells[cell].label, point.x, &material, error))
      return false;
    if (k == 0)
      sw_material_speeds(&material, mesh->dimension, medium->components, &slowest, &fastest);
    probe at = {data,
                medium->components,
                {point.x[0], point.x[1], point.x[2]},
                duration * (0.001 + 0.998 * sw_random_uniform(&random)),
                fabs(point.determinant) * sw_shapes[map.shape].measure};
    if (!add_moments(at, mesh->dimension, step, slowest, &found[0], error) ||
        (duration > 0 && !add_moments(at, 0, 1e-5 * duration, 1, &found[1], error)))
      return false;
  }
  return true;
}

static bool add_field(const sw_problem *problem, const sw_data *data, double duration,
                      sw_content *content, sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  double count = 1024 * pow(4, mesh->dimension) / (double)sw_global_inner_count(mesh);
  moments found[2] = {{{0}}, {{0}}};
  for (sw_index cell = 0; data && cell < sw_inner_count(mesh) && !sw_failed(error); cell++)
    probe_cell(problem, data, cell, count, duration, found, error);
  for (int k = 0; data && k < 2; k++)
    add_spread(mesh->comm, found[k], content);
  return sw_comm_agree(mesh->comm, error);
}

static bool add_boundary_data(const sw_problem *problem, double duration, sw_content *content,
                              sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  const sw_data **values = problem->binding.boundary_values;
  int times = 8 + (int)(2048 / pow((double)sw_global_inner_count(mesh), 1 - 1.0 / mesh->dimension));
  moments found = {{0}};
  for (const sw_face *face = mesh->faces; values && face < mesh->faces + mesh->face_count; face++) {
    sw_side side = face->sides[0];
    if (face->sides[1].cell != SW_NONE || side.cell >= sw_inner_count(mesh) || !values[face->label])
      continue;
    sw_cell_map map;
    sw_mapped_point centre;
    sw_cell_map_init(&map, mesh, side.cell);
    sw_side_centre(&map, mesh->side_maps[side.map].side, &centre, (double[3]){0});
    sw_random random = {sw_mix((uint64_t)mesh->cells[side.cell].global)};
    probe at = {values[face->label],
                problem->binding.medium.components,
                {centre.x[0], centre.x[1], centre.x[2]},
                0,
                1};
    for (int k = 0; k < times && !sw_failed(error); k++) {
      at.t = duration * (0.001 + 0.998 * (k + sw_random_uniform(&random)) / times);
      add_moments(at, 0, 1e-5 * duration, 1, &found, error);
    }
  }
  add_spread(mesh->comm, found, content);
  return sw_comm_agree(mesh->comm, error);
}

bool sw_content_find(const sw_problem *problem, double duration, bool fields, sw_content *content,
                     sw_error *error) {
  const sw_model *model = problem->model;
  const sw_binding *binding = &problem->binding;
  *content = (sw_content){.onset = duration};
  int stride = 1 + (model->source_count - 1) / MOST_SOURCES;
  for (int s = 0; s < model->source_count && !sw_failed(error); s++) {
    /* A force acts on a fluid's potential as a moment does on a solid. */
    bool afloat = problem->phases && problem->fluid_hits[s] == problem->locations->points[s].total;
    content->moments += (double)(model->sources[s].moment || afloat) / model->source_count;
    if (s % stride == 0)
      add_source(problem, &model->sources[s], duration, content, error);
  }
  if (model->incident)
    add_source(problem, &model->incident->signal, duration, content, error);
  if (!sw_comm_agree(problem->mesh->comm, error) ||
      (fields && !(add_field(problem, binding->initial_value, 0, content, error) &&
                   add_field(problem, binding->initial_rate, 0, content, error) &&
                   add_field(problem, binding->forcing, duration, content, error) &&
                   add_boundary_data(problem, duration, content, error))))
    return false;
  sw_content_differentiate(content, 0);
  return true;
}

void sw_content_differentiate(sw_content *content, int rates) {
  double sum = 0, squares = 0;
  for (int bin = 0; bin < SW_CONTENT_BINS; bin++)
    sum += content->shares[bin] *= exp2(-2.0 * rates * bin / SW_BINS_AN_OCTAVE);
  for (int bin = 0; sum > 0 && bin < SW_CONTENT_BINS; bin++)
    squares += (content->shares[bin] /= sum) * pow(sw_bin_frequency(content, bin), 2);
  content->mean = sqrt(squares);
}
