#include "solver/incident/tables.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Lagrange's, for the points 0 to 3. */
static void cubic_weights(double x, double weights[4]) {
  weights[0] = (1 - x) * (x - 2) * (x - 3) * (1.0 / 6);
  weights[1] = x * (x - 2) * (x - 3) / 2;
  weights[2] = x * (1 - x) * (x - 3) / 2;
  weights[3] = x * (x - 1) * (x - 2) * (1.0 / 6);
}

sw_reading sw_background_reading(const sw_background *background, const double x[3],
                                 const double near[3]) {
  const sw_column *column = &background->column;
  sw_reading reading = {.weights = {1}};
  for (int i = 0; i < 3; i++)
    reading.delay += background->slowness[i] * (x[i] - background->origin[i]);
  if (background->node_count == 1)
    return reading;
  double height = cblas_ddot(3, column->frame.axis, 1, x, 1);
  double within = height + 1e-4 * (cblas_ddot(3, column->frame.axis, 1, near, 1) - height);
  const sw_zone *zone = column->zones;
  while (zone + 1 < column->zones + column->zone_count && within > zone->top)
    zone++;
  double place = fmin(fmax((height - zone->bottom) / sw_zone_spacing(zone), -1), zone->node_count);
  int first = (int)fmin(fmax(place - 1, 0), zone->node_count - 4);
  reading.first_node = zone->first_node + first;
  cubic_weights(place - first, reading.weights);
  return reading;
}

void sw_background_at(const sw_background *background, const sw_reading *reading, double time,
                      double *values) {
  int count = background->channels.count;
  double place = (time - reading->delay - background->start) / background->interval, weights[4];
  if (!(place >= 1 && place < (double)background->sample_count - 2)) {
    memset(values, 0, (size_t)count * sizeof *values);
    return;
  }
  int64_t first = (int64_t)place - 1;
  cubic_weights(place - (double)first, weights);
  for (int k = 0; k < (background->node_count > 1 ? 4 : 1); k++) {
    const double *table =
        background->tables + ((reading->first_node + k) * background->sample_count + first) * count;
#pragma omp simd
    for (int c = 0; c < count; c++)
      values[c] = (k > 0 ? values[c] : 0) +
                  reading->weights[k] *
                      (weights[0] * table[c] + weights[1] * table[count + c] +
                       weights[2] * table[2 * count + c] + weights[3] * table[3 * count + c]);
  }
}
