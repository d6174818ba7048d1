#include "solver/stepping/local/level_check.h"

#include "kernels/mesh/halo.h"
#include "kernels/operator/vector.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "solver/stepping/monitor.h"

#include <stdlib.h>

enum { GLANCE_STEPS = 24, MOST_STEPS = 400, MOST_LOOKS = 8, BLAME_STEPS = 32 };

static const double ceiling = 0.999; /* the rest is for single precision */

typedef struct {
  const sw_level_check *check;
  const sw_layout *layout;
  const sw_batch_algebra *algebra;
  sw_filter *filter;
  double factor; /* of the filtered force */
  void *value, *output;
} level_map;

static level_map open_map(const sw_level_check *check, double factor, sw_error *error) {
  factor *= check->level == 0 && check->headroom > 0 ? check->headroom : 1;
  return (level_map){.check = check,
                     .layout = sw_operator_layout(check->op),
                     .algebra = sw_operator_algebra(check->op),
                     .filter = sw_filter_create(check->op, check->level, 0, error),
                     .factor = factor / sw_filter_limit(check->level)};
}

static void store(void *context, int32_t batch, void *force) {
  const level_map *map = context;
  map->algebra->combine(map->layout->batches[batch].unknowns,
                        sw_vector_batch(map->layout, map->output, batch), map->factor, force, 0,
                        force);
}

static void apply(void *context, void *input, void *output) {
  level_map *map = context;
  map->output = output;
  sw_filter_run(map->filter, map->check->step, input, output,
                &(sw_filter_sinks){.finish = store, .context = map});
  if (map->check->coupling && map->check->level == 0)
    sw_coupling_add(map->check->coupling, -2 * map->check->step * map->factor, input, output);
}

/* Goes on until the Ritz value is too near the ceiling, or far enough below it for its steps. Each
 * look errs with a probability of 1e-12. */
static bool pursue(sw_lanczos *lanczos, int64_t unknowns, double width, sw_ritz *ritz,
                   bool *certified, sw_error *error) {
  *certified = false;
  for (int look = 0, taken = GLANCE_STEPS; look < MOST_LOOKS && ritz->largest < ceiling; look++) {
    int needed = sw_lanczos_steps(unknowns, fmax(1 - ritz->largest / ceiling, 1e-6) / width);
    *certified = needed <= taken;
    if (*certified || needed > MOST_STEPS)
      break;
    int more = needed + needed / 16 - taken; /* the value will still rise a little */
    if (!sw_lanczos_advance(lanczos, more, ritz, error))
      return false;
    taken += more;
  }
  return true;
}

bool sw_level_certify(const sw_level_check *check, sw_ritz *ritz, bool *certified,
                      sw_error *error) {
  level_map own = open_map(check, -1, error);
  sw_symmetric_map map = {check->op, sw_filter_tier(check->level, false), apply, &own, check->seed};
  sw_lanczos *lanczos = own.filter ? sw_lanczos_create(&map, error) : NULL;
  int64_t unknowns = sw_operator_space(check->op)->global_unknowns;
  bool ok = lanczos && sw_lanczos_advance(lanczos, GLANCE_STEPS, ritz, error) &&
            (!certified || pursue(lanczos, unknowns, check->coupling && check->level == 0 ? 2 : 1,
                                  ritz, certified, error));
  sw_lanczos_free(lanczos);
  sw_filter_free(own.filter);
  return ok;
}

bool sw_level_glance(const sw_level_check *check, sw_ritz *ritz, sw_error *error) {
  return sw_level_certify(check, ritz, NULL, error);
}

static void draw_signs(const level_map *map) {
  const sw_layout *layout = map->layout;
  const sw_mesh *mesh = sw_operator_space(map->check->op)->mesh;
  int32_t first = layout->first_batch[sw_filter_tier(map->check->level, false)];
  for (int32_t batch = first; batch < layout->batch_count; batch++) {
    double *data = sw_vector_batch(layout, map->value, batch);
    for (int lane = 0; lane < layout->batches[batch].cell_count; lane++) {
      uint64_t cell = (uint64_t)mesh->cells[layout->cells[batch * layout->lanes + lane]].global;
      sw_random random = {sw_mix(sw_mix(map->check->seed) + cell)};
      for (int k = 0; k < layout->batches[batch].unknowns; k++)
        data[k * layout->lanes + lane] = copysign(1, sw_random_uniform(&random) - 0.5);
    }
  }
}

static void leap(void *context, int32_t batch, void *force) {
  const level_map *map = context;
  int count = map->layout->batches[batch].unknowns;
  void *value = sw_vector_batch(map->layout, map->value, batch);
  void *change = sw_vector_batch(map->layout, map->output, batch);
  map->algebra->combine(count, change, 1, change, map->factor, force);
  map->algebra->combine(count, value, 1, value, 1, change);
}

/* A cell is blamed if it has grown beyond what noise does, and more than its neighbours. A finer
 * neighbour cannot take the blame, so it must stand out much further. */
static bool blame_peaks(const level_map *map, const uint8_t *levels, double *squares, bool *blamed,
                        sw_error *error) {
  const sw_space *space = sw_operator_space(map->check->op);
  const sw_mesh *mesh = space->mesh;
  int level = map->check->level;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    squares[cell] = levels[cell] < level ? 0 : sw_cell_square(map->check->op, map->value, cell);
  if (!sw_halo_fill(mesh, squares, sizeof *squares, error))
    return false;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    bool peak = levels[cell] == level && squares[cell] > 100 + 4 * sw_cell_unknowns(space, cell);
    for (int64_t k = mesh->first_cell_face[cell]; peak && k < mesh->first_cell_face[cell + 1];
         k++) {
      sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
      peak =
          other == SW_NONE || squares[cell] >= squares[other] * (levels[other] > level ? 0.1 : 1);
    }
    blamed[cell] |= peak;
  }
  return true;
}

/* Leap-frog from noise, at the step for which `share` is the limit, lets all modes above it grow.
 * Fast ones soon bury slow ones nearby, so it looks after 4, 8, 16, … steps. */
bool sw_level_blame(const sw_level_check *check, const uint8_t *levels, double share, bool *blamed,
                    sw_error *error) {
  const sw_mesh *mesh = sw_operator_space(check->op)->mesh;
  double factor = 4 / share;
  level_map map = open_map(check, factor / 2, error); /* half a step from rest */
  if (!map.filter)
    return false;
  map.value = sw_vector_create(check->op, error);
  map.output = sw_vector_create(check->op, error);
  double *squares = sw_new(double, mesh->cell_count, error);
  bool ok = sw_comm_agree(mesh->comm, error) && squares;
  if (ok)
    draw_signs(&map);
  for (int step = 1; ok && step <= BLAME_STEPS; step++) {
    sw_filter_run(map.filter, check->step, map.value, map.output,
                  &(sw_filter_sinks){.finish = leap, .context = &map});
    map.factor = factor / sw_filter_limit(check->level);
    if (step >= 4 && (step & (step - 1)) == 0)
      ok = blame_peaks(&map, levels, squares, blamed, error);
  }
  sw_filter_free(map.filter);
  free(map.value);
  free(map.output);
  free(squares);
  return ok;
}
