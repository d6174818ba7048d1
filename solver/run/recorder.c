#include "solver/run/recorder.h"

#include "kernels/support/memory.h"
#include "solver/run/traces.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ENERGY_ROWS = 1000000 };

/* A checkpoint's numbers are the stepper's, the time step, and then perhaps the traces' state. */
enum { SAVED_STEP = SW_STEPPER_NUMBERS, SAVED_TRACES };

struct sw_recorder {
  const sw_setup *setup;
  const sw_simulation *simulation;
  const sw_comm *comm;
  sw_output *output;
  sw_traces *traces;
  int64_t energy_stride;
  char *fingerprint;
  double *numbers; /* [SAVED_TRACES + traces->state_count] */
};

static bool refuse_foreign(const sw_folder *folder, sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT,
                 "%s/checkpoint.h5 is damaged: it lacks the state of this run. Start again with "
                 "--overwrite",
                 sw_folder_path(folder));
}

static bool check_continues(const sw_run_state *state, const sw_folder *folder, const sw_case *spec,
                            sw_error *error) {
  if (state->field_count != SW_STEPPER_FIELDS || state->number_count < SAVED_TRACES ||
      !isnormal(state->numbers[SAVED_STEP]) || state->numbers[SAVED_STEP] < 0)
    return refuse_foreign(folder, error);
  char *fingerprint = sw_case_fingerprint(spec, error);
  bool same = fingerprint && sw_case_check_same(state->notes, fingerprint, error);
  free(fingerprint);
  double step_before = (state->time - state->numbers[SAVED_STEP]) * (1 + 2e-12);
  if (same && (spec->time.steps ? spec->time.steps < state->step
                                : spec->time.end > 0 && spec->time.end <= step_before))
    sw_error_set(error, SW_BAD_INPUT,
                 "%s: the run in %s has already come to t = %g, step %lld, which is past this end. "
                 "Set a later one, or start again with --overwrite",
                 spec->time.place, sw_folder_path(folder), state->time, (long long)state->step);
  return !sw_failed(error);
}

sw_checkpoint *sw_resume_open(const sw_folder *folder, sw_case *spec, sw_error *error) {
  const sw_comm *comm = sw_folder_comm(folder);
  sw_checkpoint *checkpoint = sw_checkpoint_open(sw_folder_path(folder), comm, error);
  if (checkpoint)
    sw_case_follow(spec, checkpoint->state.notes);
  if (checkpoint && sw_comm_rank(comm) == 0)
    check_continues(&checkpoint->state, folder, spec, error);
  if (sw_comm_agree(comm, error))
    return checkpoint;
  sw_checkpoint_close(checkpoint);
  return NULL;
}

double sw_resume_step(const sw_checkpoint *checkpoint) {
  return checkpoint->state.numbers[SAVED_STEP];
}

static bool prepare(sw_recorder *recorder, const sw_folder *folder, const sw_checkpoint *resumed,
                    sw_error *error) {
  const sw_setup *setup = recorder->setup;
  sw_traces *traces = recorder->traces = sw_traces_create(setup->problem, setup->plan->step, error);
  if (!traces)
    return false;
  int64_t saved = resumed ? resumed->state.number_count - SAVED_TRACES : 0;
  if (saved != 0 && saved != traces->state_count)
    return refuse_foreign(folder, error);
  recorder->numbers = sw_new(double, SAVED_TRACES + traces->state_count, error);
  if (sw_comm_rank(recorder->comm) == 0)
    recorder->fingerprint = sw_case_fingerprint(setup->problem->spec, error);
  return !sw_failed(error);
}

static int64_t snapshot_count(const sw_setup *setup) {
  int wanted = setup->problem->spec->output.snapshots;
  return wanted <= setup->plan->steps ? wanted : setup->plan->steps + 1;
}

/* About so many come after a level. */
static int64_t snapshots_after(const sw_setup *setup, int64_t level) {
  int64_t count = snapshot_count(setup);
  return count > 0 ? count - (count - 1) * level / setup->plan->steps : 0;
}

static bool open_files(sw_recorder *recorder, sw_folder *folder, const sw_checkpoint *resumed,
                       sw_error *error) {
  const sw_setup *setup = recorder->setup;
  const sw_case *spec = setup->problem->spec;
  int64_t steps = setup->plan->steps, done = sw_simulation_steps_taken(recorder->simulation);
  sw_output_plan plan = {.space = setup->problem->space,
                         .estimates = sw_setup_estimates(setup),
                         .receivers = recorder->traces->receivers,
                         .single = spec->single_precision,
                         .focus = spec->source_count ? spec->sources[0].at.values : NULL,
                         .snapshot_count = snapshots_after(setup, done),
                         .energy_rows = (steps - done) / recorder->energy_stride + 2,
                         .trace_rows = sw_traces_rows(recorder->traces, steps - done),
                         .checkpoint_fields = SW_STEPPER_FIELDS};
  char *text = sw_case_resolved_text(spec, error);
  if (sw_comm_agree(recorder->comm, error))
    recorder->output = sw_output_create(folder, &plan, resumed, error);
  bool opened = recorder->output && sw_folder_write_text(folder, "case.yaml", text, error);
  free(text);
  return opened;
}

static bool add_snapshot(sw_recorder *recorder, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  sw_field_source field = sw_simulation_field(recorder->simulation);
  return sw_comm_agree(recorder->comm, error) &&
         sw_output_snapshot(recorder->output, now->level, now->time, &field, error);
}

/* The output settings may differ from those that the checkpoint was written with. */
static bool take_up(sw_recorder *recorder, const sw_checkpoint *resumed, sw_error *error) {
  const sw_run_state *state = &resumed->state;
  const sw_output_marks *marks = &resumed->marks;
  sw_traces_resume(recorder->traces, state->step,
                   state->number_count > SAVED_TRACES ? &state->numbers[SAVED_TRACES] : NULL,
                   recorder->output, error);
  bool drawn =
      marks->snapshot_count > 0 && marks->snapshot_times[marks->snapshot_count - 1] == state->time;
  if (state->step == recorder->setup->plan->steps && snapshot_count(recorder->setup) > 0 && !drawn)
    return add_snapshot(recorder, error);
  return sw_comm_agree(recorder->comm, error);
}

sw_recorder *sw_recorder_create(const sw_setup *setup, const sw_simulation *simulation,
                                sw_folder *folder, const sw_checkpoint *resumed, sw_error *error) {
  const sw_comm *comm = sw_folder_comm(folder);
  sw_recorder *recorder = sw_new(sw_recorder, 1, error);
  if (recorder) {
    *recorder = (sw_recorder){.setup = setup,
                              .simulation = simulation,
                              .comm = comm,
                              .energy_stride = (setup->plan->steps - 1) / MAX_ENERGY_ROWS + 1};
    prepare(recorder, folder, resumed, error);
  }
  if (sw_comm_agree(comm, error) && open_files(recorder, folder, resumed, error) &&
      (!resumed || take_up(recorder, resumed, error)))
    return recorder;
  sw_recorder_free(recorder);
  return NULL;
}

void sw_recorder_free(sw_recorder *recorder) {
  if (!recorder)
    return;
  sw_output_free(recorder->output);
  sw_traces_free(recorder->traces);
  free(recorder->fingerprint);
  free(recorder->numbers);
  free(recorder);
}

/* Snapshots lie at the levels nearest to even times from the start to the end. */
static bool snapshot_due(const sw_setup *setup, int64_t level, bool last) {
  int64_t gaps = snapshot_count(setup) - 1;
  int64_t steps = setup->plan->steps;
  if (gaps <= 0 || last)
    return gaps >= 0 && last;
  int64_t nearest = (2 * level * gaps + steps) / (2 * steps);
  return (2 * nearest * steps + gaps) / (2 * gaps) == level;
}

bool sw_recorder_record(sw_recorder *recorder, bool last, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  sw_traces_record(recorder->traces, recorder->simulation, recorder->output, error);
  sw_energy_row row = {now->time,  now->kinetic, now->potential,
                       now->total, now->work,    now->dissipated};
  if (!sw_failed(error) && (last || now->level % recorder->energy_stride == 0))
    sw_output_energy(recorder->output, &row, error);
  if (snapshot_due(recorder->setup, now->level, last))
    add_snapshot(recorder, error);
  return !sw_failed(error);
}

bool sw_recorder_checkpoint(sw_recorder *recorder, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  const sw_traces *traces = recorder->traces;
  sw_field_source fields[SW_STEPPER_FIELDS];
  sw_simulation_save(recorder->simulation, recorder->numbers, fields);
  recorder->numbers[SAVED_STEP] = recorder->setup->plan->step;
  int64_t saved = sw_traces_to_save(traces, now->level);
  memcpy(&recorder->numbers[SAVED_TRACES], traces->state, (size_t)saved * sizeof(double));
  sw_run_state state = {.step = now->level,
                        .time = now->time,
                        .notes = recorder->fingerprint ? recorder->fingerprint : "",
                        .number_count = SAVED_TRACES + saved,
                        .numbers = recorder->numbers,
                        .field_count = SW_STEPPER_FIELDS};
  return sw_output_checkpoint(recorder->output, &state, fields, error);
}

bool sw_recorder_finish(sw_recorder *recorder, sw_error *error) {
  sw_traces_flush(recorder->traces, sw_simulation_steps_taken(recorder->simulation),
                  recorder->output, error);
  return sw_comm_agree(recorder->comm, error) && sw_output_finish(recorder->output, error);
}
