#include "solver/stepping/probes.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

bool sw_probes_init(sw_probes *probes, const sw_operator *op, int32_t count, const sw_probe *given,
                    sw_error *error) {
  const sw_layout *layout = sw_operator_layout(op);
  *probes = (sw_probes){.layout = layout, .components = sw_operator_space(op)->components};
  probes->first = sw_new(int32_t, layout->batch_count + 1, error);
  probes->placed = sw_new(sw_placed_probe, count, error);
  if (!probes->first || !probes->placed)
    return false;
  for (int32_t number = 0; number < count; number++)
    probes->first[layout->places[given[number].cell] / layout->lanes]++;
  for (int32_t batch = 0; batch < layout->batch_count; batch++)
    probes->first[batch + 1] += probes->first[batch];
  for (int32_t number = 0; number < count; number++) {
    int32_t place = layout->places[given[number].cell];
    probes->placed[--probes->first[place / layout->lanes]] =
        (sw_placed_probe){number, place % layout->lanes, given[number].weights};
  }
  return true;
}

void sw_probes_clear(sw_probes *probes) {
  free(probes->first);
  free(probes->placed);
}

static double weighted_sum(const sw_layout *layout, const void *data, int start, int size,
                           const double *weights) {
  int stride = layout->lanes;
  double sum = 0;
  if (layout->precision == SW_SINGLE)
    for (int k = 0; k < size; k++)
      sum += weights[k] * ((const float *)data)[start + k * stride];
  else
    for (int k = 0; k < size; k++)
      sum += weights[k] * ((const double *)data)[start + k * stride];
  return sum;
}

void sw_probes_read(const sw_probes *probes, int32_t batch, const void *data, double factor,
                    double *results) {
  const sw_layout *layout = probes->layout;
  int m = probes->components, size = layout->batches[batch].unknowns / m;
  for (int32_t k = probes->first[batch]; k < probes->first[batch + 1]; k++) {
    const sw_placed_probe *probe = &probes->placed[k];
    /* A sweep has pushed the weights out of the cache, so fetch the next probe's early. */
    for (int i = 0; k + 1 < probes->first[layout->batch_count] && i < size; i += 8)
      __builtin_prefetch(probe[1].weights + i);
    for (int a = 0; a < m; a++) {
      int start = a * size * layout->lanes + probe->lane;
      results[(int64_t)probe->number * m + a] =
          factor * weighted_sum(layout, data, start, size, probe->weights);
    }
  }
}
