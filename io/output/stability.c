#include "io/output/stability.h"

#include <stdbool.h>
#include <string.h>

static bool unguaranteed(const json_t *choice) {
  return json_is_false(json_object_get(choice, "guaranteed"));
}

static bool step_too_long(const json_t *step) {
  const json_t *exact = json_object_get(step, "exact");
  return unguaranteed(step) && json_is_number(exact) &&
         json_number_value(json_object_get(step, "used")) >= json_number_value(exact);
}

/* The summaries of release 0.1 have no "growth", and tell of it in a warning alone. */
static bool penalty_too_small(const json_t *summary) {
  const json_t *penalty = json_object_get(summary, "penalty");
  const json_t *warnings = json_object_get(summary, "warnings");
  bool found = json_number_value(json_object_get(penalty, "growth")) > 0;
  for (size_t i = 0; !found && unguaranteed(penalty) && i < json_array_size(warnings); i++) {
    const char *warning = json_string_value(json_array_get(warnings, i));
    found = warning && strstr(warning, "It is too small: no time step is stable");
  }
  return found;
}

sw_stability sw_stability_of(const json_t *summary) {
  const json_t *step = json_object_get(summary, "time_step");
  if (json_is_false(json_object_get(summary, "stable")) || step_too_long(step) ||
      penalty_too_small(summary))
    return SW_STABILITY_LOST;
  return unguaranteed(step) || unguaranteed(json_object_get(summary, "penalty"))
             ? SW_STABILITY_UNPROVEN
             : SW_STABILITY_PROVEN;
}

void sw_stability_record(json_t *summary) {
  static const char *const names[] = {[SW_STABILITY_PROVEN] = "stable",
                                      [SW_STABILITY_UNPROVEN] = "unproven",
                                      [SW_STABILITY_LOST] = "unstable"};
  sw_stability verdict = sw_stability_of(summary);
  json_object_set_new(summary, "stability", json_string(names[verdict]));
  if (json_object_get(summary, "stable"))
    json_object_set_new(summary, "stable", json_boolean(verdict != SW_STABILITY_LOST));
}
