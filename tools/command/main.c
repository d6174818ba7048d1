#include "io/output/files.h"
#include "io/output/summary.h"
#include "solver/setup/summary.h"
#include "tools/command/arguments.h"
#include "tools/command/console.h"
#include "tools/command/threads.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void dispatch(invocation *call, json_t *result, sw_error *error) {
  if (option_given(call, "help")) {
    call->json = false;
    print_help(call);
  } else if (option_given(call, "version")) {
    emit(call, "sipwave %s\n", SIPWAVE_VERSION);
    json_object_set_new(result, "version", json_string(SIPWAVE_VERSION));
  } else if (choose_threads(call, error)) {
    if (option_given(call, "set") && !reads_case(call->command))
      sw_warn(call->observer, "--set has no effect, as `%s` reads no case", call->command->name);
    call->command->run(call, result, error);
  }
}

/* The library's messages say what can be done about a folder, and this adds the option for it. */
static void name_options(sw_error *error) {
  static const char *const mends[][2] = {{SW_MEND_OTHER_FOLDER, " (--out)"},
                                         {SW_MEND_START_AGAIN, " (--overwrite)"},
                                         {SW_MEND_RESUME, " (--resume)"}};
  for (size_t k = 0; k < sizeof mends / sizeof *mends; k++) {
    char *end = strstr(error->message, mends[k][0]);
    size_t added = strlen(mends[k][1]);
    if (!end || strlen(error->message) + added >= sizeof error->message)
      continue;
    end += strlen(mends[k][0]);
    memmove(end + added, end, strlen(end) + 1);
    memcpy(end, mends[k][1], added);
  }
}

static void print_outcome(const invocation *call, json_t *result, sw_error *error) {
  name_options(error);
  if (sw_failed(error))
    sw_summarise_failure(error, result);
  char *text = call->json ? sw_json_dump(result, error) : NULL;
  if (text)
    fputs(text, stdout);
  free(text);
  if (fflush(stdout) != 0 || ferror(stdout))
    sw_error_set(error, SW_SYSTEM, "cannot write to standard output");
  if (sw_failed(error))
    print_message("error", error->message);
}

int main(int count, char **words) {
  /* Then a limit on file sizes is reported as a full disk is. */
  signal(SIGXFSZ, SIG_IGN);

  sw_error error = {0};
  sw_comm *comm = NULL;
  sw_comm_start(&comm, &error);
  invocation call = {.comm = comm};
  bool parsed = parse_arguments(&call, count, words, &error);
  console screen;
  console_init(&screen, &call);

  json_t *result = json_object();
  if (count == 1)
    print_help(&call);
  if (parsed)
    dispatch(&call, result, &error);
  console_clear(&screen);
  sw_comm_agree(comm, &error);
  if (sw_comm_rank(comm) == 0)
    print_outcome(&call, result, &error);

  json_decref(result);
  free(call.options);
  /* A launcher ends all ranks when one exits with a failure, so wait until the message is out. */
  sw_comm_agree(comm, &error);
  sw_comm_finish(comm);
  return call.signal && !sw_failed(&error) ? 128 + call.signal : (int)error.status;
}
