/* A comparison, told to people. */
#ifndef SW_TOOLS_COMMAND_COMPARISON_H
#define SW_TOOLS_COMMAND_COMPARISON_H

#include "tools/command/commands.h"

/* The table of runs, and the stability map if there is one. */
void describe_comparison(const invocation *call, const json_t *comparison);

#endif
