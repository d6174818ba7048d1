/* Probes sorted by batch, so that a sink can read them while their cells are in the cache. */
#ifndef SW_PROBES_H
#define SW_PROBES_H

#include "solver/stepping/stepper.h"

typedef struct {
  int32_t number; /* among the caller's probes */
  int lane;
  const double *weights;
} sw_placed_probe;

typedef struct {
  const sw_layout *layout;
  int components;
  int32_t *first;          /* [batch_count + 1], in placed */
  sw_placed_probe *placed; /* [probe count] */
} sw_probes;

bool sw_probes_init(sw_probes *probes, const sw_operator *op, int32_t count, const sw_probe *given,
                    sw_error *error);
void sw_probes_clear(sw_probes *probes);

static inline bool sw_probes_in(const sw_probes *probes, int32_t batch) {
  return probes->first[batch + 1] > probes->first[batch];
}

/* Sets results[probe·components + component] for the probes in one batch, from its data. */
void sw_probes_read(const sw_probes *probes, int32_t batch, const void *data, double factor,
                    double *results);

#endif
