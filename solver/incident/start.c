#include "solver/incident/start.h"

#include "kernels/space/field.h"

/* The background's value at t = 0, or its rate. */
typedef struct {
  const sw_background *background;
  double near[3];
  int components;
  bool rate;
} early_wave;

static bool early_wave_at(void *context, const double x[3], double *values, sw_error *error) {
  (void)error;
  const early_wave *wave = context;
  double step = wave->background->interval / 8, ends[2][SW_MAX_CHANNELS];
  sw_reading reading = sw_background_reading(wave->background, x, wave->near);
  for (int end = 0; end < 2; end++)
    sw_background_at(wave->background, &reading, !wave->rate ? 0 : end ? step : -step, ends[end]);
  for (int a = 0; a < wave->components; a++)
    values[a] = wave->rate ? (ends[1][a] - ends[0][a]) / (2 * step) : ends[0][a];
  return true;
}

bool sw_add_early_wave(const sw_background *background, const sw_space *space, sw_index cell,
                       bool rate, double *unknowns, sw_error *error) {
  early_wave wave = {background, .components = space->field_components, .rate = rate};
  double own[SW_MAX_CELL_UNKNOWNS];
  if (!wave.background || !wave.background->inside || space->cells[cell].fluid ||
      space->mesh->cells[cell].beyond)
    return true;
  sw_cell_centre(space->mesh, cell, wave.near);
  if (!sw_cell_project(space, cell, &(sw_function){early_wave_at, &wave}, own, error))
    return false;
  for (int k = 0; k < sw_cell_unknowns(space, cell); k++)
    unknowns[k] += own[k];
  return true;
}
