#include "tools/command/outcome.h"

#include "tools/command/console.h"
#include "tools/command/describe.h"

#include <math.h>
#include <string.h>

void describe_shot(const invocation *call, const json_t *entry) {
  if (json_is_true(value_at(entry, "kept")))
    say(call, "%-11s was finished before\n", text_at(entry, "folder"));
  else
    say(call, "%-11s %s after %s, with a balance error of %.2g\n", text_at(entry, "folder"),
        text_at(entry, "status"), duration_text(number_at(entry, "seconds.total")).text,
        number_at(entry, "energy.balance_error"));
}

static void describe_shots(const invocation *call, const json_t *summary) {
  say(call, "%-11s at shot %zu of %.0f after %s\n", text_at(summary, "status"),
      json_array_size(value_at(summary, "shots")), number_at(summary, "shot_count"),
      duration_text(number_at(summary, "seconds.total")).text);
  describe_stability(call, summary);
}

static void describe_joules(const invocation *call, const json_t *joules) {
  if (!joules)
    return;
  say(call, "joules      %.6g of work", number_at(joules, "work"));
  if (value_at(joules, "final"))
    say(call, "; the energy went from %.6g to %.6g", number_at(joules, "initial"),
        number_at(joules, "final"));
  say(call, "\n");
  const char *name = NULL;
  json_t *passed = NULL;
  json_object_foreach(json_object_get(joules, "through"), name, passed) {
    say(call, "            %.6g through %s\n", json_number_value(passed), name);
  }
}

static void describe_formats(const invocation *call, const json_t *summary) {
  if (value_at(summary, "frequencies"))
    say(call, "fields      at %zu of output.frequencies: open frequencies.hdf.series\n",
        json_array_size(value_at(summary, "frequencies")));
  if (value_at(summary, "segy"))
    say(call, "SEG-Y       %.0f samples a trace, every %g s\n", number_at(summary, "segy.samples"),
        number_at(summary, "segy.interval"));
  if (value_at(summary, "wav"))
    say(call, "WAV         at %.0f Hz, times a gain of %.4g\n", number_at(summary, "wav.rate"),
        number_at(summary, "wav.gain"));
}

/* The mean over the receivers that have the measure. */
static void describe_measure(const invocation *call, const json_t *room, const char *key,
                             const char *title) {
  say(call, "            %-9s", title);
  for (size_t band = 0; band < json_array_size(value_at(room, "frequencies")); band++) {
    double sum = 0, count = 0;
    const char *name = NULL;
    json_t *own = NULL;
    json_object_foreach(json_object_get(room, "receivers"), name, own) {
      const json_t *value = json_array_get(json_object_get(own, key), band);
      sum += json_number_value(value);
      count += json_is_number(value);
    }
    if (count > 0)
      say(call, "%8.2f", sum / count);
    else
      say(call, "%8s", "-");
  }
  say(call, "\n");
}

static void describe_room(const invocation *call, const json_t *room) {
  const json_t *frequencies = value_at(room, "frequencies");
  say(call, "room        octave, Hz");
  for (size_t band = 0; band < json_array_size(frequencies); band++)
    say(call, band ? "%8g" : "%7g", json_number_value(json_array_get(frequencies, band)));
  say(call, "\n");
  describe_measure(call, room, "t30", "T30, s");
  describe_measure(call, room, "c80", "C80, dB");
}

void describe_run(const invocation *call, const json_t *summary) {
  if (value_at(summary, "shots")) {
    describe_shots(call, summary);
    return;
  }
  say(call,
      "%-11s at t = %.6g after %s\n            stepping took %s, at %.3g million unknowns a "
      "second\n",
      text_at(summary, "status"), number_at(summary, "time"),
      duration_text(number_at(summary, "seconds.total")).text,
      duration_text(number_at(summary, "seconds.stepping")).text,
      1e-6 * number_at(summary, "dof_updates_per_second"));
  describe_stability(call, summary);
  say(call, "energy      %.6g to %.6g, balance error %.2g\n", number_at(summary, "energy.initial"),
      number_at(summary, "energy.final"), number_at(summary, "energy.balance_error"));
  describe_energy_label(call, value_at(summary, "energy"));
  if (!value_at(summary, "joules.final") &&
      strstr(text_at(summary, "energy.quantity"), "derivatives"))
    say(call, "            output.joules gives that of the fields themselves\n");
  describe_joules(call, value_at(summary, "joules"));
  describe_formats(call, summary);
  if (value_at(summary, "room"))
    describe_room(call, value_at(summary, "room"));
  if (!value_at(summary, "error"))
    return;
  double relative = number_at(summary, "error.l2_relative");
  say(call, "error       %.4g in L2", number_at(summary, "error.l2"));
  if (isfinite(relative))
    say(call, ", %.4g relative to `exact`", relative);
  say(call, "\n");
}
