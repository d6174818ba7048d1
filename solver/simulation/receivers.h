/* The receivers of a problem, as probes that the stepper reads on its way through the cells. */
#ifndef SW_SOLVER_SIMULATION_RECEIVERS_H
#define SW_SOLVER_SIMULATION_RECEIVERS_H

#include "solver/problem/taps.h"
#include "solver/stepping/options.h"

/* They read u as problem/taps.h says. */
typedef struct {
  const sw_problem *problem;
  int32_t probe_count;
  sw_probe *probes; /* [probe_count] */
  sw_hit *hits;     /* [probe_count]: what each is for */
  sw_taps taps;
  sw_pool *pool;
} sw_receivers;

/* Collective. */
sw_receivers *sw_receivers_create(const sw_problem *problem, sw_error *error);
void sw_receivers_free(sw_receivers *receivers);

/* Collective. Adds up the probes of all ranks into values[receiver·components + component]. */
void sw_receivers_collect(const sw_receivers *receivers, const double *probed, double *values);

#endif
