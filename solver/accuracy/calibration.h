/* What cells of each shape and degree do to a wave, as tests/validation/calibrate.py measures it.
 *
 * With x the inverse of the points a wavelength, a wave's phase is off by (x/phase)^(2p) of itself,
 * and a source or a receiver adds an error of (x/point)^(steepness·(p + 1)). */
#ifndef SW_SOLVER_ACCURACY_CALIBRATION_H
#define SW_SOLVER_ACCURACY_CALIBRATION_H

#include "kernels/element/shape.h"
#include "kernels/physics/physics.h"

typedef struct {
  double phase, point, steepness;
  double moment; /* how many times finer a moment tensor needs its cell */
  double slope;  /* and a receiver that reads the gradient */
  /* At ξ widths of a cell from a source, a trace is off by near·exp(-decay·ξ), at any frequency. */
  double near, decay;
  double eigenvalue; /* the proven bound, over sw_step_class.rate */
} sw_cell_errors;

sw_cell_errors sw_calibrated(const sw_physics *physics, int components, sw_shape shape, int degree);

#endif
