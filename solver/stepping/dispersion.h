/* Leap-frog's error in time, taken out of traces.
 *
 * At θ radians a step, leap-frog behaves exactly as the undiscretised problem does at 2 sin(θ/2).
 * So if the sources' spectra are mapped the one way, and the traces' back, a run from rest has no
 * error in time (Koene et al., Geophys. J. Int. 213, 2018). By the Jacobi-Anger expansion both maps
 * are sums of Bessel functions. With times counted in steps,
 *
 *     F_n = ∫ f(τ) 2J_2n(2τ) dτ,     u(τ) = Σ u_n (2n/τ) J_2n(2τ).
 *
 * J_2n(2τ) vanishes a few τ^⅓ steps after τ. Further back, it oscillates ever faster, and is faded
 * out where that is too fast for the signal. */
#ifndef SW_SOLVER_STEPPING_DISPERSION_H
#define SW_SOLVER_STEPPING_DISPERSION_H

#include "kernels/support/error.h"

#include <stdint.h>

/* The steps that count at one time. */
typedef struct {
  int64_t first, last;
} sw_window;

/* `angle` is the signal's highest frequency, in radians a step. Both ends rise with the position.
 */
sw_window sw_dispersion_window(double angle, double position);

/* Start it zeroed, and release `values` with free(). */
typedef struct {
  sw_window window;
  double *values; /* [2·(last - first + 1)]: 2J_k(2τ), faded, for k from 2·first on */
  int64_t capacity;
} sw_bessel_row;

bool sw_bessel_row_at(sw_bessel_row *row, double angle, double position, sw_error *error);

#endif
