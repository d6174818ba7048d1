#include "solver/run/recorder.h"

#include "io/case/fingerprint.h"
#include "io/output/checkpoint_fields.h"
#include "io/output/files.h"
#include "kernels/support/memory.h"
#include "solver/run/late_traces.h"
#include "solver/run/traces.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ENERGY_ROWS = 1000000 };

/* What a checkpoint holds beside the simulation's state. It need not have the traces'. */
static const char step_name[] = "time_step", traces_name[] = "traces";

struct sw_recorder {
  const sw_case *spec;
  const sw_setup *setup;
  const sw_simulation *simulation;
  const sw_comm *comm;
  sw_output *output;
  sw_traces *traces;
  sw_late_traces late; /* it writes the rows in their place, if it has a `row` */
  int64_t energy_stride;
  char *fingerprint;
};

static bool refuse_foreign(const sw_folder *folder, sw_error *error) {
  return sw_fail(
      error, SW_BAD_INPUT,
      "%s/checkpoint.h5 is damaged: it lacks the state of this run. You can " SW_MEND_START_AGAIN,
      sw_folder_path(folder));
}

double sw_resume_step(const sw_checkpoint *checkpoint) {
  const sw_state_numbers *step = sw_checkpoint_numbers(checkpoint, step_name);
  return step && step->count == 1 ? step->values[0] : 0;
}

static bool check_continues(const sw_checkpoint *checkpoint, const sw_folder *folder,
                            const sw_case *spec, sw_error *error) {
  const sw_run_mark *state = &checkpoint->run;
  double step = sw_resume_step(checkpoint);
  if (!isnormal(step) || step < 0)
    return refuse_foreign(folder, error);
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

static bool prepare(sw_recorder *recorder, const sw_folder *folder, const sw_checkpoint *resumed,
                    sw_error *error) {
  const sw_setup *setup = recorder->setup;
  sw_traces *traces = recorder->traces = sw_traces_create(
      setup->problem, setup->plan->step, recorder->spec->output.trace_interval, error);
  if (!traces)
    return false;
  const sw_state_numbers *saved = resumed ? sw_checkpoint_numbers(resumed, traces_name) : NULL;
  if (saved && saved->count != traces->state_count)
    return refuse_foreign(folder, error);
  if (setup->plan->removes_dispersion &&
      (!sw_late_traces_init(&recorder->late, setup->plan, traces->width, &traces->receivers,
                            traces->interval, error) ||
       (resumed && !sw_late_traces_resume(&recorder->late, resumed, error))))
    return refuse_foreign(folder, error);
  if (sw_comm_rank(recorder->comm) == 0)
    recorder->fingerprint = sw_case_fingerprint(recorder->spec, error);
  return !sw_failed(error);
}

static int64_t snapshot_count(const sw_recorder *recorder) {
  int64_t wanted = recorder->spec->output.snapshots, steps = recorder->setup->plan->steps;
  return wanted <= steps ? wanted : steps + 1;
}

/* About so many come after a step. */
static int64_t snapshots_after(const sw_recorder *recorder, int64_t step) {
  int64_t count = snapshot_count(recorder);
  return count > 0 ? count - (count - 1) * step / recorder->setup->plan->steps : 0;
}

static int64_t checkpoint_values(const sw_recorder *recorder) {
  sw_state state;
  sw_simulation_list_state(recorder->simulation, &state);
  int64_t values = 0;
  for (int f = 0; f < state.field_count; f++)
    values += sw_field_total(recorder->setup->problem->mesh, &state.fields[f]);
  return values;
}

static bool open_files(sw_recorder *recorder, sw_folder *folder, const sw_checkpoint *resumed,
                       sw_error *error) {
  const sw_setup *setup = recorder->setup;
  const sw_case *spec = recorder->spec;
  int64_t steps = setup->plan->steps, done = sw_simulation_steps_taken(recorder->simulation);
  sw_output_plan plan = {.space = setup->problem->space,
                         .estimates = sw_setup_estimates(setup),
                         .receivers = recorder->traces->receivers,
                         .single = spec->model.precision == SW_SINGLE,
                         .focus = spec->model.source_count ? spec->model.sources[0].at : NULL,
                         .snapshot_count = snapshots_after(recorder, done),
                         .energy_rows = (steps - done) / recorder->energy_stride + 2,
                         .trace_rows = sw_traces_rows(recorder->traces, steps - done),
                         .checkpoint_values = checkpoint_values(recorder)};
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
         sw_output_snapshot(recorder->output, now->step_index, now->time, &field, error);
}

/* The output settings may differ from those that the checkpoint was written with. */
static bool take_up(sw_recorder *recorder, const sw_checkpoint *resumed, sw_error *error) {
  const sw_run_mark *state = &resumed->run;
  const sw_state_numbers *saved = sw_checkpoint_numbers(resumed, traces_name);
  const sw_output_marks *marks = &resumed->marks;
  if (!recorder->late.row)
    sw_traces_resume(recorder->traces, state->step, saved ? saved->values : NULL, recorder->output,
                     error);
  bool drawn =
      marks->snapshot_count > 0 && marks->snapshot_times[marks->snapshot_count - 1] == state->time;
  if (state->step == recorder->setup->plan->steps && snapshot_count(recorder) > 0 && !drawn)
    return add_snapshot(recorder, error);
  return sw_comm_agree(recorder->comm, error);
}

sw_recorder *sw_recorder_create(const sw_case *spec, const sw_setup *setup,
                                const sw_simulation *simulation, sw_folder *folder,
                                const sw_checkpoint *resumed, sw_error *error) {
  const sw_comm *comm = sw_folder_comm(folder);
  sw_recorder *recorder = sw_new(sw_recorder, 1, error);
  if (recorder) {
    *recorder = (sw_recorder){.spec = spec,
                              .setup = setup,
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
  sw_late_traces_clear(&recorder->late);
  free(recorder->fingerprint);
  free(recorder);
}

/* Snapshots lie at the steps nearest to even times from the start to the end. */
static bool snapshot_due(const sw_recorder *recorder, int64_t step, bool last) {
  int64_t gaps = snapshot_count(recorder) - 1;
  int64_t steps = recorder->setup->plan->steps;
  if (gaps <= 0 || last)
    return gaps >= 0 && last;
  int64_t nearest = (2 * step * gaps + steps) / (2 * steps);
  return (2 * nearest * steps + gaps) / (2 * gaps) == step;
}

bool sw_recorder_record(sw_recorder *recorder, bool last, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  if (recorder->late.row)
    sw_late_traces_record(&recorder->late, recorder->simulation, recorder->output, error);
  else
    sw_traces_record(recorder->traces, recorder->simulation, recorder->output, error);
  if (now->step_index > recorder->setup->plan->steps)
    return !sw_failed(error);
  sw_energy_row row = {now->time,  now->kinetic, now->potential,
                       now->total, now->work,    now->dissipated};
  if (!sw_failed(error) && (last || now->step_index % recorder->energy_stride == 0))
    sw_output_energy(recorder->output, &row, error);
  if (snapshot_due(recorder, now->step_index, last))
    add_snapshot(recorder, error);
  return !sw_failed(error);
}

bool sw_recorder_checkpoint(sw_recorder *recorder, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  const sw_traces *traces = recorder->traces;
  double step = recorder->setup->plan->step;
  sw_state state;
  sw_simulation_list_state(recorder->simulation, &state);
  state.lists[state.list_count++] = (sw_state_numbers){step_name, 1, &step};
  if (recorder->late.row)
    sw_late_traces_list(&recorder->late, &state);
  else if (sw_traces_need_saving(traces, now->step_index))
    state.lists[state.list_count++] =
        (sw_state_numbers){traces_name, traces->state_count, traces->state};
  sw_run_mark mark = {now->step_index, now->time,
                      recorder->fingerprint ? recorder->fingerprint : ""};
  return sw_output_checkpoint(recorder->output, &mark, &state, error);
}

bool sw_recorder_finish(sw_recorder *recorder, sw_error *error) {
  if (!recorder->late.row)
    sw_traces_flush(recorder->traces, sw_simulation_steps_taken(recorder->simulation),
                    recorder->output, error);
  return sw_comm_agree(recorder->comm, error) && sw_output_finish(recorder->output, error);
}
