/* Walls that react locally to sound, and their fit to absorption coefficients. */
#ifndef SW_KERNELS_PHYSICS_WALL_H
#define SW_KERNELS_PHYSICS_WALL_H

#include "kernels/physics/circuit.h"

#include <stdbool.h>

enum { SW_MAX_WALL_BANDS = 32 };

/* No such wall absorbs more of a diffuse field. */
#define SW_MOST_ABSORPTION 0.951

typedef struct {
  sw_circuit admittance; /* normal velocity over pressure */
  bool relative;         /* to that of the medium, 1/(density·velocity) */
  int band_count;        /* 0 for an impedance, and 1 for the same coefficient at all frequencies */
  double frequencies[SW_MAX_WALL_BANDS];                      /* ascending, in cycles */
  double asked[SW_MAX_WALL_BANDS], fitted[SW_MAX_WALL_BANDS]; /* at random incidence */
  const char *name, *place;
} sw_wall;

/* Paris's formula: the share of a diffuse field that a relative admittance absorbs. */
double sw_random_incidence(double _Complex admittance);

/* Fills in the admittance and `fitted` of a wall that has its bands. */
void sw_wall_fit(sw_wall *wall);

#endif
