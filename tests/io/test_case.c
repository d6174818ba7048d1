/* Reading case files, overriding their keys, and writing them again. */
#include "tests/support/cases.h"

#include "io/case/fingerprint.h"
#include "io/text/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char full_case[] =
    "physics: elastic\n"
    "constants: {f0: 10, period: 1/f0}\n"
    "mesh: {file: basin.msh, scale: 1000, periodic: [x], refine: ['x < 500', 'y > 0 ? 1 : 0']}\n"
    "degree: {default: 2, sediment: 4}\n"
    "materials:\n"
    "  default: {density: 2700, vp: 6000, vs: 3464}\n"
    "  sediment: {density: 2000, vp: 1800 - 0.5*y, vs: 600}\n"
    "boundaries:\n"
    "  default: absorbing\n"
    "  ymax: free\n"
    "  base: {type: fixed, value: [0, sin(t)]}\n"
    "sponge: {sides: [xmax, ymin], width: 300}\n"
    "initial: {value: [0, 0], rate: ['atan2(y, x)', 0]}\n"
    "sources:\n"
    "  - {type: point, at: [1500, -50], direction: [0, -1], amplitude: 3,\n"
    "     wavelet: {type: ricker, frequency: f0, delay: 2*period}}\n"
    "  - {type: moment, at: [1, 2], tensor: [1, 2, 3], wavelet: {formula: t}}\n"
    "receivers:\n"
    "  - {name: R1, at: [2200, 0]}\n"
    "  - {name: line, from: [0, 0], to: [4000, 0], count: 41}\n"
    "penalty: {method: gradient, factor: 1.5}\n"
    "time: {end: 15*period, step: sharp, safety: 0.9, scheme: lax-wendroff, local: true}\n"
    "precision: single\n"
    "output: {directory: results, snapshots: 5, trace_interval: 0.01, trace_rate: yes}\n";

static sw_case *load_full(const char *const *overrides) {
  write_text("basin.msh", "first");
  return good_case(full_case, overrides);
}

static void every_key_arrives(void **state) {
  (void)state;
  sw_case *spec = load_full(NULL);
  assert_true(spec->model.physics == &sw_elastic && spec->model.precision == SW_SINGLE);
  assert_true(spec->mesh.scale == 1000 && spec->mesh.periodic[0] && spec->mesh.refine_count == 2);
  assert_true(spec->degree_count == 2 && spec->degrees[1].value == 4);
  assert_true(spec->boundaries[1].condition == SW_NEUMANN && spec->boundaries[1].value.zero);
  assert_true(spec->boundaries[2].condition == SW_DIRICHLET);
  assert_int_equal(spec->boundaries[2].value.uses, SW_USES_TIME);
  assert_true(spec->sponge.sides[1] && spec->sponge.sides[2] && spec->sponge.width == 300);
  assert_true(spec->initial_value.zero && !spec->initial_rate.zero && spec->exact.count == 0);
  assert_true(spec->model.sources[0].amplitude == 3 && spec->model.sources[0].wavelet.delay == 0.2);
  assert_string_equal(spec->model.sources[1].place, "case.yaml:17");
  assert_true(spec->model.sources[1].tensor[1][1] == 2 && spec->model.sources[1].tensor[1][0] == 3);
  assert_int_equal(spec->model.receiver_count, 42);
  assert_string_equal(spec->model.receivers[4].name, "line_03");
  assert_true(spec->model.receivers[4].at[0] == 300 && spec->model.receivers[41].at[0] == 4000);
  assert_true(spec->model.penalty.method == SW_PENALTY_GRADIENT &&
              spec->model.penalty.factor == 1.5);
  assert_true(spec->model.time.end == 1.5 && spec->model.time.method == SW_STEP_SHARP);
  assert_true(spec->model.time.scheme == &sw_lax_wendroff && spec->model.time.local);
  assert_string_equal(spec->output.directory, "results");
  assert_true(spec->output.snapshots == 5 && spec->model.receiver_rates);
  sw_case_free(spec);
}

/* Frees both cases. */
static bool same_run(sw_case *earlier, sw_case *now, sw_error *error) {
  char *first = sw_case_fingerprint(earlier, error), *second = sw_case_fingerprint(now, error);
  assert_ok(first && second, error);
  bool same = sw_case_check_same(first, second, error);
  free(first);
  free(second);
  sw_case_free(earlier);
  sw_case_free(now);
  return same;
}

static void other_ways_to_write_a_case_mean_the_same(void **state) {
  (void)state;
  static const char *const forms[] = {
      "\uFEFF# caf\xE9\r\nPHYSICS: Elastic\r\n" SQUARE_MESH
      "Materials:\r\n  Default:\r\n    VS: 1.0\r\n    Vp:\u00A00.2d1\r\n    density: 1**2\r\n",
      "---\n" ELASTIC_SQUARE "degree: 3\nsources:\ntime: {Scheme: Leap-Frog, local: no}\n---\n",
      "physics: elastic\nrock: &rock {density: 1, VP: 9}\nx-soft: &soft {vs: 1, density: "
      "5}\n" SQUARE_MESH "materials: {default: {vp: 2, <<: [*rock, *soft]}}\n",
      "{\"physics\": \"elastic\", \"materials\": {\"default\": {\"density\": 1, \"vp\": 2, \"vs\": "
      "1}},"
      "\"mesh\": {\"box\": {\"lower\": [0, -0.0], \"upper\": [1, 1], \"cells\": [2, 2]}}}"};
  for (size_t k = 0; k < COUNT(forms); k++) {
    sw_error error = {0};
    assert_ok(same_run(good_case(ELASTIC_SQUARE, NULL), good_case(forms[k], NULL), &error), &error);
  }
}

static void mistakes_are_named_with_their_line(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"degre: 3", "case.yaml:4: degre: unknown key. Did you mean 'degree'?"},
      {"time: {dt: 1}", "Did you mean 'step'?"},
      {"time: {end:1}", "with a colon and a space"},
      {"degree: 2\ndegree: 3", "case.yaml:5: duplicate key 'degree', also at case.yaml:4"},
      {"degree: 2\nDegree: 3", "case.yaml:5: degree: duplicate key"},
      {"degree: 9", "from 1 to the limit of 8"},
      {"degree: 2.5", "whole number"},
      {"degree:", "the value is missing"},
      {"time: {end: 1,5}", "case.yaml:4: '1,5' has a comma"},
      {"time:\n  end: 1,5", "case.yaml:5: time.end: in \"1,5\""},
      {"time: {end: -1}", "must be positive"},
      {"time: {end: 1/0}", "infinite"},
      {"time: {end: x}", "cannot depend on x"},
      {"time: {end: 1, steps: 2}", "cannot stand beside 'end'"},
      {"time: {steps: 1e15}", "limit of 10000000000"},
      {"time: {step: shrap}", "Did you mean 'sharp'?"},
      {"time: {safety: 1.2}", "at most 1"},
      {"time: 5", "expected keys with values"},
      {"time:\n\tend: 1", "case.yaml:5: not valid YAML"},
      {"time:\n\tend: 1", "not tabs"},
      {"forcing: x > 0 ? 1 : 0", "quote formulas"},
      {"forcing: [atan2(y,x), 0]", "put quotes round"},
      {"forcing: *missing", "needs an anchor"},
      {"forcing: &loop [*loop]", "needs an anchor"},
      {"forcing: \x01", "case.yaml:4: not valid YAML"},
      {"---\ndegree: 2", "second document"},
      {"format: 2\nnovelty: 1", "use a newer one"},
      {"constants: {a: b, b: 1}", "'b' is not a number or a known name"},
      {"constants: {t: 1}", "choose another name"},
      {"components: 2", "only `physics: general`"},
      {"boundaries: {default: pec}", "neumann, dirichlet, absorbing, open, free, fixed"},
      {"boundaries: {xmin: {type: absorbing, value: 1}}", "takes no value"},
      {"penalty: {method: classic, value: 3}", "cannot stand beside 'value'"},
      {"output: {snapshots: 1e9}", "limit of 100000"},
      {"sources: [{at: [0, 0], wavelet: {formula: t}}]", "'direction' is missing"},
      {"sources: [{at: [0, 0], direction: [1, 0], wavelet: {type: ricker}}]", "'frequency'"},
      {"receivers: [{name: a, at: [0, 0], count: 3}]", "count: unknown key"},
      {"receivers: [{name: a, from: [0, 0], to: [1, 1], count: 1e9}]", "limit of 1000000"},
      {"receivers: [{name: ../a, at: [0, 0]}]", "case.yaml:4: '../a' cannot be"},
      {"receivers: [{file: none.csv}]", "case.yaml:4: receivers.0.file: cannot open none.csv"},
      {"receivers: [{file: .}]", "not a file"}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    char text[400];
    snprintf(text, sizeof text, ELASTIC_SQUARE "%s\n", cases[k][0]);
    check_refused(text, NULL, cases[k][1]);
  }
  check_refused("", NULL, "case.yaml:1: this is empty");
  check_refused("$MeshFormat\n", NULL, "this is a mesh");
  check_refused("physics: acoustic\n" SQUARE_MESH "materials: {velocity: 1}", NULL,
                "default: {velocity");
  check_refused("physics: elastic\n" SQUARE_MESH "materials: {default: {density: 1, vp: 2, mu: 1}}",
                NULL, "cannot stand beside 'vp'");
}

static void names_cannot_be_paths_markup_or_formulas(void **state) {
  (void)state;
  static const char *const bad[] = {"",   "a/b", "a\\b", "..",  ".a",  "<b>", "a&b", "=1",
                                    "+1", "-1",  "@a",   "a,b", "a;b", "a\"", "a\nb"};
  for (size_t k = 0; k < COUNT(bad); k++)
    assert_false(sw_name_check("receiver", bad[k], &(sw_error){0}));
  assert_true(sw_name_check("receiver", "IU.ANMO-2 (Köln)", &(sw_error){0}));
}

static void nesting_and_aliases_have_limits(void **state) {
  (void)state;
  char text[2000] = "a: ";
  memset(text + 3, '[', 1000);
  check_refused(text, NULL, "limit of 32");
  int used = sprintf(text, "a0: &a0 [1, 1]\n");
  for (int k = 1; k < 25; k++)
    used += sprintf(text + used, "a%d: &a%d [*a%d, *a%d]\n", k, k, k - 1, k - 1);
  check_refused(text, NULL, "with its aliases expanded");
  used = 0;
  for (int k = 0; k < 101; k++)
    used += sprintf(text + used, "%%TAG !a%d! b\n", k);
  check_refused(text, NULL, "limit of 100");
}

static void overrides_reach_any_key_and_drop_its_rivals(void **state) {
  (void)state;
  sw_case *spec = load_full(OVERRIDES(
      "time.steps=10", "penalty.value=20", "constants.f0=5", "sources[0].at.1=-7", "sources.1=null",
      "Receivers.2={name: new, at: [1, 1]}", "boundaries.ymax.value=[t, 0]", "time.step=period/4",
      "mesh.box={lower: 0, upper: 1, cells: 3}", "materials.default.lambda=1",
      "materials.default.mu=1"));
  assert_true(spec->model.time.steps == 10 && spec->model.time.end == 0 &&
              spec->model.time.step == 0.05);
  assert_true(spec->eta_count == 1 && spec->etas[0].value == 20);
  assert_true(spec->model.source_count == 1 && spec->sources[0].at.values[1] == -7);
  assert_true(spec->model.sources[0].wavelet.frequency == 5 && spec->model.receiver_count == 43);
  assert_true(spec->boundaries[1].condition == SW_NEUMANN && !spec->boundaries[1].value.zero);
  assert_true(!spec->mesh.file && spec->mesh.box.shape == SW_LINE);
  sw_case_free(spec);

  spec = good_case(ACOUSTIC_SQUARE "degree: 2\npenalty: {value: 5}",
                   OVERRIDES("degree.rock=4", "penalty.method=classic", "penalty.value.rock=7"));
  assert_true(spec->model.degree == 2 && spec->degrees[1].value == 4);
  assert_true(spec->model.penalty.method == SW_PENALTY_CLASSIC && spec->model.penalty.factor == 1);
  assert_true(spec->eta_count == 1 && spec->etas[0].value == 7);
  sw_case_free(spec);

  check_refused(full_case, OVERRIDES("time.ned=1"), "setting time.ned=1: time.ned: unknown key");
  check_refused(full_case, OVERRIDES("sources.5.at=1"), "is a list of 2");
  check_refused(full_case, OVERRIDES("degree"), "KEY.PATH=VALUE");
  check_refused(full_case, OVERRIDES("constants.f1=3"), "Did you mean 'f0'?");
}

static void the_resolved_case_repeats_the_run_from_another_folder(void **state) {
  (void)state;
  sw_error error = {0};
  sw_case *spec = load_full(
      OVERRIDES("sources.0=null", "receivers.0.name='null'", "degree=5", "degree.gr\xE8s=2"));
  char *text = sw_case_resolved_text(spec, &error);
  assert_ok(text, &error);
  assert_int_equal(mkdir("results", 0700), 0);
  write_text("results/case.yaml", text);
  free(text);
  sw_case *again = sw_case_load("results/case.yaml", NULL, 0, &error);
  assert_ok(again, &error);
  assert_string_equal(again->output.directory, "results/out");
  assert_true(again->model.time.end == 1.5 && again->model.degree == 5);
  assert_string_equal(again->degrees[1].group.name, "grès");
  assert_ok(same_run(spec, again, &error), &error);
}

static void a_resumed_case_may_differ_only_in_length_and_output(void **state) {
  (void)state;
  sw_error error = {0};
  sw_case *longer =
      load_full(OVERRIDES("time.steps=99", "output.snapshots=0", "output.directory=a"));
  assert_ok(same_run(load_full(NULL), longer, &error), &error);

  static const char *const changes[][2] = {
      {"constants.f0=11", "`sources.0.wavelet.delay = 0.2`"},
      {"forcing=x", "had `nothing`, this has `forcing = x`"},
      {"sponge=null", "had `sponge.sides.0 = xmax`, this has `nothing`"},
      {"mesh.file=other.msh", "mesh.file = a file with checksum"}};
  write_text("other.msh", "First");
  for (size_t k = 0; k < COUNT(changes); k++) {
    error = (sw_error){0};
    assert_false(same_run(load_full(NULL), load_full(OVERRIDES(changes[k][0])), &error));
    assert_error(&error, SW_BAD_INPUT, changes[k][1]);
  }
}

static void a_script_counts_with_the_files_that_it_reads(void **state) {
  (void)state;
  write_text("part.geo", "h = 1;\nInclude \"whole.geo\";\n");
  write_text("whole.geo", "Include \"part.geo\";\n");
  sw_error error = {0};
  char *prints[2];
  for (int k = 0; k < 2; k++) {
    sw_case *spec = load_full(OVERRIDES("mesh=whole.geo"));
    prints[k] = sw_case_fingerprint(spec, &error);
    assert_ok(prints[k], &error);
    sw_case_free(spec);
    write_text("part.geo", "h = 2;\n");
  }
  assert_false(sw_case_check_same(prints[0], prints[1], &error));
  assert_error(&error, SW_BAD_INPUT, "mesh.file");
  free(prints[0]);
  free(prints[1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_key_arrives),
      cmocka_unit_test(a_script_counts_with_the_files_that_it_reads),
      cmocka_unit_test(other_ways_to_write_a_case_mean_the_same),
      cmocka_unit_test(mistakes_are_named_with_their_line),
      cmocka_unit_test(names_cannot_be_paths_markup_or_formulas),
      cmocka_unit_test(nesting_and_aliases_have_limits),
      cmocka_unit_test(overrides_reach_any_key_and_drop_its_rivals),
      cmocka_unit_test(the_resolved_case_repeats_the_run_from_another_folder),
      cmocka_unit_test(a_resumed_case_may_differ_only_in_length_and_output)};
  return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
