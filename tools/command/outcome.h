/* How a run went, told to people. */
#ifndef SW_TOOLS_COMMAND_OUTCOME_H
#define SW_TOOLS_COMMAND_OUTCOME_H

#include "tools/command/commands.h"

void describe_run(const invocation *call, const json_t *summary);

/* One entry of the summary's "shots". */
void describe_shot(const invocation *call, const json_t *entry);

#endif
