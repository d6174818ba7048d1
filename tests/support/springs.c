/* A term as docs/architecture.md says to write one: a hidden mass z in each cell, on a spring to
 * the cell's first unknown y and on one to the mass of each neighbour.
 *
 *     y'' + … = k(z - y),    z'' = k(y - z) + k Σ (z of a neighbour - z) */
#include "tests/support/springs.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

enum { POSITION, CHANGE };

typedef struct {
  double *pulls; /* [owned_count]: Σ (z of a neighbour - z) */
} springs;

bool test_has_spring(const sw_mesh *mesh, sw_index cell) {
  return mesh->cells[cell].global % 5 != 0;
}

static int length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return test_has_spring(space->mesh, cell);
}

static void init(sw_term *term, sw_error *error) {
  ((springs *)term->own)->pulls = sw_new(double, term->motion->space->mesh->owned_count, error);
}

static void clear(sw_term *term) {
  free(((springs *)term->own)->pulls);
}

static double get(const sw_term *term, int field, sw_index cell) {
  double value = 0;
  sw_cell_data_get(term->fields[field], cell, &value);
  return value;
}

static void prepare(sw_term *term) {
  const sw_mesh *mesh = term->motion->space->mesh;
  double *pulls = ((springs *)term->own)->pulls;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    pulls[cell] = 0;
    for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
      sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
      if (other != SW_NONE && test_has_spring(mesh, other))
        pulls[cell] += get(term, POSITION, other) - get(term, POSITION, cell);
    }
  }
}

static bool touches(const sw_term *term, int32_t batch) {
  return term->fields[POSITION]->layout.batches[batch].unknowns > 0;
}

static double first_unknown(const sw_term *term, const void *data, int lane) {
  double value = 0;
  sw_lane_get(term->motion->layout, data, lane, 1, &value);
  return value;
}

static double stiffness(const sw_term *term) {
  return TEST_SPRING * term->motion->options.step * term->motion->options.step;
}

static const void *push(const sw_term *term, const sw_batch_step *step) {
  const sw_motion *motion = term->motion;
  const sw_layout *layout = motion->layout;
  void *force = sw_term_scratch(term, 0);
  motion->algebra->combine(step->count, force, 0, step->value, 0, step->value);
  for (int lane = 0; lane < layout->batches[step->batch].cell_count; lane++) {
    sw_index cell = layout->cells[step->batch * layout->lanes + lane];
    double pull =
        stiffness(term) * (get(term, POSITION, cell) - first_unknown(term, step->value, lane));
    if (test_has_spring(motion->space->mesh, cell))
      sw_lane_set(layout, force, lane, 1, &pull);
  }
  motion->algebra->combine(step->count, step->push, 1, step->push, 1, force);
  return force;
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  const sw_layout *layout = term->motion->layout;
  for (int lane = 0; lane < layout->batches[step->batch].cell_count; lane++) {
    sw_index cell = layout->cells[step->batch * layout->lanes + lane];
    if (!test_has_spring(term->motion->space->mesh, cell))
      continue;
    double on_y = first_unknown(term, force, lane);
    double on_z = stiffness(term) * ((const springs *)term->own)->pulls[cell] - on_y;
    double change = get(term, CHANGE, cell) + step->share * on_z;
    double z = get(term, POSITION, cell) + change;
    double y = first_unknown(term, step->value, lane) + first_unknown(term, step->change, lane) +
               first_unknown(term, step->push, lane);
    sw_cell_data_set(term->fields[CHANGE], cell, &change);
    sw_cell_data_set(term->fields[POSITION], cell, &z);
    energy->stored += (change * change - z * on_z - y * on_y) / 2;
  }
}

const sw_term_kind test_springs_term = {
    .fields = {[POSITION] = {"spring_position", length, .shared = true},
               [CHANGE] = {"spring_change", length}},
    .own_size = sizeof(springs),
    .scratch_parts = 1,
    .init = init,
    .clear = clear,
    .prepare = prepare,
    .touches = touches,
    .push = push,
    .settle = settle};
