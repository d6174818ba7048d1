#include "solver/problem/plan.h"

#include "estimators/spectrum.h"
#include "kernels/support/memory.h"
#include "solver/problem/places.h"
#include "solver/stepping/dispersion.h"
#include "solver/stepping/limits.h"
#include "solver/stepping/local/search.h"
#include "solver/stepping/stepper.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

/* Up to here the true limit takes no noticeable time, so a step set by hand always gets it. */
enum { FEW_UNKNOWNS = 20000 };

enum { LEAST_JUDGED_STEPS = 2000 };

bool sw_step_guaranteed(const sw_model *model, const sw_plan *plan) {
  return model->time.method != SW_STEP_GIVEN || plan->local || plan->step < plan->proven;
}

bool sw_plan_unstable(const sw_model *model, const sw_plan *plan) {
  return plan->growth > 0 || (!sw_step_guaranteed(model, plan) && plan->step >= plan->exact);
}

static double limit_for(const sw_plan *plan, const sw_space *space, double eigenvalue) {
  double limit = sw_scheme_limit(plan->scheme, plan->precision, eigenvalue);
  return plan->scheme->depth > 0 ? limit / sqrt(sw_relaxing_headroom(space, plan->scheme, limit))
                                 : limit;
}

/* Finds what the model needs to know beyond the proven bound. */
static bool study_spectrum(sw_plan *plan, const sw_problem *problem, bool exact,
                           const sw_observer *observer, sw_error *error) {
  const sw_time_choice *time = &problem->model->time;
  bool sharp = time->method == SW_STEP_SHARP;
  bool doubtful = !sw_margin_proven(problem->penalties->margin);
  exact |= time->method == SW_STEP_GIVEN &&
           (time->step >= plan->proven || problem->space->global_unknowns <= FEW_UNKNOWNS);
  if (!exact && !sharp && !doubtful)
    return true;

  sw_operator *op = sw_operator_create(problem->space, &problem->penalties->penalty,
                                       &(sw_operator_options){.precision = SW_DOUBLE}, error);
  double bound = plan->bound->eigenvalue;
  double eigenvalue = 0;
  sw_ends ends = {0};
  if (op && doubtful && sw_spectrum_ends(op, bound, observer, &ends, error) && ends.indefinite)
    plan->growth = sqrt(-ends.smallest);
  if (!sw_failed(error) && sharp && sw_spectrum_sharp(op, bound, observer, &eigenvalue, error))
    plan->limit = limit_for(plan, problem->space, eigenvalue);
  if (!sw_failed(error) && exact && sw_spectrum_largest(op, bound, observer, &eigenvalue, error))
    plan->exact = limit_for(plan, problem->space, eigenvalue);
  sw_operator_free(op);
  return !sw_failed(error);
}

static double global_step(const sw_plan *plan, const sw_time_choice *time) {
  return fmin(time->safety * sw_best_limit(plan),
              time->longest_step > 0 ? time->longest_step : INFINITY);
}

/* A scheme with a longer limit has the levels that leap-frog has at a step shorter by as much. */
static bool find_levels(sw_plan *plan, const sw_problem *problem, double earlier_step,
                        const sw_observer *observer, sw_error *error) {
  const sw_time_choice *time = &problem->model->time;
  double stretch = sqrt(plan->scheme->limit / sw_leapfrog.limit);
  sw_levels_options options = {.global_step = global_step(plan, time) / stretch,
                               .longest_step = time->longest_step / stretch,
                               .safety = time->safety};
  if (time->local) {
    /* A resumed run must find the levels that it had, whichever bound is best. */
    options.global_step = time->safety * plan->limit / stretch;
    options.step_by_hand = time->method == SW_STEP_GIVEN ? time->step / stretch : 0;
    options.end = time->end / stretch;
    options.resumed_step = earlier_step / stretch;
    plan->levels = sw_levels_choose(problem->space, &problem->penalties->penalty, plan->bound,
                                    &options, observer, error);
  } else {
    plan->levels = sw_levels_predict(problem->space, plan->bound, &options, error);
  }
  if (!plan->levels)
    return false;
  plan->levels->step *= stretch;
  plan->local = time->local && plan->levels->count > 1;
  if (plan->local)
    plan->levels->gain *= plan->limit / sw_best_limit(plan);
  return true;
}

/* An estimated step shrinks to end on time.end. Any other is kept, and the run ends at the first
 * step that is not before it. */
static bool choose_step(sw_plan *plan, const sw_problem *problem, double earlier_step,
                        sw_error *error) {
  const sw_time_choice *time = &problem->model->time;
  double kept = earlier_step > 0                ? earlier_step
                : time->method == SW_STEP_GIVEN ? time->step
                : plan->local                   ? plan->levels->step
                                                : 0;
  plan->step = kept > 0 ? kept : global_step(plan, time);
  plan->steps = time->steps;
  if (time->end == 0)
    return true;
  double steps = fmax(ceil(time->end / plan->step * (kept > 0 ? 1 - 1e-12 : 1)), 1);
  if (steps > (double)SW_MAX_STEPS) {
    const sw_bound *bound = plan->bound;
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: time.end = %g takes %.3g steps of %.3g, and the limit is %.0e steps. Check "
                   "the units of time, lengths and materials. The step is limited near %s",
                   time->place, time->end, steps, plan->step, (double)SW_MAX_STEPS,
                   sw_describe_place(problem->mesh, bound->place, bound->tag, bound->label).text);
  }
  plan->steps = (int64_t)steps;
  if (kept == 0)
    plan->step = time->end / steps;
  return true;
}

double sw_judged_duration(const sw_plan *plan) {
  return plan->step * fmax((double)plan->steps, LEAST_JUDGED_STEPS);
}

int64_t sw_last_step(const sw_plan *plan) {
  return plan->removes_dispersion ? sw_dispersion_window(plan->top_angle, (double)plan->steps).last
                                  : plan->steps;
}

bool sw_plan_find_band(sw_plan *plan, const sw_problem *problem, sw_error *error) {
  const sw_model *model = problem->model;
  plan->band = (sw_band){0};
  for (int s = 0; s < sw_sender_count(model) && !sw_failed(error); s++) {
    sw_band band;
    if (sw_repeats_wavelet(model, s))
      continue;
    sw_wavelet_band(&sw_sender(model, s)->wavelet, sw_judged_duration(plan), &band, error);
    plan->band =
        (sw_band){fmax(plan->band.dominant, band.dominant), fmax(plan->band.highest, band.highest)};
  }
  plan->top_angle = plan->band.highest > 0 ? 2 * M_PI * plan->band.highest * plan->step : 1;
  return sw_comm_agree(problem->mesh->comm, error);
}

const char *sw_against_removal(const sw_model *model, const sw_binding *binding,
                               const sw_mesh *mesh) {
  if (binding->initial_value || binding->initial_rate)
    return "a run from rest";
  if (sw_has_data(binding, mesh) || model->incident)
    return "point sources alone, with no forcing, boundary data or incident wave";
  return model->receiver_count == 0 ? "receivers" : NULL;
}

static bool check_removal(const sw_problem *problem, sw_error *error) {
  const sw_time_choice *time = &problem->model->time;
  const char *need = time->scheme != &sw_leapfrog ? "the scheme leapfrog"
                     : time->local
                         ? "global steps"
                         : sw_against_removal(problem->model, &problem->binding, problem->mesh);
  return !time->remove_dispersion || !need ||
         sw_fail(
             error, SW_BAD_INPUT,
             "%s: time.remove_dispersion needs %s. Leave it out, and use time.scheme: lax-wendroff",
             time->place, need);
}

static void judge_penalty(const sw_plan *plan, const sw_problem *problem,
                          const sw_observer *observer) {
  const sw_penalties *penalties = problem->penalties;
  if (sw_margin_proven(penalties->margin))
    return;
  char finding[200] = "No growing mode was found, but a slow one may remain";
  if (plan->growth > 0)
    snprintf(finding, sizeof finding,
             "It is too small: no time step is stable, and a mode grows as exp(%.3g t)",
             plan->growth);
  sw_warn(observer,
          "the penalty is outside the guarantee: near %s it is %.4g, and the proof needs %.6g. %s. "
          "Remove `penalty` from the case to have it estimated",
          sw_point_text(penalties->margin_place, problem->mesh->dimension).text,
          penalties->margin * penalties->margin_eta, penalties->margin_eta, finding);
}

/* Collective. */
static void blame_mean_flux(const sw_problem *problem, const sw_observer *observer) {
  const sw_penalty_choice *penalty = &problem->model->penalty;
  if (penalty->flux != SW_MEAN_FLUX || penalty->flux_given)
    return;
  int64_t jumps = false;
  for (sw_index cell = 0; cell < problem->mesh->owned_count && !jumps; cell++)
    jumps = sw_has_weighted_face(problem->space, SW_WEIGHTED_FLUX, cell);
  sw_comm_reduce_integers(problem->mesh->comm, SW_MAX, &jumps, 1);
  if (jumps)
    sw_warn(observer, "a step set by hand takes the mean flux, whose limit is shorter where the "
                      "material jumps. To keep an estimated step, set penalty.flux to weighted");
}

static void judge_step(const sw_plan *plan, const sw_problem *problem,
                       const sw_observer *observer) {
  if (sw_step_guaranteed(problem->model, plan))
    return;
  bool unstable = plan->step >= plan->exact;
  sw_warn(observer,
          "time.step = %.9g is outside the guarantee, which ends at %.6g. It is %.2g%% %s the true "
          "limit %.9g. %s",
          plan->step, plan->proven, 100 * fabs(plan->step / plan->exact - 1),
          unstable ? "above" : "below", plan->exact,
          unstable
              ? "The run will be unstable: set time.step to auto or sharp"
              : "It should be stable. Set time.step to sharp to have such a step found for you");
  if (unstable)
    blame_mean_flux(problem, observer);
}

/* Levels must not depend on the run's length, which may change when it is resumed. */
static sw_bound_use use_of(const sw_plan *plan, const sw_model *model, double earlier_step) {
  const sw_time_choice *time = &model->time;
  bool thrifty = model->accuracy > 0;
  if (time->local)
    return (sw_bound_use){.steps = thrifty ? LEAST_JUDGED_STEPS : 0, .thrifty = thrifty};
  double given = earlier_step > 0 ? earlier_step : time->method == SW_STEP_GIVEN ? time->step : 0;
  double limit_at_one = sw_scheme_limit(plan->scheme, plan->precision, 1);
  return (sw_bound_use){.steps = (double)time->steps,
                        .duration = time->end * sw_leapfrog_limit(1) / limit_at_one,
                        .wanted = given > 0 ? pow(limit_at_one / given, 2) : 0,
                        .thrifty = thrifty};
}

static bool check_scheme(const sw_plan *plan, const sw_problem *problem, sw_error *error) {
  const sw_time_choice *time = &problem->model->time;
  sw_stepper_options options = {.scheme = plan->scheme};
  if (sw_stepper_check(problem->space, &options, time->local, error))
    return true;
  sw_error_prefix(error, "%s: ", time->place);
  return false;
}

static bool fill_plan(sw_plan *plan, const sw_problem *problem, sw_plan_options options,
                      const sw_observer *observer, sw_error *error) {
  double start = omp_get_wtime();
  plan->scheme = problem->model->time.scheme;
  plan->precision = problem->model->precision;
  plan->removes_dispersion = problem->model->time.remove_dispersion;
  if (!check_removal(problem, error) || !check_scheme(plan, problem, error))
    return false;
  plan->bound = sw_bound_for(problem->space, &problem->penalties->penalty,
                             use_of(plan, problem->model, options.step), observer, error);
  if (!plan->bound)
    return false;
  plan->limit = limit_for(plan, problem->space, plan->bound->eigenvalue);
  plan->proven = limit_for(plan, problem->space, plan->bound->best);
  if (!(plan->proven > 0 && isfinite(plan->proven)))
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: no time step follows from these materials: their stiffness is zero "
                   "everywhere, or out of range. Check their values and units",
                   problem->model->materials_place);
  if (!study_spectrum(plan, problem, options.exact, observer, error) ||
      !find_levels(plan, problem, options.step, observer, error) ||
      !choose_step(plan, problem, options.step, error) || !sw_plan_find_band(plan, problem, error))
    return false;
  if (problem->model->incident &&
      !(plan->background =
            sw_background_create(problem->space, problem->model->incident,
                                 sw_judged_duration(plan) + 3 * plan->step, observer, error)))
    return false;
  judge_penalty(plan, problem, observer);
  judge_step(plan, problem, observer);
  plan->seconds = omp_get_wtime() - start;
  return true;
}

sw_plan *sw_plan_create(const sw_problem *problem, const sw_plan_options *options,
                        const sw_observer *observer, sw_error *error) {
  sw_plan *plan = sw_new(sw_plan, 1, error);
  if (sw_comm_agree(problem->mesh->comm, error) &&
      fill_plan(plan, problem, options ? *options : (sw_plan_options){0}, observer, error))
    return plan;
  sw_plan_free(plan);
  return NULL;
}

void sw_plan_free(sw_plan *plan) {
  if (!plan)
    return;
  sw_background_free(plan->background);
  sw_levels_free(plan->levels);
  sw_bound_free(plan->bound);
  free(plan);
}
