#include "kernels/space/limiter.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double stiffest(const sw_limiter *limiter, const double *values) {
  double modulus = 0;
  for (int k = 0; k < limiter->gauge_count; k++)
    modulus = values[limiter->places[k]] > modulus ? values[limiter->places[k]] : modulus;
  return modulus;
}

static void widen(double value, double *least, double *most) {
  *least = value < *least ? value : *least;
  *most = value > *most ? value : *most;
}

void sw_limiter_init(sw_limiter *limiter, const sw_mixture *mixture, const sw_subsamples *samples) {
  int width = sw_mixture_value_count(mixture);
  *limiter = (sw_limiter){.mixture = mixture, .contrast = 1, .slowest = INFINITY};
  limiter->gauge_count = sw_mixture_gauges(mixture, limiter->places);
  for (int k = 0; k < limiter->gauge_count; k++) {
    limiter->least[k] = INFINITY;
    for (int s = 0; s < samples->count; s++)
      widen(samples->values[s * width + limiter->places[k]], &limiter->least[k], &limiter->most[k]);
    limiter->least[k] = fmax(limiter->least[k], 0);
    if (limiter->most[k] > 0)
      limiter->contrast = fmax(limiter->contrast, limiter->most[k] / limiter->least[k]);
  }
  for (int s = 0; s < samples->count; s++) {
    const double *values = &samples->values[s * width];
    widen(stiffest(limiter, values) / values[SW_ROW_RHO], &limiter->slowest, &limiter->fastest);
  }
}

typedef struct {
  double key;
  int sample;
} ranked;

static int by_key(const void *first, const void *second) {
  const ranked *a = first, *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->sample - b->sample;
}

/* The values with the median, by volume, of the sum of some gauges. The stiffer wins a tie. */
static const double *median(const sw_limiter *limiter, const sw_subsamples *samples, int first,
                            int end, ranked *order) {
  int width = sw_mixture_value_count(limiter->mixture);
  for (int s = 0; s < samples->count; s++) {
    order[s] = (ranked){0, s};
    for (int k = first; k < end; k++)
      order[s].key += samples->values[s * width + limiter->places[k]];
  }
  qsort(order, (size_t)samples->count, sizeof *order, by_key);
  int s = 0;
  double below = sw_subsample_weight(samples, order[0].sample);
  while (below < 0.5 + 1e-9)
    below += sw_subsample_weight(samples, order[++s].sample);
  return &samples->values[order[s].sample * width];
}

bool sw_limiter_find_typical(sw_limiter *limiter, const sw_subsamples *samples, sw_error *error) {
  ranked *order = sw_new(ranked, samples->count, error);
  if (!order)
    return false;
  if (limiter->mixture->kind == SW_MIX_MATRIX)
    memcpy(limiter->typical, median(limiter, samples, 0, limiter->gauge_count, order),
           (size_t)sw_mixture_value_count(limiter->mixture) * sizeof(double));
  else
    for (int k = 0; k < limiter->gauge_count; k++)
      limiter->typical[limiter->places[k]] =
          median(limiter, samples, k, k + 1, order)[limiter->places[k]];
  free(order);
  return true;
}

/* Into a window about the typical value, shifted so that none of it is wasted. */
static double clamp_gauge(const sw_limiter *limiter, int k, double contrast, double value) {
  double centred = limiter->typical[limiter->places[k]] / sqrt(contrast);
  double floor = fmax(fmin(centred, limiter->most[k] / contrast), limiter->least[k]);
  return fmin(fmax(value, floor), floor * contrast);
}

/* A matrix moves as a whole towards the typical one, which keeps it semidefinite. */
static void limit_matrix(const sw_limiter *limiter, double contrast, double *values) {
  const double *typical = limiter->typical;
  double share = 1;
  for (int k = 0; k < limiter->gauge_count; k++) {
    int place = limiter->places[k];
    double clamped = clamp_gauge(limiter, k, contrast, values[place]);
    if (clamped != values[place] && values[place] != typical[place])
      share = fmin(share, fmax(0, (clamped - typical[place]) / (values[place] - typical[place])));
  }
  for (int k = SW_ROW_MODULI; share < 1 && k < sw_mixture_value_count(limiter->mixture); k++)
    values[k] = typical[k] + share * (values[k] - typical[k]);
}

static void limit_isotropic(const sw_limiter *limiter, double contrast, double *values) {
  double *moduli = &values[SW_ROW_MODULI];
  int d = limiter->mixture->dimension;
  for (int k = 0; k < limiter->gauge_count; k++)
    moduli[k] = clamp_gauge(limiter, k, contrast, moduli[k]);
  if (limiter->mixture->kind == SW_MIX_ELASTIC) /* the bulk modulus must not go below zero */
    moduli[0] = fmax(moduli[0], moduli[1] * (2 * d - 2) / d);
}

static bool differs(double before, double after) {
  return fabs(after - before) > 0.1 * before;
}

bool sw_limit(const sw_limiter *limiter, double contrast, double *values) {
  double before[SW_MAX_GRADIENT], rho = values[SW_ROW_RHO];
  for (int k = 0; k < limiter->gauge_count; k++)
    before[k] = values[limiter->places[k]];
  (limiter->mixture->kind == SW_MIX_MATRIX ? limit_matrix : limit_isotropic)(limiter, contrast,
                                                                             values);
  double modulus = stiffest(limiter, values);
  if (modulus > 0)
    values[SW_ROW_RHO] = fmin(fmax(rho, modulus / limiter->fastest), modulus / limiter->slowest);
  bool changed = differs(rho, values[SW_ROW_RHO]);
  for (int k = 0; k < limiter->gauge_count; k++)
    changed |= differs(before[k], values[limiter->places[k]]);
  return changed;
}
