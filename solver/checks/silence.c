#include "solver/checks/silence.h"

#include "solver/problem/places.h"

#include <math.h>
#include <stdio.h>

/* Shares of a wavelet's peak: more than LOST before t = 0 matters, and less than FAINT is silent.
 */
static const double LOST = 1e-2, FAINT = 1e-3;

/* The times between which a wavelet may be other than zero, and what it reaches. */
typedef struct {
  double first, last;
  double peak, early_peak; /* at all times, and before t = 0 */
  double delay;            /* one that leaves nothing before t = 0 */
} extent;

static extent pulse_extent(const sw_wavelet *wavelet) {
  double half = 1.5 / wavelet->frequency;
  extent found = {wavelet->delay - half, wavelet->delay + half, .peak = 1, .delay = half};
  for (int k = 0; k < 100 && found.first + k * half / 50 <= 0; k++)
    found.early_peak =
        fmax(found.early_peak, fabs(sw_wavelet_at(wavelet, found.first + k * half / 50)));
  if (wavelet->kind == SW_RAMP)
    found.last = INFINITY;
  return found;
}

static extent table_extent(const sw_wavelet *wavelet) {
  const double(*samples)[2] = wavelet->samples;
  int64_t count = wavelet->sample_count;
  extent found = {samples[0][0] + wavelet->delay, samples[count - 1][0] + wavelet->delay,
                  .peak = wavelet->peak, .delay = 0 - samples[0][0]};
  /* A delay that was rounded may miss the first sample by a little. */
  double start = -1e-3 * (samples[1][0] - samples[0][0]);
  for (int64_t k = 0; k < count && samples[k][0] + wavelet->delay < start; k++)
    found.early_peak = fmax(found.early_peak, fabs(samples[k][1]));
  if (found.first < start)
    found.early_peak = fmax(found.early_peak, fabs(sw_wavelet_at(wavelet, 0)));
  return found;
}

static double size_at(const sw_wavelet *wavelet, double t) {
  double value = sw_wavelet_at(wavelet, t);
  return isfinite(value) ? fabs(value) : 0;
}

/* A formula has no ends, so it is looked at over times that grow to some 10⁶ steps. Only one that
 * dies away into the past is a pulse that can lose its start: sin(t) just begins at 0. */
static extent formula_extent(const sw_wavelet *wavelet, double step) {
  enum { SAMPLES = 1400, FAR = 200 };
  double before[SAMPLES], times[SAMPLES], early_peak = 0, peak = 0;
  for (int k = 0; k < SAMPLES; k++) {
    times[k] = step * pow(1.01, k);
    before[k] = fabs(sw_wavelet_at(wavelet, -times[k]));
    early_peak = fmax(early_peak, before[k]);
    peak = fmax(peak, size_at(wavelet, times[k]));
  }
  extent found = {0, INFINITY, .peak = 0};
  if (early_peak == 0 || isinf(early_peak))
    return found;
  int last = SAMPLES - 1;
  while (!(before[last] > FAINT * FAINT * early_peak) && last > 0)
    last--;
  if (last < SAMPLES - FAR)
    found =
        (extent){0, INFINITY, fmax(peak, early_peak), early_peak, wavelet->delay + times[last + 1]};
  return found;
}

/* What a formula reaches after a run, to tell a tail that has not yet risen from a weak signal. It
 * counts only if the formula dies away again, as one that grows without end has no peak. */
static double later_peak(const sw_wavelet *wavelet, double duration) {
  enum { SAMPLES = 1000, FAR = 200 };
  double peak = 0, far_peak = 0;
  for (int k = 0; k < SAMPLES; k++) {
    double size = fabs(sw_wavelet_at(wavelet, duration * pow(1.005, k)));
    double *largest = k < SAMPLES - FAR ? &peak : &far_peak;
    *largest = fmax(*largest, size);
  }
  return far_peak < FAINT * peak ? peak : 0;
}

static extent find_extent(const sw_wavelet *wavelet, double step) {
  if (sw_wavelet_has_frequency(wavelet))
    return pulse_extent(wavelet);
  return wavelet->kind == SW_WAVELET_TABLE ? table_extent(wavelet) : formula_extent(wavelet, step);
}

/* Looks at the run's own steps, or at a million of them. */
static bool is_heard(const sw_wavelet *wavelet, const extent *span, double step, double duration) {
  double peak = span->peak;
  if (wavelet->kind == SW_WAVELET_FORMULA && isfinite(duration))
    peak = fmax(peak, later_peak(wavelet, duration));
  double first = fmax(0, floor(span->first / step));
  double count = ceil(fmin(span->last, duration) / step) - first;
  if (isinf(count))
    return count > 0;
  double stride = fmax(1, ceil(count / 1e6));
  for (int k = 0; k * stride <= count; k++)
    if (!(fabs(sw_wavelet_at(wavelet, (first + k * stride) * step)) <= FAINT * peak))
      return true;
  return false;
}

static bool has_strength(const sw_source *source) {
  bool any = false;
  for (int a = 0; a < SW_MAX_COMPONENTS; a++)
    any = any || (!source->moment && source->direction[a] != 0);
  for (int k = 0; k < 3 * 3; k++)
    any = any || (source->moment && source->tensor[k / 3][k % 3] != 0);
  return any && source->amplitude != 0;
}

typedef enum { WHOLE, NO_STRENGTH, UNHEARD, CUT, LOSS_COUNT } loss;

static loss judge(const sw_source *source, const extent *span, double step, double duration) {
  if (!has_strength(source) || (source->wavelet.kind == SW_WAVELET_TABLE && span->peak == 0))
    return NO_STRENGTH;
  if (!is_heard(&source->wavelet, span, step, duration > 0 ? duration : INFINITY))
    return UNHEARD;
  return span->early_peak > LOST * span->peak ? CUT : WHOLE;
}

static void report(const sw_source *source, const char *name, loss kind, const extent *span,
                   const sw_observer *observer) {
  sw_short_text when = {""};
  if (isfinite(span->last))
    snprintf(when.text, sizeof when.text, ", as its wavelet lasts from t = %.4g to %.4g",
             span->first, span->last);
  if (kind == NO_STRENGTH)
    sw_warn(observer, "%s: %s is silent: its amplitude, its %s or its wavelet is zero",
            source->place, name, source->moment ? "tensor" : "direction");
  else if (kind == UNHEARD)
    sw_warn(observer,
            "%s: %s is silent at every step of the run%s. Check the wavelet's delay and its unit "
            "of time, and the run's length",
            source->place, name, when.text);
  else
    sw_warn(observer,
            "%s: %s loses the part of its wavelet before t = 0, which reaches %.3g%% of its peak. "
            "Set the wavelet's delay to %.6g to keep all of it",
            source->place, name, 100 * fmin(1, span->early_peak / span->peak), span->delay);
}

void sw_warn_of_lost_signals(const sw_model *model, double step, double duration,
                             const sw_observer *observer) {
  struct {
    int count, first;
    extent span;
  } found[LOSS_COUNT] = {{0}};
  for (int s = 0; s < model->source_count; s++) {
    extent span = find_extent(&model->sources[s].wavelet, step);
    loss kind = judge(&model->sources[s], &span, step, duration);
    if (found[kind].count++ == 0) {
      found[kind].first = s;
      found[kind].span = span;
    }
  }
  for (loss kind = NO_STRENGTH; kind < LOSS_COUNT; kind++)
    if (found[kind].count > 0)
      report(&model->sources[found[kind].first],
             sw_name_point(model, found[kind].first, found[kind].count).text, kind,
             &found[kind].span, observer);
}
