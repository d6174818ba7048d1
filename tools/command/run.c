#include "io/case/load.h"
#include "solver/run/job.h"
#include "tools/command/describe.h"
#include "tools/command/outcome.h"
#include "tools/command/stop.h"

static const command_option options[] = {
    {"out", "DIR", "the output folder (default: output.directory of the case)"},
    {"overwrite", NULL, "replace the files of an earlier run in that folder"},
    {"resume", NULL, "go on from the folder's checkpoint, or start if it has none"},
    {"exact", NULL, "also find the true limit of the time step"},
    {NULL, NULL, NULL},
};

static const volatile sig_atomic_t *ready(void *call, const json_t *summary, double resumed_at) {
  describe_setup(call, summary);
  if (resumed_at >= 0)
    say(call, "resuming    at t = %.6g\n", resumed_at);
  return note_signals();
}

static void shot_ended(void *call, const json_t *entry) {
  describe_shot(call, entry);
}

static void run_in_folder(invocation *call, sw_case *spec, sw_folder *folder, json_t *summary,
                          sw_error *error) {
  sw_job job = {folder, NULL,       call->comm, call->observer, option_given(call, "exact"),
                ready,  shot_ended, call};
  sw_run_case(spec, &job, summary, error);
  if (!value_at(summary, "status"))
    return;
  describe_run(call, summary);
  const char *path = sw_folder_path(folder);
  call->signal = (int)json_integer_value(value_at(summary, "signal"));
  if (call->signal)
    say(call, "checkpoint  in %s: add --resume to go on\n", path);
  else if (error->status != SW_SYSTEM)
    say(call, "output      %s: open %s/report.html\n", path, path);
}

static bool run(invocation *call, json_t *summary, sw_error *error) {
  if (option_given(call, "resume") && option_given(call, "overwrite"))
    return sw_fail(error, SW_BAD_INPUT,
                   "--resume keeps an earlier run and --overwrite replaces it: give one of them");
  exit_on_signals();
  sw_case *spec = load_case(call, NULL, 0, error);
  sw_folder *folder = spec ? open_output(call, spec->output.directory, error) : NULL;
  if (folder)
    run_in_folder(call, spec, folder, summary, error);
  sw_folder_close(folder);
  sw_case_free(spec);
  return !sw_failed(error);
}

const command run_command = {
    .name = "run",
    .argument = "CASE",
    .summary = "simulate a case and write its output folder",
    .details = "Chooses each cell's penalty and the time step, steps in time, and writes\n"
               "snapshots, traces, the energy and report.html. SIGINT and SIGTERM stop the run\n"
               "with a checkpoint. With --resume, a later time.end extends it, and shots that\n"
               "are finished are kept.\n",
    .options = options,
    .run = run,
};
