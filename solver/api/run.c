/* A whole run, or its estimates, for a host. */
#include "io/case/load.h"
#include "io/output/summary.h"
#include "kernels/support/serial.h"
#include "solver/api/input.h"
#include "solver/api/progress.h"
#include "solver/api/result.h"
#include "solver/api/status.h"
#include "solver/run/job.h"
#include "solver/setup/summary.h"

static const volatile sig_atomic_t *ready(void *context, const json_t *summary, double resumed_at) {
  (void)summary, (void)resumed_at;
  sw_host_progress *progress = context;
  progress->setting_up = NULL;
  return &progress->stop;
}

static void shot_ended(void *context, const json_t *entry) {
  (void)entry;
  ((sw_host_progress *)context)->shots_done++;
}

static bool check(const sipwave_run_options *options, sw_error *error) {
  return sw_api_sized(options->size, sizeof *options, "options", error) &&
         ((unsigned)options->mode <= (options->folder ? SIPWAVE_RESUME : SIPWAVE_NEW) ||
          sw_fail(error, SW_BAD_INPUT, "to overwrite or to resume, name an output folder"));
}

static sipwave_result *run(sw_case *spec, const sipwave_run_options *options,
                           sw_host_progress *progress, sw_error *error) {
  static const sw_folder_mode modes[] = {SW_FOLDER_NEW, SW_FOLDER_OVERWRITE, SW_FOLDER_RESUME};
  sw_folder *folder =
      options->folder ? sw_folder_open(options->folder, modes[options->mode], NULL, error) : NULL;
  sw_results tables = {.with_fields = options->fields};
  json_t *summary = json_object();
  spec->model.draws |= tables.with_fields;
  progress->shots = spec->shot_count;
  progress->setting_up = error;
  if (folder) /* for HDF5; the set-up and the steps let go of it */
    sw_serial_begin();
  if (!sw_failed(error))
    sw_run_case(
        spec,
        &(sw_job){folder, &tables, NULL, &progress->observer, false, ready, shot_ended, progress},
        summary, error);
  if (folder)
    sw_serial_end();
  sw_folder_close(folder);
  sipwave_result *result = NULL;
  if (json_object_get(summary, "status")) {
    /* It came too late to stop anything. */
    if (!json_object_get(summary, "signal"))
      progress->stop = 0;
    result = sw_result_create(summary, &tables, error);
  }
  sw_results_clear(&tables);
  json_decref(summary);
  return result;
}

static sipwave_result *estimate(sw_case *spec, sw_host_progress *progress, sw_error *error) {
  progress->setting_up = error;
  sw_setup *setup =
      sw_setup_create(&spec->model, (sw_setup_options){0}, NULL, &progress->observer, error);
  json_t *summary = json_object();
  sipwave_result *result = setup && !sw_failed(error) && sw_summarise_setup(setup, summary, error)
                               ? sw_result_create(summary, &(sw_results){0}, error)
                               : NULL;
  json_decref(summary);
  sw_setup_free(setup);
  return result;
}

/* Without options, it only estimates. */
static sipwave_status serve(const sipwave_input *input, const sipwave_run_options *options,
                            sipwave_result **result, sipwave_error *error) {
  sw_host host = sw_host_enter();
  sw_error inner = {0};
  if (!sw_api_given(result, "result", &inner))
    return sw_api_leave(host, &inner, error);
  *result = NULL;
  sw_host_progress progress = {0};
  sw_case *spec = !options || check(options, &inner) ? sw_input_case(input, &inner) : NULL;
  if (spec) {
    sw_host_progress_init(&progress, input);
    *result = options ? run(spec, options, &progress, &inner) : estimate(spec, &progress, &inner);
  }
  sw_case_free(spec);
  return sw_host_progress_end(&progress, sw_api_leave(host, &inner, error), error);
}

sipwave_status sipwave_run(const sipwave_input *input, const sipwave_run_options *options,
                           sipwave_result **result, sipwave_error *error) {
  static const sipwave_run_options usual = {.size = sizeof usual};
  return serve(input, options ? options : &usual, result, error);
}

sipwave_status sipwave_estimate_input(const sipwave_input *input, sipwave_result **result,
                                      sipwave_error *error) {
  return serve(input, NULL, result, error);
}
