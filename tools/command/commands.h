/* What a subcommand is, how it gets its options, and how it prints.
 *
 * A subcommand is one file that defines one `command`; commands.c lists them. It runs on every
 * rank, and all ranks must succeed or fail together. */
#ifndef SW_TOOLS_COMMAND_COMMANDS_H
#define SW_TOOLS_COMMAND_COMMANDS_H

#include "io/case/case.h"
#include "io/output/folder.h"
#include "kernels/support/observer.h"

#include <jansson.h>

typedef struct invocation invocation;

typedef struct {
  const char *name;  /* without its dashes */
  const char *value; /* what --help calls its value, such as "DIR"; null for a switch */
  const char *help;
} command_option;

typedef struct {
  const char *name;
  const char *argument;          /* what --help calls its one argument; null if it takes none */
  const char *summary;           /* one line, for the list of commands */
  const char *details;           /* the text of its own --help, ending in a newline */
  const command_option *options; /* its own, ended by a null name; or null */
  /* Adds its results to the object `result`, which --json prints. After a failure the message
   * goes to standard error and into `result`, and the error's status is the exit status. */
  bool (*run)(invocation *call, json_t *result, sw_error *error);
} command;

typedef struct {
  const command_option *option;
  const char *value; /* null for a switch */
} given_option;

struct invocation {
  const command *command;
  const char *argument;
  int option_count;
  given_option *options; /* [option_count], in order, the common ones included */
  bool json, quiet;
  const sw_comm *comm;
  const sw_observer *observer; /* draws the progress bar and prints warnings */
  int signal;                  /* set it to exit with 128 + signal */
};

/* Ended by null. */
extern const command *const commands[];

bool option_given(const invocation *call, const char *name);

/* The option's last value, or null. */
const char *option_text(const invocation *call, const char *name);

/* Each value of a repeatable option in turn; null past the end. */
const char *option_value(const invocation *call, const char *name, int number);

/* These leave *value as it is if the option was not given. */
bool option_number(const invocation *call, const char *name, double least, double most,
                   double *value, sw_error *error);
bool option_integer(const invocation *call, const char *name, int least, int most, int *value,
                    sw_error *error);

/* Collective. The case that the argument names, with each --set and then `more` applied. */
sw_case *load_case(const invocation *call, const char *const *more, int more_count,
                   sw_error *error);

/* Collective. The folder that --out names, or else `fallback`, opened as --overwrite and --resume
 * ask. Null, which is then no failure, if there is neither. */
sw_folder *open_output(const invocation *call, const char *fallback, sw_error *error);

/* Text for people, on standard output, wrapped line by line. There is none under --json or --quiet,
 * or on ranks but 0. */
void say(const invocation *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The same for a command's product, such as a case file, which is not wrapped, and which --quiet
 * does not hide. */
void emit(const invocation *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
