/* Whole runs through the library, so that the sanitizers see them. tests/cli checks the rest. */
#include "solver/compare/capture.h"
#include "solver/run/resume.h"
#include "solver/run/run.h"
#include "solver/setup/summary.h"
#include "tests/support/cases.h"

/* With every kind of load. */
static const char driven[] = ELASTIC_SQUARE
    "degree: 2\n"
    "boundaries:\n"
    "  default: absorbing\n"
    "  xmin: {type: dirichlet, value: [y*t^2, 0]}\n"
    "  ymax: {type: neumann, value: [0, sin(x*t)]}\n"
    "forcing: [x*t, 0]\n"
    "exact: [x, y]\n"
    "sources:\n"
    "  - {type: point, at: [0.5, 0.5], direction: [1, 0], wavelet: {formula: t^2}}\n"
    "  - {type: moment, at: [0.2, 0.5], tensor: [1, 0, 2], wavelet: {formula: t^2}}\n"
    "receivers: [{name: line, from: [0, 0], to: [1, 1], count: 3}]\n"
    "time: {step: 0.01, steps: 20}\n"
    "output: {snapshots: 2, trace_interval: 0.025, trace_rate: true}\n";

typedef struct {
  sw_case *spec;
  sw_setup *setup;
  sw_capture *field; /* at t = 0.195 */
} outcome;

static void visit(void *capture, const sw_simulation *simulation) {
  sw_capture_visit(capture, simulation);
}

static outcome run_driven(const char *directory, const char *const *overrides) {
  sw_error error = {0};
  outcome run = {.spec = good_case(driven, overrides)};
  sw_folder *folder = sw_folder_open(directory, SW_FOLDER_RESUME, NULL, &error);
  assert_ok(folder, &error);
  sw_checkpoint *resumed =
      sw_folder_resumes(folder) ? sw_resume_open(folder, run.spec, &error) : NULL;
  run.setup =
      sw_setup_create(&run.spec->model, (sw_setup_options){.will_run = true}, NULL, NULL, &error);
  assert_ok(run.setup && !sw_failed(&error), &error);
  run.field = sw_capture_create(run.setup->problem->space, run.setup->plan, 0.195, &error);
  sw_run_options options = {folder, run.spec, true, resumed, .visit = visit, .context = run.field};
  json_t *summary = json_object();
  assert_ok(sw_summarise_setup(run.setup, summary, &error), &error);
  assert_ok(sw_run(run.setup, &options, summary, &error), &error);
  assert_at_most(
      json_real_value(json_object_get(json_object_get(summary, "energy"), "balance_error")), 1e-12);
  json_decref(summary);
  sw_checkpoint_close(resumed);
  sw_folder_close(folder);
  return run;
}

static void outcome_clear(outcome run) {
  sw_capture_free(run.field);
  sw_setup_free(run.setup);
  sw_case_free(run.spec);
}

/* Takes over `run`. */
static double difference(outcome run, outcome reference) {
  sw_error error = {0};
  sw_norms norms;
  assert_ok(sw_capture_difference(run.field, reference.field, &norms, &error), &error);
  outcome_clear(run);
  return norms.difference / norms.reference;
}

static void an_extended_run_equals_the_unbroken_one(void **state) {
  (void)state;
  outcome unbroken = run_driven("unbroken", NULL);
  outcome_clear(run_driven("extended", OVERRIDES("time.steps=7")));
  assert_near(difference(run_driven("extended", NULL), unbroken), 0, 0);
  assert_true(difference(run_driven("other", OVERRIDES("mesh.box.shape=triangle")), unbroken) > 0);
  outcome_clear(unbroken);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(an_extended_run_equals_the_unbroken_one)};
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
