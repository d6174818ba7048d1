#include "solver/compare/capture.h"

#include "kernels/support/memory.h"
#include "solver/simulation/interpolation.h"

#include <stdlib.h>
#include <string.h>

/* Points are set against each other this many at a time. */
enum { CHUNK_POINTS = 1 << 19 };

sw_capture *sw_capture_create(const sw_space *space, const sw_plan *plan, double time,
                              sw_error *error) {
  sw_capture *capture = sw_new(sw_capture, 1, error);
  if (capture) {
    double position = time / plan->step;
    if (fabs(position - round(position)) < 1e-12 * position)
      position = round(position);
    *capture = (sw_capture){.space = space,
                            .position = position,
                            .last_level = (int64_t)ceil(position),
                            .offsets = sw_new(int64_t, sw_inner_count(space->mesh) + 1, error)};
    for (sw_index cell = 0; capture->offsets && cell < sw_inner_count(space->mesh); cell++)
      capture->offsets[cell + 1] = capture->offsets[cell] + sw_shown_unknowns(space, cell);
    if (capture->offsets)
      capture->unknowns = sw_new(double, capture->offsets[sw_inner_count(space->mesh)], error);
  }
  if (sw_comm_agree(space->mesh->comm, error))
    return capture;
  sw_capture_free(capture);
  return NULL;
}

void sw_capture_free(sw_capture *capture) {
  if (!capture)
    return;
  free(capture->offsets);
  free(capture->unknowns);
  free(capture);
}

void sw_capture_visit(sw_capture *capture, const sw_simulation *simulation) {
  int64_t step_index = sw_simulation_steps_taken(simulation);
  double weight = sw_step_weight(step_index, capture->last_level, capture->position);
  capture->complete = step_index >= capture->last_level;
  if (weight == 0)
    return;
#pragma omp parallel for
  for (sw_index cell = 0; cell < sw_inner_count(capture->space->mesh); cell++) {
    double unknowns[SW_MAX_CELL_UNKNOWNS];
    sw_simulation_cell(simulation, cell, unknowns);
    for (int k = 0; k < sw_shown_unknowns(capture->space, cell); k++)
      capture->unknowns[capture->offsets[cell] + k] += weight * unknowns[k];
  }
}

static void get_cell(const void *context, sw_index cell, double *unknowns) {
  const sw_capture *capture = context;
  memcpy(unknowns, &capture->unknowns[capture->offsets[cell]],
         (size_t)sw_shown_unknowns(capture->space, cell) * sizeof *unknowns);
}

static bool same_cell(const sw_mesh *a, const sw_mesh *b, sw_index cell) {
  const sw_cell *in_a = &a->cells[cell];
  const sw_cell *in_b = &b->cells[cell];
  bool same = in_a->shape == in_b->shape && in_a->order == in_b->order;
  for (int n = 0; same && n < sw_basis_size(in_a->shape, in_a->order); n++)
    same = sw_distance(a->nodes[a->cell_nodes[in_a->first_node + n]],
                       b->nodes[b->cell_nodes[in_b->first_node + n]]) == 0;
  return same;
}

static bool same_cells(const sw_mesh *a, const sw_mesh *b) {
  int64_t same = sw_inner_count(a) == sw_inner_count(b);
  for (sw_index cell = 0; same && cell < sw_inner_count(a); cell++)
    same = same_cell(a, b, cell);
  sw_comm_reduce_integers(a->comm, SW_MIN, &same, 1);
  return same;
}

/* The quadrature points of some consecutive cells, with both fields there. */
typedef struct {
  const sw_capture *capture, *reference;
  bool same_cells;
  int64_t count;
  double (*points)[3];
  double *weights;
  double *values, *reference_values; /* [count·components] */
} chunk;

/* The finer of the two fields' rules if they share the cell, and else one finer than the cell's. */
static const sw_rule *rule_for(const chunk *part, sw_index cell) {
  const sw_space *space = part->capture->space;
  if (!part->same_cells)
    return &space->rules[space->mesh->cells[cell].shape][sw_error_points(space, cell)];
  const sw_rule *own = sw_cell_rule(space, cell);
  const sw_rule *other = sw_cell_rule(part->reference->space, cell);
  return own->count > other->count ? own : other;
}

static void value_at(const sw_capture *capture, sw_index cell, const double point[3],
                     double *values) {
  sw_cell_value_at(capture->space, cell, &capture->unknowns[capture->offsets[cell]], point, values);
}

/* Takes as many cells from *next on as the chunk can hold. */
static void fill_chunk(chunk *part, sw_index *next) {
  const sw_space *space = part->capture->space;
  part->count = 0;
  for (; *next < sw_inner_count(space->mesh); ++*next) {
    const sw_rule *rule = rule_for(part, *next);
    if (part->count + rule->count > CHUNK_POINTS)
      return;
    sw_cell_map map;
    sw_cell_map_init(&map, space->mesh, *next);
    for (int q = 0; q < rule->count; q++) {
      int64_t i = part->count++;
      sw_sample sample;
      sw_sample_geometry(&map, SW_NONE, rule->points[q], &sample);
      memcpy(part->points[i], sample.at.x, sizeof *part->points);
      part->weights[i] = rule->weights[q] * sample.volume;
      value_at(part->capture, *next, rule->points[q], &part->values[i * space->field_components]);
      if (part->same_cells)
        value_at(part->reference, *next, rule->points[q],
                 &part->reference_values[i * space->field_components]);
    }
  }
}

static void add_squares(const chunk *part, double sums[2]) {
  int components = part->capture->space->field_components;
  for (int64_t i = 0; i < part->count * components; i++) {
    double reference = part->reference_values[i];
    double difference = part->values[i] - reference;
    if (!isnan(reference)) {
      sums[0] += part->weights[i / components] * difference * difference;
      sums[1] += part->weights[i / components] * reference * reference;
    }
  }
}

static void sum_cell_by_cell(chunk *part, double sums[2]) {
  for (sw_index next = 0; next < sw_inner_count(part->capture->space->mesh);) {
    fill_chunk(part, &next);
    add_squares(part, sums);
  }
}

/* Each rank in turn asks all of them for the reference at its points. */
static bool sum_across_meshes(chunk *part, double sums[2], sw_error *error) {
  const sw_comm *comm = part->capture->space->mesh->comm;
  sw_field_source reference = {get_cell, part->reference, part->reference->space->field_components};
  sw_index next = 0;
  for (int asker = 0; asker < sw_comm_size(comm); asker += part->count == 0) {
    bool asking = asker == sw_comm_rank(comm);
    if (asking)
      fill_chunk(part, &next);
    sw_comm_broadcast(comm, asker, &part->count, sizeof part->count);
    if (part->count == 0)
      continue;
    sw_comm_broadcast(comm, asker, part->points, (size_t)part->count * sizeof *part->points);
    if (!sw_field_at_points(part->reference->space, &reference, part->count,
                            (const double(*)[3])part->points, part->reference_values, error))
      return false;
    if (asking)
      add_squares(part, sums);
  }
  return true;
}

bool sw_capture_difference(const sw_capture *capture, const sw_capture *reference, sw_norms *norms,
                           sw_error *error) {
  const sw_space *space = capture->space;
  chunk part = {.capture = capture,
                .reference = reference,
                .same_cells = same_cells(space->mesh, reference->space->mesh),
                .points = sw_alloc(CHUNK_POINTS, sizeof *part.points, error),
                .weights = sw_new(double, CHUNK_POINTS, error),
                .values = sw_new(double, CHUNK_POINTS * space->field_components, error),
                .reference_values = sw_new(double, CHUNK_POINTS * space->field_components, error)};
  double sums[2] = {0, 0};
  if (sw_comm_agree(space->mesh->comm, error)) {
    if (part.same_cells)
      sum_cell_by_cell(&part, sums);
    else
      sum_across_meshes(&part, sums, error);
    sw_comm_reduce(space->mesh->comm, SW_SUM, sums, 2);
  }
  *norms = (sw_norms){sqrt(sums[0]), sqrt(sums[1])};
  free(part.points);
  free(part.weights);
  free(part.values);
  free(part.reference_values);
  return !sw_failed(error);
}
