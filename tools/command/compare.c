#include "io/case/load.h"
#include "io/output/files.h"
#include "io/output/summary.h"
#include "io/report/report.h"
#include "kernels/support/memory.h"
#include "solver/compare/capture.h"
#include "solver/compare/samples.h"
#include "solver/compare/stability_map.h"
#include "solver/run/run.h"
#include "solver/setup/summary.h"
#include "tools/command/comparison.h"
#include "tools/command/stop.h"
#include "tools/command/variants.h"

#include <stdio.h>
#include <stdlib.h>

static const command_option options[] = {
    {"variant", "'NAME:KEY=VALUE,...'", "run the case with these changes; repeatable"},
    {"sweep", NULL, "also map stability over penalty scale and time step"},
    {"out", "DIR", "write a report, and each variant's output"},
    {"overwrite", NULL, "replace sipwave's earlier files in that folder"},
    {NULL, NULL, NULL},
};

/* One variant's run. Its observer puts its name before all that it reports. */
typedef struct {
  const invocation *call;
  const char *name;
  sw_observer observer;
  sw_case *spec;
  sw_setup *setup;
  sw_capture *field; /* at the time at which the variants are compared */
  sw_samples *traces;
  bool stable;
} trial;

typedef struct {
  invocation *call;
  sw_folder *folder; /* null without --out */
  json_t *runs;
  double end; /* 0 until it is known */
  variant_list *list;
  sw_samples *traces; /* [list->count] */
} comparison;

static void name_progress(void *context, const char *phase, double share_done) {
  const trial *run = context;
  char named[160];
  snprintf(named, sizeof named, "%.16s: %s", run->name, phase);
  sw_progress(run->call->observer, named, share_done);
}

static void name_warning(void *context, const char *message) {
  const trial *run = context;
  sw_warn(run->call->observer, "%s: %s", run->name, message);
}

static void trial_clear(trial *run) {
  sw_capture_free(run->field);
  sw_setup_free(run->setup);
  sw_case_free(run->spec);
}

static void visit(void *context, const sw_simulation *simulation) {
  const trial *run = context;
  sw_capture_visit(run->field, simulation);
  sw_samples_visit(run->traces, simulation);
}

/* An unstable run is a result, and no failure. */
static void step_trial(const comparison *all, trial *run, json_t *summary, sw_error *error) {
  int number = (int)json_array_size(all->runs);
  sw_run_options how = {.spec = run->spec, .visit = visit, .context = run};
  if (all->folder &&
      !(how.folder = sw_folder_open_part(all->folder, sw_run_folder(number).text, error)))
    return;
  how.stop = note_signals();
  run->stable = sw_run(run->setup, &how, summary, error);
  sw_folder_close(how.folder);
  all->call->signal = (int)json_integer_value(json_object_get(summary, "signal"));
  if (!all->call->signal)
    exit_on_signals();
  if (error->status == SW_UNSTABLE)
    *error = (sw_error){0};
  if (!sw_failed(error))
    json_array_append(all->runs, summary);
}

/* Null unless both runs came to the end with fields of the same kind. */
static json_t *difference(const trial *run, const trial *first, sw_error *error) {
  const sw_space *space = run->field->space;
  const sw_space *reference = first->field->space;
  if (!run->stable || !first->stable || !run->field->complete || !first->field->complete ||
      space->field_components != reference->field_components ||
      space->mesh->dimension != reference->mesh->dimension)
    return json_null();
  sw_norms norms = {0, 0};
  if (run != first)
    sw_capture_difference(run->field, first->field, &norms, error);
  return sw_json_number(run == first || (norms.difference == 0 && norms.reference == 0)
                            ? 0
                            : norms.difference / norms.reference);
}

static bool run_trial(comparison *all, const variant *chosen, trial *run, const trial *first,
                      sw_error *error) {
  const invocation *call = all->call;
  *run =
      (trial){.call = call, .name = chosen->name, .observer = {name_progress, name_warning, run}};
  run->spec = load_variant(call, all->list, chosen, all->end, error);
  if (!run->spec)
    return false;
  run->traces = &all->traces[chosen - all->list->variants];
  if (chosen == all->list->higher)
    run->spec->model.time.longest_step =
        first->setup->plan->step * (first->setup->plan->scheme->order > 2 ? 0.7 : 1);
  run->setup = sw_setup_create(&run->spec->model, (sw_setup_options){.will_run = true}, call->comm,
                               &run->observer, error);
  json_t *summary = json_pack("{so}", "name", sw_json_text(chosen->name));
  if (run->setup && sw_summarise_setup(run->setup, summary, error)) {
    const sw_plan *plan = run->setup->plan;
    if (all->end == 0)
      all->end = (double)plan->steps * plan->step;
    if (sw_samples_init(run->traces, run->setup->problem, plan, all->end, error))
      run->field = sw_capture_create(run->setup->problem->space, plan, all->end, error);
  }
  if (run->field)
    step_trial(all, run, summary, error);
  if (run->field && !sw_failed(error))
    json_object_set_new(summary, "difference", difference(run, first, error));
  json_decref(summary);
  sw_error_prefix(error, "variant '%s': ", chosen->name);
  return !sw_failed(error) && !call->signal;
}

static json_t *sweep_json(const sw_stability_map *map, double estimated_step) {
  json_t *stable = json_array();
  json_t *limits = json_array();
  for (int s = 0; s < SW_MAP_SCALES; s++) {
    json_t *row = json_array();
    for (int i = 0; i < SW_MAP_STEPS; i++)
      json_array_append_new(row, json_boolean(map->steps[i] < map->limits[s]));
    json_array_append_new(stable, row);
    json_array_append_new(limits, sw_json_number(map->limits[s] > 0 ? map->limits[s] : NAN));
  }
  return json_pack("{so so so so s{sf sf}}", "penalty_scales",
                   sw_json_numbers(map->scales, SW_MAP_SCALES), "steps",
                   sw_json_numbers(map->steps, SW_MAP_STEPS), "stable", stable, "limits", limits,
                   "estimate", "penalty_scale", 1.0, "step", estimated_step);
}

static void compare_traces(const comparison *all) {
  const variant_list *list = all->list;
  for (size_t i = 0; i < json_array_size(all->runs) && all->traces[0].history.row.length > 0; i++) {
    json_t *run = json_array_get(all->runs, i);
    json_object_set_new(run, "trace_difference",
                        sw_json_number(sw_samples_difference(&all->traces[i], all->traces)));
    if (list->higher && list->higher != &list->variants[i])
      json_object_set_new(run, "trace_error",
                          sw_json_number(sw_samples_difference(
                              &all->traces[i], &all->traces[list->higher - list->variants])));
  }
}

static void run_trials(comparison *all, json_t *result, sw_error *error) {
  variant_list *list = all->list;
  trial first = {0};
  bool going = run_trial(all, &list->variants[0], &first, &first, error);
  if (going)
    variants_follow_first(list, first.spec);
  for (int i = 1; going && i < list->count; i++) {
    trial other;
    going = run_trial(all, &list->variants[i], &other, &first, error);
    trial_clear(&other);
  }
  compare_traces(all);
  sw_stability_map map;
  if (going && option_given(all->call, "sweep") &&
      sw_stability_map_find(first.setup->problem, first.setup->plan, all->call->observer, &map,
                            error))
    json_object_set_new(result, "sweep", sweep_json(&map, first.setup->plan->step));
  trial_clear(&first);
}

/* The runs that were done are told of even if a later one failed. */
static void conclude(const comparison *all, const json_t *result, sw_error *error) {
  if (json_array_size(all->runs) == 0)
    return;
  describe_comparison(all->call, result);
  if (!all->folder)
    return;
  sw_error closing = {0};
  if (sw_summary_write(all->folder, result, &closing) && sw_report_write(all->folder, &closing))
    say(all->call, "\nOpen %s/report.html\n", sw_folder_path(all->folder));
  else
    sw_error_set(error, closing.status, "%s", closing.message);
}

static bool compare(invocation *call, json_t *result, sw_error *error) {
  exit_on_signals();
  sw_case *spec = load_case(call, NULL, 0, error);
  if (spec && spec->shot_count > 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s: compare takes one shot: give its `sources` in place of `shots`",
                 spec->shots_place);
  variant_list *list = spec && !sw_failed(error) ? variants_create(call, spec, error) : NULL;
  sw_folder *folder = list ? open_output(call, NULL, error) : NULL;
  sw_samples *traces = list ? sw_new(sw_samples, list->count, error) : NULL;
  if (sw_comm_agree(call->comm, error) && traces) {
    /* Where the case counts steps, its variants must still end at one time. */
    bool step_given = spec->model.time.method == SW_STEP_GIVEN;
    double end = spec->model.time.end +
                 (step_given ? (double)spec->model.time.steps * spec->model.time.step : 0);
    comparison all = {call, folder, json_array(), end, list, traces};
    json_object_update_new(result,
                           json_pack("{si so}", "format", SW_SUMMARY_FORMAT, "runs", all.runs));
    run_trials(&all, result, error);
    conclude(&all, result, error);
  }
  for (int i = 0; traces && i < list->count; i++)
    sw_samples_clear(&traces[i]);
  free(traces);
  sw_folder_close(folder);
  variants_free(list);
  sw_case_free(spec);
  return !sw_failed(error);
}

const command compare_command = {
    .name = "compare",
    .argument = "CASE",
    .summary = "run with estimated and with hand-tuned parameters, side by side",
    .details = "Runs the case with estimated parameters, then each variant, and prints a table.\n"
               "The usual variants are the sharp step, the classic penalty, local time steps,\n"
               "one degree higher, and the case's own hand-set values. `--variant higher` alone\n"
               "measures the error of your run. An unstable variant is a row, not a failure.\n"
               "It writes nothing without --out. For example:\n\n"
               "  sipwave compare case.yaml --variant 'mine:penalty.value=20,time.step=0.001'\n",
    .options = options,
    .run = compare,
};
