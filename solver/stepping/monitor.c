#include "solver/stepping/monitor.h"

#include "kernels/mesh/geometry.h"
#include "kernels/operator/vector.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

/* A stable run's kinetic energy stays below this many times its supply, up to 0.9999995 of the
 * limit. Growth too slow for a witness is caught here. */
static const double runaway = 1e6;

/* A matched layer may hand back some energy, but not this many times the supply. */
static const double fed = 1e3;

/* Sums of squares lose digits to underflow in a field that has died away, or has hardly begun. A
 * growing mode soon passes both this share of the supply and this square. */
static const double least_share = 1e-12, least_square = 1e-200;

typedef struct {
  const sw_watched_state *state;
  void *vector;
  double (*sums)[2]; /* [batch_count] */
} quotient_pass;

static void sum_quotient(void *context, int32_t batch, void *force) {
  const quotient_pass *pass = context;
  const sw_layout *layout = sw_operator_layout(pass->state->op);
  const sw_batch_algebra *algebra = sw_operator_algebra(pass->state->op);
  const void *data = sw_vector_batch(layout, pass->vector, batch);
  pass->sums[batch][0] = -algebra->dot(layout->batches[batch].unknowns, data, force);
  pass->sums[batch][1] = algebra->dot(layout->batches[batch].unknowns, data, data);
}

static double quotient(const sw_watched_state *state, void *vector, bool filtered,
                       double (*sums)[2]) {
  quotient_pass pass = {state, vector, sums};
  if (filtered)
    sw_filter_run(state->filter, state->step, vector, NULL,
                  &(sw_filter_sinks){.finish = sum_quotient, .context = &pass});
  else
    sw_filter_run_plain(state->filter, state->step, vector, sum_quotient, &pass);
  double totals[2] = {0, 0};
  for (int32_t batch = 0; batch < sw_operator_layout(state->op)->batch_count; batch++)
    for (int k = 0; k < 2; k++)
      totals[k] += sums[batch][k];
  sw_comm_reduce(sw_operator_space(state->op)->mesh->comm, SW_SUM, totals, 2);
  return totals[1] == 0 ? 0 : totals[0] / totals[1];
}

/* The change shows a mode that alternates, and the value a slow one. NaN counts as a witness. */
static bool has_witness(const sw_watched_state *state, double (*sums)[2]) {
  bool single = sw_operator_layout(state->op)->precision == SW_SINGLE;
  double slack = (single ? 2e-6 : 1e-12) * sw_filter_limit(sw_filter_depth(state->filter));
  double of_change = quotient(state, state->change, true, sums);
  return !(of_change >= -slack && of_change <= 4 + slack &&
           quotient(state, state->value, true, sums) >= -slack);
}

double sw_cell_square(const sw_operator *op, const void *vector, sw_index cell) {
  double unknowns[SW_MAX_CELL_UNKNOWNS];
  sw_vector_get(sw_operator_layout(op), vector, cell, unknowns);
  int count = sw_cell_unknowns(sw_operator_space(op), cell);
  double square = 0;
  for (int k = 0; k < count; k++)
    square += unknowns[k] * unknowns[k];
  return isnan(square) ? INFINITY : square;
}

static void locate(const sw_watched_state *state, sw_stepper_status *status) {
  const sw_mesh *mesh = sw_operator_space(state->op)->mesh;
  double largest = -1;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    double square = sw_cell_square(state->op, state->change, cell);
    if (square <= largest)
      continue;
    largest = square;
    sw_cell_centre(mesh, cell, status->instability.place);
    status->instability.tag = mesh->cells[cell].tag;
    status->instability.label = mesh->cells[cell].label;
  }
  sw_comm_take_largest(mesh->comm, &largest, &status->instability, sizeof status->instability);
}

static void convict(const sw_watched_state *state, double (*sums)[2], sw_stepper_status *status,
                    sw_error *error) {
  locate(state, status);
  bool alternates = !(quotient(state, state->change, false, sums) < 3);
  status->instability.step_too_large = alternates;
  int dimension = sw_operator_space(state->op)->mesh->dimension;
  sw_error_set(error, SW_UNSTABLE,
               "unstable at step %lld, t = %g: a mode grows near %s, in cell %lld, because the %s",
               (long long)status->step_index, status->time,
               sw_point_text(status->instability.place, dimension).text,
               (long long)status->instability.tag,
               alternates ? "time step is too large" : "penalty is too small");
}

static bool convict_layer(const sw_watched_state *state, sw_stepper_status *status,
                          sw_error *error) {
  locate(state, status);
  status->instability.in_layer = true;
  return sw_fail(
      error, SW_UNSTABLE,
      "unstable at step %lld, t = %g: the matched layer beyond the open sides feeds a mode near "
      "%s. Set open.layer to stretched, which cannot do that",
      (long long)status->step_index, status->time,
      sw_point_text(status->instability.place, sw_operator_space(state->op)->mesh->dimension).text);
}

bool sw_monitor_check(sw_monitor *monitor, const sw_watched_state *state, sw_stepper_status *status,
                      sw_error *error) {
  monitor->supplied = fmax(monitor->supplied, fabs(status->initial) + fabs(status->work));
  double kinetic = state->kinetic;
  bool finite = isfinite(state->total);
  if (sw_operator_space(state->op)->mesh->layer.kind == SW_MATCHED_LAYER && finite &&
      kinetic < 2 * state->total && state->total > fed * monitor->supplied &&
      state->total * state->step * state->step > least_square)
    return convict_layer(state, status, error);
  bool faint = kinetic < least_share * monitor->supplied ||
               kinetic * state->step * state->step < least_square;
  if (finite && (faint || kinetic <= 2 * state->total || kinetic <= 2 * monitor->acquitted))
    return true;
  monitor->acquitted = kinetic;
  double(*sums)[2] = sw_alloc(sw_operator_layout(state->op)->batch_count, sizeof *sums, error);

  if (sw_comm_agree(sw_operator_space(state->op)->mesh->comm, error) && sums &&
      (!finite || kinetic > runaway * monitor->supplied || has_witness(state, sums)))
    convict(state, sums, status, error);
  free(sums);

  return !sw_failed(error);
}
