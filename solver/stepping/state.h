/* The inside of a stepper, for the files that implement it.
 *
 * It runs one step ahead of its level n: it holds u at n + 1 and the change from n to n + 1. That
 * step yields all that belongs to n and needs both neighbours, such as the rate and the energy. */
#ifndef SW_STEPPING_STATE_H
#define SW_STEPPING_STATE_H

#include "kernels/operator/vector.h"
#include "solver/stepping/damping.h"
#include "solver/stepping/forces.h"
#include "solver/stepping/monitor.h"
#include "solver/stepping/probes.h"

#include <math.h>

typedef struct {
  double kinetic, potential, work, dissipated;
} sw_energies;

/* All that a checkpoint keeps beside the two vectors. */
typedef struct {
  double level;
  double exponent;      /* the vectors hold 2^exponent times the truth */
  sw_energies now, mid; /* at the level, and half a step on */
  double early_work;    /* the next level's load times this level's shift */
  double initial, largest_total, largest_imbalance;
  sw_monitor monitor;
} sw_stepper_numbers;

/* What a batch with a load, damping or probes adds to a step, beside its two plain sums. */
typedef struct {
  double work, dissipated;
  double earlier_load_shift, later_load_shift;
} sw_rare_sums;

/* The damping takes two parts. */
enum {
  SW_SCRATCH_MEAN,
  SW_SCRATCH_LOAD,
  SW_SCRATCH_LOSS,
  SW_SCRATCH_DAMPING,
  SW_SCRATCH_PARTS = 5
};

struct sw_stepper {
  const sw_operator *op;
  const sw_layout *layout;
  const sw_batch_algebra *algebra;
  const sw_comm *comm;
  sw_scheme scheme;
  double step;
  bool loaded; /* on any rank */

  sw_filter *filter;
  sw_damping *damping;
  sw_forces forces; /* Δt²f */
  sw_probes probes;
  sw_scratch scratch;

  void *value, *change;
  void *mean;        /* of the changes around the level, if fourth-order rates need it; else null */
  double (*sums)[2]; /* [batch_count]: change·change, and value·force without load or damping */
  int32_t *rare_slots; /* [batch_count], in rare_sums; SW_NONE for a plain batch */
  int32_t rare_count;
  sw_rare_sums *rare_sums;
  double *probe_values, *probe_rates;

  sw_stepper_numbers numbers;
  sw_stepper_status status;
};

/* Turns a sum of squares of the vectors into twice an energy. */
static inline double sw_energy_unit(const sw_stepper *stepper) {
  double speed = ldexp(1 / stepper->step, -(int)stepper->numbers.exponent);
  return speed * speed;
}

/* Collective. Takes the step from numbers.level, whose loads are in place, and fills in numbers.mid
 * and numbers.early_work. At level 0 it is the half step from `change` = Δt·u'. */
bool sw_leap(sw_stepper *stepper, sw_error *error);

/* For Lax-Wendroff's start: turns `change` from Δt·u' into the mean change around level 0. */
void sw_leap_correct_start(sw_stepper *stepper);

#endif
