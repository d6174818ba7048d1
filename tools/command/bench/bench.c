#include "tools/command/bench/models.h"
#include "tools/command/bench/rates.h"
#include "tools/command/commands.h"

#include <omp.h>
#include <string.h>

static const command_option options[] = {
    {"shape", "NAME", "line, triangle, quad, tet, hex, prism or pyramid"},
    {"physics", "NAME", "acoustic, elastic or maxwell"},
    {"degree", "P", "1 to 8"},
    {"model", "NAME", "plain, deformed, curved, hanging, anisotropic or varying"},
    {"precision", "NAME", "double or single"},
    {"unknowns", "N", "the size of each problem (4e6)"},
    {"seconds", "S", "how long to step each (0.5)"},
    {NULL, NULL, NULL},
};

enum { SHAPE, PHYSICS, DEGREE, MODEL, PRECISION, AXIS_COUNT, MOST_NAMES = 8 };

/* The values of each of the first options, in the order of their enumerations. */
static const char *const names[AXIS_COUNT][MOST_NAMES + 1] = {
    [SHAPE] = {"line", "triangle", "quad", "tet", "hex", "prism", "pyramid"},
    [PHYSICS] = {"acoustic", "elastic", "maxwell"},
    [DEGREE] = {"1", "2", "3", "4", "5", "6", "7", "8"},
    [MODEL] = {"plain", "deformed", "curved", "hanging", "anisotropic", "varying"},
    [PRECISION] = {"double", "single"},
};

static const char *const defaults[AXIS_COUNT] = {"hex,tet", "acoustic,elastic", "3", "plain",
                                                 "double"};

typedef struct {
  invocation *call;
  bool chosen[AXIS_COUNT][MOST_NAMES];
  double unknowns, seconds;
  machine_limits limits[2]; /* by precision */
  json_t *rows;
} plan;

static bool choose(plan *p, int axis, const char *list, sw_error *error) {
  for (const char *word = list;; word++) {
    size_t length = strcspn(word, ",");
    bool known = false;
    for (int i = 0; names[axis][i]; i++)
      if (strcmp(list, "all") == 0 ||
          (strlen(names[axis][i]) == length && strncmp(word, names[axis][i], length) == 0))
        known = p->chosen[axis][i] = true;
    if (!known)
      return sw_fail(error, SW_BAD_INPUT,
                     "--%s takes %s, several of these with commas between, or `all`; not '%s'",
                     options[axis].name, options[axis].help, list);
    word += length;
    if (!*word)
      return true;
  }
}

static bool read_options(plan *p, sw_error *error) {
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    const char *name = options[axis].name;
    if (!option_given(p->call, name))
      choose(p, axis, defaults[axis], error);
    for (int i = 0; option_value(p->call, name, i); i++)
      choose(p, axis, option_value(p->call, name, i), error);
  }
  return !sw_failed(error) && option_number(p->call, "unknowns", 1, 1e9, &p->unknowns, error) &&
         option_number(p->call, "seconds", 0, 3600, &p->seconds, error);
}

static bool report_machine(plan *p, json_t *result, sw_error *error) {
  json_t *machine = json_object();
  json_object_set_new(result, "machine", machine);
  for (sw_precision precision = SW_DOUBLE; precision <= SW_SINGLE; precision++) {
    machine_limits *limits = &p->limits[precision];
    if (!p->chosen[PRECISION][precision])
      continue;
    if (!measure_machine(precision, limits, error))
      return false;
    json_object_set_new(result, "instruction_set", json_string(limits->instruction_set));
    json_object_set_new(machine, names[PRECISION][precision],
                        json_pack("{sf sf sf}", "flops_per_second", limits->flops,
                                  "bytes_per_second", limits->bytes, "dof_updates_per_second",
                                  limits->unknowns));
    say(p->call,
        "machine     %s, %s precision, threads: %d, at most %.0f GFLOP/s\n"
        "            its memory moves %.0f GB/s, enough for %.0f million unknowns a second\n",
        limits->instruction_set, names[PRECISION][precision], omp_get_max_threads(),
        limits->flops * 1e-9, limits->bytes * 1e-9, limits->unknowns * 1e-6);
  }
  json_object_set_new(result, "threads", json_integer(omp_get_max_threads()));
  return true;
}

static void report_rate(plan *p, const int choice[AXIS_COUNT], int64_t unknowns, step_rate rate) {
  static const int widths[AXIS_COUNT] = {
      [SHAPE] = 9, [PHYSICS] = 9, [DEGREE] = 2, [MODEL] = 12, [PRECISION] = 10};
  const machine_limits *limits = &p->limits[choice[PRECISION]];
  json_t *row =
      json_pack("{sI sf}", "dofs", (json_int_t)unknowns, "dof_updates_per_second", rate.unknowns);
  for (int axis = 0; axis < AXIS_COUNT; axis++) {
    const char *name = names[axis][choice[axis]];
    json_object_set_new(row, options[axis].name,
                        axis == DEGREE ? json_integer(choice[axis] + 1) : json_string(name));
    say(p->call, "%-*s", widths[axis], name);
  }
  say(p->call, "%9.2f %8.0f %6.0f%%", (double)unknowns * 1e-6, rate.unknowns * 1e-6,
      100 * rate.unknowns / limits->unknowns);
  if (rate.flops > 0) {
    json_object_set_new(row, "flops_per_second", json_real(rate.flops));
    say(p->call, " %6.0f%%", 100 * rate.flops / limits->flops);
  }
  say(p->call, "\n");
  json_array_append_new(p->rows, row);
}

/* Measures every combination of the chosen values on the axes from this one on. */
static bool measure_all(plan *p, int axis, int choice[AXIS_COUNT], sw_error *error) {
  if (axis < AXIS_COUNT) {
    for (choice[axis] = 0; names[axis][choice[axis]]; choice[axis]++)
      if (p->chosen[axis][choice[axis]] && !measure_all(p, axis + 1, choice, error))
        return false;
    return true;
  }
  model_recipe recipe = {(sw_shape)(SW_LINE + choice[SHAPE]),
                         sw_physics_called(names[PHYSICS][choice[PHYSICS]]), choice[DEGREE] + 1,
                         (model_variant)choice[MODEL], p->unknowns};
  if (recipe.shape == SW_LINE && recipe.physics->against_lines)
    return true;
  bench_model m;
  step_rate rate;
  if (model_init(&m, recipe, error) &&
      measure_steps(m.space, (sw_precision)choice[PRECISION], p->seconds, &rate, error))
    report_rate(p, choice, m.space->global_unknowns, rate);
  model_clear(&m);
  return !sw_failed(error);
}

static bool bench(invocation *call, json_t *result, sw_error *error) {
  plan p = {.call = call, .unknowns = 4e6, .seconds = 0.5};
  if (sw_comm_size(call->comm) > 1)
    return sw_fail(error, SW_BAD_INPUT, "bench measures one process: start it without mpirun");
  if (!read_options(&p, error) || !report_machine(&p, result, error))
    return false;
  p.rows = json_array();
  json_object_set_new(result, "kernels", p.rows);
  say(call, "\n                                           unknowns in millions   share of\n"
            "shape    physics  p model       precision    in all a second  memory    peak\n");
  int choice[AXIS_COUNT] = {0};
  return measure_all(&p, 0, choice, error);
}

const command bench_command = {
    .name = "bench",
    .summary = "measure the kernels beside this machine's limits",
    .details = "Times whole leap-frog steps, energy sums included, on boxes of each chosen kind.\n"
               "The first five options take lists, as in --degree 2,3,4, or `all`. The share of\n"
               "the peak counts only the operations that are needed, and is known for affine\n"
               "simplices of uniform material.\n"
               "SIPWAVE_ISA=avx2 or baseline measures another instruction set.\n",
    .options = options,
    .run = bench,
};
