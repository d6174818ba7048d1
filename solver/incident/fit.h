/* Whether an incident wave fits the mesh's other sides, and what is in it at t = 0. */
#ifndef SW_SOLVER_INCIDENT_FIT_H
#define SW_SOLVER_INCIDENT_FIT_H

#include "solver/incident/tables.h"

/* Collective. Refuses a wall that the background field does not satisfy, where it meets the open
 * sides, and periodic sides that the wave crosses. Warns if the wave has met something before t =
 * 0. */
bool sw_check_fit(const sw_background *background, const sw_rim *rim, const sw_incident *incident,
                  const sw_observer *observer, sw_error *error);

#endif
