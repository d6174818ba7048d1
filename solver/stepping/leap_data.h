/* What the parts of a step share. */
#ifndef SW_SOLVER_STEPPING_LEAP_DATA_H
#define SW_SOLVER_STEPPING_LEAP_DATA_H

#include "solver/stepping/filter.h"
#include "solver/stepping/term_list.h"

/* The leap's own parts of the scratch. */
enum { SW_SCRATCH_MEAN, SW_SCRATCH_SPARE, SW_LEAP_SCRATCH };

typedef struct {
  double kinetic, potential, work, dissipated;
} sw_energies;

typedef struct {
  sw_motion motion;
  sw_term_list terms;
  sw_filter *filter;
  double (*sums)[2]; /* [batch_count]: change·change, and value·force without the terms' */
  sw_energies mid;   /* half a step after motion.step_index */
  double work_ahead; /* see sw_term_energy */
} sw_leap;

#endif
