#include "solver/run/spectra.h"

#include "io/output/snapshots.h"
#include "io/output/summary.h"
#include "solver/problem/sampling.h"
#include "solver/run/drawn.h"

#include <complex.h>

static void warn_of_ringing(const sw_destination *to, const sw_simulation *simulation) {
  const sw_stepper_status *now = sw_simulation_status(simulation);
  const sw_watch *watch = &to->spec->model.watch;
  /* An incident wave takes out what it has brought, so only the most that there was can tell. */
  double left = now->total / (to->spec->model.incident ? now->largest : now->initial + now->work);
  if (left > 1e-3 && (watch->frequencies.count > 0 || watch->power_frequencies.count > 0))
    sw_warn(&to->setup->observer,
            "%.2g%% of the energy is still there at the end, so the sums by frequency are those of "
            "a signal that is cut short. Run for longer, with wavelets that come back to 0",
            100 * fmin(left, 1));
}

bool sw_conclude_spectra(const sw_destination *to, const sw_simulation *simulation,
                         sw_output *output, sw_error *error) {
  const sw_frequencies *frequencies = &to->spec->model.watch.frequencies;
  const sw_wavelet *wavelet = frequencies->count > 0 ? sw_common_wavelet(&to->spec->model) : NULL;
  json_t *list = json_array();
  for (int k = 0; k < frequencies->count && !sw_failed(error); k++) {
    double complex transform =
        wavelet ? sw_wavelet_transform(wavelet, to->setup->plan, frequencies->values[k]) : 0;
    sw_drawn drawn;
    sw_drawn_init(&drawn, simulation, k);
    sw_output_frequency(output, frequencies, k, drawn.count, drawn.fields, error);
    json_array_append_new(
        list, json_pack("{sf ss* so*}", "frequency", frequencies->values[k], "file",
                        to->folder ? sw_frequency_file(k).text : NULL, "wavelet",
                        wavelet ? sw_json_numbers((double[]){creal(transform), cimag(transform)}, 2)
                                : NULL));
  }
  if (frequencies->count > 0)
    json_object_set(to->summary, "frequencies", list);
  json_decref(list);
  warn_of_ringing(to, simulation);
  return !sw_failed(error);
}
