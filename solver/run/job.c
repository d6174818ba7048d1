#include "solver/run/job.h"

#include "io/case/fingerprint.h"
#include "io/output/files.h"
#include "kernels/support/serial.h"
#include "solver/run/exports.h"
#include "solver/run/resume.h"
#include "solver/run/shots.h"
#include "solver/setup/summary.h"

/* Shots all keep to what the first was run with. */
static sw_checkpoint *open_checkpoint(sw_case *spec, const sw_job *job, sw_error *error) {
  if (!job->folder || !sw_folder_resumes(job->folder))
    return NULL;
  if (spec->shot_count == 0)
    return sw_resume_open(job->folder, spec, error);
  sw_checkpoint *first = sw_checkpoint_open(
      sw_path_join(sw_folder_path(job->folder), sw_shot_folder(0).text).text, job->comm, error);
  if (first)
    sw_case_follow(spec, first->run.notes);
  return first;
}

bool sw_run_case(sw_case *spec, const sw_job *job, json_t *summary, sw_error *error) {
  sw_checkpoint *resumed =
      !job->folder || sw_check_formats(spec, error) ? open_checkpoint(spec, job, error) : NULL;
  sw_setup_options wanted = {
      .plan = {.exact = job->exact, .step = resumed ? sw_resume_step(resumed) : 0},
      .will_run = true};
  int paused = sw_serial_pause();
  sw_setup *setup = sw_failed(error)
                        ? NULL
                        : sw_setup_create(&spec->model, wanted, job->comm, job->observer, error);
  sw_serial_resume(paused);
  if (setup && !job->folder && spec->output.files_place)
    sw_warn(&setup->observer, "%s: no file is written, since the program names no output folder",
            spec->output.files_place);
  if (setup && !sw_failed(error) && sw_summarise_setup(setup, summary, error)) {
    sw_run_options how = {job->folder, spec, true, spec->shot_count > 0 ? NULL : resumed,
                          .results = job->results};
    how.stop = job->ready(job->context, summary, how.resumed ? resumed->run.time : -1);
    if (spec->shot_count > 0)
      sw_run_shots(&(sw_shots){spec, setup, how, job->shot_ended, job->context}, summary, error);
    else
      sw_run(setup, &how, summary, error);
  }
  sw_setup_free(setup);
  sw_checkpoint_close(resumed);
  return !sw_failed(error);
}
