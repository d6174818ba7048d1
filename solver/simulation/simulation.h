/* A problem in motion: initial fields, loads and a time scheme, stepped by the caller. It writes
 * no files. All functions are collective unless they say otherwise. */
#ifndef SW_SOLVER_SIMULATION_SIMULATION_H
#define SW_SOLVER_SIMULATION_SIMULATION_H

#include "kernels/model/state.h"
#include "kernels/space/field.h"
#include "solver/problem/plan.h"
#include "solver/simulation/power.h"
#include "solver/simulation/views.h"
#include "solver/stepping/status.h"

typedef struct sw_simulation sw_simulation;

/* Puts back a state that was saved, through the list that it is given. It is collective. */
typedef struct {
  bool (*restore)(const void *context, const sw_space *space, const sw_state *state,
                  sw_error *error);
  const void *context;
} sw_saved_state;

/* At step 0 if `saved` is null. It makes an operator unless it is lent that of sw_plan_operator.
 * The problem and the plan must outlive it. */
sw_simulation *sw_simulation_create(const sw_problem *problem, const sw_plan *plan,
                                    const sw_operator *op, const sw_saved_state *saved,
                                    const sw_observer *observer, sw_error *error);
void sw_simulation_free(sw_simulation *simulation);

/* Takes one step, also past the plan's last. Fails with SW_UNSTABLE, naming the place and the
 * mend, if the solution has begun to blow up; the fields can still be read then. */
bool sw_simulation_step(sw_simulation *simulation, sw_error *error);

/* Not collective. For a run that ended before the mode which the plan knows to grow had shown:
 * records SW_UNSTABLE, with the cause and the mend. */
void sw_simulation_fail_unseen(const sw_simulation *simulation, sw_error *error);

/* Not collective. */
int64_t sw_simulation_steps_taken(const sw_simulation *simulation);

/* Not collective, and threads may call it. An owned cell's sw_shown_unknowns at the present time,
 * for the functions of kernels/space/field.h. */
void sw_simulation_cell(const sw_simulation *simulation, sw_index cell, double *unknowns);

/* Not collective. The pointer follows the simulation. */
const sw_stepper_status *sw_simulation_status(const sw_simulation *simulation);

/* Not collective. The field, at whatever time the simulation has reached when it is read. */
sw_field_source sw_simulation_field(const sw_simulation *simulation);

/* Not collective. Of u or a quantity that the model draws: SW_NOW, or at one of its frequencies. */
sw_field_view sw_simulation_view(const sw_simulation *simulation, sw_quantity quantity,
                                 int frequency, bool imaginary);

/* Not collective. */
const sw_problem *sw_simulation_problem(const sw_simulation *simulation);
const sw_power *sw_simulation_power(const sw_simulation *simulation);

/* Not collective. What the loads have supplied, in joules, if the model has surfaces or `joules`.
 */
double sw_simulation_work(const sw_simulation *simulation);

/* The energy in joules, if the model asks for it. It may take as long as a step. */
bool sw_simulation_joules(const sw_simulation *simulation, double *energy, sw_error *error);

/* Fills in u, and ∂u/∂t if the model asks for it, as [receiver·components + component]. */
void sw_simulation_receivers(const sw_simulation *simulation, double *values, double *rates);

/* As sw_model_row lays it out. */
void sw_simulation_row(const sw_simulation *simulation, double *row);

/* Not collective. Lists the whole state, for a checkpoint. */
void sw_simulation_list_state(const sw_simulation *simulation, sw_state *state);

/* Not collective. "avx512", "avx2" or "baseline". */
const char *sw_simulation_instruction_set(const sw_simulation *simulation);

#endif
