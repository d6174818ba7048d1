#include "solver/run/exports.h"

#include "io/output/segy.h"
#include "io/output/summary.h"
#include "io/output/wav.h"
#include "kernels/support/memory.h"
#include "solver/run/room.h"

#include <math.h>
#include <stdlib.h>

bool sw_check_formats(const sw_case *spec, sw_error *error) {
  const sw_case_output *output = &spec->output;
  if ((!output->segy || sw_segy_available(error)) && (!output->wav || sw_wav_available(error)))
    return true;
  sw_error_prefix(error, "%s: output.trace_formats: ", output->formats_place);
  return false;
}

static bool check_segy(const sw_case *spec, const sw_setup *setup, double spacing, double duration,
                       sw_error *error) {
  sw_segy_clock clock = sw_segy_clock_for(spacing, duration);
  double interval = clock.ticks * clock.unit;
  if (interval > 1.001 * spacing && interval * setup->plan->band.highest > 0.4)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: output.trace_formats: SEG-Y holds %d samples a trace, which are too few "
                   "for this run's frequencies. Shorten it, or leave `segy` out",
                   spec->output.formats_place, SW_MOST_SEGY_SAMPLES);
  if (fabs(clock.unit / 1e-6 - 1) > 1e-9)
    sw_warn(&setup->observer,
            "SEG-Y's sample interval is in microseconds, which cannot hold %g s. It is written as "
            "%d, in units of %g s",
            interval, clock.ticks, clock.unit);
  return true;
}

static bool check_wav(const sw_case *spec, const sw_setup *setup, double duration,
                      sw_error *error) {
  const sw_case_output *output = &spec->output;
  double samples = duration * output->wav_rate;
  if (samples < 2 || samples > SW_MOST_WAV_SAMPLES)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: output.trace_formats: a WAV file of %g s at %d Hz would have %.3g samples, "
                   "and takes 2 to %d. Set output.wav_rate; the case's times count as seconds",
                   output->formats_place, duration, output->wav_rate, samples, SW_MOST_WAV_SAMPLES);
  if (setup->plan->band.dominant > 0.45 * output->wav_rate)
    sw_warn(&setup->observer,
            "the WAV files hold frequencies up to %g Hz only, and the wavelet peaks at %g. Raise "
            "output.wav_rate",
            0.48 * output->wav_rate, setup->plan->band.dominant);
  return true;
}

bool sw_check_exports(const sw_case *spec, const sw_setup *setup, sw_error *error) {
  const sw_case_output *output = &spec->output;
  const sw_plan *plan = setup->plan;
  double spacing = output->trace_interval > 0 ? output->trace_interval : plan->step,
         duration = (double)plan->steps * plan->step;
  if (!output->segy && !output->wav && !output->room)
    return true;
  if (spacing > duration || spacing * plan->band.highest > 0.5)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: output.trace_interval = %g is too long to follow the waves, so what is "
                   "made of the traces would be wrong. Set it below %.3g",
                   output->place, spacing, fmin(duration, 0.4 / plan->band.highest));
  return (!output->segy || check_segy(spec, setup, spacing, duration, error)) &&
         (!output->wav || check_wav(spec, setup, duration, error)) &&
         sw_check_room(spec, duration, error);
}

static bool write_segy(const sw_destination *to, sw_trace_reader *traces, sw_error *error) {
  const sw_model *model = &to->spec->model;
  sw_segy_clock clock = sw_segy_clock_for(traces->spacing, traces->duration);
  json_object_set_new(to->summary, "segy",
                      json_pack("{sf si sf}", "interval", clock.ticks * clock.unit, "samples",
                                clock.samples, "time_unit", clock.unit));
  return sw_segy_write(to->folder, traces, clock, model->physics,
                       model->source_count > 0 ? model->sources[0].at : NULL, error);
}

/* All share one gain, so that they can be compared. The first round only finds it. */
static bool write_wav(const sw_destination *to, sw_trace_reader *traces, sw_error *error) {
  const sw_receiver_set *receivers = &traces->journal->receivers;
  int channels = receivers->row.parts[0].components, rate = to->spec->output.wav_rate;
  int64_t count = sw_multiples_until(traces->duration, traces->spacing);
  double *samples = sw_new(double, channels *count, error), peak = 0;
  for (int round = 0; round < 2; round++)
    for (int64_t r = 0; r < receivers->row.receivers && !sw_failed(error); r++) {
      for (int a = 0; a < channels; a++)
        sw_trace_samples(traces, r * channels + a, traces->spacing, count, samples + a * count,
                         error);
      for (int64_t k = 0; round == 0 && k < channels * count; k++)
        peak = fmax(peak, fabs(samples[k]));
      if (round > 0 && !sw_failed(error))
        sw_wav_write(to->folder, "receivers", receivers->names[r],
                     &(sw_sound){channels, count, traces->spacing, samples}, sw_wav_gain(peak),
                     rate, error);
    }
  free(samples);
  json_object_set_new(
      to->summary, "wav",
      json_pack("{si so}", "rate", rate, "gain", sw_json_number(sw_wav_gain(peak))));
  return !sw_failed(error);
}

bool sw_export(const sw_destination *to, const sw_trace_journal *journal, sw_error *error) {
  const sw_case_output *output = &to->spec->output;
  if (journal->rows < 2 || !(output->segy || output->wav || output->room))
    return true;
  sw_trace_reader traces;
  if (sw_trace_reader_init(&traces, journal, error) &&
      (!to->folder || !output->segy || write_segy(to, &traces, error)) &&
      (!to->folder || !output->wav || write_wav(to, &traces, error)) && output->room)
    sw_export_room(to, &traces, error);
  sw_trace_reader_clear(&traces);
  return !sw_failed(error);
}
