#include "solver/checks/advice.h"

#include "estimators/lanczos.h"
#include "solver/problem/places.h"

static const double SHARP_GAIN = 1.1; /* typical */
static const double LOCAL_GAIN = 1.5; /* worth a suggestion */

static void warn_of_spurious_modes(const sw_problem *problem, const int64_t *cells_by_shape,
                                   const sw_observer *observer) {
  int64_t four_sided = cells_by_shape[SW_QUAD] + cells_by_shape[SW_HEX] + cells_by_shape[SW_PRISM] +
                       cells_by_shape[SW_PYRAMID];
  const char *warning = problem->model->physics->against_four_sides;
  if (warning && four_sided > 0)
    sw_warn(observer, "%s", warning);
}

static void suggest_sharp(const sw_problem *problem, const sw_plan *plan,
                          const int64_t *cells_by_shape, json_t *suggestions) {
  const sw_model *model = problem->model;
  if (model->time.method != SW_STEP_AUTO || model->time.local)
    return;
  bool regular = model->mesh.regular &&
                 cells_by_shape[SW_LINE] + cells_by_shape[SW_QUAD] + cells_by_shape[SW_HEX] > 0;
  double gain = plan->exact > 0 ? plan->exact / plan->proven : regular ? 1 : SHARP_GAIN;
  /* A Lanczos step costs about two time steps. */
  int cost = 2 * sw_lanczos_steps(problem->space->global_unknowns, 0.01);
  if (gain > 1.03 && (double)plan->steps * (1 - 1 / gain) > cost)
    json_array_append_new(suggestions,
                          json_sprintf("time.step: sharp should save about %.0f%% of the steps, "
                                       "and finding that step costs as much as %d steps",
                                       100 * (1 - 1 / gain), cost));
}

static void suggest_local(const sw_plan *plan, json_t *suggestions) {
  if (!plan->local && !plan->removes_dispersion && plan->levels->count > 1 &&
      plan->levels->gain > LOCAL_GAIN)
    json_array_append_new(suggestions,
                          json_sprintf("time.local: true should make the stepping about %.1f times "
                                       "as fast, as few cells need the shortest step",
                                       plan->levels->gain));
}

void sw_advise(const sw_problem *problem, const sw_plan *plan, const sw_observer *observer,
               json_t *suggestions) {
  int64_t cells_by_shape[SW_SHAPE_COUNT];
  sw_count_shapes(problem->mesh, cells_by_shape);
  warn_of_spurious_modes(problem, cells_by_shape, observer);
  if (sw_plan_unstable(problem->model, plan))
    return;
  if (!(problem->model->chosen & SW_OPEN_LOCAL))
    suggest_local(plan, suggestions);
  if (!(problem->model->chosen & SW_OPEN_METHOD))
    suggest_sharp(problem, plan, cells_by_shape, suggestions);
}
