/* The fields in motion, which a stepper shares with its terms.
 *
 * They run one step ahead of the step index n: `value` is u at n + 1, and `change` is what u gained
 * since n. That step yields all that belongs to n and needs both neighbours, such as the rate and
 * the energy.
 *
 * A fluid cell is a further half step ahead.
 *
 * To stay in the range of single precision, all fields hold 2^exponent times the truth. */
#ifndef SW_SOLVER_STEPPING_MOTION_H
#define SW_SOLVER_STEPPING_MOTION_H

#include "kernels/model/state.h"
#include "kernels/operator/cell_data.h"
#include "kernels/operator/vector.h"
#include "solver/stepping/options.h"
#include "solver/stepping/scratch.h"
#include "solver/stepping/status.h"

#include <math.h>

typedef struct {
  const char *name;
  sw_cell_data data;
} sw_named_data;

typedef struct {
  const sw_operator *op;
  const sw_space *space;
  const sw_layout *layout;
  const sw_batch_algebra *algebra;
  const sw_comm *comm;
  sw_stepper_options options;
  bool filtered; /* the scheme or local steps put a polynomial in place of K */

  int64_t step_index;
  int exponent;
  void *value, *change;
  bool resisted;  /* a term resists under Lax-Wendroff, on any rank; its `init` says so */
  void *momentum; /* then the mass of momentum.h times `change`; else null */
  void *mean;     /* of the changes around the step, if rates are to be corrected; else null */
  const sw_cell_data *potential; /* in fluid cells, the sum of `value` up to the step; or null */
  const sw_cell_data *pushes, *integral, *relaxed; /* of terms/forms.c; or null */
  const sw_cell_data *spectra;                     /* of terms/spectra.c; or null */
  int field_count;
  sw_named_data fields[SW_MAX_STATE_PARTS]; /* those that are state, the terms' too */

  sw_scratch scratch;
  sw_stepper_status status;
} sw_motion;

/* Fields stay within this factor of 1 without a change of exponent. */
#define SW_SCALE_SLACK 0x1p16

/* What the fields hold of a true number, and the reverse. */
static inline double sw_motion_scaled(const sw_motion *motion, double truth) {
  return ldexp(truth, motion->exponent);
}

static inline double sw_motion_true(const sw_motion *motion, double held) {
  return ldexp(held, -motion->exponent);
}

/* Turns a sum of products of the fields into an energy. */
static inline double sw_energy_unit(const sw_motion *motion) {
  double speed = sw_motion_true(motion, 1 / motion->options.step);
  return speed * speed;
}

/* A new field of zeros, or null on failure. `lengths` is as for sw_cell_data_init. */
const sw_cell_data *sw_motion_add_field(sw_motion *motion, const char *name, int *lengths,
                                        sw_error *error);

/* Collective. `peak` is this rank's largest magnitude in what is about to be added to the fields.
 * Returns true if it has lowered the exponent for that, so that it must be worked out again. */
bool sw_motion_make_room(sw_motion *motion, double peak);

/* Appends the fields to the list. */
void sw_motion_list_fields(sw_motion *motion, sw_state *state);

void sw_motion_clear(sw_motion *motion);

#endif
