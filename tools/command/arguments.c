#include "tools/command/arguments.h"

#include "io/text/names.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CHOICES = 32, MAX_NAME = 64 };

const command_option common_options[] = {
    {"set", "KEY.PATH=VALUE", "change the case, as in --set time.end=2; repeatable"},
    {"threads", "N", "threads a process (default: OMP_NUM_THREADS, else the cores)"},
    {"json", NULL, "print one JSON object, also after a failure"},
    {"quiet", NULL, "print only warnings and errors"},
    {"help", NULL, "print this help"},
    {"version", NULL, "print the version"},
    {NULL, NULL, NULL},
};

static bool take_command(invocation *call, const char *word, sw_error *error) {
  const char *names[MAX_CHOICES];
  int count = 0;
  for (; commands[count]; count++) {
    names[count] = commands[count]->name;
    if (strcmp(word, names[count]) == 0) {
      call->command = commands[count];
      return true;
    }
  }
  if (strcasestr(word, ".yaml") || strcasestr(word, ".yml"))
    return sw_fail(error, SW_BAD_INPUT, "the command is missing: try 'sipwave run %s'", word);
  return sw_fail(error, SW_BAD_INPUT, "unknown command '%s'. %s", sw_excerpt(word).text,
                 sw_name_advice(word, names, count).text);
}

static const command_option *find_option(const invocation *call, const char *name,
                                         sw_error *error) {
  const command_option *tables[] = {call->command ? call->command->options : NULL, common_options};
  const char *names[MAX_CHOICES];
  int count = 0;
  for (int t = 0; t < 2; t++)
    for (const command_option *option = tables[t]; option && option->name; option++) {
      if (strcmp(name, option->name) == 0)
        return option;
      names[count++] = option->name;
    }
  sw_error_set(error, SW_BAD_INPUT, "unknown option '--%s' %s%s. %s", sw_excerpt(name).text,
               call->command ? "for " : "before the command",
               call->command ? call->command->name : "", sw_name_advice(name, names, count).text);
  return NULL;
}

static bool take_word(invocation *call, const char *word, sw_error *error) {
  if (!call->command && strcmp(word, "help") == 0) {
    call->options[call->option_count++].option = find_option(call, word, error);
    return true;
  }
  if (!call->command)
    return take_command(call, word, error);
  if (call->argument || !call->command->argument)
    return sw_fail(error, SW_BAD_INPUT, "unexpected argument '%s': see 'sipwave %s --help'",
                   sw_excerpt(word).text, call->command->name);
  call->argument = word;
  return true;
}

/* Takes --name, --name=value or --name value, and moves *at to the last word used. */
static bool take_option(invocation *call, int count, char **words, int *at, sw_error *error) {
  const char *word = strcmp(words[*at], "-h") == 0 ? "--help" : words[*at];
  if (word[1] != '-')
    return sw_fail(error, SW_BAD_INPUT, "unknown option '%s': options start with two dashes",
                   sw_excerpt(word).text);
  char name[MAX_NAME];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
  const command_option *option = find_option(call, name, error);
  if (!option)
    return false;
  const char *value = strchr(word, '=');
  if (value && !option->value)
    return sw_fail(error, SW_BAD_INPUT, "--%s takes no value", name);
  if (value)
    value++;
  else if (option->value && *at + 1 < count && strncmp(words[*at + 1], "--", 2) != 0)
    value = words[++*at];
  if (option->value && (!value || !value[0]))
    return sw_fail(error, SW_BAD_INPUT, "--%s needs a value: --%s %s", name, name, option->value);
  call->options[call->option_count++] = (given_option){option, value};
  return true;
}

static bool check_complete(const invocation *call, sw_error *error) {
  if (option_given(call, "help") || option_given(call, "version"))
    return true;
  if (!call->command)
    return sw_fail(error, SW_BAD_INPUT, "the command is missing: 'sipwave --help' lists them");
  if (call->command->argument && !call->argument)
    return sw_fail(error, SW_BAD_INPUT, "%s is missing. Usage: sipwave %s %s [OPTIONS]",
                   call->command->argument, call->command->name, call->command->argument);
  return true;
}

bool parse_arguments(invocation *call, int count, char **words, sw_error *error) {
  /* First of all, so that a mistake further on is reported as JSON too. */
  for (int i = 1; i < count && strcmp(words[i], "--") != 0; i++)
    call->json |= strcmp(words[i], "--json") == 0;
  call->options = sw_new(given_option, count, error);
  bool more_options = true;
  for (int i = 1; i < count && !sw_failed(error); i++) {
    if (more_options && strcmp(words[i], "--") == 0)
      more_options = false;
    else if (more_options && words[i][0] == '-' && words[i][1])
      take_option(call, count, words, &i, error);
    else
      take_word(call, words[i], error);
  }
  call->quiet = option_given(call, "quiet");
  return !sw_failed(error) && check_complete(call, error);
}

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
    spec = sw_case_load(call->argument, overrides, count, error);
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
