#include "tools/command/arguments.h"

#include <stdio.h>

static void print_entry(const invocation *call, const char *dashes, const char *name,
                        const char *value, const char *help) {
  enum { WIDTH = 21 };
  char entry[80];
  int length = snprintf(entry, sizeof entry, "%s%s %s", dashes, name, value ? value : "");
  if (length > WIDTH)
    emit(call, "  %s\n  %*s %s\n", entry, WIDTH, "", help);
  else
    emit(call, "  %-*s %s\n", WIDTH, entry, help);
}

static void print_options(const invocation *call, const command_option *options) {
  for (const command_option *option = options; option && option->name; option++)
    print_entry(call, "--", option->name, option->value, option->help);
}

static void print_overview(const invocation *call) {
  emit(call, "sipwave simulates acoustic, elastic and electromagnetic waves. It chooses each\n"
             "cell's penalty and the time step from proven bounds, so nothing needs tuning.\n\n"
             "Usage: sipwave COMMAND [OPTIONS]\n\nCommands:\n");
  for (const command *const *each = commands; *each; each++)
    print_entry(call, "", (*each)->name, (*each)->argument, (*each)->summary);
  emit(call, "\nOptions of every command:\n");
  print_options(call, common_options);
  emit(call, "\nTo begin:\n"
             "  sipwave new acoustic > case.yaml\n"
             "  sipwave run case.yaml --out out\n\n"
             "'sipwave COMMAND --help' describes one command.\n\n"
             "Exit status: 0 done; 1 the system failed (disk, memory); 2 bad usage, case or\n"
             "mesh; 3 unstable, or an energy check failed; 128 + signal after a stop.\n");
}

void print_help(const invocation *call) {
  const command *chosen = call->command;
  if (!chosen) {
    print_overview(call);
    return;
  }
  emit(call, "Usage: sipwave %s %s%s[OPTIONS]\n\n%s\nOptions:\n", chosen->name,
       chosen->argument ? chosen->argument : "", chosen->argument ? " " : "", chosen->details);
  print_options(call, chosen->options);
  print_options(call, common_options);
}
