/* The threads of OpenMP and of OpenBLAS. */
#ifndef SW_TOOLS_COMMAND_THREADS_H
#define SW_TOOLS_COMMAND_THREADS_H

#include "tools/command/commands.h"

/* Collective. Applies --threads, or its default. */
bool choose_threads(const invocation *call, sw_error *error);

#endif
