#include "tests/support/waves.h"

#include "kernels/dense/global.h"
#include "kernels/physics/waves.h"
#include "kernels/space/create.h"
#include "kernels/space/field.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"
#include "solver/stepping/forms.h"
#include "solver/stepping/local/search.h"
#include "tests/support/check.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

static double *zeros(int64_t count) {
  sw_error error = {0};
  double *values = sw_new(double, count, &error);
  assert_ok(values, &error);
  return values;
}

static bool sponge_at(void *context, int32_t label, const double x[3], sw_material *material,
                      sw_error *error) {
  const test_wave *wave = context;
  bool ok = wave->plain.at(wave->plain.context, label, x, material, error);
  material->damping += wave->recipe.sponge * fmax(x[0] - 0.4, 0);
  return ok;
}

static bool sponge_varies(void *context, int32_t label) {
  (void)context;
  (void)label;
  return true;
}

static void add_sponge(test_wave *wave) {
  sw_error error = {0};
  sw_space *old = wave->problem->space;
  int degrees[256];
  sw_condition conditions[256];
  assert_in_range(old->mesh->label_count, 1, 256);
  for (int32_t label = 0; label < old->mesh->label_count; label++) {
    degrees[label] = wave->recipe.problem.degree;
    conditions[label] = old->conditions[label];
  }
  wave->plain = old->medium;
  sw_medium medium = {old->medium.physics, old->field_components, wave, .at = sponge_at,
                      .varies = sponge_varies};
  wave->problem->space = sw_space_create(old->mesh, &medium, degrees, conditions, NULL, &error);
  sw_space_free(old);
  assert_ok(wave->problem->space, &error);
}

static void make_operator(test_wave *wave, const uint8_t *tiers) {
  sw_error error = {0};
  sw_operator_free(wave->op);
  sw_operator_options options = {.precision = wave->recipe.precision, .tiers = tiers};
  wave->op = sw_operator_create(wave->space, &wave->penalties->penalty, &options, &error);
  assert_ok(wave->op, &error);
}

test_wave *test_wave_create(wave_recipe recipe) {
  sw_error error = {0};
  test_wave *wave = sw_new(test_wave, 1, &error);
  assert_ok(wave, &error);
  wave->recipe = recipe;
  sw_mesh *mesh = test_mesh(recipe.mesh);
  for (sw_index node = 0; recipe.grading > 1 && node < mesh->node_count; node++)
    for (int i = 0; i < mesh->dimension; i++)
      mesh->nodes[node][i] = pow(fabs(mesh->nodes[node][i]), recipe.grading);
  wave->problem = test_problem_create(mesh, recipe.problem);
  if (recipe.sponge > 0)
    add_sponge(wave);
  wave->space = wave->problem->space;
  sw_penalty_options options = {.factor = recipe.penalty_factor > 0 ? recipe.penalty_factor : 1.1};
  wave->penalties = sw_penalties_create(wave->space, &options, NULL, &error);
  wave->offsets = sw_dense_offsets(wave->space, &error);
  assert_ok(wave->penalties && wave->offsets, &error);
  wave->n = (int)wave->space->global_unknowns;
  make_operator(wave, NULL);
  return wave;
}

void test_wave_free(test_wave *wave) {
  sw_operator_free(wave->op);
  sw_levels_free(wave->levels);
  sw_penalties_free(wave->penalties);
  test_problem_free(wave->problem);
  free(wave->offsets);
  free(wave);
}

const sw_levels *test_wave_take_levels(test_wave *wave, double stretch) {
  sw_error error = {0};
  const sw_penalty *penalty = &wave->penalties->penalty;
  sw_bound *bound = sw_bound_create(wave->space, penalty, NULL, &error);
  assert_ok(bound, &error);
  double global = sw_leapfrog_limit(bound->eigenvalue);
  sw_levels_options options = {
      .global_step = global, .safety = 1, .step_by_hand = stretch * global};
  sw_levels_free(wave->levels);
  wave->levels = sw_levels_choose(wave->space, penalty, bound, &options, NULL, &error);
  sw_bound_free(bound);
  assert_ok(wave->levels, &error);
  make_operator(wave, wave->levels->count > 1 ? wave->levels->tiers : NULL);
  return wave->levels;
}

double test_wave_limit(const test_wave *wave, const sw_scheme *scheme) {
  double smallest = 0, largest = 0;
  test_dense_spectrum(wave->space, &wave->penalties->penalty, &smallest, &largest);
  return sqrt((scheme == &sw_leapfrog ? 4 : 12) / largest);
}

double *test_wave_noise(const test_wave *wave, uint64_t seed, double amplitude) {
  sw_random random = {seed};
  double *values = zeros(wave->n);
  for (int k = 0; k < wave->n; k++)
    values[k] = amplitude * sw_random_normal(&random);
  return values;
}

typedef struct {
  int components, axes;
  double centre, width;
} bump;

static bool bump_at(void *context, const double x[3], double *values, sw_error *error) {
  (void)error;
  const bump *shape = context;
  double square = 0;
  for (int i = 0; i < shape->axes; i++)
    square += pow((x[i] - shape->centre) / shape->width, 2);
  for (int a = 0; a < shape->components; a++)
    values[a] = exp(-square);
  return true;
}

double *test_wave_bump(const test_wave *wave, int axes, double centre, double width) {
  sw_error error = {0};
  double *value = zeros(wave->n);
  sw_function function = {bump_at, &(bump){wave->space->field_components, axes, centre, width}};
  for (sw_index cell = 0; cell < wave->space->mesh->cell_count; cell++)
    assert_ok(sw_cell_project(wave->space, cell, &function, value + wave->offsets[cell], &error),
              &error);
  return value;
}

typedef struct {
  const test_wave *wave;
  const double *value, *rate;
} initial_vectors;

static bool copy_initial(void *context, sw_index cell, double *value, double *rate,
                         sw_error *error) {
  (void)error;
  const initial_vectors *given = context;
  size_t bytes = (size_t)sw_cell_unknowns(given->wave->space, cell) * sizeof *value;
  if (given->value)
    memcpy(value, given->value + given->wave->offsets[cell], bytes);
  if (given->rate)
    memcpy(rate, given->rate + given->wave->offsets[cell], bytes);
  return true;
}

sw_stepper *test_wave_start(const test_wave *wave, sw_stepper_options options, const double *value,
                            const double *rate) {
  sw_error error = {0};
  options.scheme = options.scheme ? options.scheme : &sw_leapfrog;
  sw_stepper *stepper = sw_stepper_create(wave->op, &options, &error);
  assert_ok(stepper, &error);
  initial_vectors given = {wave, value, rate};
  assert_ok(sw_stepper_start(stepper, &(sw_initial){copy_initial, &given}, &error), &error);
  return stepper;
}

sw_stepper *test_wave_start_noisy(const test_wave *wave, sw_stepper_options options,
                                  double amplitude) {
  double *value = test_wave_noise(wave, 1, amplitude);
  double *rate = test_wave_noise(wave, 2, amplitude / options.step);
  sw_stepper *stepper = test_wave_start(wave, options, value, rate);
  free(value);
  free(rate);
  return stepper;
}

sw_stepper *test_wave_resume(const test_wave *wave, const sw_stepper_options *options,
                             sw_stepper *saved) {
  sw_error error = {0};
  sw_stepper *stepper = sw_stepper_create(wave->op, options, &error);
  assert_ok(stepper, &error);
  sw_state from, to;
  sw_stepper_list_state(saved, &from);
  sw_stepper_list_state(stepper, &to);
  for (int k = 0; k < from.list_count; k++)
    memcpy(to.lists[k].values, from.lists[k].values, (size_t)from.lists[k].count * sizeof(double));
  for (int f = 0; f < from.field_count; f++)
    for (sw_index cell = 0; cell < wave->space->mesh->cell_count; cell++) {
      double values[SW_MAX_CELL_UNKNOWNS];
      from.fields[f].get(from.fields[f].context, cell, values);
      to.fields[f].set(to.fields[f].context, cell, values);
    }
  assert_ok(sw_stepper_resume(stepper, &error), &error);
  return stepper;
}

void test_wave_advance(sw_stepper *stepper, int64_t steps) {
  sw_error error = {0};
  for (int64_t step = 0; step < steps; step++)
    assert_ok(sw_stepper_advance(stepper, &error), &error);
}

double *test_wave_value(const test_wave *wave, const sw_stepper *stepper) {
  double *values = zeros(wave->n);
  for (sw_index cell = 0; cell < wave->space->mesh->cell_count; cell++)
    sw_form_in_cell(sw_stepper_motion(stepper),
                    wave->space->cells[cell].fluid ? SW_FORM_INTEGRAL : SW_FORM_VALUE, cell,
                    values + wave->offsets[cell]);
  return values;
}

static bool add_harmonic(void *context, sw_index entry, double time, double *unknowns,
                         sw_error *error) {
  const harmonic_load *load = context;
  if (time < 0)
    return sw_fail(error, SW_BAD_INPUT, "a load was asked for before the start");
  sw_index cell = load->cells ? load->cells[entry] : entry;
  double weights[2] = {cos(load->frequency * time), sin(load->frequency * time)};
  for (int part = 0; part < 2; part++)
    for (int k = 0; load->shapes[part] && k < sw_cell_unknowns(load->wave->space, cell); k++)
      unknowns[k] += weights[part] * load->shapes[part][load->wave->offsets[cell] + k];
  return true;
}

sw_load test_harmonic_load(harmonic_load *load, sw_index count) {
  return (sw_load){.count = count, .cells = load->cells, .add = add_harmonic, .context = load};
}

/* Adds weight·(coefficient ⊗ φφᵀ) at one point of a cell. */
static void add_point(const test_wave *wave, sw_index cell, const double reference[3],
                      double weight, const double *coefficient, double *matrix) {
  double basis[SW_MAX_BASIS_SIZE];
  sw_cell_basis_at(wave->space, cell, reference, basis, NULL);
  int m = wave->space->field_components, size = wave->space->cells[cell].size;
  double *block = matrix + wave->offsets[cell] * (wave->n + 1);
  for (int i = 0; i < m * size; i++)
    for (int j = 0; j < m * size; j++)
      block[i * wave->n + j] +=
          weight * coefficient[i / size * m + j / size] * basis[i % size] * basis[j % size];
}

static const sw_rule *damping_rule(const sw_space *space, sw_index cell, int shape) {
  bool tensor = sw_shapes[space->mesh->cells[cell].shape].tensor;
  return &space->rules[shape][tensor ? space->cells[cell].degree + 1 : space->cells[cell].points];
}

static void add_cell_damping(const test_wave *wave, sw_index cell, double *matrix) {
  sw_error error = {0};
  sw_sampler sampler;
  sw_sampler_init(&sampler, wave->space, cell);
  int m = wave->space->field_components;
  double identity[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS] = {0};
  for (int a = 0; a < m; a++)
    identity[a * m + a] = 1;
  const sw_rule *rule = damping_rule(wave->space, cell, (int)sampler.map.shape);
  for (int q = 0; q < rule->count; q++) {
    sw_sample at;
    assert_ok(sw_sample_cell(&sampler, rule->points[q], &at, &error), &error);
    add_point(wave, cell, rule->points[q],
              rule->weights[q] * at.volume * at.material.rho * at.material.damping, identity,
              matrix);
  }
}

static void add_face_damping(const test_wave *wave, sw_side side, double *matrix) {
  sw_error error = {0};
  const sw_space *space = wave->space;
  const sw_side_map *own = &space->mesh->side_maps[side.map];
  sw_sampler sampler;
  sw_sampler_init(&sampler, space, side.cell);
  sw_side_map map = sw_side_map_whole(sampler.map.shape, own->side);
  const sw_rule *rule = damping_rule(space, side.cell, map.face_shape);
  for (int q = 0; q < rule->count; q++) {
    double reference[3], impedance[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
    sw_sample at;
    sw_side_map_at(&map, rule->points[q], reference);
    assert_ok(sw_sample_side(&sampler, map.side, reference, &at, &error), &error);
    sw_material_impedance(&at.material, space->mesh->dimension, space->field_components, at.normal,
                          impedance);
    add_point(wave, side.cell, reference, rule->weights[q] * at.area, impedance, matrix);
  }
}

double *test_wave_dense_damping(const test_wave *wave) {
  const sw_mesh *mesh = wave->space->mesh;
  double *matrix = zeros((int64_t)wave->n * wave->n);
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    add_cell_damping(wave, cell, matrix);
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
    if (face->sides[1].cell == SW_NONE && wave->space->conditions[face->label] == SW_ABSORBING)
      add_face_damping(wave, face->sides[0], matrix);
  return matrix;
}

/* The load's part in phase with `own`: (B - ω²)·own + lead·D·other. */
static double *load_shape(const test_wave *wave, const double *damping, const double *own,
                          const double *other, double lead) {
  sw_error error = {0};
  int n = wave->n;
  double *shape = zeros(n);
  assert_ok(sw_dense_apply(wave->space, &wave->penalties->penalty, own, shape, &error), &error);
  cblas_daxpy(n, -lead * lead, own, 1, shape, 1);
  cblas_dgemv(CblasRowMajor, CblasNoTrans, n, n, lead, damping, n, other, 1, 1, shape, 1);
  return shape;
}

/* A probe of each cell's first basis function. */
static sw_probe *first_unknown_probes(const test_wave *wave) {
  static const double first[SW_MAX_BASIS_SIZE] = {1};
  sw_error error = {0};
  sw_probe *probes = sw_new(sw_probe, wave->space->mesh->cell_count, &error);
  assert_ok(probes, &error);
  for (sw_index cell = 0; cell < wave->space->mesh->cell_count; cell++)
    probes[cell] = (sw_probe){cell, first};
  return probes;
}

static void widen_errors(const test_wave *wave, const sw_stepper *stepper, double frequency,
                         const double *a, const double *b, time_errors *errors) {
  const sw_stepper_status *now = sw_stepper_now(stepper);
  double c = cos(frequency * now->time), s = sin(frequency * now->time);
  double *value = test_wave_value(wave, stepper);
  for (int k = 0; k < wave->n; k++)
    errors->value = fmax(errors->value, fabs(value[k] - c * a[k] - s * b[k]));
  int m = wave->space->field_components;
  for (int reading = 0; reading < m * wave->space->mesh->cell_count; reading++) {
    int64_t k = wave->offsets[reading / m] + reading % m * wave->space->cells[reading / m].size;
    assert_near(now->probe_values[reading], value[k], 1e-12);
    double rate = now->probe_rates[reading] / frequency;
    errors->rate = fmax(errors->rate, fabs(rate - c * b[k] + s * a[k]));
  }
  errors->balance = now->balance_error;
  free(value);
}

time_errors test_wave_time_errors(const test_wave *wave, const sw_scheme *scheme, double frequency,
                                  double end, int steps) {
  sw_index cells = wave->space->mesh->cell_count;
  double *damping = test_wave_dense_damping(wave);
  double *a = test_wave_noise(wave, 3, 1), *b = test_wave_noise(wave, 4, 1);
  double *rate = test_wave_noise(wave, 4, frequency);
  double *shapes[2] = {load_shape(wave, damping, a, b, frequency),
                       load_shape(wave, damping, b, a, -frequency)};
  harmonic_load load = {wave, frequency, {shapes[0], shapes[1]}, NULL};
  sw_probe *probes = first_unknown_probes(wave);
  sw_stepper_options options = {scheme, end / steps, NULL,         test_harmonic_load(&load, cells),
                                cells,  probes,      .rates = true};
  sw_stepper *stepper = test_wave_start(wave, options, a, rate);
  time_errors errors = {0};
  widen_errors(wave, stepper, frequency, a, b, &errors);
  assert_at_most(fmax(errors.value, errors.rate), 1e-13);
  for (int step = 0; step < steps; step++) {
    test_wave_advance(stepper, 1);
    widen_errors(wave, stepper, frequency, a, b, &errors);
  }
  sw_stepper_free(stepper);
  void *arrays[] = {damping, a, b, rate, shapes[0], shapes[1], probes};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    free(arrays[k]);
  return errors;
}
