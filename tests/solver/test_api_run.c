/* Cases from memory, whole runs, and stopping them. */
#include "solver/sipwave.h"
#include "tests/support/cases.h"

#include <math.h>
#include <string.h>

static sipwave_error error;

#define assert_done(call) require((call) == SIPWAVE_OK, "%s", error.message)

/* Two curved triangles that make the unit square, and its left side. */
static const double nodes[] = {0, 0, 1, 0, 1, 1, 0, 1, 0.5, 0, 1, 0.5, 0.55, 0.45, 0.5, 1, 0, 0.5};
static const int64_t triangles[] = {0, 1, 2, 4, 5, 6, 0, 2, 3, 6, 7, 8}, left[] = {3, 0};
static const sipwave_block blocks[] = {{2, 6, 2, triangles}, {1, 2, 1, left}};
static const sipwave_elements square = {
    "square", 2,     2,      1,
    9,        nodes, blocks, &(const sipwave_group){"held", 0, 1, (const int64_t[]){2}}};
static const sipwave_array speeds = {"speeds", 1, {2}, NULL, (const float[]){2, 2}};

static sipwave_input standing_wave(void) {
  return (sipwave_input){sizeof(sipwave_input),
                         .text = "physics: acoustic\nmesh: {array: square}\ndegree: 7\n"
                                 "materials: {default: {velocity: {array: speeds, x: [0, 1]}}}\n"
                                 "boundaries: {held: dirichlet}\ninitial: {value: sin(pi*x/2)}\n"
                                 "receivers: [{name: a, at: [0.3, 0.6]}]\ntime: {end: 0.3}\n",
                         .array_count = 1, .arrays = &speeds, .mesh = &square};
}

static void a_case_from_memory_gives_its_exact_solution(void **state) {
  (void)state;
  sipwave_input input = standing_wave();
  sipwave_result *result = NULL;
  assert_done(sipwave_run(&input, &(sipwave_run_options){sizeof(sipwave_run_options), .fields = 1},
                          &result, &error));
  assert_non_null(strstr(sipwave_result_summary(result), "\"finished\""));
  const sipwave_table *traces = sipwave_result_find(result, "traces"),
                      *points = sipwave_result_find(result, "points"),
                      *u = sipwave_result_find(result, "u");
  assert_string_equal(traces->headings[1], "a");
  assert_near(traces->values[2 * traces->rows - 2], 0.3, 1e-14);
  for (const double *row = traces->values; row < traces->values + 2 * traces->rows; row += 2)
    assert_near(row[1], sin(0.15 * M_PI) * cos(M_PI * row[0]), 1e-4);
  assert_int_equal(u->rows, points->rows);
  for (int64_t k = 0; k < u->rows; k++)
    assert_near(u->values[k], sin(M_PI * points->values[3 * k] / 2) * cos(0.3 * M_PI), 1e-4);
  assert_null(sipwave_result_find(result, "power"));
  sipwave_result_free(result);
}

static void assert_refused(const sipwave_input *input, const char *words) {
  sipwave_result *result = NULL;
  require(sipwave_run(input, NULL, &result, &error) == SIPWAVE_BAD_INPUT &&
              strstr(error.message, words) && !result,
          "%s", error.message);
}

static void wrong_inputs_are_refused(void **state) {
  (void)state;
  assert_refused(NULL, "null pointer");
  assert_refused(&(sipwave_input){0}, "size");
  sipwave_input input = standing_wave();
  input.arrays = &(sipwave_array){"speeds", 2, {-2, -1}, nodes, NULL};
  assert_refused(&input, "samples along each");
  input.array_count = 0;
  assert_refused(&input,
                 "case:4: materials.default.velocity.array: the program handed over no array");
  sipwave_elements mesh = square;
  input.mesh = &mesh;
  mesh.node_count = 8;
  assert_refused(&input, "element 1 of block 0 has the node 8");
  mesh.blocks = (sipwave_block[]){{2, 10, 1, triangles}, blocks[1]};
  assert_refused(&input, "orders 1 and 2");
}

static int count_down(void *left_to_go, const char *phase, double share_done) {
  assert_true(*phase && share_done >= 0 && share_done <= 1);
  return --*(int *)left_to_go == 0;
}

static void it_can_be_stopped_in_any_phase(void **state) {
  (void)state;
  int left_to_go = 0, stops = 0;
  sipwave_input input = standing_wave();
  input.settings = OVERRIDES("degree=2", "boundaries.xmax=open", "time.step=sharp",
                             "time.local=true", "materials.default.density=1 + x*y", "time.end=2",
                             "sources={at: [0.3, 0.3], wavelet: {type: ricker, frequency: 2}}");
  input.progress = count_down;
  input.context = &left_to_go;
  for (sipwave_status status = SIPWAVE_STOPPED; status == SIPWAVE_STOPPED; stops++) {
    sipwave_result *result = NULL;
    left_to_go = stops + 1;
    status = sipwave_run(&input, NULL, &result, &error);
    require(status == (left_to_go ? SIPWAVE_OK : SIPWAVE_STOPPED) || (!left_to_go && result), "%s",
            error.message);
    sipwave_result_free(result);

    sipwave_simulation *simulation = NULL;
    sipwave_energies energies;
    left_to_go = stops + 1;
    assert_done(sipwave_load_input(&input, &simulation, &error));
    if (sipwave_step(simulation, 5, &error) == SIPWAVE_STOPPED)
      assert_done(sipwave_step(simulation, 5, &error));
    assert_done(sipwave_energy(simulation, &energies, &error));
    assert_in_range(energies.step, 5, 9);
    sipwave_free(simulation);
  }
  assert_true(stops > 5);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_case_from_memory_gives_its_exact_solution),
                                     cmocka_unit_test(wrong_inputs_are_refused),
                                     cmocka_unit_test(it_can_be_stopped_in_any_phase)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
