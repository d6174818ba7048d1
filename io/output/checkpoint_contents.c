#include "io/output/checkpoint_contents.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *sw_contents_of(const sw_state *state, sw_error *error) {
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  for (int k = 0; stream && k < state->list_count; k++)
    fprintf(stream, "numbers %s %" PRId64 "\n", state->lists[k].name, state->lists[k].count);
  for (int k = 0; stream && k < state->field_count; k++)
    fprintf(stream, "field %s\n", state->fields[k].name);
  if (stream && fclose(stream) == 0)
    return text;
  free(text);
  sw_error_set(error, SW_SYSTEM, "out of memory");
  return NULL;
}

char *sw_contents_of_format_1(int64_t number_count, sw_error *error) {
  static const char *const singles[] = {
      "step_index", "exponent",    "kinetic",       "potential",         "work",
      "dissipated", "mid_kinetic", "mid_potential", "mid_work",          "mid_dissipated",
      "work_ahead", "initial",     "largest_total", "largest_imbalance", "acquitted",
      "supplied",   "time_step"};
  sw_state state = {.field_count = 2, .fields = {{.name = "value"}, {.name = "change"}}};
  for (size_t k = 0; k < sizeof singles / sizeof *singles; k++)
    state.lists[state.list_count++] = (sw_state_numbers){.name = singles[k], .count = 1};
  int64_t rest = number_count - state.list_count;
  if (rest > 0)
    state.lists[state.list_count++] = (sw_state_numbers){.name = "traces", .count = rest};
  return sw_contents_of(&state, error);
}

static bool parse_line(char *line, int64_t *left, sw_state *parts) {
  const char *kind = strsep(&line, " "), *name = strsep(&line, " ");
  if (name && !line && strcmp(kind, "field") == 0 && parts->field_count < SW_MAX_STATE_PARTS) {
    parts->fields[parts->field_count++].name = name;
    return true;
  }
  if (!line || strcmp(kind, "numbers") != 0 || parts->list_count == SW_MAX_STATE_PARTS)
    return false;
  char *end = NULL;
  int64_t count = strtoll(line, &end, 10);
  if (*end || count < 0 || count > *left)
    return false;
  parts->lists[parts->list_count++] = (sw_state_numbers){name, count, NULL};
  *left -= count;
  return true;
}

bool sw_contents_parse(char *text, double *numbers, int64_t count, sw_state *parts) {
  int64_t left = count;
  *parts = (sw_state){0};
  while (text && *text)
    if (!parse_line(strsep(&text, "\n"), &left, parts))
      return false;
  for (int k = 0; k < parts->list_count; numbers += parts->lists[k++].count)
    parts->lists[k].values = numbers;
  return left == 0;
}
