#include "solver/stepping/dispersion.h"

#include "kernels/support/memory.h"

#include <math.h>

/* The fade has its middle where the Bessel functions turn this far a step, and is a sixth as wide
 * as it is far back. Returns how far that is, or infinity for no fade. */
static double fade_distance(double angle, double position) {
  double turn = 2 * angle + 8 / cbrt(position);
  return turn < 2 ? position * (1 - cos(turn / 2)) : INFINITY;
}

sw_window sw_dispersion_window(double angle, double position) {
  double first = position - 1.75 * fade_distance(angle, position);
  return (sw_window){first > 0 ? (int64_t)first : 0, (int64_t)(position + 4 * cbrt(position)) + 4};
}

/* By Miller's recurrence downwards. The even orders add up to 1, with J_0 counted half. */
bool sw_bessel_row_at(sw_bessel_row *row, double angle, double position, sw_error *error) {
  position = fmax(position, 1e-12);
  row->window = sw_dispersion_window(angle, position);
  int64_t first = 2 * row->window.first, count = 2 * row->window.last + 2 - first;
  if (!sw_reserve(&row->values, &row->capacity, count, sizeof *row->values, error))
    return false;
  double distance = fade_distance(angle, position), above = 0, value = 1, sum = 0;
  for (int64_t k = first + count - 1; k >= first; k--) {
    double faded = value * erfc(6 / M_SQRT2 * ((position - (double)k / 2) / distance - 1));
    row->values[k - first] = faded;
    sum += k % 2 ? 0 : k == 0 ? faded / 2 : faded;
    double below = (double)k / position * value - above;
    above = value;
    value = below;
  }
  for (int64_t k = 0; k < count; k++)
    row->values[k] /= sum;
  return true;
}
