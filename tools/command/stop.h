/* SIGINT and SIGTERM. */
#ifndef SW_TOOLS_COMMAND_STOP_H
#define SW_TOOLS_COMMAND_STOP_H

#include <signal.h>

/* From now on they end the process, with the status 128 + signal: there is nothing to save. */
void exit_on_signals(void);

/* From now on they only set the returned flag to their number, so that a run can stop in order. */
const volatile sig_atomic_t *note_signals(void);

#endif
