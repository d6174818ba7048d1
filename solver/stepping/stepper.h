/* Advances u'' + D u' + B u = f(t) in mass-orthonormal unknowns. D holds the materials' damping and
 * the absorbing faces. All functions are collective unless they say otherwise.
 *
 * A stepper stands at a whole time level n, and everything that it reports belongs to t = n·Δt. */
#ifndef SW_STEPPER_H
#define SW_STEPPER_H

#include "kernels/operator/operator.h"

typedef enum { SW_LEAPFROG, SW_LAX_WENDROFF } sw_scheme;

/* The f of some cells. It is asked for at whole time levels from 0 to one past the present, in
 * any order and maybe twice, so it must depend on the time alone. */
typedef struct {
  sw_index count;
  const sw_index *cells; /* [count]: owned and distinct; null for 0, 1, 2, … */
  /* Unless null, called on the main thread before the cells of a time, also if there are none. */
  bool (*prepare)(void *context, double time, sw_error *error);
  /* Adds f to the zeroed unknowns of cells[entry]. Threads call it at once. */
  bool (*add)(void *context, sw_index entry, double time, double *unknowns, sw_error *error);
  void *context;
} sw_load;

/* A weighted sum of each component's unknowns in one cell, such as the field at a point. */
typedef struct {
  sw_index cell;         /* owned */
  const double *weights; /* [the cell's basis size] */
} sw_probe;

/* The operator, the load's context and the probes' weights must outlive the stepper. */
typedef struct {
  sw_scheme scheme;
  double step; /* with local steps, the coarse one; the operator's tiers give the levels */
  sw_load load;
  int32_t probe_count;
  const sw_probe *probes;
  bool probe_rates; /* the same on all ranks */
} sw_stepper_options;

typedef struct sw_stepper sw_stepper;

/* Fails with SW_BAD_INPUT, naming the place and the mend, if the scheme cannot take local steps,
 * the damping or the absorbing faces. sw_stepper_create checks the same, but later. */
bool sw_scheme_check(const sw_space *space, sw_scheme scheme, bool local, sw_error *error);

/* The scheme's largest stable step for a largest eigenvalue of B, less what covers the operator's
 * rounding in that precision. Not collective. */
double sw_scheme_limit(sw_scheme scheme, sw_precision precision, double eigenvalue);

/* The largest balance error that round-off explains. Not collective. */
double sw_energy_tolerance(sw_precision precision);

/* About how many bytes a stepper takes on this rank, apart from damping. Not collective. */
double sw_stepper_bytes(const sw_space *space, sw_precision precision, sw_scheme scheme,
                        bool loads_everywhere);

/* Call sw_stepper_start or sw_stepper_resume next. */
sw_stepper *sw_stepper_create(const sw_operator *op, const sw_stepper_options *options,
                              sw_error *error);
void sw_stepper_free(sw_stepper *stepper);

/* Fills in an owned cell's u and u' at t = 0, which come zeroed. Threads call it at once. */
typedef struct {
  bool (*at)(void *context, sw_index cell, double *value, double *rate, sw_error *error);
  void *context;
} sw_initial;

/* To level 0, at the cost of a step. A null `initial` starts from rest. */
bool sw_stepper_start(sw_stepper *stepper, const sw_initial *initial, sw_error *error);

/* To the next level. Fails on all ranks if the load fails on one, and with SW_UNSTABLE once a mode
 * is seen to grow; all can still be read then. */
bool sw_stepper_advance(sw_stepper *stepper, sw_error *error);

/* The energy is the scheme's own, of the whole mesh: total - initial - work + dissipated is
 * round-off. */
typedef struct {
  int64_t level;
  double time;
  double kinetic, potential, total, work, dissipated;
  double initial;
  double balance_error; /* the largest so far, over the largest total */
  /* [probe_count·components], of this rank's probes. Rates are null unless asked for. After
   * sw_stepper_resume both are zero until the next level. */
  const double *probe_values, *probe_rates;
  /* After SW_UNSTABLE. A growing mode either alternates, because the step is too large, or
   * does not, because the penalty is too small. */
  struct {
    bool step_too_large;
    double place[3]; /* the centre of the cell where it is largest */
    int64_t tag;
    int32_t label;
  } instability;
} sw_stepper_status;

/* Not collective. The pointer stays valid, and follows the stepper. */
const sw_stepper_status *sw_stepper_now(const sw_stepper *stepper);

/* An owned cell's u. Not collective, and threads may call it. */
void sw_stepper_value(const sw_stepper *stepper, sw_index cell, double *unknowns);

/* The whole state is some numbers, the same on all ranks, and some fields of the owned cells. It
 * comes back bit for bit, whatever the layout and the ranks. Only sw_stepper_resume is collective,
 * and it comes last. The step, scheme and precision must be those that were saved with. */
enum { SW_STEPPER_NUMBERS = 16, SW_STEPPER_FIELDS = 2 };

void sw_stepper_save_numbers(const sw_stepper *stepper, double numbers[SW_STEPPER_NUMBERS]);
void sw_stepper_save_cell(const sw_stepper *stepper, int field, sw_index cell, double *unknowns);
void sw_stepper_restore_cell(sw_stepper *stepper, int field, sw_index cell, const double *unknowns);
bool sw_stepper_resume(sw_stepper *stepper, const double numbers[SW_STEPPER_NUMBERS],
                       sw_error *error);

#endif
