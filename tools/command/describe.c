#include "tools/command/describe.h"

#include "io/output/stability.h"
#include "solver/checks/budget.h"
#include "solver/checks/error.h"
#include "tools/command/console.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const json_t *value_at(const json_t *object, const char *path) {
  size_t length = strcspn(path, ".");
  const json_t *value = json_object_getn(object, path, length);
  return path[length] ? value_at(value, path + length + 1) : value;
}

double number_at(const json_t *object, const char *path) {
  const json_t *value = value_at(object, path);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *text_at(const json_t *object, const char *path) {
  const char *text = json_string_value(value_at(object, path));
  return text ? text : "";
}

sw_short_text range_text(double least, double most) {
  sw_short_text range;
  snprintf(range.text, sizeof range.text, most > least * 1.0005 ? "%.4g to %.4g" : "%.4g", least,
           most);
  return range;
}

/* Such as "1,024 cells". */
static sw_short_text count_text(double count, const char *unit) {
  char digits[32];
  int length = snprintf(digits, sizeof digits, "%.0f", count);
  sw_short_text text;
  char *end = text.text;
  for (int i = 0; i < length; i++) {
    if (i > 0 && (length - i) % 3 == 0)
      *end++ = ',';
    *end++ = digits[i];
  }
  snprintf(end, 32, " %s%s", unit, count == 1 ? "" : "s");
  return text;
}

static void describe_mesh(const invocation *call, const json_t *summary) {
  say(call, "mesh        %.0fD, ", number_at(summary, "dimension"));
  const char *shape = NULL;
  json_t *count = NULL;
  json_object_foreach(json_object_get(summary, "shapes"), shape, count) {
    bool hex = strcmp(shape, "hex") == 0 && json_number_value(count) != 1;
    say(call, "%s, ", count_text(json_number_value(count), hex ? "hexe" : shape).text);
  }
  size_t regions = json_object_size(value_at(summary, "regions"));
  if (regions)
    say(call, "%s, ", count_text((double)regions, "region").text);
  say(call, "measure %.6g\n", number_at(summary, "measure"));
  double unlisted = number_at(summary, "unlisted_faces");
  if (unlisted > 0)
    say(call, "            neumann on %s that `boundaries` does not list\n",
        count_text(unlisted, "face").text);
  say(call, "space       %s, degree %s, %s, %s precision\n            about %s of memory\n",
      text_at(summary, "physics"),
      range_text(number_at(summary, "lowest_degree"), number_at(summary, "degree")).text,
      count_text(number_at(summary, "dofs"), "unknown").text, text_at(summary, "precision"),
      sw_bytes_text(number_at(summary, "expected_memory_bytes")).text);
  if (number_at(summary, "projected_cells") > 0)
    say(call, "            materials projected on %s\n",
        count_text(number_at(summary, "projected_cells"), "cell").text);
}

static void describe_fluids(const invocation *call, const json_t *fluids) {
  say(call, "fluids      %s with a %s\n", count_text(number_at(fluids, "cells"), "cell").text,
      text_at(fluids, "unknown"));
  if (value_at(fluids, "because_of"))
    say(call, "            as a potential cannot take %s\n", text_at(fluids, "because_of"));
  if (number_at(fluids, "cut_cells") > 0)
    say(call, "            %s with both fluid and solid became one or the other\n",
        count_text(number_at(fluids, "cut_cells"), "cell").text);
}

static sw_short_text ends_text(const json_t *pair) {
  return range_text(json_number_value(json_array_get(pair, 0)),
                    json_number_value(json_array_get(pair, 1)));
}

static void describe_layer(const invocation *call, const json_t *open) {
  say(call, "open        a %s layer on %s, %.0f cells and %.3g thick: %s more\n",
      text_at(open, "layer"), count_text(number_at(open, "sides"), "side").text,
      number_at(open, "cells_across"), number_at(open, "thickness"),
      count_text(number_at(open, "cells"), "cell").text);
  if (value_at(open, "because_of"))
    say(call, "            as a matched one cannot take %s\n", text_at(open, "because_of"));
}

static void describe_media(const invocation *call, const json_t *summary) {
  const json_t *attenuation = value_at(summary, "attenuation");
  if (value_at(summary, "open"))
    describe_layer(call, value_at(summary, "open"));
  if (value_at(summary, "fluids"))
    describe_fluids(call, value_at(summary, "fluids"));
  if (attenuation)
    say(call,
        "attenuation Q = %s, within %s from the frequency %s\n            by %s; speeds are those "
        "at the frequency %g\n",
        ends_text(value_at(attenuation, "q")).text,
        sw_percent_off(number_at(attenuation, "q_error")).text,
        ends_text(value_at(attenuation, "band")).text,
        count_text(number_at(attenuation, "mechanisms"), "mechanism").text,
        number_at(attenuation, "reference"));
  const char *name = NULL;
  json_t *wall = NULL;
  json_object_foreach(json_object_get(summary, "walls"), name, wall) {
    if (value_at(wall, "frequencies"))
      say(call, "wall        %s: absorption within %.3f in %s, by %s\n", sw_excerpt(name).text,
          number_at(wall, "largest_error"),
          count_text((double)json_array_size(value_at(wall, "asked")), "band").text,
          count_text((double)json_array_size(value_at(wall, "branches")), "term").text);
  }
}

static void describe_penalty(const invocation *call, const json_t *penalty) {
  say(call, "penalty     η = %s (",
      range_text(number_at(penalty, "min"), number_at(penalty, "max")).text);
  if (value_at(penalty, "factor"))
    say(call, "%s × %g", text_at(penalty, "method"), number_at(penalty, "factor"));
  else
    say(call, "set by hand");
  if (value_at(penalty, "scale"))
    say(call, " × %g", number_at(penalty, "scale"));
  say(call, "%s), %s", strcmp(text_at(penalty, "flux"), "mean") ? "" : ", mean flux",
      json_is_true(value_at(penalty, "guaranteed")) ? "proven" : "NOT proven");
  double margin = number_at(penalty, "margin");
  if (fabs(margin / number_at(penalty, "factor") - 1) < 1e-9 || isnan(margin))
    say(call, "\n");
  else
    say(call, "\n            at its weakest, it is %.3g times what the proof needs\n", margin);
}

static void describe_step(const invocation *call, const json_t *step) {
  double used = number_at(step, "used");
  double steps = number_at(step, "steps");
  bool by_hand = strcmp(text_at(step, "method"), "hand") == 0;
  say(call, "time step   Δt = %.6g (%s, %s)", used,
      by_hand ? "set by hand" : text_at(step, "method"), text_at(step, "scheme"));
  if (steps > 0)
    say(call, ", %s to t = %.6g", count_text(steps, "step").text, steps * used);
  say(call, "\n            %.3g times the proven limit %.6g", used / number_at(step, "proven"),
      number_at(step, "proven"));
  if (json_is_true(value_at(step, "local.used")))
    say(call, " of global steps\n            each level of local steps is checked");
  else if (value_at(step, "exact"))
    say(call, "\n            %.3g times the true limit %.6g", used / number_at(step, "exact"),
        number_at(step, "exact"));
  else if (strcmp(text_at(step, "method"), "sharp") == 0)
    say(call, "\n            %.3g times the sharp limit %.6g", used / number_at(step, "bound"),
        number_at(step, "bound"));
  else if (by_hand && used < number_at(step, "proven"))
    say(call, ", so below the true limit too");
  say(call, "\nlimited by  %s (the %s bound)\n", text_at(step, "limited_by.place"),
      strcmp(text_at(step, "proven_by"), "patches") == 0 ? "vertex-patch" : "cell-wise");
}

static void describe_levels(const invocation *call, const json_t *local) {
  const json_t *cells = value_at(local, "cells_by_level");
  bool used = json_is_true(value_at(local, "used"));
  if (!used && json_is_true(value_at(local, "asked")))
    say(call, "local steps would not pay here, so all cells take the same step\n");
  if (json_array_size(cells) == 0)
    return;
  say(call, "local steps %s %.1f times as fast, with", used ? "are" : "would be",
      number_at(local, "gain"));
  for (size_t level = 0; level < json_array_size(cells); level++)
    say(call, "%s %.0f", level ? " +" : "", json_number_value(json_array_get(cells, level)));
  say(call, " cells from the coarsest level to the finest\n");
}

static void describe_resolution(const invocation *call, const json_t *resolution) {
  if (value_at(resolution, "points_per_wavelength"))
    say(call, "resolution  %.1f points per wavelength at the highest frequency, %.3g\n",
        number_at(resolution, "points_per_wavelength"), number_at(resolution, "highest_frequency"));
  else if (number_at(resolution, "resolved_frequency") > 0)
    say(call, "resolution  enough points per wavelength up to frequency %.3g\n",
        number_at(resolution, "resolved_frequency"));
}

static void describe_choices(const invocation *call, const json_t *accuracy) {
  const json_t *chosen = value_at(accuracy, "chosen"), *cells = value_at(chosen, "cells");
  sw_short_text blocks = {0}, degree = {0}, precision = {0};
  for (size_t k = 0, at = 0; k < json_array_size(cells); k++)
    at += (size_t)snprintf(blocks.text + at, sizeof blocks.text - at, "%.0f %s",
                           json_number_value(json_array_get(cells, k)),
                           k + 1 < json_array_size(cells) ? "× " : "blocks");
  if (value_at(chosen, "degree"))
    snprintf(degree.text, sizeof degree.text, "degree %.0f", number_at(chosen, "degree"));
  if (value_at(chosen, "precision"))
    snprintf(precision.text, sizeof precision.text, "%s precision", text_at(chosen, "precision"));
  const char *choices[] = {
      blocks.text,
      degree.text,
      precision.text,
      text_at(chosen, "scheme"),
      strcmp(text_at(chosen, "step"), "sharp") ? "" : "the sharp step",
      json_is_true(value_at(chosen, "local")) ? "local steps" : "",
      json_is_true(value_at(chosen, "remove_dispersion")) ? "time dispersion removed" : ""};
  say(call, "accuracy    %.3g%% is asked for", 100 * number_at(accuracy, "asked"));
  const char *lead = ", so sipwave chose:\n            ";
  for (size_t k = 0; k < sizeof choices / sizeof *choices; k++)
    if (*choices[k]) {
      say(call, "%s%s", lead, choices[k]);
      lead = ", ";
    }
  say(call, "\n");
}

static void describe_error(const invocation *call, const json_t *accuracy) {
  const json_t *causes = value_at(accuracy, "causes");
  double space = hypot(number_at(causes, "cells"),
                       hypot(number_at(causes, "near_source"), number_at(causes, "material")));
  double step = hypot(number_at(causes, "step"), number_at(causes, "rounding"));
  say(call, "prediction  traces off by %s: %s from the cells, %s from the step\n",
      sw_percent_off(number_at(accuracy, "predicted")).text, sw_percent_off(space).text,
      sw_percent_off(step).text);
  if (number_at(accuracy, "receivers_too_near") > 0)
    say(call, "            but not for %s within half a wavelength of a source\n",
        count_text(number_at(accuracy, "receivers_too_near"), "receiver").text);
}

void describe_setup(const invocation *call, const json_t *summary) {
  if (value_at(summary, "accuracy.asked"))
    describe_choices(call, value_at(summary, "accuracy"));
  describe_mesh(call, summary);
  describe_media(call, summary);
  describe_penalty(call, value_at(summary, "penalty"));
  describe_step(call, value_at(summary, "time_step"));
  describe_levels(call, value_at(summary, "time_step.local"));
  describe_resolution(call, value_at(summary, "resolution"));
  if (value_at(summary, "accuracy"))
    describe_error(call, value_at(summary, "accuracy"));
  const json_t *suggestions = value_at(summary, "suggestions");
  for (size_t i = 0; i < json_array_size(suggestions); i++)
    say(call, "suggestion  %s\n", json_string_value(json_array_get(suggestions, i)));
}

void describe_stability(const invocation *call, const json_t *summary) {
  static const char *const verdicts[] = {
      [SW_STABILITY_PROVEN] = "stable: the penalty and the step are guaranteed",
      [SW_STABILITY_UNPROVEN] = "unproven: outside the guarantee, but no mode is known to grow",
      [SW_STABILITY_LOST] = "UNSTABLE: a mode grows"};
  say(call, "stability   %s\n", verdicts[sw_stability_of(summary)]);
}

void describe_energy_label(const invocation *call, const json_t *energy) {
  if (!value_at(energy, "quantity"))
    return;
  say(call, "            the %s", text_at(energy, "quantity"));
  if (json_is_string(value_at(energy, "si_unit")))
    say(call, ",\n            in %s if the case is in SI units", text_at(energy, "si_unit"));
  say(call, "\n");
}
