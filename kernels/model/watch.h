/* What a run is to follow beside u. */
#ifndef SW_KERNELS_MODEL_WATCH_H
#define SW_KERNELS_MODEL_WATCH_H

#include "kernels/physics/quantity.h"

enum { SW_MAX_SURFACES = 16, SW_MAX_FIELD_FREQUENCIES = 100, SW_MAX_POWER_FREQUENCIES = 2000 };

/* Faces that power goes through. The binding says which. */
typedef struct {
  const char *name, *place;
  bool scattered; /* without the incident wave */
} sw_surface;

/* In cycles. */
typedef struct {
  int count;
  const double *values; /* [count], ascending */
  const char *place;
} sw_frequencies;

typedef struct {
  unsigned traced, drawn;     /* a bit for each sw_quantity: at the receivers, and everywhere */
  sw_frequencies frequencies; /* at which the field is summed */
  bool joules;
  int surface_count;
  sw_surface surfaces[SW_MAX_SURFACES];
  sw_frequencies power_frequencies; /* with none, the wavelets' band gives them */
  const char *place;
} sw_watch;

#endif
