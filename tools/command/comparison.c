#include "tools/command/comparison.h"

#include "io/output/stability.h"
#include "tools/command/describe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { NAME_WIDTH = 9 };

static sw_short_text small_number(const json_t *run, const char *path) {
  sw_short_text figure = {"-"};
  if (!isnan(number_at(run, path)))
    snprintf(figure.text, sizeof figure.text, "%.2e", number_at(run, path));
  return figure;
}

static const char *verdict(const json_t *run) {
  sw_stability stability = sw_stability_of(run);
  if (stability == SW_STABILITY_LOST)
    return "NO";
  if (value_at(run, "signal"))
    return "stopped";
  return stability == SW_STABILITY_PROVEN ? "yes" : "unproven";
}

static void describe_row(const invocation *call, const json_t *run) {
  const char *name = text_at(run, "name");
  if (strlen(name) > NAME_WIDTH) {
    say(call, "%s\n", name);
    name = "";
  }
  double seconds = number_at(run, "seconds.total") - number_at(run, "seconds.mesh") -
                   number_at(run, "seconds.output");
  say(call, "%-*s %-6.4g %-9.3g %7.0f %7.*f %-8s %-8s %-8s %s\n", NAME_WIDTH, name,
      number_at(run, "penalty.max"), number_at(run, "time_step.used"),
      number_at(run, "time_step.steps"), seconds < 100 ? 3 : 0, seconds, verdict(run),
      small_number(run, "energy.balance_error").text, small_number(run, "error.l2_relative").text,
      small_number(run, "difference").text);
}

static void describe_runs(const invocation *call, const json_t *runs) {
  say(call, "variant   max η  Δt          steps seconds stable   balance  error    difference\n");
  for (size_t i = 0; i < json_array_size(runs); i++)
    describe_row(call, json_array_get(runs, i));
  for (size_t i = 0; i < json_array_size(runs); i++) {
    const json_t *run = json_array_get(runs, i);
    if (value_at(run, "instability"))
      say(call, "\n%s: %s\n", text_at(run, "name"), text_at(run, "instability.message"));
  }
}

static void describe_errors(const invocation *call, const json_t *runs) {
  const char *heading = "\nThe traces' error, as measured against `higher`, and as predicted\n";
  for (size_t i = 0; i < json_array_size(runs); i++) {
    const json_t *run = json_array_get(runs, i);
    if (isnan(number_at(run, "trace_error")))
      continue;
    say(call, "%s%-*s %-9s %s\n", heading, NAME_WIDTH, text_at(run, "name"),
        small_number(run, "trace_error").text, small_number(run, "accuracy.predicted").text);
    heading = "";
  }
}

static void describe_map(const invocation *call, const json_t *sweep) {
  const json_t *scales = value_at(sweep, "penalty_scales");
  const json_t *steps = value_at(sweep, "steps");
  double estimate = number_at(sweep, "estimate.step");
  say(call, "\nStability (+ stable, . unstable, E the estimate)\n"
            "η scale   Δt over the estimate's            true limit\n        ");
  for (size_t j = 3; j < json_array_size(steps); j += 4)
    say(call, "%8.1f", json_number_value(json_array_get(steps, j)) / estimate);
  for (size_t i = json_array_size(scales); i-- > 0;) {
    double scale = json_number_value(json_array_get(scales, i));
    say(call, "\n%7.2f ", scale);
    for (size_t j = 0; j < json_array_size(steps); j++) {
      bool stable = json_is_true(json_array_get(json_array_get(value_at(sweep, "stable"), i), j));
      bool chosen = scale == 1 && json_number_value(json_array_get(steps, j)) == estimate;
      say(call, " %c", chosen ? 'E' : stable ? '+' : '.');
    }
    const json_t *limit = json_array_get(value_at(sweep, "limits"), i);
    if (json_is_number(limit))
      say(call, "    %.4g", json_number_value(limit));
    else
      say(call, "    none");
  }
  say(call, "\n");
}

void describe_comparison(const invocation *call, const json_t *comparison) {
  describe_runs(call, value_at(comparison, "runs"));
  describe_errors(call, value_at(comparison, "runs"));
  if (value_at(comparison, "sweep"))
    describe_map(call, value_at(comparison, "sweep"));
}
