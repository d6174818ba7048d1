#include "solver/run/room.h"

#include "io/output/files.h"
#include "io/output/summary.h"
#include "io/output/wav.h"
#include "kernels/support/memory.h"
#include "solver/problem/sampling.h"
#include "solver/room/decay.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { SAMPLES_A_PERIOD = 8 };

static bool has_impulse(const sw_model *model, double duration) {
  const sw_wavelet *wavelet = sw_common_wavelet(model);
  return wavelet && sw_sender(model, 0)->amplitude != 0 && sw_wavelet_ends_by(wavelet, duration);
}

bool sw_check_room(const sw_case *spec, double duration, sw_error *error) {
  return !spec->output.room || !spec->output.room_place || has_impulse(&spec->model, duration) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s: output.room needs one wavelet for all sources, which is over by three "
                 "quarters of the run. Use a Ricker wavelet, and a longer run",
                 spec->output.room_place);
}

typedef struct {
  const sw_destination *to;
  sw_deconvolver deconvolver;
  sw_octaves octaves;
  sw_sheet impulses;
  double *samples;          /* room for a trace or a response */
  double complex *response; /* and as much to work in */
  json_t *measures;         /* by receiver */
  double peak;
  bool too_short;
} room;

static void measure(room *own, int64_t receiver, const char *name) {
  const sw_deconvolver *deconvolver = &own->deconvolver;
  double measures[SW_MEASURE_COUNT][SW_MAX_OCTAVES];
  sw_deconvolve(deconvolver, own->samples, own->response);
  sw_measure_room(deconvolver, own->response, &own->octaves,
                  own->response + deconvolver->fourier.count, measures);
  for (int64_t k = -deconvolver->lead; k < deconvolver->length; k++) {
    double *row = own->impulses.values + (k + deconvolver->lead) * own->impulses.columns;
    row[0] = (double)k * deconvolver->spacing;
    row[1 + receiver] = creal(own->response[k < 0 ? k + deconvolver->fourier.count : k]);
    own->peak = fmax(own->peak, fabs(row[1 + receiver]));
  }
  json_t *entry = json_object();
  for (int k = 0; k < SW_MEASURE_COUNT; k++)
    json_object_set_new(entry, sw_measure_names[k],
                        sw_json_numbers(measures[k], own->octaves.count));
  json_object_set_new(own->measures, name, entry);
  for (int band = 0; band < own->octaves.count; band++)
    own->too_short |= isnan(measures[SW_T30][band]);
}

static void write_files(const room *own, sw_error *error) {
  const sw_destination *to = own->to;
  const sw_sheet *sheet = &own->impulses;
  sw_sheet_write(sheet, to->folder, SW_IMPULSE_FILE, error);
  for (int64_t column = 1; to->spec->output.wav && column < sheet->columns && !sw_failed(error);
       column++) {
    for (int64_t k = 0; k < sheet->rows; k++)
      own->samples[k] = sheet->values[k * sheet->columns + column];
    sw_wav_write(to->folder, "impulse", sheet->names[column],
                 &(sw_sound){1, sheet->rows, own->deconvolver.spacing, own->samples},
                 sw_wav_gain(own->peak), to->spec->output.wav_rate, error);
  }
}

static void summarise(const room *own) {
  const sw_destination *to = own->to;
  json_object_set_new(
      to->summary, "room",
      json_pack(
          "{sf so so sO so*}", "start", -(double)own->deconvolver.lead * own->deconvolver.spacing,
          "band", sw_json_numbers(own->deconvolver.band, 2), "frequencies",
          sw_json_numbers(own->octaves.nominal, own->octaves.count), "receivers", own->measures,
          "wav_gain", to->spec->output.wav ? sw_json_number(sw_wav_gain(own->peak)) : NULL));
  if (own->too_short && to->spec->output.room_place)
    sw_warn(&to->setup->observer,
            "some bands have no T30: their sound must fall by 38 dB within the run, and more "
            "slowly than their filter rings. Run for about as long as the T30 that you expect");
}

bool sw_export_room(const sw_destination *to, sw_trace_reader *traces, sw_error *error) {
  const sw_model *model = &to->spec->model;
  double highest = to->setup->plan->band.highest;
  if (!has_impulse(model, traces->duration) || highest == 0)
    return true;
  double spacing =
      traces->spacing * fmax(floor(1 / (SAMPLES_A_PERIOD * highest * traces->spacing)), 1);
  int64_t count = sw_multiples_until(traces->duration, spacing);
  room own = {to, .samples = sw_new(double, 2 * count, error), .measures = json_object()};
  sw_sheet_add_column(&own.impulses, "t", "", error);
  for (int r = 0; r < model->receiver_count; r++)
    sw_sheet_add_column(&own.impulses, model->receivers[r].name, "", error);
  if (sw_deconvolver_init(&own.deconvolver, sw_sender(model, 0), highest, spacing, count, error) &&
      sw_sheet_extend(&own.impulses, own.deconvolver.lead + own.deconvolver.length, error))
    own.response = sw_new(double complex, 2 * own.deconvolver.fourier.count, error);
  own.octaves = sw_octaves_within(own.deconvolver.band);
  for (int r = 0; own.response && own.samples && r < model->receiver_count &&
                  sw_trace_samples(traces, r, spacing, count, own.samples, error);
       r++)
    measure(&own, r, model->receivers[r].name);
  if (!sw_failed(error))
    summarise(&own);
  if (!sw_failed(error) && own.samples && to->folder)
    write_files(&own, error);
  sw_results_take(to->results, "impulse", &own.impulses, error);
  sw_deconvolver_clear(&own.deconvolver);
  json_decref(own.measures);
  free(own.samples);
  free(own.response);
  return !sw_failed(error);
}
