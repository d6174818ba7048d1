#include "solver/incident/background.h"

#include "kernels/support/fourier.h"
#include "kernels/support/memory.h"
#include "solver/incident/fit.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLES_A_PERIOD = 10, MARGIN = 8, MOST_NUMBERS = 1 << 26 };

static const double quiet = 1e-7;

typedef struct {
  const sw_space *space;
  const sw_incident *incident;
  sw_background *own;
  sw_band band;
  sw_fourier fourier;
  int bins;                /* of frequencies that count */
  double decay;            /* the real part of s, which hides what wraps around */
  double complex *spectra; /* [bins][node][channel] */
  sw_error *error;
} maker;

/* The least and the largest of vector·(x - origin) in the bounding box. */
static void find_range(const sw_mesh *mesh, const double vector[3], const double origin[3],
                       double range[2]) {
  range[0] = range[1] = 0;
  for (int i = 0; i < 3; i++) {
    double ends[2] = {vector[i] * (mesh->lower[i] - origin[i]),
                      vector[i] * (mesh->upper[i] - origin[i])};
    range[0] += fmin(ends[0], ends[1]);
    range[1] += fmax(ends[0], ends[1]);
  }
}

static double complex entry_rise(const maker *m, double complex s) {
  sw_stratum_waves found;
  sw_find_waves(m->space, m->own->column.strata, &m->own->column.frame, s, &found);
  return found.waves[sw_incident_wave(m->space, m->incident)].rise;
}

/* From the origin up to the column's bottom; 0 if one table serves all heights. */
static double way_to_bottom(const sw_background *own) {
  return own->node_count == 1 ? 0
                              : own->column.zones[0].bottom -
                                    cblas_ddot(3, own->column.frame.axis, 1, own->origin, 1);
}

/* Beyond a critical angle, the field has tails that come before its front. */
static bool has_tails(const maker *m) {
  const sw_column *column = &m->own->column;
  bool found = false;
  for (int node = 0; node < column->node_count && !found; node++) {
    sw_stratum_waves waves;
    sw_find_waves(m->space, &column->strata[node], &column->frame, 2e3 * M_PI * m->band.highest * I,
                  &waves);
    found = fabs(cimag(waves.waves[0].rise)) > fabs(creal(waves.waves[0].rise));
  }
  return found;
}

static void place_origin(const maker *m) {
  sw_background *own = m->own;
  const sw_mesh *mesh = m->space->mesh;
  const sw_wave_frame *frame = &own->column.frame;
  own->node_count = own->column.uniform && sw_stratum_is_lossless(own->column.strata)
                        ? 1
                        : own->column.node_count;
  double rise = own->node_count == 1 ? creal(entry_rise(m, 1)) : 0;
  for (int i = 0; i < 3; i++) {
    own->origin[i] = m->incident->has_origin
                         ? m->incident->origin[i]
                         : (m->incident->direction[i] > 0 ? mesh->lower : mesh->upper)[i];
    own->slowness[i] = frame->slowness * frame->along[i] + rise * frame->axis[i];
  }
}

static double first_time(const sw_wavelet *wavelet) {
  if (sw_wavelet_has_frequency(wavelet))
    return wavelet->delay - 1.6 / wavelet->frequency;
  return wavelet->kind == SW_WAVELET_TABLE ? wavelet->delay + wavelet->samples[0][0]
                                           : fmin(wavelet->delay, 0);
}

/* Returns whether the tables had to be cut short. */
static bool lay_out(maker *m, double duration) {
  sw_background *own = m->own;
  double delays[2],
      shift = way_to_bottom(own) * creal(entry_rise(m, 2 * M_PI * m->band.dominant * (I + 1e-9)));
  bool tails = has_tails(m);
  find_range(m->space->mesh, own->slowness, own->origin, delays);
  own->interval = 1 / (SAMPLES_A_PERIOD * m->band.highest);
  own->start = first_time(&m->incident->signal.wavelet) + fmin(shift, 0) * 1.2 -
               MARGIN * own->interval - (tails ? 6 / m->band.dominant : 0);
  double needed =
      fmax((duration - delays[0] - fmin(shift, 0) - own->start) / own->interval, 0) + 4 * MARGIN;
  double most = MOST_NUMBERS / ((double)own->node_count * own->channels.count);
  own->sample_count = (int64_t)fmin(needed, most);
  if (!sw_fourier_init(&m->fourier, (tails ? 4 : 2) * own->sample_count, m->error))
    return false;
  m->bins = (int)(m->fourier.count * 3 / SAMPLES_A_PERIOD);
  m->decay = (tails ? 1e-3 : 12) / ((double)m->fourier.count * own->interval);
  return needed > most;
}

static void transform_wavelet(const maker *m, double complex *spectrum) {
  const sw_background *own = m->own;
  const sw_source *signal = &m->incident->signal;
  for (int64_t k = 0; k < own->sample_count && !sw_failed(m->error); k++) {
    double time = own->start + (double)k * own->interval;
    double value = time < first_time(&signal->wavelet) ? 0 : sw_wavelet_at(&signal->wavelet, time);
    double left = fmin((double)(own->sample_count - k) / (3 * MARGIN), 1);
    if (!isfinite(value))
      sw_error_set(m->error, SW_BAD_INPUT,
                   "%s: incident: the wavelet is not finite at t = %.9g: check its formula",
                   signal->place, time);
    spectrum[k] = signal->amplitude * value * pow(sin(M_PI / 2 * left), 2) *
                  exp(-m->decay * (double)k * own->interval);
  }
  sw_fourier_transform(&m->fourier, false, spectrum);
}

static void find_spectra(const maker *m, const double complex *wavelet) {
  const sw_background *own = m->own;
  int width = own->node_count * own->channels.count;
#pragma omp parallel
  {
    sw_node_response *work = sw_new(sw_node_response, own->column.node_count, m->error);
    double complex *values =
        sw_new(double complex, own->column.node_count * own->channels.count, m->error);
    sw_column column = own->column;
    column.zones =
        own->node_count == 1 ? &(sw_zone){.node_count = column.node_count = 1} : column.zones;
#pragma omp for schedule(dynamic, 16)
    for (int bin = 0; bin < m->bins; bin++) {
      double complex s = m->decay + 2 * M_PI * I * bin / ((double)m->fourier.count * own->interval);
      double complex factor = wavelet[bin] * cexp(-s * entry_rise(m, s) * way_to_bottom(own)) *
                              pow(sin(M_PI / 2 * fmin(3 - 3.0 * bin / m->bins, 1)), 2);
      if (work && values)
        sw_column_respond(m->space, &column, m->incident, s, work, values);
      for (int k = 0; work && values && k < width; k++)
        m->spectra[(int64_t)bin * width + k] = factor * values[k];
    }
    free(work);
    free(values);
  }
}

static void transform_back(const maker *m) {
  const sw_background *own = m->own;
  int count = own->channels.count, width = own->node_count * count;
#pragma omp parallel
  {
    double complex *values = sw_new(double complex, m->fourier.count, m->error);
#pragma omp for schedule(dynamic)
    for (int k = 0; k < width; k++) {
      for (int64_t bin = 0; values && bin < m->fourier.count; bin++)
        values[bin] = bin < m->bins ? (bin ? 2 : 1) * m->spectra[bin * width + k] : 0;
      if (values)
        sw_fourier_transform(&m->fourier, true, values);
      for (int64_t i = 0; values && i < own->sample_count; i++)
        own->tables[(k / count * own->sample_count + i) * count + k % count] =
            creal(values[i]) * exp(m->decay * (double)i * own->interval);
    }
    free(values);
  }
}

static void find_activity(sw_background *own) {
  int count = own->channels.count;
  int64_t length = own->node_count * own->sample_count * count, ends[2] = {own->sample_count, 0};
  for (int64_t k = 0; k < length; k++)
    own->peaks[k % count >= own->channels.stress] =
        fmax(own->peaks[k % count >= own->channels.stress], fabs(own->tables[k]));
  for (int64_t k = 0; k < length; k++)
    if (fabs(own->tables[k]) > quiet * own->peaks[k % count >= own->channels.stress]) {
      int64_t sample = k / count % own->sample_count;
      ends[0] = sample < ends[0] ? sample : ends[0];
      ends[1] = sample > ends[1] ? sample : ends[1];
    }
  for (int end = 0; end < 2; end++)
    own->active[end] = own->start + (double)ends[end] * own->interval;
}

static void tabulate(maker *m, double duration) {
  sw_background *own = m->own;
  place_origin(m);
  bool cut = lay_out(m, duration);
  int64_t width = (int64_t)own->node_count * own->channels.count;
  double complex *wavelet = sw_new(double complex, m->fourier.count, m->error);
  m->spectra = sw_new(double complex, m->bins *width, m->error);
  own->tables = sw_new(double, own->sample_count *width, m->error);
  if (!sw_failed(m->error))
    transform_wavelet(m, wavelet);
  if (!sw_failed(m->error)) {
    find_spectra(m, wavelet);
    transform_back(m);
    find_activity(own);
  }
  double end = own->start + (double)own->sample_count * own->interval, delays[2];
  if (cut && own->active[1] > 0.1 * own->start + 0.9 * end)
    sw_error_set(m->error, SW_BAD_INPUT,
                 "%s: incident: a wave that goes on can be followed through these layers only up "
                 "to t = %.3g. Shorten the run or the wavelet",
                 m->incident->signal.place, end);
  find_range(m->space->mesh, own->slowness, own->origin, delays);
  own->inside = -delays[0] > own->active[0];
  free(wavelet);
  free(m->spectra);
  free(m->fourier.turns);
}

sw_background *sw_background_create(const sw_space *space, const sw_incident *incident,
                                    double duration, const sw_observer *observer, sw_error *error) {
  const sw_comm *comm = space->mesh->comm;
  maker m = {space, incident, sw_new(sw_background, 1, error), .error = error};
  sw_rim rim = {0};
  if (sw_wavelet_band(&incident->signal.wavelet, duration, &m.band, error) && m.band.highest == 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s: incident: the wavelet does not change during the run, so there is no wave. "
                 "Check its delay and its times",
                 incident->signal.place);
  sw_rim_init(&rim, space, false, error);
  if (sw_comm_agree(comm, error) && sw_column_init(&m.own->column, &rim, incident, m.band, error)) {
    m.own->channels = sw_channels_of(space);
    tabulate(&m, duration);
  }
  bool ok = sw_comm_agree(comm, error) && sw_check_fit(m.own, &rim, incident, observer, error);
  free(rim.faces);
  if (ok)
    return m.own;
  sw_background_free(m.own);
  return NULL;
}

void sw_background_free(sw_background *background) {
  if (!background)
    return;
  sw_column_clear(&background->column);
  free(background->tables);
  free(background);
}
