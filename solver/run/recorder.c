#include "solver/run/recorder.h"

#include "io/case/fingerprint.h"
#include "io/output/checkpoint_fields.h"
#include "io/output/files.h"
#include "kernels/support/memory.h"
#include "solver/run/drawn.h"
#include "solver/run/exports.h"
#include "solver/run/late_traces.h"
#include "solver/run/logs.h"
#include "solver/run/resume.h"
#include "solver/run/spectra.h"
#include "solver/run/traces.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ENERGY_ROWS = 1000000 };

/* A checkpoint need not have these. */
static const char traces_name[] = "traces";

struct sw_recorder {
  const sw_destination *to;
  const sw_simulation *simulation;
  const sw_comm *comm;
  sw_output *output;
  sw_traces *traces;
  sw_late_traces late; /* it writes the rows in their place, if it has a `row` */
  sw_logs logs;
  sw_sheet energy; /* for the results */
  int64_t energy_stride;
  bool resumed, concluded;
  char *fingerprint;
};

static bool prepare(sw_recorder *recorder, const sw_checkpoint *resumed, sw_error *error) {
  const sw_setup *setup = recorder->to->setup;
  sw_traces *traces = recorder->traces = sw_traces_create(
      setup->problem, setup->plan->step, recorder->to->spec->output.trace_interval, error);
  if (!traces)
    return false;
  const sw_state_numbers *saved = resumed ? sw_checkpoint_numbers(resumed, traces_name) : NULL;
  if (saved && saved->count != traces->state_count)
    return sw_refuse_foreign(recorder->to->folder, error);
  if (setup->plan->removes_dispersion &&
      (!sw_late_traces_init(&recorder->late, setup->plan, &traces->receivers, traces->interval,
                            error) ||
       (resumed && !sw_late_traces_resume(&recorder->late, resumed, error))))
    return sw_refuse_foreign(recorder->to->folder, error);
  sw_logs_init(&recorder->logs, recorder->simulation, setup->plan, resumed, error);
  static const char *const columns[SW_ENERGY_COLUMNS] = {"t",     "kinetic", "potential",
                                                         "total", "work",    "dissipated"};
  for (int k = 0; recorder->to->results && k < SW_ENERGY_COLUMNS; k++)
    sw_sheet_add_column(&recorder->energy, columns[k], "", error);
  if (sw_comm_rank(recorder->comm) == 0 && recorder->to->folder)
    recorder->fingerprint = sw_case_fingerprint(recorder->to->spec, error);
  return !sw_failed(error);
}

static int64_t snapshot_count(const sw_recorder *recorder) {
  int64_t wanted = recorder->to->spec->output.snapshots, steps = recorder->to->setup->plan->steps;
  return wanted <= steps ? wanted : steps + 1;
}

/* About so many come after a step. */
static int64_t snapshots_after(const sw_recorder *recorder, int64_t step) {
  int64_t count = snapshot_count(recorder);
  return count > 0 ? count - (count - 1) * step / recorder->to->setup->plan->steps : 0;
}

static int64_t checkpoint_values(const sw_recorder *recorder) {
  sw_state state;
  sw_simulation_list_state(recorder->simulation, &state);
  int64_t values = 0;
  for (int f = 0; f < state.field_count; f++)
    values += sw_field_total(recorder->to->setup->problem->mesh, &state.fields[f]);
  return values;
}

static bool open_files(sw_recorder *recorder, const sw_checkpoint *resumed, sw_error *error) {
  sw_folder *folder = recorder->to->folder;
  const sw_setup *setup = recorder->to->setup;
  const sw_case *spec = recorder->to->spec;
  int64_t steps = setup->plan->steps, done = sw_simulation_steps_taken(recorder->simulation);
  sw_output_plan plan = {.space = setup->problem->space,
                         .estimates = sw_setup_estimates(setup),
                         .receivers = recorder->traces->receivers,
                         .single = spec->model.precision == SW_SINGLE,
                         .source_count = spec->model.source_count,
                         .sources = spec->model.sources,
                         .drawn = spec->model.watch.drawn,
                         .frequency_count = spec->model.watch.frequencies.count,
                         .snapshot_count = snapshots_after(recorder, done),
                         .energy_rows = (steps - done) / recorder->energy_stride + 2,
                         .trace_rows = sw_traces_rows(recorder->traces, steps - done),
                         .checkpoint_values = checkpoint_values(recorder)};
  char *text = folder ? sw_case_resolved_text(spec, error) : NULL;
  if (sw_comm_agree(recorder->comm, error))
    recorder->output = sw_output_create(folder, &plan, resumed, error);
  bool opened =
      recorder->output && (!folder || sw_folder_write_text(folder, SW_CASE_FILE, text, error));
  free(text);
  return opened;
}

static bool add_snapshot(sw_recorder *recorder, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  sw_drawn drawn;
  sw_drawn_init(&drawn, recorder->simulation, SW_NOW);
  return sw_comm_agree(recorder->comm, error) &&
         sw_output_snapshot(recorder->output, now->step_index, now->time, drawn.count, drawn.fields,
                            error);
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
  if (state->step == recorder->to->setup->plan->steps && snapshot_count(recorder) > 0 && !drawn)
    return add_snapshot(recorder, error);
  return sw_comm_agree(recorder->comm, error);
}

sw_recorder *sw_recorder_create(const sw_destination *to, const sw_simulation *simulation,
                                const sw_checkpoint *resumed, sw_error *error) {
  const sw_setup *setup = to->setup;
  const sw_comm *comm = setup->problem->mesh->comm;
  sw_recorder *recorder = sw_new(sw_recorder, 1, error);
  if (recorder) {
    *recorder = (sw_recorder){.to = to,
                              .simulation = simulation,
                              .comm = comm,
                              .resumed = resumed,
                              .energy_stride = (setup->plan->steps - 1) / MAX_ENERGY_ROWS + 1};
    if (sw_check_exports(to->spec, setup, error))
      prepare(recorder, resumed, error);
  }
  if (sw_comm_agree(comm, error) && recorder && recorder->traces &&
      open_files(recorder, resumed, error) && (!resumed || take_up(recorder, resumed, error)))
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
  sw_logs_clear(&recorder->logs);
  sw_sheet_clear(&recorder->energy);
  free(recorder->fingerprint);
  free(recorder);
}

/* Snapshots lie at the steps nearest to even times from the start to the end. */
static bool snapshot_due(const sw_recorder *recorder, int64_t step, bool last) {
  int64_t gaps = snapshot_count(recorder) - 1;
  int64_t steps = recorder->to->setup->plan->steps;
  if (gaps <= 0 || last)
    return gaps >= 0 && last;
  int64_t nearest = (2 * step * gaps + steps) / (2 * steps);
  return (2 * nearest * steps + gaps) / (2 * gaps) == step;
}

static void add_energy(sw_recorder *recorder, const sw_energy_row *row, sw_error *error) {
  double *kept = recorder->to->results ? sw_sheet_extend(&recorder->energy, 1, error) : NULL;
  if (kept)
    memcpy(
        kept,
        (double[]){row->time, row->kinetic, row->potential, row->total, row->work, row->dissipated},
        SW_ENERGY_COLUMNS * sizeof *kept);
  sw_output_energy(recorder->output, row, error);
}

bool sw_recorder_record(sw_recorder *recorder, bool last, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  if (recorder->late.row)
    sw_late_traces_record(&recorder->late, recorder->simulation, recorder->output, error);
  else
    sw_traces_record(recorder->traces, recorder->simulation, recorder->output, error);
  if (now->step_index > recorder->to->setup->plan->steps)
    return !sw_failed(error);
  sw_logs_record(&recorder->logs, last, error);
  sw_energy_row row = {now->time,  now->kinetic, now->potential,
                       now->total, now->work,    now->dissipated};
  if (!sw_failed(error) && (last || now->step_index % recorder->energy_stride == 0))
    add_energy(recorder, &row, error);
  if (snapshot_due(recorder, now->step_index, last))
    add_snapshot(recorder, error);
  return !sw_failed(error);
}

bool sw_recorder_checkpoint(sw_recorder *recorder, sw_error *error) {
  const sw_stepper_status *now = sw_simulation_status(recorder->simulation);
  const sw_traces *traces = recorder->traces;
  double step = recorder->to->setup->plan->step;
  sw_state state;
  sw_simulation_list_state(recorder->simulation, &state);
  state.lists[state.list_count++] = (sw_state_numbers){SW_STEP_NAME, 1, &step};
  if (recorder->late.row)
    sw_late_traces_list(&recorder->late, &state);
  else if (sw_traces_need_saving(traces, now->step_index))
    state.lists[state.list_count++] =
        (sw_state_numbers){traces_name, traces->state_count, traces->state};
  sw_logs_list(&recorder->logs, &state);
  sw_logs_write(&recorder->logs, recorder->to->folder, error);
  if (!sw_comm_agree(recorder->comm, error))
    return false;
  sw_run_mark mark = {now->step_index, now->time,
                      recorder->fingerprint ? recorder->fingerprint : ""};
  return sw_output_checkpoint(recorder->output, &mark, &state, error);
}

bool sw_recorder_conclude(sw_recorder *recorder, sw_error *error) {
  const sw_destination *to = recorder->to;
  recorder->concluded = true;
  sw_logs_conclude(&recorder->logs, to->summary, error);
  return sw_comm_agree(recorder->comm, error) &&
         sw_conclude_spectra(to, recorder->simulation, recorder->output, error) &&
         (!to->results || !to->results->with_fields ||
          sw_results_add_fields(to->results, recorder->simulation, error));
}

/* Only the file has the rows from before the checkpoint. */
static void read_energy(sw_recorder *recorder, sw_error *error) {
  sw_csv_reader reader;
  double row[SW_ENERGY_COLUMNS], *kept = row;
  recorder->energy.rows = 0;
  if (sw_energy_open(&reader, sw_folder_path(recorder->to->folder), error))
    while (kept && sw_csv_reader_next(&reader, NULL, SW_ENERGY_COLUMNS, row, error))
      if ((kept = sw_sheet_extend(&recorder->energy, 1, error)))
        memcpy(kept, row, sizeof row);
  sw_csv_reader_close(&reader);
}

static void hand_over(sw_recorder *recorder, const sw_trace_journal *journal, sw_error *error) {
  sw_results *results = recorder->to->results;
  if (journal)
    sw_results_add_traces(results, journal, error);
  if (recorder->resumed)
    read_energy(recorder, error);
  sw_results_take(results, "energy", &recorder->energy, error);
  sw_logs_hand_over(&recorder->logs, results, error);
}

bool sw_recorder_finish(sw_recorder *recorder, sw_error *error) {
  const sw_destination *to = recorder->to;
  if (!recorder->late.row)
    sw_traces_flush(recorder->traces, sw_simulation_steps_taken(recorder->simulation),
                    recorder->output, error);
  if (!sw_comm_agree(recorder->comm, error) || !sw_output_finish(recorder->output, error))
    return false;
  const sw_trace_journal *journal = sw_output_journal(recorder->output);
  if (to->folder)
    sw_logs_write(&recorder->logs, to->folder, error);
  if (journal && recorder->concluded)
    sw_export(to, journal, error);
  if (to->results)
    hand_over(recorder, journal, error);
  return sw_comm_agree(recorder->comm, error);
}
