/* Samples geometry, material and penalty into the form that simd/kernel.h describes. */
#include "kernels/operator/internal.h"
#include "kernels/support/memory.h"

#include <float.h>
#include <math.h>

/* Powers of two near the first cell's values. Dividing by them changes no digit, and keeps single
 * precision in range whatever the case's units are. */
typedef struct {
  double mass, metric, moduli;
} units;

/* One lane of one batch's coefficients. */
typedef struct {
  const sw_operator *op;
  const units *units;
  const sw_kernel *kernel;
  const sw_kind *kind;
  int64_t start;
  sw_sampler sampler;
} lane_writer;

/* An unused lane samples the batch's first cell. */
static void open_lane(lane_writer *w, const sw_operator *op, const units *u, int32_t place) {
  int lanes = op->layout.lanes;
  sw_index cell =
      op->layout.cells[op->layout.cells[place] == SW_NONE ? place - place % lanes : place];
  w->op = op;
  w->units = u;
  w->kernel = sw_batch_kernel(op, place / lanes);
  w->kind = sw_batch_kind(op, place / lanes);
  w->start = op->plans[place / lanes].coefficients * lanes + place % lanes;
  sw_sampler_init(&w->sampler, op->space, cell);
}

static void put(const lane_writer *w, int index, double value) {
  const sw_layout *layout = &w->op->layout;
  sw_set_scalar(layout->precision, w->op->coefficients, w->start + index * layout->lanes, value);
}

/* In single precision the diagonal is raised by more than rounding can take from any eigenvalue:
 * a singular matrix, such as Maxwell's penalty, must stay semidefinite. */
static void put_symmetric(const lane_writer *w, int first, int n, const double *matrix,
                          double unit) {
  double raise = w->op->layout.precision == SW_SINGLE ? 0.51 * FLT_EPSILON : 0;
  for (int row = 0; row < n; row++) {
    double row_sum = 0;
    for (int column = 0; column < n; column++)
      row_sum += fabs(matrix[row * n + column]);
    for (int column = 0; column <= row; column++)
      put(w, first + sw_packed(row, column),
          (matrix[row * n + column] + (row == column ? raise * row_sum : 0)) / unit);
  }
}

static void put_moduli(const lane_writer *w, sw_stream stream, int q, const sw_material *material,
                       double weight) {
  const sw_kernel *kernel = w->kernel;
  double unit = w->units->moduli / weight;
  int first = stream.offset + q * stream.step;
  if (kernel->law == SW_ISOTROPIC_LAW) {
    put(w, first, material->direct / unit);
    put(w, first + 1, material->transposed / unit);
    put(w, first + 2, material->trace / unit);
    return;
  }
  double matrix[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_material_matrix(material, kernel->dimension, kernel->components, matrix);
  int rows = kernel->dimension * kernel->components;
  if (kernel->law == SW_SCALAR_LAW)
    put(w, first, matrix[0] / unit);
  else
    put_symmetric(w, first, rows, matrix, unit);
}

/* So much of a sample's whole stiffness, and so much of what relaxes. */
static void blend(const sw_space *space, sw_index cell, double whole, double relaxing,
                  sw_sample *sample) {
  if (sw_cell_physics(space, cell)->stiffness == SW_ELASTIC_STIFFNESS)
    sw_scale_elastic(&sample->material, space->mesh->dimension,
                     whole + relaxing * sample->relaxing[0],
                     whole + relaxing * sample->relaxing[1]);
}

static double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* R from W = RQ, by Gram-Schmidt on the rows of W. */
static void put_triangular_factor(const lane_writer *w, int first, double metric[3][3]) {
  for (int i = 0; i < w->kernel->dimension; i++) {
    double length = sqrt(dot(metric[i], metric[i]));
    put(w, first + sw_packed(i, i), length);
    for (int r = i + 1; r < w->kernel->dimension; r++) {
      double along = dot(metric[r], metric[i]) / length;
      put(w, first + sw_packed(r, i), along);
      for (int k = 0; k < 3; k++)
        metric[r][k] -= along / length * metric[i][k];
    }
  }
}

/* `share` is that of the side which a hanging face covers, and otherwise 1. */
static void put_metric(const lane_writer *w, const sw_site *site, int q, const sw_sample *sample,
                       double share) {
  int d = w->kernel->dimension;
  int first = site->metric.offset + q * site->metric.step;
  double scale = sqrt(sample->volume * share) / w->units->metric;
  double metric[3][3] = {{0}};
  double normal[3] = {0};
  for (int r = d - 1; r >= 0; r--)
    for (int i = 0; i < d; i++) {
      metric[r][i] = scale * sample->at.inverse[r][i];
      for (int s = r + 1; sw_of_simplices(w->kernel->family) && s < d; s++)
        metric[r][i] -= sw_simplex_directions[s][r] * metric[s][i];
      normal[i] += site->normal[r] * metric[r][i];
    }
  if (w->kernel->law != SW_SCALAR_LAW)
    for (int i = 0; i < d * d; i++)
      put(w, first + i, metric[i / d][i % d]);
  else if (site == &w->kernel->interior)
    put_triangular_factor(w, first, metric);
  else
    for (int r = 0; r < d; r++)
      put(w, first + r, dot(metric[r], normal));
}

/* Unused lanes need these too, or the kernel would divide by zero there. */
static void put_edges(const lane_writer *w) {
  for (int edge = 0; edge < 12; edge++) {
    int axis = edge / 4;
    double corner[3] = {0};
    corner[axis == 0 ? 1 : 0] = edge & 1;
    corner[axis == 2 ? 1 : 2] = edge >> 1 & 1;
    sw_mapped_point point;
    sw_cell_map_at(&w->sampler.map, corner, &point);
    for (int i = 0; i < 3; i++)
      put(w, w->kernel->edges.offset + 3 * edge + i,
          point.jacobian[i][axis] / (w->units->metric * w->units->metric));
  }
}

static bool fill_cell(const sw_operator *op, const units *u, int32_t place, sw_error *error) {
  lane_writer w;
  open_lane(&w, op, u, place);
  const sw_kernel *kernel = w.kernel;
  const sw_site *interior = &kernel->interior;
  if (kernel->trilinear)
    put_edges(&w);
  if (op->layout.cells[place] == SW_NONE)
    return true;
  const double *mass = op->space->inverse_mass_roots + op->space->cells[w.sampler.cell].mass;
  for (int i = 0; i < sw_mass_count(kernel); i++)
    put(&w, i, mass[i] / u->mass);
  for (int side = 0; !sw_of_simplices(kernel->family) && side < kernel->side_count; side++)
    put(&w, kernel->sides[side].sign, 1);
  bool varies = (interior->metric.step && !kernel->trilinear) || interior->moduli.step;
  for (int q = 0; q < interior->count && (q == 0 || varies); q++) {
    sw_sample sample;
    if (!sw_sample_cell(&w.sampler, sw_cell_rule(op->space, w.sampler.cell)->points[q], &sample,
                        error))
      return false;
    if (!kernel->trilinear)
      put_metric(&w, interior, q, &sample, 1);
    if (op->blend[1] != 0)
      blend(op->space, w.sampler.cell, op->blend[0], op->blend[1], &sample);
    put_moduli(&w, interior->moduli, q, &sample.material, 1);
  }
  return true;
}

/* One side of a face. */
typedef struct {
  lane_writer writer;
  const sw_side_map *map;
  const sw_site *site;
  int orientation;
} side_writer;

static int own_point(const side_writer *s, int q) {
  return sw_oriented_point(s->orientation, s->writer.kernel->points, q);
}

static void put_weights(const side_writer *s, int q, const double *own, const double *other) {
  const lane_writer *w = &s->writer;
  int first = s->site->weights.offset + own_point(s, q) * s->site->weights.step;
  for (int i = 0; i < w->kernel->components * w->kernel->components; i++)
    put(w, first + i, own[i]);
  if (w->kernel->family == SW_BOX)
    put(w, first + 1, other[0]);
}

/* Writes a side's metric, moduli and weights at the face's point q, and gives its η ν Mᵀ(n·C·n)M
 * ds. */
static void fill_side(const side_writer *s, const sw_penalty *penalty, sw_index face, int side,
                      int q, const sw_sample *sample, const sw_flux_weights *flux, double *matrix) {
  const lane_writer *w = &s->writer;
  int m = w->kernel->components;
  if (s->site->metric.offset != w->kernel->interior.metric.offset)
    put_metric(w, s->site, own_point(s, q), sample, s->map->share);
  const sw_operator *op = w->op;
  sw_index cell = w->sampler.cell;
  sw_sample blends[2];
  const sw_sample *stiff = sample, *penalised = sample;
  if (op->blend[1] != 0) {
    double ratio = penalty->relaxing_eta && penalty->eta[cell] > 0
                       ? penalty->relaxing_eta[cell] / penalty->eta[cell]
                       : 1;
    for (int k = 0; k < 2; k++) {
      blends[k] = *sample;
      blend(op->space, cell, op->blend[0], op->blend[1] * (k ? ratio : 1), &blends[k]);
    }
    stiff = &blends[0];
    penalised = &blends[1];
  }
  if (s->site->moduli.offset != w->kernel->interior.moduli.offset)
    put_moduli(w, s->site->moduli, own_point(s, q), &stiff->material,
               w->kernel->weighted ? 1 : flux->weights[side][0]);
  if (w->kernel->weighted)
    put_weights(s, q, flux->weights[side], flux->weights[1 - side]);
  sw_flux_normal_matrix(w->op->space, flux, side, penalised, matrix);
  double weight =
      sw_penalty_at(penalty, w->sampler.cell, face, sample) * sample->area * s->map->share;
  for (int i = 0; i < m * m; i++)
    matrix[i] *= weight;
}

static bool fill_point(const side_writer writers[2], int side_count, const sw_penalty *penalty,
                       sw_index face, int q, sw_error *error) {
  const sw_space *space = writers[0].writer.op->space;
  const units *u = writers[0].writer.units;
  int m = sw_face_components(space, face);
  sw_sample samples[2];
  for (int i = 0; i < side_count; i++) {
    double point[3];
    sw_side_map_at(writers[i].map, sw_face_rule(space, face)->points[q], point);
    if (!sw_sample_side(&writers[i].writer.sampler, writers[i].map->side, point, &samples[i],
                        error))
      return false;
  }
  sw_flux_weights flux;
  sw_flux_at(space, penalty->flux, face, samples, &flux);
  double matrices[2][SW_MAX_COMPONENTS * SW_MAX_COMPONENTS] = {{0}};
  for (int i = 0; i < side_count; i++)
    fill_side(&writers[i], penalty, face, i, q, &samples[i], &flux, matrices[i]);
  /* Each side's u* - u is half of the difference of the records: u - u⁺ inside, 2u on a wall. */
  double unit = 2 * side_count * u->metric * u->metric * u->moduli;
  for (int i = 0; i < side_count; i++) {
    double sum[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
    sw_flux_turn(space, face, i, matrices[1 - i], sum);
    for (int k = 0; k < m * m; k++)
      sum[k] += matrices[i][k];
    sw_stream stream = writers[i].site->penalty;
    put_symmetric(&writers[i].writer, stream.offset + own_point(&writers[i], q) * stream.step, m,
                  sum, unit);
  }
  return true;
}

static bool fill_face(const sw_operator *op, const units *u, const sw_penalty *penalty,
                      sw_index face, int32_t seam_place, sw_error *error) {
  const sw_mesh *mesh = op->space->mesh;
  const sw_side *sides = mesh->faces[face].sides;
  int side_count = sides[1].cell == SW_NONE ? 1 : 2;

  side_writer writers[2];
  bool varies = false;
  for (int i = 0; i < side_count; i++) {
    side_writer *s = &writers[i];
    bool seam = seam_place != SW_NONE;
    open_lane(&s->writer, op, u,
              seam ? seam_place + i * op->layout.lanes : op->layout.places[sides[i].cell]);
    s->map = &mesh->side_maps[sides[i].map];
    s->site = &s->writer.kernel->sides[seam ? 0 : s->map->side];
    s->orientation = seam ? 0 : sw_side_orientation(mesh, sides[i]);
    varies |= s->writer.kind->penalty_varies;
  }
  if (side_count == 1 && writers[0].site->sign != SW_NONE)
    put(&writers[0].writer, writers[0].site->sign, -1);
  for (int q = 0; q < (varies ? sw_face_rule(op->space, face)->count : 1); q++)
    if (!fill_point(writers, side_count, penalty, face, q, error))
      return false;
  return true;
}

/* Each face is filled from its first owned side. Going by cells keeps the writes close together. */
static void fill_faces(const sw_operator *op, const units *u, const sw_penalty *penalty,
                       sw_index cell, const int32_t *seam_places, sw_error *error) {
  const sw_mesh *mesh = op->space->mesh;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index face = mesh->cell_faces[k].face;
    bool first = mesh->cell_faces[k].side == 0 ||
                 sw_cell_across(mesh, mesh->cell_faces[k]) >= mesh->owned_count;
    sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
    bool acts = op->blend[0] != 0 || op->space->cells[cell].relaxes ||
                (other != SW_NONE && op->space->cells[other].relaxes);
    if (first && acts && sw_face_penalised(op->space, face))
      fill_face(op, u, penalty, face, seam_places[face], error);
  }
}

static double power_of_two_near(double value) {
  return value > 0 ? ldexp(1, ilogb(value)) : 1;
}

static bool choose_units(const sw_space *space, units *u, sw_error *error) {
  *u = (units){1, 1, 1};
  if (space->mesh->cell_count == 0)
    return true;
  int d = space->mesh->dimension;
  sw_sampler sampler;
  sw_sample sample;
  sw_sampler_init(&sampler, space, 0);
  if (!sw_sample_cell(&sampler, sw_cell_rule(space, 0)->points[0], &sample, error))
    return false;
  double matrix[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  int rows = d * sw_cell_components(space, 0);
  double trace = 0;
  sw_material_matrix(&sample.material, d, sw_cell_components(space, 0), matrix);
  for (int i = 0; i < rows; i++)
    trace += matrix[i * rows + i];
  *u = (units){power_of_two_near(space->inverse_mass_roots[space->cells[0].mass]),
               power_of_two_near(pow(sample.volume, 0.5 - 1.0 / d)), power_of_two_near(trace)};
  return true;
}

bool sw_fill_coefficients(sw_operator *op, const sw_penalty *penalty, const int32_t *seam_places,
                          sw_error *error) {
  int64_t count = 0;
  for (int32_t batch = 0; batch < op->total_batch_count; batch++) {
    op->plans[batch].coefficients = count;
    count += op->plans[batch].idle ? 0 : sw_batch_kernel(op, batch)->coefficient_count;
  }
  units u;
  op->coefficients = sw_alloc_aligned(count, sw_row_bytes(op), error);
  if (!op->coefficients || !choose_units(op->space, &u, error))
    return false;
  op->unit = u.mass * u.mass * u.metric * u.metric * u.moduli;
#pragma omp parallel
  {
#pragma omp for schedule(dynamic, 256)
    for (int32_t place = 0; place < op->total_batch_count * op->layout.lanes; place++)
      if (!sw_failed(error) && !op->plans[place / op->layout.lanes].idle)
        fill_cell(op, &u, place, error);
#pragma omp for schedule(dynamic, 256)
    for (int32_t place = 0; place < op->layout.batch_count * op->layout.lanes; place++)
      if (op->layout.cells[place] != SW_NONE && !sw_failed(error))
        fill_faces(op, &u, penalty, op->layout.cells[place], seam_places, error);
  }
  return !sw_failed(error);
}
