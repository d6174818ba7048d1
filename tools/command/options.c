/* What a subcommand asks of its options. */
#include "tools/command/commands.h"

#include "io/case/load.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const given_option *find_given(const invocation *call, const char *name, int number) {
  for (int i = 0; i < call->option_count; i++)
    if (strcmp(call->options[i].option->name, name) == 0 && number-- == 0)
      return &call->options[i];
  return NULL;
}

bool option_given(const invocation *call, const char *name) {
  return find_given(call, name, 0) != NULL;
}

const char *option_value(const invocation *call, const char *name, int number) {
  const given_option *given = find_given(call, name, number);
  return given ? given->value : NULL;
}

const char *option_text(const invocation *call, const char *name) {
  int last = 0;
  while (find_given(call, name, last + 1))
    last++;
  return option_value(call, name, last);
}

static bool parse_number(const char *name, const char *text, bool whole, double least, double most,
                         double *value, sw_error *error) {
  char *end = NULL;
  double number = strtod(text, &end);
  if (*end || !(number >= least && number <= most) || (whole && number != floor(number)))
    return sw_fail(error, SW_BAD_INPUT, "--%s needs a %snumber from %g to %g, not '%s'", name,
                   whole ? "whole " : "", least, most, sw_excerpt(text).text);
  *value = number;
  return true;
}

bool option_number(const invocation *call, const char *name, double least, double most,
                   double *value, sw_error *error) {
  const char *text = option_text(call, name);
  return !text || parse_number(name, text, false, least, most, value, error);
}

bool option_integer(const invocation *call, const char *name, int least, int most, int *value,
                    sw_error *error) {
  const char *text = option_text(call, name);
  double number = *value;
  bool parsed = !text || parse_number(name, text, true, least, most, &number, error);
  *value = (int)number;
  return parsed;
}

sw_case *load_case(const invocation *call, const char *const *more, int more_count,
                   sw_error *error) {
  sw_case *spec = NULL;
  const char **overrides = sw_new(const char *, call->option_count + more_count + 1, error);
  if (overrides) {
    int count = 0;
    while ((overrides[count] = option_value(call, "set", count)))
      count++;
    for (int i = 0; i < more_count; i++)
      overrides[count++] = more[i];
    spec = sw_case_load_labelled(call->argument, overrides, count, "--set ", error);
  }
  free(overrides);
  if (sw_comm_agree(call->comm, error))
    return spec;
  sw_case_free(spec);
  return NULL;
}

sw_folder *open_output(const invocation *call, const char *fallback, sw_error *error) {
  const char *path = option_given(call, "out") ? option_text(call, "out") : fallback;
  sw_folder_mode mode = option_given(call, "resume")      ? SW_FOLDER_RESUME
                        : option_given(call, "overwrite") ? SW_FOLDER_OVERWRITE
                                                          : SW_FOLDER_NEW;
  return path ? sw_folder_open(path, mode, call->comm, error) : NULL;
}
