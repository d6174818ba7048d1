#include "solver/run/run.h"

#include "io/output/stability.h"
#include "io/output/summary.h"
#include "io/report/report.h"
#include "kernels/support/serial.h"
#include "solver/problem/fields.h"
#include "solver/run/recorder.h"
#include "solver/setup/summary.h"
#include "solver/stepping/limits.h"

#include <omp.h>

typedef struct {
  const sw_setup *setup;
  const sw_run_options *options;
  const sw_comm *comm;
  sw_simulation *simulation;
  const sw_stepper_status *now;
  sw_stepper_status end; /* where `now` stays while the run goes past its end */
  sw_destination to;
  sw_recorder *recorder; /* null without a folder or results */
  int64_t first_step;
  int signal;
  bool blew_up;
  double last_checkpoint; /* by omp_get_wtime */
  struct {
    double setup, stepping, output;
  } seconds;
} run_state;

static void record(run_state *run, bool last, sw_error *error) {
  double start = omp_get_wtime();
  if (run->recorder)
    sw_recorder_record(run->recorder, last, error);
  run->seconds.output += omp_get_wtime() - start;
  if (run->options->visit)
    run->options->visit(run->options->context, run->simulation);
}

static bool checkpoint(run_state *run, sw_error *error) {
  if (!run->options->folder || !run->options->checkpoints)
    return true;
  double start = omp_get_wtime();
  bool written = sw_recorder_checkpoint(run->recorder, error);
  run->last_checkpoint = omp_get_wtime();
  run->seconds.output += run->last_checkpoint - start;
  return written;
}

/* A signal, the clock and a failed write each reach one rank first, but all must act together. */
static bool confer(run_state *run, sw_error *error) {
  enum { FAILED, SIGNAL, CHECKPOINT_DUE, NEWS };
  double period = run->options->folder ? 60 * run->options->spec->output.checkpoint_minutes : 0;
  int64_t news[NEWS] = {[FAILED] = sw_failed(error),
                        [SIGNAL] = run->options->stop ? *run->options->stop : 0,
                        [CHECKPOINT_DUE] =
                            period > 0 && omp_get_wtime() - run->last_checkpoint >= period};
  sw_comm_reduce_integers(run->comm, SW_MAX, news, NEWS);
  if (news[FAILED])
    return sw_comm_agree(run->comm, error);
  if (run->now->step_index == run->setup->plan->steps)
    return true;
  run->signal = (int)news[SIGNAL];
  return run->signal || !news[CHECKPOINT_DUE] || checkpoint(run, error);
}

static bool step_once(run_state *run, sw_error *error) {
  int paused = sw_serial_pause();
  double start = omp_get_wtime();
  bool stepped = sw_simulation_step(run->simulation, error);
  run->seconds.stepping += omp_get_wtime() - start;
  sw_serial_resume(paused);
  return stepped;
}

static bool step_to_end(run_state *run, sw_error *error) {
  int64_t steps = run->setup->plan->steps;
  if (!run->options->resumed)
    record(run, false, error);
  run->last_checkpoint = omp_get_wtime();
  while (confer(run, error) && !run->signal && run->now->step_index < steps) {
    sw_progress(&run->setup->observer, "Stepping", (double)run->now->step_index / (double)steps);
    if (!step_once(run, error)) {
      sw_error lesser = {0};
      run->blew_up = error->status == SW_UNSTABLE;
      if (run->blew_up)
        record(run, true, &lesser);
      return false;
    }
    record(run, run->now->step_index == steps, error);
  }
  return !sw_failed(error) && checkpoint(run, error);
}

static void add_error_norm(const run_state *run, json_t *summary, sw_error *error) {
  const sw_problem *problem = run->setup->problem;
  sw_field_source field = sw_simulation_field(run->simulation);
  sw_instant exact = {problem->binding.exact, run->now->time};
  sw_norms norms;
  if (exact.data && sw_field_error(problem->space, &field, exact, &norms, error))
    json_object_set_new(summary, "error",
                        json_pack("{so so}", "l2", sw_json_number(norms.difference), "l2_relative",
                                  sw_json_number(norms.difference / norms.reference)));
}

static void warn_of_energy(const run_state *run) {
  const sw_stepper_status *now = run->now;
  double tolerance = sw_energy_tolerance(run->setup->plan->precision);
  if (!(now->balance_error <= tolerance))
    sw_warn(&run->setup->observer,
            "the energy balance is off by %.2g, which is more than round-off explains (%.0e)",
            now->balance_error, tolerance);
}

static void add_state(const run_state *run, const char *status, json_t *summary) {
  const sw_stepper_status *now = run->now;
  json_t *seconds = json_object_get(summary, "seconds");
  json_object_update_new(seconds, json_pack("{sf sf sf}", "setup", run->seconds.setup, "stepping",
                                            run->seconds.stepping, "output", run->seconds.output));
  double updates = (double)run->setup->problem->space->global_unknowns *
                   (double)(now->step_index - run->first_step);
  json_t *energy = json_pack("{so so so so so}", "initial", sw_json_number(now->initial), "final",
                             sw_json_number(now->total), "work", sw_json_number(now->work),
                             "dissipated", sw_json_number(now->dissipated), "balance_error",
                             sw_json_number(now->balance_error));
  json_object_update_new(
      summary, json_pack("{ss sb sI sf so ss sf}", "status", status, "stable", !run->blew_up,
                         "steps_taken", (json_int_t)now->step_index, "time", now->time, "energy",
                         energy, "instruction_set", sw_simulation_instruction_set(run->simulation),
                         "dof_updates_per_second", updates / fmax(run->seconds.stepping, 1e-9)));
  if (run->options->resumed)
    json_object_set_new(summary, "resumed_at_step", json_integer(run->first_step));
  sw_summary_complete(summary);
  sw_summarise_costs(run->setup, summary);
}

/* Where the mode is largest; or, if it has not shown yet, where the estimates see its cause. */
static json_t *instability_place(const run_state *run, bool step_too_large) {
  const sw_stepper_status *now = run->now;
  const sw_mesh *mesh = run->setup->problem->mesh;
  const sw_bound *bound = run->setup->plan->bound;
  const double *weakest = run->setup->problem->penalties->margin_place;
  if (run->blew_up)
    return sw_place_json(mesh, now->instability.place, now->instability.tag,
                         now->instability.label);
  if (step_too_large)
    return sw_place_json(mesh, bound->place, bound->tag, bound->label);
  return json_pack("{so ss}", "at", sw_json_numbers(weakest, mesh->dimension), "place",
                   sw_point_text(weakest, mesh->dimension).text);
}

static void add_outcome(const run_state *run, const sw_error *error, json_t *summary) {
  bool unstable = error->status == SW_UNSTABLE;
  add_state(run,
            unstable                          ? "unstable"
            : run->signal || sw_failed(error) ? "stopped"
                                              : "finished",
            summary);
  if (run->signal)
    json_object_set_new(summary, "signal", json_integer(run->signal));
  if (sw_failed(error) && !unstable)
    sw_summarise_failure(error, summary);
  if (!unstable)
    return;
  bool step_too_large =
      run->blew_up ? run->now->instability.step_too_large : run->setup->plan->growth == 0;
  json_t *instability = instability_place(run, step_too_large);
  json_object_update_new(instability,
                         json_pack("{ss so}", "cause",
                                   run->blew_up && run->now->instability.in_layer ? "layer"
                                   : step_too_large                               ? "time_step"
                                                                                  : "penalty",
                                   "message", sw_json_text(error->message)));
  json_object_set_new(summary, "instability", instability);
}

static bool read_checkpoint(const void *checkpoint, const sw_space *space, const sw_state *state,
                            sw_error *error) {
  return sw_checkpoint_restore(checkpoint, space, state, error);
}

static bool begin(run_state *run, json_t *summary, sw_error *error) {
  const sw_setup *setup = run->setup;
  const sw_run_options *options = run->options;
  double start = omp_get_wtime();
  sw_saved_state saved = {read_checkpoint, options->resumed};
  run->simulation = sw_simulation_create(setup->problem, setup->plan, options->op,
                                         options->resumed ? &saved : NULL, &setup->observer, error);
  if (!run->simulation)
    return false;
  run->now = sw_simulation_status(run->simulation);
  run->first_step = run->now->step_index;
  double ready = omp_get_wtime();
  run->seconds.setup = setup->problem->seconds.space + setup->seconds.rest + ready - start;
  if (!options->folder && !options->results)
    return true;
  run->to = (sw_destination){options->spec, setup, options->folder, options->results, summary};
  run->recorder = sw_recorder_create(&run->to, run->simulation, options->resumed, error);
  run->seconds.output = omp_get_wtime() - ready;
  if (!run->recorder)
    return false;
  /* So that a run which is killed can still be given a report. */
  add_state(run, "running", summary);
  return !options->folder || sw_summary_write(options->folder, summary, error);
}

/* The steps that only the last traces need. */
static void go_past_end(run_state *run, sw_error *error) {
  run->end = *run->now;
  run->now = &run->end;
  for (int64_t step = run->end.step_index;
       step < sw_last_step(run->setup->plan) && sw_comm_agree(run->comm, error); step++) {
    if (step_once(run, error))
      record(run, false, error);
  }
  sw_comm_agree(run->comm, error);
}

/* Files are completed after a failure too, and then the first failure is the one to report. */
static void finish(run_state *run, json_t *summary, sw_error *error) {
  if (!sw_failed(error) && !run->signal) {
    add_error_norm(run, summary, error);
    warn_of_energy(run);
    double start = omp_get_wtime();
    if (run->recorder)
      sw_recorder_conclude(run->recorder, error);
    run->seconds.output += omp_get_wtime() - start;
    go_past_end(run, error);
  }
  sw_error closing = {0};
  double start = omp_get_wtime();
  if (run->recorder && !sw_recorder_finish(run->recorder, &closing))
    sw_error_set(error, closing.status, "%s", closing.message);
  run->seconds.output += omp_get_wtime() - start;
  if (!sw_failed(error) && !run->signal && sw_stability_of(summary) == SW_STABILITY_LOST)
    sw_simulation_fail_unseen(run->simulation, error);
  add_outcome(run, error, summary);
}

static void publish(const run_state *run, const json_t *summary, sw_error *error) {
  sw_folder *folder = run->options->folder;
  sw_error closing = {0};
  sw_progress(&run->setup->observer, "Writing the report", 0);
  if (!sw_summary_write(folder, summary, &closing) || !sw_report_write(folder, &closing))
    sw_error_set(error, closing.status, "%s", closing.message);
}

bool sw_run(const sw_setup *setup, const sw_run_options *options, json_t *summary,
            sw_error *error) {
  run_state run = {.setup = setup, .options = options, .comm = setup->problem->mesh->comm};
  bool begun = begin(&run, summary, error);
  if (begun) {
    step_to_end(&run, error);
    finish(&run, summary, error);
  }
  sw_recorder_free(run.recorder);
  sw_simulation_free(run.simulation);
  if (begun && options->folder)
    publish(&run, summary, error);
  return !sw_failed(error);
}
