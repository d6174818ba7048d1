/* Small problems with stable penalties, and steppers on them. A failure ends the test. Vectors
 * hold the cells' unknowns one cell after another. */
#ifndef TESTS_SUPPORT_WAVES_H
#define TESTS_SUPPORT_WAVES_H

#include "estimators/penalties.h"
#include "solver/stepping/local/levels.h"
#include "solver/stepping/stepper.h"
#include "tests/support/meshes.h"
#include "tests/support/problems.h"

typedef struct {
  mesh_recipe mesh;
  test_problem_options problem;
  double grading;        /* above 1, each coordinate x becomes this power of x */
  double sponge;         /* σ rises from 0 at x = 0.4 with this slope */
  double penalty_factor; /* 1.1 by default */
  sw_precision precision;
} wave_recipe;

typedef struct {
  wave_recipe recipe;
  test_problem *problem;
  sw_medium plain; /* the problem's, without the sponge */
  const sw_space *space;
  sw_penalties *penalties;
  sw_levels *levels;
  sw_operator *op;
  int n;            /* unknowns */
  int64_t *offsets; /* [cell_count + 1] */
} test_wave;

test_wave *test_wave_create(wave_recipe recipe);
void test_wave_free(test_wave *wave);

/* Chooses levels and regroups the operator by them. The coarse step is `stretch` times the proven
 * global one, or is chosen too if that is 0. The levels belong to the wave. */
const sw_levels *test_wave_take_levels(test_wave *wave, double stretch);

/* The scheme's true limit, from the dense spectrum. */
double test_wave_limit(const test_wave *wave, const sw_scheme *scheme);

/* Normal random numbers times the amplitude; release them with free(). */
double *test_wave_noise(const test_wave *wave, uint64_t seed, double amplitude);

/* exp(-|x - centre|² / width²) in every component, over the first `axes` axes. Release it with
 * free(). */
double *test_wave_bump(const test_wave *wave, int axes, double centre, double width);

/* At level 0. Either vector may be null. */
sw_stepper *test_wave_start(const test_wave *wave, sw_stepper_options options, const double *value,
                            const double *rate);

/* Starts from noise in u and in Δt·u'. */
sw_stepper *test_wave_start_noisy(const test_wave *wave, sw_stepper_options options,
                                  double amplitude);

/* A new stepper that goes on from the state of another. */
sw_stepper *test_wave_resume(const test_wave *wave, const sw_stepper_options *options,
                             sw_stepper *saved);

void test_wave_advance(sw_stepper *stepper, int64_t steps);

/* The present u; release it with free(). */
double *test_wave_value(const test_wave *wave, const sw_stepper *stepper);

/* f = shapes[0]·cos(ωt) + shapes[1]·sin(ωt), in all cells or in those listed. */
typedef struct {
  const test_wave *wave;
  double frequency; /* ω */
  const double *shapes[2];
  const sw_index *cells;
} harmonic_load;

sw_load test_harmonic_load(harmonic_load *load, sw_index count);

/* The dense D, assembled from its definition; release it with free(). */
double *test_wave_dense_damping(const test_wave *wave);

/* The largest errors of a run whose load makes u = a·cos(ωt) + b·sin(ωt) exact in space. */
typedef struct {
  double value, rate, balance;
} time_errors;

time_errors test_wave_time_errors(const test_wave *wave, const sw_scheme *scheme, double frequency,
                                  double end, int steps);

#endif
