/* The command line, and the help that describes it. */
#ifndef SW_TOOLS_COMMAND_ARGUMENTS_H
#define SW_TOOLS_COMMAND_ARGUMENTS_H

#include "tools/command/commands.h"

/* Those that every command takes, and those for commands that read a case. Each ends in a null
 * name. */
extern const command_option common_options[], case_options[];

bool reads_case(const command *chosen);

/* Fills in the command, its argument and its options; release call->options with free(). With
 * --help or --version, the command and the argument may be missing. */
bool parse_arguments(invocation *call, int count, char **words, sw_error *error);

/* Of the call's command, or else of the whole program. */
void print_help(const invocation *call);

#endif
