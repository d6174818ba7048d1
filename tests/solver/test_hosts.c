/* The library inside another program's threads. Every way of calling it gives the serial bits. */
#include "solver/sipwave.h"
#include "tests/support/cases.h"

#include <cblas.h>
#include <float.h>
#include <hdf5.h>
#include <locale.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>

/* Between them: formulas, a grid, the Gmsh helper, dense algebra, loads on few and on many cells,
 * damping, both schemes and precisions, and local steps. */
static const char *const cases[] = {
    "physics: elastic\n"
    "mesh: {box: {lower: [0, -1], upper: [2, 0], cells: [4, 3], shape: triangle}}\n"
    "degree: 2\n"
    "materials:\n"
    "  default:\n"
    "    {density: 2.5, vp: 3.25 - 0.5*y,\n"
    "     vs: {file: vs.h5, dataset: vs, axes: [y, x], x: [0, 2], y: [0, -1]}}\n"
    "boundaries: {default: absorbing, ymax: free}\n"
    "sponge: {sides: [xmin], width: 0.6}\n"
    "forcing: 1.5*exp(-x/0.5)*sin(2.5*t)\n"
    "sources: [{at: [0.6, -0.2], direction: [0, -1], wavelet: {type: ricker, frequency: 4.5}}]\n",

    "physics: acoustic\n"
    "mesh: {box: {lower: [0, 0], upper: [1, 1], cells: [40, 40], shape: quad}}\n"
    "degree: 2\n"
    "precision: single\n"
    "materials: {default: {velocity: 1}}\n"
    "initial: {value: cos(pi*x)}\n"
    "forcing: sin(x + 2.5*t)\n"
    "time: {scheme: lax-wendroff}\n",

    "physics: acoustic\n"
    "mesh: {file: square.geo}\n"
    "degree: 1\n"
    "materials: {default: {velocity: 1}}\n"
    "initial: {value: x*y}\n"
    "time: {local: true}\n"};

enum { CASES = COUNT(cases), JOBS = 2 * CASES, STEPS = 6 };

typedef struct {
  char path[16], folder[16];
  sipwave_simulation *simulation;
  sipwave_error error; /* empty while all is well */
  struct {
    sipwave_energies energies;
    double field[2], bound, run_energy;
  } found;
} job;

static job serial[CASES], jobs[JOBS];

static void name_job(job *j, int number) {
  *j = (job){0};
  snprintf(j->path, sizeof j->path, "%d.yaml", number % CASES);
  snprintf(j->folder, sizeof j->folder, "out-%d", number);
}

static void *begin(void *context) {
  job *j = context;
  if (sipwave_load(j->path, NULL, &j->simulation, &j->error) == SIPWAVE_OK)
    sipwave_step(j->simulation, STEPS / 2, &j->error);
  return NULL;
}

/* With the files, which HDF5 writes. */
static void run_whole(job *j) {
  sipwave_result *result = NULL;
  sipwave_input input = {sizeof input, j->path,
                         .settings = OVERRIDES("time.steps=2", "output.snapshots=0")};
  if (!sipwave_run(
          &input,
          &(sipwave_run_options){sizeof(sipwave_run_options), j->folder, SIPWAVE_OVERWRITE, 0},
          &result, &j->error))
    j->found.run_energy = sipwave_result_find(result, "energy")->values[2 * 6 + 3];
  sipwave_result_free(result);
}

static void *end(void *context) {
  job *j = context;
  const sipwave_mesh pair = {.dimension = 2,
                             .node_count = 4,
                             .nodes = (double[]){0, 0, 1, 0, 1, 1, 0, 2},
                             .cell_count = 2,
                             .cell_vertices = (int64_t[]){0, 1, 2, 0, 2, 3},
                             .vertex_count = 3,
                             .degree = 3,
                             .material_count = 1,
                             .materials = (double[]){1, 2}};
  sipwave_bound bound;
  if (!j->error.message[0] && !sipwave_step(j->simulation, STEPS / 2, &j->error) &&
      !sipwave_energy(j->simulation, &j->found.energies, &j->error) &&
      !sipwave_field(j->simulation, 1, (double[]){0.3, 0}, j->found.field, &j->error) &&
      !sipwave_estimate_mesh(&pair, NULL, NULL, &bound, &j->error))
    j->found.bound = bound.eigenvalue;
  sipwave_free(j->simulation);
  if (!j->error.message[0] && j->path[0] == '0')
    run_whole(j);
  return NULL;
}

static void write_grid(void) {
  const double speeds[2][3] = {{1.2, 1.3, 1.4}, {1.5, 1.7, 1.6}};
  hid_t file = H5Fcreate("vs.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  hid_t space = H5Screate_simple(2, (hsize_t[]){2, 3}, NULL);
  hid_t set =
      H5Dcreate2(file, "vs", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, speeds);
  H5Dclose(set);
  H5Sclose(space);
  H5Fclose(file);
}

static int write_cases(void **state) {
  if (enter_scratch_folder(state))
    return 1;
  omp_set_num_threads(1); /* LLVM's OpenMP aborts if several threads start it at once */
  write_grid();
  write_text("square.geo",
             "Point(1) = {0, 0, 0, 0.01}; Point(2) = {1, 0, 0, 0.4};\n"
             "Point(3) = {1, 1, 0, 0.4}; Point(4) = {0, 1, 0, 0.4};\n"
             "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};\n"
             "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n");
  for (int c = 0; c < CASES; c++) {
    name_job(&serial[c], c);
    write_text(serial[c].path, cases[c]);
  }
  return 0;
}

static int name_jobs(void **state) {
  (void)state;
  for (int k = 0; k < JOBS; k++)
    name_job(&jobs[k], k);
  return 0;
}

/* The serial runs come after the first test's, so that its threads meet all that starts lazily. */
static void check_jobs(void) {
  omp_set_num_threads(1);
  for (int k = 0; k < JOBS; k++) {
    job *alone = &serial[k % CASES];
    if (alone->found.bound == 0) {
      begin(alone);
      end(alone);
    }
    require(!jobs[k].error.message[0], "%s", jobs[k].error.message);
    assert_int_equal(jobs[k].found.energies.step, STEPS);
    assert_true(alone->found.energies.total > 0 && isfinite(alone->found.field[0]));
    assert_memory_equal(&jobs[k].found, &alone->found, sizeof alone->found);
  }
}

typedef struct {
  void *(*stage)(void *);
  job *j;
  int threads;
} errand;

static void *run_errand(void *context) {
  const errand *e = context;
  omp_set_num_threads(e->threads);
  return e->stage(e->j);
}

static void on_pthreads(void *(*stage)(void *), int threads_each) {
  pthread_t threads[JOBS];
  errand errands[JOBS];
  for (int k = 0; k < JOBS; k++) {
    errands[k] = (errand){stage, &jobs[k], threads_each};
    assert_int_equal(pthread_create(&threads[k], NULL, run_errand, &errands[k]), 0);
  }
  for (int k = 0; k < JOBS; k++)
    pthread_join(threads[k], NULL);
}

/* `shift` gives each job to another member of the team. */
static void in_a_team(void *(*stage)(void *), int threads_each, int shift) {
#pragma omp parallel for num_threads(JOBS) schedule(static, 1)
  for (int k = 0; k < JOBS; k++)
    run_errand(&(errand){stage, &jobs[(k + shift) % JOBS], threads_each});
}

static void pthreads_alone(void **state) {
  (void)state;
  openblas_set_num_threads(2);
  int count = openblas_get_num_threads();
  on_pthreads(begin, 1);
  on_pthreads(end, 1);
  assert_int_equal(openblas_get_num_threads(), count);
  check_jobs();
}

static void pthreads_with_teams_that_change(void **state) {
  (void)state;
  on_pthreads(begin, 2);
  on_pthreads(end, 3);
  check_jobs();
}

static void a_team_without_nesting(void **state) {
  (void)state;
  omp_set_max_active_levels(1);
  in_a_team(begin, 1, 0);
  in_a_team(end, 4, 1);
  check_jobs();
}

static void a_team_with_nesting(void **state) {
  (void)state;
  omp_set_max_active_levels(2);
  in_a_team(begin, 3, 0);
  in_a_team(end, 2, 1);
  check_jobs();
}

static void from_the_main_thread_into_a_team(void **state) {
  (void)state;
  omp_set_max_active_levels(1);
  omp_set_num_threads(2);
  for (int k = 0; k < JOBS; k++)
    begin(&jobs[k]);
  in_a_team(end, 1, 0);
  check_jobs();
}

static void the_hosts_settings_stay(void **state) {
  (void)state;
  openblas_set_num_threads(2);
  int blas_count = openblas_get_num_threads();
  omp_set_num_threads(3);
  begin(&jobs[0]);
  end(&jobs[0]);
  require(!jobs[0].error.message[0], "%s", jobs[0].error.message);
  assert_int_equal(sipwave_step(NULL, 1, NULL), SIPWAVE_BAD_INPUT);
  assert_int_equal(omp_get_max_threads(), 3);
  assert_int_equal(openblas_get_num_threads(), blas_count);
  assert_ptr_equal(uselocale((locale_t)0), LC_GLOBAL_LOCALE);
  int flushing = 0;
#pragma omp parallel reduction(+ : flushing)
  {
    volatile double tiny = DBL_MIN;
    tiny /= 4;
    flushing += tiny == 0;
  }
  assert_int_equal(flushing, 0);
}

/* An argument chooses tests by name, with * for any text. */
int main(int count, char **words) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup(pthreads_alone, name_jobs),
      cmocka_unit_test_setup(pthreads_with_teams_that_change, name_jobs),
      cmocka_unit_test_setup(a_team_without_nesting, name_jobs),
      cmocka_unit_test_setup(a_team_with_nesting, name_jobs),
      cmocka_unit_test_setup(from_the_main_thread_into_a_team, name_jobs),
      cmocka_unit_test_setup(the_hosts_settings_stay, name_jobs),
  };
  if (count > 1)
    cmocka_set_test_filter(words[1]);
  return cmocka_run_group_tests(tests, write_cases, leave_scratch_folder);
}
