/* The time schemes. Each is leap-frog with K = Δt²B and the load F = Δt²f replaced:
 *
 *     leapfrog       u⁺ - 2u + u⁻ = F - Ku
 *     lax-wendroff   u⁺ - 2u + u⁻ = (I - K/12)(F - Ku) + (F⁺ - 2F + F⁻)/12
 *
 * The stepper takes all that differs from this table. */
#ifndef SW_KERNELS_MODEL_SCHEME_H
#define SW_KERNELS_MODEL_SCHEME_H

#include <stdbool.h>

typedef struct {
  const char *name;
  double limit;          /* it is stable while Δt²λ is below this */
  int order;             /* in time */
  double dispersion;     /* wave speeds err by this times (ωΔt)^order */
  int depth;             /* the levels of stepping/filter.h that all cells take: 1 gives I - K/12 */
  double load_curvature; /* the weight of F⁺ - 2F + F⁻ */
  double rate_error; /* (u⁺ - u⁻)/2 is Δt·u' and this times Δt³u'''; 0 if that is left in */

  /* The first `start_count` loads count with these weights in the change that all loads make. The
   * first is spread over two steps if the second must take back a `jump_share` of a jump at 0. */
  int start_count;
  double start_weights[3], jump_share;
} sw_scheme;

enum { SW_SCHEME_COUNT = 2 };
extern const sw_scheme sw_leapfrog, sw_lax_wendroff;
extern const sw_scheme *const sw_schemes[SW_SCHEME_COUNT];

#endif
