#include "tools/command/arguments.h"

#include "io/text/names.h"
#include "kernels/support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CHOICES = 32, MAX_NAME = 64 };

const command_option case_options[] = {
    {"set", "KEY.PATH=VALUE", "change the case, as in --set time.end=2; repeatable"},
    {NULL, NULL, NULL},
};

const command_option common_options[] = {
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
  const command_option *tables[] = {call->command ? call->command->options : NULL, case_options,
                                    common_options};
  const char *names[MAX_CHOICES];
  int count = 0;
  for (int t = 0; t < 3; t++)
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

bool reads_case(const command *chosen) {
  return chosen->argument && strcmp(chosen->argument, "CASE") == 0;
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
