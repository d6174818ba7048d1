/* Advances u'' + Bu = the forces of the terms in stepping/terms, in mass-orthonormal unknowns.
 * All functions are collective unless they say otherwise. */
#ifndef SW_SOLVER_STEPPING_STEPPER_H
#define SW_SOLVER_STEPPING_STEPPER_H

#include "kernels/model/state.h"
#include "kernels/operator/operator.h"
#include "solver/stepping/motion.h"
#include "solver/stepping/options.h"
#include "solver/stepping/status.h"

typedef struct sw_stepper sw_stepper;

/* Fails with SW_BAD_INPUT, naming the place and the mend, if the scheme cannot take local steps or
 * one of the terms. The step may be 0 while it is not known. sw_stepper_create checks the same, but
 * later. */
bool sw_stepper_check(const sw_space *space, const sw_stepper_options *options, bool local,
                      sw_error *error);

/* Not collective. About how many bytes a stepper takes on this rank. Of the load and the probes it
 * reads only the counts. */
double sw_stepper_bytes(const sw_space *space, const sw_stepper_options *options,
                        sw_precision precision);

/* The operator must outlive it. Call sw_stepper_start or sw_stepper_resume next. */
sw_stepper *sw_stepper_create(const sw_operator *op, const sw_stepper_options *options,
                              sw_error *error);
void sw_stepper_free(sw_stepper *stepper);

/* To step 0, which costs as much as a step. A null `initial` starts from rest. */
bool sw_stepper_start(sw_stepper *stepper, const sw_initial *initial, sw_error *error);

/* To the next step. Fails on all ranks if a term fails on one, and with SW_UNSTABLE once a mode is
 * seen to grow; all can still be read then. */
bool sw_stepper_advance(sw_stepper *stepper, sw_error *error);

/* Not collective. The pointer stays valid, and follows the stepper. */
const sw_stepper_status *sw_stepper_now(const sw_stepper *stepper);

/* Not collective. For the functions of forms.h. */
const sw_motion *sw_stepper_motion(const sw_stepper *stepper);

/* Not collective. Lists the whole state, the terms' included. The list points into the stepper, so
 * it serves both to save the state and to put it back. */
void sw_stepper_list_state(sw_stepper *stepper, sw_state *state);

/* Goes on from a state that was put back. The step, scheme and precision must be those that it was
 * saved with; the layout and the ranks need not. */
bool sw_stepper_resume(sw_stepper *stepper, sw_error *error);

#endif
