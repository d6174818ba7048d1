#include "kernels/space/spots.h"

#include "kernels/space/phases.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double ROUNDING = 1e-12;

bool sw_cell_medium_init(sw_cell_medium *cell, const sw_space *space, sw_index index,
                         sw_error *error) {
  const sw_cell *own = &space->mesh->cells[index];
  int points = space->cells[index].degree + 1;
  cell->medium = &space->medium;
  cell->mesh = space->mesh;
  cell->index = index;
  cell->label = own->label;
  cell->rule = &space->rules[own->shape][points];
  sw_cell_map_init(&cell->map, space->mesh, index);
  sw_nodes_init(&cell->nodes, own->shape, points);
  sw_mapped_point first;
  sw_material material;
  sw_cell_map_at(&cell->map, cell->rule->points[0], &first);
  if (!sw_medium_in_cell(cell->medium, cell->mesh, index, first.x, &material, NULL, error))
    return false;
  cell->mixture = sw_mixture_of(sw_cell_physics(space, index), space->mesh->dimension,
                                sw_cell_components(space, index), &material);
  cell->width = sw_mixture_value_count(&cell->mixture);
  return true;
}

bool sw_cell_medium_at(const sw_cell_medium *cell, const double x[3], double *values,
                       sw_error *error) {
  sw_material material;
  if (!sw_medium_in_cell(cell->medium, cell->mesh, cell->index, x, &material, NULL, error))
    return false;
  sw_mixture_values(&cell->mixture, &material, values);
  return true;
}

static bool same(double a, double b) {
  return fabs(a - b) <= ROUNDING * fabs(a);
}

bool sw_same_values(int width, const double *a, const double *b) {
  for (int k = 0; k < width; k++)
    if (k != SW_ROW_DAMPING && !same(a[k], b[k]))
      return false;
  return true;
}

bool sw_same_damping(const double *a, const double *b) {
  return same(a[SW_ROW_DAMPING], b[SW_ROW_DAMPING]);
}

const double *sw_spot_point(const sw_spots *spots, const sw_cell_medium *cell, int spot) {
  int end = spot - cell->nodes.count;
  if (end < 0)
    return cell->rule->points[spot];
  return end < spots->end_count ? spots->ends[end].reference
                                : sw_shapes[cell->nodes.shape].vertices[end - spots->end_count];
}

/* Spots on the sides lie just inside, as in sw_sample_side, so as not to see a jump on a face. */
static void locate(const sw_spots *spots, const sw_cell_medium *cell, int spot,
                   double reference[3]) {
  const double *point = sw_spot_point(spots, cell, spot);
  double depth = spot < cell->nodes.count ? 0 : 1e-6;
  for (int r = 0; r < 3; r++)
    reference[r] = point[r] + depth * (sw_shapes[cell->nodes.shape].centre[r] - point[r]);
}

/* False where the material is not valid. That is for those to report who need it there. */
static bool try_at(const sw_cell_medium *cell, const double reference[3], double *values) {
  sw_mapped_point point;
  sw_error ignored;
  ignored.status = SW_OK;
  sw_cell_map_at(&cell->map, reference, &point);
  return sw_cell_medium_at(cell, point.x, values, &ignored);
}

bool sw_spots_of_medium(sw_spots *spots, const sw_cell_medium *cell, sw_error *error) {
  int width = cell->width;
  spots->end_count = sw_nodes_line_ends(&cell->nodes, spots->ends);
  spots->count = cell->nodes.count + spots->end_count + sw_shapes[cell->nodes.shape].vertex_count;
  if (!sw_reserve(&spots->values, &spots->capacity, spots->count * width, sizeof(double), error))
    return false;
  for (int spot = 0; spot < spots->count; spot++) {
    double reference[3], *values = &spots->values[spot * width];
    locate(spots, cell, spot, reference);
    if (!try_at(cell, reference, values)) /* never the first, which sw_cell_medium_init read */
      memcpy(values, spots->values, (size_t)width * sizeof *values);
  }
  return true;
}

void sw_spots_of_projection(sw_spots *spots, const sw_cell_medium *cell,
                            const sw_projection *projection) {
  /* Layers are judged by their compliances, which make them softest. */
  const sw_mixture *mixture =
      cell->mixture.kind == SW_MIX_MATRIX ? &projection->mixture : &cell->mixture;
  spots->count = cell->nodes.count + spots->end_count;
  for (int spot = 0; spot < spots->count; spot++) {
    double parts[SW_MAX_ROW];
    sw_material material;
    sw_projection_parts(projection, sw_spot_point(spots, cell, spot), parts);
    sw_mixture_material(mixture, parts, &material);
    sw_mixture_values(mixture, &material, &spots->values[spot * cell->width]);
  }
}

void sw_spots_clear(sw_spots *spots) {
  free(spots->values);
}

/* Halves the way between two spots, always keeping the half over which the value changes more.
 * A change above `least` that outlasts this is a jump. */
static bool jumps_between(const sw_spots *spots, const sw_cell_medium *cell, int place,
                          const int pair[2], double least) {
  double points[2][3], ends[2];
  for (int k = 0; k < 2; k++) {
    locate(spots, cell, pair[k], points[k]);
    ends[k] = spots->values[pair[k] * cell->width + place];
  }
  for (int round = 0; round < 30; round++) {
    double middle[3], values[SW_MAX_ROW];
    for (int r = 0; r < 3; r++)
      middle[r] = (points[0][r] + points[1][r]) / 2;
    if (fabs(ends[0] - ends[1]) <= least || !try_at(cell, middle, values))
      return false;
    int nearer = fabs(values[place] - ends[1]) < fabs(values[place] - ends[0]);
    memcpy(points[nearer], middle, sizeof middle);
    ends[nearer] = values[place];
  }
  return fabs(ends[0] - ends[1]) > least;
}

/* The spots with the least and the greatest of one value. */
static void find_extremes(const sw_spots *spots, int width, int place, int pair[2]) {
  const double *values = &spots->values[place];
  pair[0] = pair[1] = 0;
  for (int spot = 1; spot < spots->count; spot++) {
    pair[0] = values[spot * width] < values[pair[0] * width] ? spot : pair[0];
    pair[1] = values[spot * width] > values[pair[1] * width] ? spot : pair[1];
  }
}

bool sw_spots_exceed_contrast(const sw_spots *spots, const sw_cell_medium *cell, double contrast) {
  int places[SW_MAX_GRADIENT], count = sw_mixture_gauges(&cell->mixture, places), pair[2];
  for (int k = 0; k < count; k++) {
    const double *values = &spots->values[places[k]];
    find_extremes(spots, cell->width, places[k], pair);
    if (values[pair[1] * cell->width] > contrast * values[pair[0] * cell->width])
      return true;
  }
  return false;
}

bool sw_spots_find_jump(const sw_spots *spots, const sw_cell_medium *cell) {
  int places[SW_MAX_GRADIENT + 1] = {SW_ROW_RHO};
  int count = 1 + sw_mixture_gauges(&cell->mixture, places + 1), width = cell->width;
  for (int k = 0; k < count; k++) {
    int pair[2];
    find_extremes(spots, width, places[k], pair);
    if (jumps_between(spots, cell, places[k], pair,
                      1e-2 * spots->values[pair[1] * width + places[k]]))
      return true;
  }
  return false;
}

/* How much each node of a line counts in the largest value that a polynomial of given norm can
 * have at the line's end. */
static void end_shares(const sw_nodes *nodes, int axis, int end, double *shares) {
  double sum = 0;
  sw_nodes_lagrange(nodes, axis, end, shares);
  for (int i = 0; i < nodes->points; i++)
    sum += shares[i] *= shares[i] / nodes->weights[axis][i];
  for (int i = 0; i < nodes->points; i++)
    shares[i] /= sum;
}

typedef struct {
  double penalty; /* the most by which a stiff side over a soft inside raises κ */
  double speed;   /* squared: the most that a stiff place gives with the light ones in line */
  double fastest; /* squared: of any one place */
} harm;

static void judge_line(const sw_nodes *nodes, const sw_line_end *end, const double *shares,
                       const double *line, int stride, int place, const double *side, harm *worst) {
  const double *weights = nodes->weights[end->axis];
  double softness = 0, lightness = 0, mean_stiffness = 0, mean_lightness = 0;
  worst->fastest = fmax(worst->fastest, side[place] / side[SW_ROW_RHO]);
  for (int i = 0; i < nodes->points; i++, line += stride) {
    softness += side[place] > 0 ? shares[i] * side[place] / line[place] : 0;
    lightness += shares[i] / line[SW_ROW_RHO];
    mean_stiffness += weights[i] * line[place];
    mean_lightness += weights[i] / line[SW_ROW_RHO];
    worst->fastest = fmax(worst->fastest, line[place] / line[SW_ROW_RHO]);
  }
  worst->penalty = fmax(worst->penalty, softness);
  worst->speed = fmax(worst->speed, fmax(side[place] * lightness, mean_stiffness * mean_lightness));
}

double sw_spots_slowdown(const sw_spots *spots, const sw_cell_medium *cell) {
  const sw_nodes *nodes = &cell->nodes;
  int places[SW_MAX_GRADIENT], gauge_count = sw_mixture_gauges(&cell->mixture, places);
  double shares[3][2][SW_MAX_LINE_NODES];
  for (int side = 0; side < 2 * nodes->dimension; side++)
    end_shares(nodes, side / 2, side % 2, shares[side / 2][side % 2]);
  harm worst = {.penalty = 1};
  for (int e = 0; e < spots->end_count; e++) {
    const sw_line_end *end = &spots->ends[e];
    for (int k = 0; k < gauge_count; k++)
      judge_line(nodes, end, shares[end->axis][end->end], &spots->values[end->first * cell->width],
                 end->stride * cell->width, places[k],
                 &spots->values[(nodes->count + e) * cell->width], &worst);
  }
  return sqrt(worst.penalty * (worst.speed > worst.fastest ? worst.speed / worst.fastest : 1));
}
