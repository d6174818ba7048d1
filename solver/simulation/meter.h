/* The power through one surface, in time and by frequency. */
#ifndef SW_SOLVER_SIMULATION_METER_H
#define SW_SOLVER_SIMULATION_METER_H

#include "kernels/model/state.h"
#include "kernels/space/derived.h"
#include "solver/incident/pull.h"
#include "solver/problem/problem.h"

typedef struct sw_meter sw_meter;

/* Collective. It subtracts the incident wave unless that is null. */
sw_meter *sw_meter_create(const sw_problem *problem, int surface, int frequency_count,
                          const sw_incident_pull *incident, sw_error *error);
void sw_meter_free(sw_meter *meter);

/* Adds a bit for each form that it reads, by owned cell. */
void sw_meter_mark_forms(const sw_meter *meter, uint8_t *forms);

/* Collective. Returns the power now, and adds to its sums by frequency, each with a pair of the
 * `phases`. */
double sw_meter_read(sw_meter *meter, const sw_form_source *forms, double time,
                     const double *phases);

/* Collective. By frequency, the power that those sums would carry if they were the fields. */
void sw_meter_spectrum(const sw_meter *meter, double *products);

/* The sums, for a checkpoint. */
sw_state_field sw_meter_state(sw_meter *meter);

#endif
