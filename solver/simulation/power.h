/* The power through a model's surfaces. All functions are collective. */
#ifndef SW_SOLVER_SIMULATION_POWER_H
#define SW_SOLVER_SIMULATION_POWER_H

#include "solver/problem/plan.h"
#include "solver/simulation/meter.h"

typedef struct {
  const sw_problem *problem;
  const sw_plan *plan;
  int count; /* of surfaces */
  sw_meter *meters[SW_MAX_SURFACES];
  sw_incident_pull incident;
  int64_t stride;                 /* it reads every so many steps */
  double now[SW_MAX_SURFACES];    /* at the last reading */
  double passed[SW_MAX_SURFACES]; /* the energy, up to then */
  int frequency_count;
  double *frequencies, *phases; /* [frequency_count], and twice as many */
} sw_power;

/* Start it zeroed, and clear it after a failure too. */
bool sw_power_init(sw_power *power, const sw_problem *problem, const sw_plan *plan,
                   sw_error *error);
void sw_power_clear(sw_power *power);

/* Call it at each step. */
void sw_power_visit(sw_power *power, const sw_form_source *forms, int64_t step_index);

/* By frequency, the energy that has passed a surface in a unit of frequency. Its integral over the
 * frequencies from 0 is all that has passed. */
void sw_power_spectrum(const sw_power *power, int surface, double *densities);

/* Not collective. The same of the incident wave, through a unit of area across it; NaN if that
 * depends on the place. */
double sw_incident_density(const sw_power *power, double frequency);

/* Not collective. Appends its parts. */
void sw_power_list_state(sw_power *power, sw_state *state);

#endif
