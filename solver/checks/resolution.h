/* How well the mesh and the time step resolve the sources' waves. */
#ifndef SW_SOLVER_CHECKS_RESOLUTION_H
#define SW_SOLVER_CHECKS_RESOLUTION_H

#include "solver/problem/plan.h"

typedef struct {
  double resolved_frequency; /* up to which every cell has enough points a wavelength */
  /* The rest is 0 without sources. */
  sw_band band;                 /* the highest frequencies of any wavelet */
  double points_per_wavelength; /* the fewest, for the slowest wave at band.highest */
  double place[3];              /* the centre of that cell */
  double time_dispersion;       /* the step's relative error in wave speed, at band.dominant */
  double phase_error;           /* what that adds up to over the run, in radians */
} sw_resolution;

/* Collective. Warns of waves that would ring on falsely. */
bool sw_resolution_find(const sw_problem *problem, const sw_plan *plan, const sw_observer *observer,
                        sw_resolution *resolution, sw_error *error);

#endif
