#include "solver/simulation/needs.h"

#include "kernels/space/attenuation.h"
#include "solver/simulation/views.h"

sw_operator *sw_plan_operator(const sw_problem *problem, const sw_plan *plan, sw_error *error) {
  const sw_attenuation *attenuation = problem->space->attenuation;
  sw_operator_options layout = {
      .precision = plan->precision,
      .tiers = plan->local ? plan->levels->tiers : NULL,
      .step = plan->step,
      .with_relaxing = attenuation &&
                       (attenuation->common_share == 0 || plan->local || plan->scheme->depth > 0)};
  return sw_operator_create(problem->space, &problem->penalties->penalty, &layout, error);
}

sw_stepper_options sw_model_options(const sw_problem *problem) {
  const sw_model *model = problem->model;
  const sw_watch *watch = &model->watch;
  bool integrates = model->physics->partner != SW_NO_PARTNER;
  return (sw_stepper_options){.scheme = model->time.scheme,
                              .penalty = &problem->penalties->penalty,
                              .rates = model->receiver_rates && model->receiver_count > 0,
                              .forms = sw_forms_to_draw(problem->space, watch->drawn) |
                                       (integrates && watch->joules ? 1U << SW_FORM_INTEGRAL : 0),
                              .single = model->precision == SW_SINGLE,
                              .joules = integrates && (watch->joules || watch->surface_count > 0),
                              .spectra.count = watch->frequencies.count};
}
