#include "solver/problem/sampling.h"

#include <complex.h>
#include <math.h>

double sw_angle_of(const sw_plan *plan, double frequency) {
  double half = M_PI * frequency * plan->step;
  return 2 * (plan->removes_dispersion ? asin(fmin(half, 1)) : half);
}

/* A Ricker wavelet has fallen to 1e-9 at twice its highest frequency. */
int64_t sw_sampling_stride(const sw_problem *problem, const sw_plan *plan, double frequency) {
  const sw_model *model = problem->model;
  bool pulses = plan->band.highest > 0 && !sw_has_data(&problem->binding, problem->mesh) &&
                !problem->binding.initial_value && !problem->binding.initial_rate &&
                !(plan->background && plan->background->inside);
  for (int s = 0; s < sw_sender_count(model); s++) {
    const sw_wavelet *wavelet = &sw_sender(model, s)->wavelet;
    pulses = pulses && sw_wavelet_is_pulse(wavelet) && wavelet->delay * wavelet->frequency > 1.2;
  }
  double rate = 2 * plan->band.highest + fmax(frequency, 2 * plan->band.highest);
  return pulses ? (int64_t)fmin(fmax(1 / (rate * plan->step), 1), 1e9) : 1;
}

const sw_wavelet *sw_common_wavelet(const sw_model *model) {
  const sw_wavelet *first = sw_sender_count(model) > 0 ? &sw_sender(model, 0)->wavelet : NULL;
  for (int s = 1; s < sw_sender_count(model); s++) {
    const sw_wavelet *own = &sw_sender(model, s)->wavelet;
    if (!sw_wavelets_alike(own, first) || own->delay != first->delay)
      return NULL;
  }
  return first;
}

double _Complex sw_wavelet_transform(const sw_wavelet *wavelet, const sw_plan *plan,
                                     double frequency) {
  double complex sum = 0;
  for (int64_t n = 0; n <= plan->steps; n++) {
    double time = (double)n * plan->step, value = sw_wavelet_at(wavelet, time);
    if (value != 0)
      sum += (n == 0 ? 0.5 : 1) * value * cexp(-2 * M_PI * I * frequency * time);
  }
  return sum * plan->step;
}
