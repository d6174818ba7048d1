#include "solver/simulation/power.h"

#include "kernels/support/memory.h"
#include "solver/problem/sampling.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { USUAL_FREQUENCIES = 40 };

static bool choose_frequencies(sw_power *power, sw_error *error) {
  const sw_frequencies *asked = &power->problem->model->watch.power_frequencies;
  double highest = power->plan->band.highest;
  int count = power->frequency_count = asked->count > 0 ? asked->count
                                       : highest > 0    ? USUAL_FREQUENCIES
                                                        : 0;
  power->frequencies = sw_new(double, count, error);
  power->phases = sw_new(double, 2 * count, error);
  if (sw_failed(error))
    return false;
  for (int k = 0; k < count; k++)
    power->frequencies[k] = asked->count > 0 ? asked->values[k] : highest * (k + 1) / count;
  power->stride = sw_sampling_stride(power->problem, power->plan,
                                     count > 0 ? power->frequencies[count - 1] : 0);
  return true;
}

bool sw_power_init(sw_power *power, const sw_problem *problem, const sw_plan *plan,
                   sw_error *error) {
  const sw_watch *watch = &problem->model->watch;
  *power = (sw_power){problem, plan, .count = 0};
  if (watch->surface_count == 0)
    return true;
  if (choose_frequencies(power, error) && plan->background)
    sw_incident_pull_init(&power->incident, plan->background, problem->space, error);
  for (; power->count < watch->surface_count && sw_comm_agree(problem->mesh->comm, error);
       power->count++)
    power->meters[power->count] =
        sw_meter_create(problem, power->count, power->frequency_count,
                        watch->surfaces[power->count].scattered ? &power->incident : NULL, error);
  return !sw_failed(error);
}

void sw_power_clear(sw_power *power) {
  for (int k = 0; k < power->count; k++)
    sw_meter_free(power->meters[k]);
  free(power->incident.integral.tables);
  free(power->frequencies);
  free(power->phases);
}

void sw_power_visit(sw_power *power, const sw_form_source *forms, int64_t step_index) {
  if (power->count == 0 || step_index % power->stride != 0 || step_index > power->plan->steps)
    return;
  double span = (double)power->stride * power->plan->step;
  for (int k = 0; k < 2 * power->frequency_count; k++) {
    double phase = sw_angle_of(power->plan, power->frequencies[k / 2]) * (double)step_index;
    power->phases[k] = (step_index > 0 ? span : span / 2) * (k % 2 ? -sin(phase) : cos(phase));
  }
  for (int k = 0; k < power->count; k++) {
    double now = sw_meter_read(power->meters[k], forms, (double)step_index * power->plan->step,
                               power->phases);
    power->passed[k] += step_index > 0 ? span * (power->now[k] + now) / 2 : 0;
    power->now[k] = now;
  }
}

/* Negative frequencies double it. One of the two factors is a mean of half steps, which removing
 * time dispersion takes back. */
void sw_power_spectrum(const sw_power *power, int surface, double *densities) {
  const sw_plan *plan = power->plan;
  sw_meter_spectrum(power->meters[surface], densities);
  for (int k = 0; k < power->frequency_count; k++)
    densities[k] *=
        2 / (plan->removes_dispersion ? cos(sw_angle_of(plan, power->frequencies[k]) / 2) : 1);
}

double sw_incident_density(const sw_power *power, double frequency) {
  const sw_background *background = power->plan->background;
  if (!background || background->node_count > 1)
    return NAN;
  int m = power->incident.components;
  double complex sums[2 * SW_MAX_COMPONENTS] = {0};
  for (int64_t sample = 2; sample < background->sample_count - 3; sample++) {
    double time = background->start + (double)sample * background->interval,
           values[2 * SW_MAX_COMPONENTS] = {0};
    sw_incident_pull_at(&power->incident, &(sw_reading){.weights = {1}},
                        power->problem->model->incident->direction, time, values);
    for (int k = 0; k < 2 * m; k++)
      sums[k] += values[k] * background->interval * cexp(-2 * M_PI * I * frequency * time);
  }
  double density = 0;
  for (int a = 0; a < m; a++)
    density -= 2 * creal(conj(sums[a]) * sums[m + a]);
  return density;
}

void sw_power_list_state(sw_power *power, sw_state *state) {
  if (power->count == 0)
    return;
  state->lists[state->list_count++] = (sw_state_numbers){"power", power->count, power->now};
  state->lists[state->list_count++] =
      (sw_state_numbers){"energy_passed", power->count, power->passed};
  if (power->frequency_count > 0)
    state->lists[state->list_count++] =
        (sw_state_numbers){"power_frequencies", power->frequency_count, power->frequencies};
  for (int k = 0; power->frequency_count > 0 && k < power->count; k++)
    state->fields[state->field_count++] = sw_meter_state(power->meters[k]);
}
