/* Tabulates an incident wave's background field, from the column's response to each frequency. */
#ifndef SW_SOLVER_INCIDENT_BACKGROUND_H
#define SW_SOLVER_INCIDENT_BACKGROUND_H

#include "solver/incident/tables.h"

/* Collective. It holds up to this time. Refuses sides that the wave does not fit. */
sw_background *sw_background_create(const sw_space *space, const sw_incident *incident,
                                    double duration, const sw_observer *observer, sw_error *error);
void sw_background_free(sw_background *background);

#endif
