#include "tools/command/arguments.h"
#include "tools/command/wrap.h"

#include <stdio.h>

static void print_entry(const invocation *call, const char *dashes, const char *name,
                        const char *value, const char *help) {
  enum { WIDTH = 21 };
  char entry[80];
  int length = snprintf(entry, sizeof entry, "%s%s %s", dashes, name, value ? value : "");
  char line[256];
  if (length > WIDTH)
    emit(call, "  %s\n", entry);
  snprintf(line, sizeof line, "  %-*s %s", WIDTH, length > WIDTH ? "" : entry, help);
  if (sw_comm_rank(call->comm) == 0)
    print_wrapped(stdout, line, WIDTH + 3, PAGE_WIDTH);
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
  emit(call, "\nOptions of the commands that read a CASE:\n");
  print_options(call, case_options);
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
  if (reads_case(chosen))
    print_options(call, case_options);
  print_options(call, common_options);
}
