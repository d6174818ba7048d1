#include "io/output/summary.h"
#include "solver/summary.h"
#include "tools/command/arguments.h"
#include "tools/command/console.h"
#include "tools/command/threads.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void dispatch(invocation *call, json_t *result, sw_error *error) {
  if (option_given(call, "help")) {
    call->json = false;
    print_help(call);
  } else if (option_given(call, "version")) {
    emit(call, "sipwave %s\n", SIPWAVE_VERSION);
    json_object_set_new(result, "version", json_string(SIPWAVE_VERSION));
  } else if (choose_threads(call, error)) {
    call->command->run(call, result, error);
  }
}

static void print_outcome(const invocation *call, json_t *result, sw_error *error) {
  if (sw_failed(error))
    sw_summarise_failure(error, result);
  char *text = call->json ? sw_json_dump(result, error) : NULL;
  if (text)
    fputs(text, stdout);
  free(text);
  if (fflush(stdout) != 0 || ferror(stdout))
    sw_error_set(error, SW_SYSTEM, "cannot write to standard output");
  if (sw_failed(error))
    fprintf(stderr, "error: %s\n", error->message);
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
