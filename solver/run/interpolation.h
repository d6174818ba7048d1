/* Values between time levels, from the cubic through the last four. */
#ifndef SW_INTERPOLATION_H
#define SW_INTERPOLATION_H

#include <stdint.h>

enum { SW_INTERPOLATION_LEVELS = 4 };

/* The weight of `level` at the time position·Δt, among the levels up to `last`. */
static inline double sw_level_weight(int64_t level, int64_t last, double position) {
  double weight = level <= last && level > last - SW_INTERPOLATION_LEVELS;
  for (int64_t other = last; other >= 0 && other > last - SW_INTERPOLATION_LEVELS; other--)
    if (other != level)
      weight *= (position - (double)other) / (double)(level - other);
  return weight;
}

#endif
