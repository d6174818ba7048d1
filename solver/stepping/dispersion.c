#include "solver/stepping/dispersion.h"

#include "kernels/support/memory.h"

#include <math.h>

/* The fade has its middle where the Bessel functions turn this far a step, and is a sixth as wide
 * as it is far back. Returns how far that is. */
static double fade_distance(double angle, double position) {
  return position * (1 - cos(fmin(angle + 4 / cbrt(position), M_PI / 2)));
}

/* From 0 to 1. Early on there is no room for the fade, and a sudden start would add noise. */
static double fade_depth(double angle, double position) {
  const double width = 7;
  return angle < 1 ? erfc((pow(4 / (1 - angle), 3) - position) / width) / 2 : 0;
}

sw_window sw_dispersion_window(double angle, double position) {
  double first =
      fade_depth(angle, position) > 1 - 1e-7 ? position - 1.75 * fade_distance(angle, position) : 0;
  return (sw_window){first > 0 ? (int64_t)first : 0, (int64_t)(position + 4 * cbrt(position)) + 4};
}

/* By Miller's recurrence downwards. The even orders add up to 1, with J_0 counted half. */
bool sw_bessel_row_at(sw_bessel_row *row, double angle, double position, sw_error *error) {
  position = fmax(position, 1e-12);
  row->window = sw_dispersion_window(angle, position);
  int64_t first = 2 * row->window.first, count = 2 * row->window.last + 2 - first;
  if (!sw_reserve(&row->values, &row->capacity, count, sizeof *row->values, error))
    return false;
  double distance = fade_distance(angle, position), depth = fade_depth(angle, position), above = 0,
         value = 1, sum = 0;
  for (int64_t k = first + count - 1; k >= first; k--) {
    double faded =
        value * (1 - depth * erfc(6 / M_SQRT2 * (1 - (position - (double)k / 2) / distance)) / 2);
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
