/* An isotropic medium as a plane wave sees it, and those waves. They go as exp(s·(t - slowness·x)).
 */
#ifndef SW_SOLVER_INCIDENT_STRATUM_H
#define SW_SOLVER_INCIDENT_STRATUM_H

#include "kernels/space/sample.h"

#include <complex.h>

/* It is all doubles, so that ranks can compare theirs. A fluid with a potential has that one's
 * material. */
typedef struct {
  double rho, damping, direct, transposed, trace;
  double relaxing[2];        /* as in sw_sample */
  double fluid, anisotropic; /* 0 or 1 */
  sw_pole poles[SW_MAX_POLES];
} sw_stratum;

enum { SW_STRATUM_NUMBERS = sizeof(sw_stratum) / sizeof(double) };

/* Of the medium itself, not of its projection. */
bool sw_stratum_at(const sw_space *space, sw_index cell, const double reference[3],
                   sw_stratum *stratum, sw_error *error);

/* The largest relative difference between their numbers. */
double sw_strata_differ(const sw_stratum *a, const sw_stratum *b);

/* Whether its waves keep their shape. */
bool sw_stratum_is_lossless(const sw_stratum *stratum);

/* The strata lie across `axis`. All waves have the same slowness along them, towards `along`. */
typedef struct {
  double axis[3], along[3], across[3];
  double slowness;
} sw_wave_frame;

typedef struct {
  double complex slowness[3], polarization[3];
  double complex rise; /* the slowness along the axis */
  bool shown;          /* a fluid's S waves only let it slip */
} sw_plane_wave;

/* A stratum at one frequency. Its `count` waves up the axis come first, then those down it. In a
 * solid they are P, SV and SH. */
typedef struct {
  double complex rho, direct, transposed, trace;
  double complex relaxed; /* φ of physics/relaxation.h, in a solid */
  int count;
  sw_plane_wave waves[6];
} sw_stratum_waves;

void sw_find_waves(const sw_space *space, const sw_stratum *stratum, const sw_wave_frame *frame,
                   double complex s, sw_stratum_waves *found);

/* A wave's stress C : ∇u over -s, as [direction][component]. */
void sw_wave_stress(const sw_space *space, const sw_stratum_waves *stratum,
                    const sw_plane_wave *wave, double complex stress[3][3]);

#endif
