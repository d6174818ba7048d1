/* Fluid cells, and the shores that join them to solids. A potential lives at half steps, and the
 * solid moves first. With R of space/shore.h times Δt,
 *
 *     the solid gets -Rᵀ·(the fluid's change),    and then the fluid gets R·(the solid's new
 * change).
 *
 * The shores store minus half of that last force's product with the fluid's new change. For the
 * displacement, the term adds up the potential over time. */
#include "kernels/operator/coupling.h"
#include "kernels/space/mass.h"
#include "kernels/space/phases.h"
#include "kernels/support/memory.h"
#include "solver/stepping/term.h"

#include <cblas.h>
#include <stdlib.h>

typedef struct {
  sw_coupling *coupling; /* null without shores */
  bool *probed;          /* [owned_count] */
} fluids;

static int length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return space->cells[cell].fluid ? space->cells[cell].size : 0;
}

static bool check(const sw_space *space, const sw_stepper_options *options, bool local,
                  sw_error *error) {
  (void)local;
  return !space->medium.phases || options->scheme->depth == 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "a fluid's potential needs the scheme leapfrog. Leave time.scheme out, or use "
                 "`fluids: displacement` on triangles or tetrahedra");
}

static void init(sw_term *term, sw_error *error) {
  fluids *own = term->own;
  const sw_stepper_options *options = &term->motion->options;
  term->motion->potential = term->fields[0];
  own->probed = sw_new(
      bool, term->motion->space->medium.phases ? term->motion->space->mesh->owned_count : 0, error);
  for (int32_t k = 0; own->probed && term->motion->space->medium.phases && k < options->probe_count;
       k++)
    own->probed[options->probes[k].cell] = true;
  if (term->motion->space->has_shores)
    own->coupling = sw_coupling_create(term->motion->op, error);
}

static void clear(sw_term *term) {
  sw_coupling_free(((fluids *)term->own)->coupling);
  free(((fluids *)term->own)->probed);
}

static bool is_ashore(const sw_term *term, int32_t batch) {
  const sw_coupling *coupling = ((const fluids *)term->own)->coupling;
  return coupling && sw_coupling_touches(coupling, batch);
}

static bool touches(const sw_term *term, int32_t batch) {
  return sw_batch_is_fluid(term->motion, batch) || is_ashore(term, batch);
}

static bool waits(const sw_term *term, int32_t batch) {
  return sw_batch_is_fluid(term->motion, batch) && is_ashore(term, batch);
}

static void prepare(sw_term *term) {
  sw_coupling *coupling = ((fluids *)term->own)->coupling;
  if (coupling)
    sw_coupling_read(coupling, true, term->motion->change);
}

static void follow(sw_term *term, sw_term_energy *energy) {
  (void)energy;
  sw_coupling *coupling = ((fluids *)term->own)->coupling;
  if (coupling)
    sw_coupling_read(coupling, false, term->motion->change);
}

/* In a closed body of fluid the sum grows without bound, and would swamp its own gradient. Probes
 * need its jumps too. */
static void remove_constants(const sw_term *term, const sw_batch_step *step, void *sum) {
  const sw_motion *motion = term->motion;
  double values[SW_MAX_BASIS_SIZE], constant[SW_MAX_BASIS_SIZE];
  for (int lane = 0; lane < motion->layout->batches[step->batch].cell_count; lane++) {
    sw_index cell = motion->layout->cells[step->batch * motion->layout->lanes + lane];
    if (((const fluids *)term->own)->probed[cell])
      continue;
    sw_cell_constant(motion->space, cell, constant);
    sw_lane_get(motion->layout, sum, lane, step->count, values);
    double share = cblas_ddot(step->count, values, 1, constant, 1) /
                   cblas_ddot(step->count, constant, 1, constant, 1);
    cblas_daxpy(step->count, -share, constant, 1, values, 1);
    sw_lane_set(motion->layout, sum, lane, step->count, values);
  }
}

static const void *push(const sw_term *term, const sw_batch_step *step) {
  enum { STEPS_BETWEEN_REMOVALS = 512 };
  const sw_motion *motion = term->motion;
  bool fluid = sw_batch_is_fluid(motion, step->batch);
  if (fluid) {
    void *sum = sw_vector_batch(&motion->potential->layout, motion->potential->vector, step->batch);
    motion->algebra->add_difference(step->count, sum, step->value, step->change);
    if ((motion->step_index + 1) % STEPS_BETWEEN_REMOVALS == 0)
      remove_constants(term, step, sum);
  }
  if (!is_ashore(term, step->batch))
    return NULL;
  void *force = sw_term_scratch(term, 0);
  sw_coupling_force(((const fluids *)term->own)->coupling, step->batch,
                    fluid ? motion->options.step : -motion->options.step, force);
  motion->algebra->combine(step->count, step->push, 1, step->push, 1, force);
  return force;
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  if (force && sw_batch_is_fluid(term->motion, step->batch))
    energy->stored -= (algebra->dot(step->count, force, step->change) +
                       algebra->dot(step->count, force, step->push)) /
                      2;
}

const sw_term_kind sw_fluids_term = {.fields = {{"summed_potential", length, false}},
                                     .own_size = sizeof(fluids),
                                     .scratch_parts = 1,
                                     .check = check,
                                     .init = init,
                                     .clear = clear,
                                     .prepare = prepare,
                                     .follow = follow,
                                     .touches = touches,
                                     .waits = waits,
                                     .push = push,
                                     .settle = settle,
                                     .without_mean = true};
