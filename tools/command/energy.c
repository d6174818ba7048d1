#include "io/output/energy.h"
#include "io/output/stability.h"
#include "io/output/summary.h"
#include "solver/stepping/limits.h"
#include "solver/stepping/stepper.h"
#include "tools/command/commands.h"
#include "tools/command/describe.h"

#include <math.h>
#include <string.h>

static const command_option options[] = {
    {"tolerance", "T", "the largest balance error that passes"},
    {NULL, NULL, NULL},
};

typedef struct {
  json_t *summary;
  sw_energy_audit audit;
  double tolerance;
  bool stable, finished;
} evidence;

static bool says(const json_t *summary, const char *key, const char *word) {
  const char *value = json_string_value(json_object_get(summary, key));
  return value && strcmp(value, word) == 0;
}

static bool gather(const invocation *call, evidence *found, sw_error *error) {
  const char *directory = call->argument;
  const json_t *summary = found->summary = sw_summary_read(directory, error);
  if (json_object_get(summary, "runs"))
    sw_error_set(error, SW_BAD_INPUT,
                 "%s holds a comparison: name one of its runs, such as %s/run-0", directory,
                 directory);
  if (json_object_get(summary, "shots"))
    sw_error_set(error, SW_BAD_INPUT, "%s holds shots: name one of them, such as %s/shot-0001",
                 directory, directory);
  found->tolerance =
      sw_energy_tolerance(says(summary, "precision", "single") ? SW_SINGLE : SW_DOUBLE);
  found->stable = sw_stability_of(summary) != SW_STABILITY_LOST;
  found->finished = !says(summary, "status", "running") && !says(summary, "status", "stopped");
  return !sw_failed(error) &&
         option_number(call, "tolerance", 0, INFINITY, &found->tolerance, error) &&
         sw_energy_audit_read(directory, &found->audit, error);
}

static void judge(const evidence *found, sw_error *error) {
  const sw_energy_audit *audit = &found->audit;
  if (!found->stable)
    sw_error_set(error, SW_UNSTABLE,
                 "the run was unstable. Its total energy may balance all the same, since the "
                 "kinetic and potential parts grow with opposite signs: see its report.html");
  else if (!(audit->balance_error <= found->tolerance))
    sw_error_set(error, SW_UNSTABLE,
                 "the energy balance is off by %.3g at t = %g, which is above the tolerance of %g",
                 audit->balance_error, audit->worst_time, found->tolerance);
}

static void describe(const invocation *call, const evidence *found, bool passed, json_t *result) {
  const sw_energy_audit *audit = &found->audit;
  double work = audit->last.work - audit->first.work;
  double dissipated = audit->last.dissipated - audit->first.dissipated;
  json_object_update_new(result, json_pack("{ss sb sb sb sI}", "verdict", passed ? "pass" : "fail",
                                           "passed", passed, "stable", found->stable, "finished",
                                           found->finished, "rows", (json_int_t)audit->rows));
  json_t *label = json_object_get(found->summary, "energy");
  json_object_update_new(result, json_pack("{sO sO* sO*}", "stability",
                                           json_object_get(found->summary, "stability"), "quantity",
                                           json_object_get(label, "quantity"), "si_unit",
                                           json_object_get(label, "si_unit")));
  const struct {
    const char *key;
    double value;
  } figures[] = {{"tolerance", found->tolerance},   {"balance_error", audit->balance_error},
                 {"worst_time", audit->worst_time}, {"drift", audit->drift},
                 {"initial", audit->first.total},   {"final", audit->last.total},
                 {"largest", audit->largest},       {"work", work},
                 {"dissipated", dissipated}};
  for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
    json_object_set_new(result, figures[i].key, sw_json_number(figures[i].value));

  say(call, "time        %g to %g, in %lld rows%s\n", audit->first.time, audit->last.time,
      (long long)audit->rows, found->finished ? "" : "; the run has not come to its end");
  say(call, "energy      %.12g at the start, %.12g at the end\n", audit->first.total,
      audit->last.total);
  describe_energy_label(call, label);
  say(call, "work        %.12g\ndissipated  %.12g\n", work, dissipated);
  say(call, "drift       %-9.3g largest |E - E0|, over the largest E\n", audit->drift);
  say(call, "balance     %-9.3g largest |E - E0 - work + dissipated|, over the largest E\n",
      audit->balance_error);
  describe_stability(call, found->summary);
  if (!passed)
    say(call, "verdict     FAIL\n");
  else if (audit->largest == 0)
    say(call, "verdict     PASS, but the energy is zero throughout: nothing was excited\n");
  else
    say(call, "verdict     PASS: energy %s to within %g\n",
        work == 0 && dissipated == 0 ? "is conserved" : "balances", found->tolerance);
}

static bool energy(invocation *call, json_t *result, sw_error *error) {
  evidence found = {0};
  if (sw_comm_rank(call->comm) == 0 && gather(call, &found, error)) {
    judge(&found, error);
    describe(call, &found, !sw_failed(error), result);
  }
  json_decref(found.summary);
  return sw_comm_agree(call->comm, error);
}

const command energy_command = {
    .name = "energy",
    .argument = "DIR",
    .summary = "judge the energy balance of a run",
    .details = "Checks in the folder's energy.csv that E - E0 - work + dissipated stays at\n"
               "round-off. The default tolerance is 1e-9 of the largest energy, and wider for a\n"
               "run in single precision. The exit status is 3 if the check fails or the run was\n"
               "unstable.\n",
    .options = options,
    .run = energy,
};
