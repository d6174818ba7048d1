/* Standard error: a progress bar on a terminal, warnings, and the message of a failure. */
#ifndef SW_TOOLS_COMMAND_CONSOLE_H
#define SW_TOOLS_COMMAND_CONSOLE_H

#include "tools/command/commands.h"

typedef struct {
  sw_observer observer;
  bool terminal; /* progress is a bar, and not a line now and then */
  bool drawn;    /* the bar is on the screen */
  bool unicode;
  char phase[48];
  double phase_start, first_share, next_update;
  char line[16384]; /* what `say` has been given since its last newline */
} console;

/* Sets call->observer. */
void console_init(console *screen, invocation *call);

/* Takes the bar off the screen. */
void console_clear(console *screen);

/* A warning or an error. In a log it stays one line, so that it can be searched for. */
void print_message(const char *label, const char *message);

/* Such as "0.25 s", "3 min 20 s" or "2 h 05 min". */
sw_short_text duration_text(double seconds);

#endif
