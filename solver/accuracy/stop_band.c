#include "solver/accuracy/stop_band.h"

double sw_stop_band_points(int degree) {
  static const double points[] = {0, 11.5, 8.3, 6.6, 5.7, 5, 4.9, 4.5, 4.2};
  return points[degree];
}

double sw_points_against_ringing(sw_shape shape, int degree, double periods) {
  const double margin = 1.05, many_periods = 100;
  bool in_rows = sw_shapes[shape].tensor || shape == SW_PRISM;
  return in_rows && periods >= many_periods ? margin * sw_stop_band_points(degree) : 0;
}
