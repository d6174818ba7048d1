#include "solver/run/resume.h"

#include "io/case/fingerprint.h"
#include "io/output/files.h"

#include <math.h>
#include <stdlib.h>

bool sw_refuse_foreign(const sw_folder *folder, sw_error *error) {
  return sw_fail(
      error, SW_BAD_INPUT,
      "%s/checkpoint.h5 is damaged: it lacks the state of this run. You can " SW_MEND_START_AGAIN,
      sw_folder_path(folder));
}

double sw_resume_step(const sw_checkpoint *checkpoint) {
  const sw_state_numbers *step = sw_checkpoint_numbers(checkpoint, SW_STEP_NAME);
  return step && step->count == 1 ? step->values[0] : 0;
}

static bool check_continues(const sw_checkpoint *checkpoint, const sw_folder *folder,
                            const sw_case *spec, sw_error *error) {
  const sw_run_mark *state = &checkpoint->run;
  double step = sw_resume_step(checkpoint);
  if (!isnormal(step) || step < 0)
    return sw_refuse_foreign(folder, error);
  char *fingerprint = sw_case_fingerprint(spec, error);
  bool same = fingerprint && sw_case_check_same(state->notes, fingerprint, error);
  free(fingerprint);
  double step_before = (state->time - step) * (1 + 2e-12);
  if (same &&
      (spec->model.time.steps ? spec->model.time.steps < state->step
                              : spec->model.time.end > 0 && spec->model.time.end <= step_before))
    sw_error_set(error, SW_BAD_INPUT,
                 "%s: the run in %s has already come to t = %g, step %lld, which is past this end. "
                 "Set a later one, or " SW_MEND_START_AGAIN,
                 spec->model.time.place, sw_folder_path(folder), state->time,
                 (long long)state->step);
  return !sw_failed(error);
}

sw_checkpoint *sw_resume_open(const sw_folder *folder, sw_case *spec, sw_error *error) {
  const sw_comm *comm = sw_folder_comm(folder);
  sw_checkpoint *checkpoint = sw_checkpoint_open(sw_folder_path(folder), comm, error);
  if (checkpoint)
    sw_case_follow(spec, checkpoint->run.notes);
  if (checkpoint && sw_comm_rank(comm) == 0)
    check_continues(checkpoint, folder, spec, error);
  if (sw_comm_agree(comm, error))
    return checkpoint;
  sw_checkpoint_close(checkpoint);
  return NULL;
}
