/* What a stepper reports. It stands at a whole step n, and all of this belongs to t = n·Δt. */
#ifndef SW_SOLVER_STEPPING_STATUS_H
#define SW_SOLVER_STEPPING_STATUS_H

#include <stdbool.h>
#include <stdint.h>

/* The energy is the scheme's own, of the whole mesh: total - initial - work + dissipated is
 * round-off. */
typedef struct {
  int64_t step_index;
  double time;
  double kinetic, potential, total, work, dissipated;
  double initial, largest; /* of the total */
  double balance_error;    /* the largest so far, over the largest total */
  /* [probe_count·field_components], of this rank's probes. Rates are null unless asked for. After
   * sw_stepper_resume both are zero until the next step. */
  const double *probe_values, *probe_rates;
  double integral_work; /* ∫ u·(∫f dt) dt, if asked for: in joules where u is a pressure, or E */
  /* After SW_UNSTABLE. A growing mode either alternates, because the step is too large, or
   * does not, because the penalty is too small. */
  struct {
    bool step_too_large;
    bool in_layer;   /* or else a matched layer feeds it */
    double place[3]; /* the centre of the cell where it is largest */
    int64_t tag;
    int32_t label;
  } instability;
} sw_stepper_status;

#endif
