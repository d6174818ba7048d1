#include "io/case/load.h"
#include "io/output/output.h"
#include "io/output/summary.h"
#include "io/report/report.h"
#include "solver/setup/summary.h"
#include "tools/command/describe.h"

static const command_option options[] = {
    {"exact", NULL, "also find the true limit of the time step"},
    {"out", "DIR", "write each cell's penalty and own step for ParaView, and a report"},
    {"overwrite", NULL, "replace sipwave's earlier files in that folder"},
    {NULL, NULL, NULL},
};

static void estimate_case(const invocation *call, sw_case *spec, sw_folder *folder, json_t *summary,
                          sw_error *error) {
  sw_setup_options wanted = {.plan = {.exact = option_given(call, "exact")}};
  sw_setup *setup = sw_setup_create(&spec->model, wanted, call->comm, call->observer, error);
  if (setup && sw_summarise_setup(setup, summary, error)) {
    describe_setup(call, summary);
    describe_stability(call, summary);
    sw_cell_estimates estimates = sw_setup_estimates(setup);
    if (folder && sw_output_estimate(folder, setup->problem->space, &estimates, error) &&
        sw_summary_write(folder, summary, error) && sw_report_write(folder, error))
      say(call, "output      %s: open estimate.hdf in ParaView, or report.html\n",
          sw_folder_path(folder));
  }
  sw_setup_free(setup);
}

static bool estimate(invocation *call, json_t *summary, sw_error *error) {
  sw_case *spec = load_case(call, NULL, 0, error);
  sw_folder *folder = spec ? open_output(call, NULL, error) : NULL;
  if (!sw_failed(error))
    estimate_case(call, spec, folder, summary, error);
  sw_folder_close(folder);
  sw_case_free(spec);
  return !sw_failed(error);
}

const command estimate_command = {
    .name = "estimate",
    .argument = "CASE",
    .summary = "show the penalty, time step, memory and resolution of a case",
    .details = "Does all that `run` does before its first step, and says what it chose: the\n"
               "penalties, the time step and the place that limits it, the number of steps, the\n"
               "memory and the predicted error. It writes nothing without --out.\n",
    .options = options,
    .run = estimate,
};
