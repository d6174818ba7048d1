/* The field that an incident wave would make if all of the mesh were as its open sides are: flat
 * strata, maybe under a wall. It is the same on all ranks. */
#ifndef SW_SOLVER_INCIDENT_TABLES_H
#define SW_SOLVER_INCIDENT_TABLES_H

#include "solver/incident/response.h"

enum { SW_MAX_CHANNELS = 15 };

typedef struct {
  sw_column column;
  sw_channels channels;
  double slowness[3], origin[3]; /* a point sees its node's table so much later */
  int node_count;                /* that have one: the column's, or 1 for all */
  double start, interval;
  int64_t sample_count;
  double *tables;   /* [node][sample][channel] */
  double active[2]; /* the times outside which they are next to zero */
  double peaks[2];  /* of u and of the stress */
  bool inside;      /* it is in the mesh at t = 0 */
} sw_background;

/* Where a point reads the tables. */
typedef struct {
  double delay;
  int first_node;
  double weights[4];
} sw_reading;

/* `near` is a point of the same cell, which settles on which side of a jump x is. */
sw_reading sw_background_reading(const sw_background *background, const double x[3],
                                 const double near[3]);

/* Fills in the channels. Threads may call it at once. */
void sw_background_at(const sw_background *background, const sw_reading *reading, double time,
                      double *values);

#endif
