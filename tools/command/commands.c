#include "tools/command/commands.h"

extern const command run_command;
extern const command estimate_command;
extern const command energy_command;
extern const command compare_command;
extern const command sharpness_command;
extern const command report_command;
extern const command new_command;
extern const command bench_command;

/* In the order of --help. */
const command *const commands[] = {
    &run_command,     &estimate_command,  &energy_command,
    &compare_command, &sharpness_command, &report_command,
    &new_command,     &bench_command,     NULL,
};
