/* An incident wave that is in the mesh at t = 0. */
#ifndef SW_SOLVER_INCIDENT_START_H
#define SW_SOLVER_INCIDENT_START_H

#include "solver/incident/tables.h"

/* Adds its value in a cell, or its rate, to the unknowns. The background may be null. */
bool sw_add_early_wave(const sw_background *background, const sw_space *space, sw_index cell,
                       bool rate, double *unknowns, sw_error *error);

#endif
