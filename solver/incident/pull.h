/* An incident wave's motion and traction, as simulation/crossing.h has them. */
#ifndef SW_SOLVER_INCIDENT_PULL_H
#define SW_SOLVER_INCIDENT_PULL_H

#include "solver/incident/tables.h"

typedef struct {
  const sw_background *background;
  sw_background integral; /* of its tables over time, unless u is a displacement */
  int dimension, components;
} sw_incident_pull;

/* Release integral.tables with free(). */
bool sw_incident_pull_init(sw_incident_pull *pull, const sw_background *background,
                           const sw_space *space, sw_error *error);

/* Fills in the motion's components, and then the traction's. */
void sw_incident_pull_at(const sw_incident_pull *pull, const sw_reading *reading,
                         const double normal[3], double time, double *values);

#endif
