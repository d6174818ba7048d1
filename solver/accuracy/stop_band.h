/* A row of like cells has a stop band. Waves at its edge have no group velocity, so they stay while
 * all others leave or decay. That hardly shows in a trace's L2 error, but it spoils a decay time.
 */
#ifndef SW_SOLVER_ACCURACY_STOP_BAND_H
#define SW_SOLVER_ACCURACY_STOP_BAND_H

#include "kernels/element/shape.h"

/* Where the band begins, in points a wavelength, when η is 1.1 times p(p + 1). */
double sw_stop_band_points(int degree);

/* The points that keep clear of it in a run of so many periods; 0 if any do. Penalties of
 * SW_STIFF_PENALTY times p(p + 1) move it out of the way. */
double sw_points_against_ringing(sw_shape shape, int degree, double periods);

#define SW_STIFF_PENALTY 1.2

#endif
