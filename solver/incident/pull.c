#include "solver/incident/pull.h"

#include "kernels/support/memory.h"

bool sw_incident_pull_init(sw_incident_pull *pull, const sw_background *background,
                           const sw_space *space, sw_error *error) {
  *pull = (sw_incident_pull){background, .dimension = space->mesh->dimension,
                             .components = space->field_components};
  if (sw_power_form(space->medium.physics) == SW_FORM_RATE)
    return true;
  int64_t width = background->channels.count, samples = background->sample_count;
  pull->integral = *background;
  double *sums = pull->integral.tables =
      sw_new(double, background->node_count *samples *width, error);
  for (int64_t k = 0; sums && k < background->node_count * samples * width; k++) {
    const double *at = background->tables + k;
    int64_t sample = k / width % samples;
    if (sample >= 2) /* by the cubic through four samples */
      sums[k] = sums[k - width] + background->interval *
                                      (13 * (at[-width] + at[0]) - at[-2 * width] -
                                       at[sample + 1 < samples ? width : 0]) /
                                      24;
  }
  return sums != NULL;
}

void sw_incident_pull_at(const sw_incident_pull *pull, const sw_reading *reading,
                         const double normal[3], double time, double *values) {
  const sw_background *background = pull->background;
  double arm = pull->integral.tables ? 0 : background->interval / 8, earlier[SW_MAX_CHANNELS] = {0},
         later[SW_MAX_CHANNELS], pulling[SW_MAX_CHANNELS];
  sw_background_at(background, reading, time + arm, later);
  if (arm > 0)
    sw_background_at(background, reading, time - arm, earlier);
  sw_background_at(arm > 0 ? background : &pull->integral, reading, time, pulling);
  int m = pull->components;
  for (int a = 0; a < m; a++) {
    values[a] = arm > 0 ? (later[a] - earlier[a]) / (2 * arm) : later[a];
    values[m + a] = 0;
    for (int i = 0; i < pull->dimension; i++)
      values[m + a] += normal[i] * pulling[background->channels.stress + i * m + a];
  }
}
