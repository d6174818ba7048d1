/* What a column does to an incident wave of one frequency. */
#ifndef SW_SOLVER_INCIDENT_RESPONSE_H
#define SW_SOLVER_INCIDENT_RESPONSE_H

#include "solver/incident/column.h"

/* The numbers that describe the field at a point: u, then φu where a solid relaxes, then C : ∇u as
 * [direction][component]. In a fluid they are those of its potential, as the first component. */
typedef struct {
  int relaxed, stress, count; /* where the last two begin; `relaxed` is 0 if there is none */
} sw_channels;

sw_channels sw_channels_of(const sw_space *space);

/* Room for one thread's work, for each node. */
typedef struct {
  double complex passing[9];   /* from the waves that come up below it to those that go on */
  double complex returning[9]; /* from those to the ones that come down */
} sw_node_response;

/* Fills in values[node·channels + channel] for a wave of amplitude 1 at the column's bottom. */
void sw_column_respond(const sw_space *space, const sw_column *column, const sw_incident *incident,
                       double complex s, sw_node_response *work, double complex *values);

#endif
