/* The medium that an incident wave comes through: strata across one axis, as they show on the open
 * sides. */
#ifndef SW_SOLVER_INCIDENT_COLUMN_H
#define SW_SOLVER_INCIDENT_COLUMN_H

#include "kernels/model/model.h"
#include "solver/incident/rim.h"
#include "solver/incident/stratum.h"

/* Heights between two jumps of the medium. Its nodes are evenly spaced, and at least 4. */
typedef struct {
  double bottom, top;
  int first_node, node_count;
} sw_zone;

/* The same on all ranks. A height is a place along frame.axis, which the wave goes up. */
typedef struct {
  sw_wave_frame frame;
  int zone_count, node_count;
  sw_zone *zones;
  sw_stratum
      *strata;  /* [node_count]: up to the next node; at a zone's top, down to the one before */
  bool uniform; /* it has one stratum, and no lid */
  bool has_lid; /* a wall at its top */
  sw_condition lid;
  const sw_wall *lid_wall; /* or null */
} sw_column;

/* Collective. Its nodes resolve waves up to this frequency. Clear it after a failure too. */
bool sw_column_init(sw_column *column, const sw_rim *rim, const sw_incident *incident, sw_band band,
                    sw_error *error);
void sw_column_clear(sw_column *column);

static inline double sw_zone_spacing(const sw_zone *zone) {
  return (zone->top - zone->bottom) / (zone->node_count - 1);
}

/* Which of a stratum's waves has the incident one's speed. */
int sw_incident_wave(const sw_space *space, const sw_incident *incident);

#endif
