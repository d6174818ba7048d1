#include "tests/support/media.h"

#include "io/case/load.h"
#include "kernels/space/attenuation.h"
#include "kernels/support/random.h"
#include "solver/setup/setup.h"
#include "solver/simulation/simulation.h"
#include "solver/stepping/stepper.h"
#include "tests/support/cases.h"
#include "tests/support/check.h"

#include <lapacke.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  FLUID = 1,
  ONE_Q = 2,
  TWO_Q = 4,
  POLES = 8,
  WALLS = 16,
  SOUND = 32,
  ACROSS = 64,
  LOCAL = 128,
  FOURTH = 256
};

static const unsigned families[MEDIA_FAMILIES] = {FLUID,
                                                  ONE_Q,
                                                  TWO_Q,
                                                  FLUID | TWO_Q,
                                                  FLUID | LOCAL,
                                                  FLUID | TWO_Q | LOCAL,
                                                  TWO_Q | FOURTH,
                                                  TWO_Q | LOCAL,
                                                  ONE_Q | LOCAL,
                                                  POLES,
                                                  POLES | ACROSS | LOCAL,
                                                  SOUND | ONE_Q,
                                                  SOUND | WALLS,
                                                  SOUND | WALLS | ONE_Q,
                                                  SOUND | WALLS | ONE_Q | LOCAL};

static double between(sw_random *random, double least, double most) {
  return least * pow(most / least, sw_random_uniform(random));
}

static bool toss(sw_random *random) {
  return sw_random_uniform(random) < 0.5;
}

/* Two layers, and a thin one under them where there are to be local steps. */
static int write_mesh(FILE *out, uint64_t seed, unsigned terms, sw_random *random) {
  static const char *const shapes[] = {"quad", "triangle", "hex", "prism", "tet", "pyramid"};
  uint64_t shape = (seed / MEDIA_FAMILIES + seed % MEDIA_FAMILIES % 2) % 6;
  bool flat = shape < 2;
  double bend = toss(random) ? 0.08 : 0, top = between(random, 0.4, 1);
  fprintf(out,
          "mesh: {box: {shape: %s, lower: %s, upper: %s, cells: [%s%d], top: %g + %g*x*x, "
          "horizons: {upper: %g*x*x%s}}%s}\ndegree: %d\n",
          shapes[shape], flat ? "[0, -1]" : "[0, 0, -1]", flat ? "[1, 1]" : "[1, 1, 1]",
          flat ? "2, " : "1, 1, ", terms & LOCAL ? 3 : 2, top, bend, bend,
          terms & LOCAL ? ", middle: -0.93" : "",
          shape == 0 && !(terms & LOCAL) && toss(random) ? ", refine: x < 0.5 && y < 0" : "",
          shape < 2 && !(terms & LOCAL) ? 2 : 1);
  return flat ? 2 : 3;
}

static void write_solid(FILE *out, unsigned terms, bool fluid, sw_random *random) {
  double vp = between(random, 0.7, 1.5), qs = between(random, 4, 100);
  const char *varying = toss(random) ? "*(1 + 0.3*x)" : "";
  fprintf(out, "{density: %g, vp: %g%s, vs: %g", between(random, fluid ? 0.001 : 0.5, 2), vp,
          varying, fluid ? 0 : vp * between(random, 0.1, 0.7));
  if (terms & ONE_Q)
    fprintf(out, ", q: 8");
  if (terms & TWO_Q)
    fprintf(out, ", qp: %g, qs: \"%g%s\"", qs * between(random, 0.8, 8), qs,
            toss(random) ? "*(x < 0.3 ? 1 : 500)" : "");
}

static void write_material(FILE *out, unsigned terms, bool upper, sw_random *random) {
  const char *mask = toss(random) ? "x < 0.3 ? 0 : 1 + x" : "1";
  if (terms & SOUND) {
    fprintf(out, "{velocity: %g, density: %g", between(random, 0.7, 1.5), between(random, 0.1, 10));
    if (terms & ONE_Q)
      fprintf(out, ", q: \"%g/(0.001 + (%s))\"", between(random, 8, 100), mask);
  } else if (terms & POLES) {
    fprintf(
        out,
        "{permittivity: %g, poles: [{type: drude, frequency: %g, damping: %g, strength: \"%s\"}, ",
        between(random, 1, 4), between(random, 0.1, 1e3), toss(random) * between(random, 0.1, 100),
        mask);
    if (upper)
      fprintf(out, "{type: debye, time: %g, strength: 5}]", between(random, 1e-3, 10));
    else
      fprintf(out, "{type: lorentz, frequency: %g, damping: %g}]", between(random, 0.1, 100),
              toss(random) * between(random, 0.1, 10));
  } else {
    write_solid(out, !upper && terms & TWO_Q && terms & FLUID && toss(random) ? 0 : terms,
                upper && terms & FLUID, random);
  }
  bool half = toss(random);
  fprintf(out, half && toss(random) ? ", damping: 0.2*x}\n" : "}\n");
}

static sw_case *random_case(uint64_t seed, int64_t steps) {
  static const char *const conditions[] = {"neumann", "dirichlet", "absorbing"};
  unsigned terms = families[seed % MEDIA_FAMILIES];
  sw_random random = {sw_mix(seed)};
  char text[4000];
  FILE *out = fmemopen(text, sizeof text, "w");
  fprintf(out, "physics: %s\n", terms & SOUND ? "acoustic" : terms & POLES ? "maxwell" : "elastic");
  int dimension = write_mesh(out, seed, terms, &random);
  bool scalar = terms & SOUND || (terms & ACROSS && dimension == 2);
  if (terms & ACROSS && scalar)
    fprintf(out, "polarization: out-of-plane\n");
  for (int upper = 0; upper < 2; upper++) {
    fprintf(out, upper ? "  upper: " : "materials:\n  default: ");
    write_material(out, terms, upper, &random);
  }
  if (terms & (ONE_Q | TWO_Q))
    fprintf(out, "attenuation: {band: [0.3, %g], mechanisms: 2}\n", between(&random, 0.5, 5));
  fprintf(out, "boundaries:\n  xmin: dirichlet\n  xmax: %s\n",
          conditions[(int)(3 * sw_random_uniform(&random))]);
  if (terms & WALLS)
    fprintf(out, "  default: {type: impedance, absorption: {0.5: %g, 1: %g}}\n",
            between(&random, 0.05, 0.9), between(&random, 0.05, 0.9));
  fprintf(out, "time: {steps: %lld, step: %s, scheme: %s, local: %s}\n", (long long)steps,
          toss(&random) ? "sharp" : "auto", terms & FOURTH ? "lax-wendroff" : "leapfrog",
          terms & LOCAL ? "true" : "false");
  /* A force in a fluid would go on working, through its integral. */
  for (int s = 0; steps > 1 && s < (terms & FLUID ? 1 : 2); s++)
    fprintf(out,
            "%s  - {at: [0.41, %s%g], direction: %s, wavelet: {formula: \"t < 2 ? sin(1e4*t*t) : "
            "0\"}}\n",
            s ? "" : "sources:\n", dimension == 3 ? "0.3, " : "", s ? 0.2 : -0.3,
            scalar           ? "1"
            : dimension == 2 ? "[1, 2]"
                             : "[1, 2, 3]");
  fclose(out);
  return good_case(text, NULL);
}

typedef struct {
  sw_case *spec;
  sw_setup *setup;
  sw_simulation *simulation;
} trial;

static trial begin(uint64_t seed, int64_t steps) {
  sw_error error = {0};
  trial t = {.spec = random_case(seed, steps)};
  sw_time_choice *time = &t.spec->model.time;
  if (time->local) { /* levels would not pay on so few cells, so the step must ask for them */
    time->local = false;
    assert_ok(t.setup = sw_setup_create(&t.spec->model, (sw_setup_options){0}, NULL, NULL, &error),
              &error);
    *time = (sw_time_choice){.steps = steps,
                             .method = SW_STEP_GIVEN,
                             .step = 2.5 * t.setup->plan->step,
                             .safety = 1,
                             .scheme = time->scheme,
                             .local = true,
                             .place = time->place};
    sw_setup_free(t.setup);
  }
  assert_ok(t.setup = sw_setup_create(&t.spec->model, (sw_setup_options){.will_run = true}, NULL,
                                      NULL, &error),
            &error);
  assert_true(t.setup->plan->local == time->local);
  assert_ok(t.simulation =
                sw_simulation_create(t.setup->problem, t.setup->plan, NULL, NULL, NULL, &error),
            &error);
  return t;
}

static void finish(trial t) {
  sw_simulation_free(t.simulation);
  sw_setup_free(t.setup);
  sw_case_free(t.spec);
}

/* Copies the fields out of the state or into it, and returns their length; a null vector only
 * counts. The potential's sum acts on nothing, and neither does the force of the step before. */
static int copy_state(const sw_state *state, const sw_mesh *mesh, double *vector, bool into) {
  int length = 0;
  for (const sw_state_field *field = state->fields; field < state->fields + state->field_count;
       field++)
    for (sw_index cell = 0;
         cell < mesh->owned_count && strcmp(field->name, "summed_potential") != 0 &&
         strcmp(field->name, "memory_force") != 0 && strcmp(field->name, "momentum") != 0;
         cell++) {
      if (vector && into)
        field->set(field->context, cell, vector + length);
      else if (vector)
        field->get(field->context, cell, vector + length);
      length += field->length(field->context, cell);
    }
  return length;
}

void check_amplification(uint64_t seed) {
  sw_error error = {0};
  trial t = begin(seed, 1);
  sw_state state;
  sw_simulation_list_state(t.simulation, &state);
  for (int k = 0; k < state.list_count;
       k++) /* such states have no history for the monitor to go by */
    if (!strcmp(state.lists[k].name, "supplied"))
      state.lists[k].values[0] = 1e300;
  const sw_mesh *mesh = t.setup->problem->mesh;
  int n = copy_state(&state, mesh, NULL, false);
  double *matrix = calloc((size_t)n * (size_t)(n + 2) + 1, sizeof *matrix), *real = matrix + n * n,
         *imaginary = real + n, largest = 0;
  for (int k = 0; k < n; k++) {
    matrix[k * n + k] = 1;
    copy_state(&state, mesh, matrix + k * n, true);
    assert_ok(sw_simulation_step(t.simulation, &error), &error);
    copy_state(&state, mesh, matrix + k * n, false);
  }
  assert_int_equal(
      LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, matrix, n, real, imaginary, NULL, 1, NULL, 1),
      0);
  for (int k = 0; k < n; k++)
    largest = fmax(largest, hypot(real[k], imaginary[k]));
  print_message("seed %d: %d states, %d levels, |λ| - 1 = %.1e\n", (int)seed, n,
                t.setup->plan->local ? t.setup->plan->levels->count : 1, largest - 1);
  /* Rounding splits the double 1 of a mode without stiffness by its own square root. */
  assert_at_most(largest, 1 + 3e-7);
  free(matrix);
  finish(t);
}

void check_energy_falls(uint64_t seed, int64_t steps) {
  sw_error error = {0};
  trial t = begin(seed, steps);
  const sw_stepper_status *now = sw_simulation_status(t.simulation);
  double peak = 0, lowest = INFINITY, quiet = 2 + 5 * t.setup->plan->step;
  for (int64_t taken = 0; taken<steps; taken += now->time> quiet) {
    assert_ok(sw_simulation_step(t.simulation, &error), &error);
    peak = fmax(peak, now->total);
    if (now->time <= quiet)
      continue;
    assert_at_most(now->total, lowest + 1e-11 * peak);
    assert_at_most(-now->total, 1e-11 * peak);
    lowest = fmin(lowest, now->total);
  }
  if (steps > 1000)
    print_message("seed %d: %.1e of the energy is left, and the balance is off by %.1e\n",
                  (int)seed, now->total / peak, now->balance_error);
  assert_true(peak > 0);
  assert_at_most(now->balance_error, 1e-10);
  finish(t);
}
