/* `sipwave sharpness`: the estimates beside the least penalty and the true limits. */
#include "estimators/sharpness.h"
#include "estimators/bound.h"
#include "io/case/load.h"
#include "solver/problem/problem.h"
#include "tools/command/commands.h"

enum { MOST_COPIES = 256 };

static void show(const invocation *call, const sw_penalties *penalties, const sw_sharpness *found,
                 json_t *result) {
  double at_c_min = sw_leapfrog_limit(found->eigenvalue_at_c_min);
  double exact = sw_leapfrog_limit(found->eigenvalue);
  double bound = sw_leapfrog_limit(found->bound);
  const struct {
    const char *key;
    double value;
    const char *meaning;
  } rows[] = {
      {"eta_min", penalties->min, "the smallest penalty"},
      {"eta_max", penalties->max, "the largest penalty"},
      {"c_min", found->c_min, "the least multiple of the penalty that is stable"},
      {"dt_at_c_min", at_c_min, "the true leap-frog limit with that multiple"},
      {"dt_exact", exact, "the true limit with the penalty as it is"},
      {"dt_bound", bound, found->patchwise ? "the vertex-patch bound" : "the cell-wise bound"},
  };
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    json_object_set_new(result, rows[k].key, json_real(rows[k].value));
    say(call, "%-12s %-12.6g %s\n", rows[k].key, rows[k].value, rows[k].meaning);
  }
  json_object_set_new(result, "patchwise", json_boolean(found->patchwise));
  if (found->c_min > 1)
    say(call, "This penalty is too small: no time step is stable with it.\n");
  else
    say(call, "The penalty costs the step a factor of %.2f, and the bound a further %.2f.\n",
        at_c_min / exact, exact / bound);
}

static bool run(invocation *call, json_t *result, sw_error *error) {
  int copies = 1;
  if (!option_integer(call, "bloch", 1, MOST_COPIES, &copies, error))
    return false;
  sw_case *spec = load_case(call, NULL, 0, error);
  if (spec && sw_comm_rank(call->comm) == 0) {
    if (!spec->model.penalty.flux_given)
      spec->model.penalty.flux = SW_MEAN_FLUX;
    spec->model.potential &= spec->model.fluids_place != NULL;
    sw_problem *problem = sw_problem_create(&spec->model, NULL, call->observer, error);
    sw_sharpness found;
    if (problem && sw_sharpness_find(problem->space, &problem->penalties->penalty, copies,
                                     call->observer, &found, error))
      show(call, problem->penalties, &found, result);
    sw_problem_free(problem);
  }
  sw_case_free(spec);
  return sw_comm_agree(call->comm, error);
}

static const command_option options[] = {
    {"bloch", "N", "take the periodic mesh as the unit cell of N copies along each period"},
    {NULL, NULL, NULL},
};

const command sharpness_command = {
    "sharpness",
    "CASE",
    "measure how much the estimated penalty and time step give away",
    "Finds the least multiple of the case's penalty that is stable, c_min, and three\n"
    "leap-frog steps: the true limit at c_min, the true limit with the penalty as it\n"
    "is, and the proven bound. The paper's tables use --bloch 2 and --set\n"
    "penalty.factor=1. It works on one rank.\n",
    options,
    run,
};
