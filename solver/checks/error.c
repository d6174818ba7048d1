#include "solver/checks/error.h"

#include "solver/problem/places.h"

#include <stdio.h>

sw_short_text sw_percent_off(double error) {
  sw_short_text percent = {"100%"};
  if (error < 0.995)
    snprintf(percent.text, sizeof percent.text, "%.2g%%", 100 * error);
  return percent;
}

static sw_settings settings_of(const sw_model *model, const sw_plan *plan) {
  sw_settings settings = {.degree = model->degree,
                          .width = 1,
                          .rate = 1,
                          .cells = 1,
                          .precision = plan->precision,
                          .scheme = plan->scheme,
                          .removes_dispersion = plan->removes_dispersion,
                          .step = plan->step};
  double cells = 0;
  for (int level = 0; plan->local && level < plan->levels->count; level++)
    cells += (double)plan->levels->cells[level];
  settings.fine_share = plan->local ? 1 - (double)plan->levels->cells[0] / cells : 0;
  return settings;
}

/* How many times the cells' width would bring their error down to the goal. */
static double width_for(const sw_survey *survey, sw_settings settings, double goal) {
  sw_forecast forecast = {0};
  do {
    settings.width *= 0.97;
    sw_forecast_space(survey, &settings, &forecast);
  } while (sw_spatial_error(&forecast) > goal && settings.width > 1e-6);
  return settings.width;
}

static double step_for(const sw_survey *survey, sw_settings settings, double goal) {
  sw_forecast forecast = {0};
  for (int k = 0; k == 0 || (k < 1000 && forecast.step > goal); k++) {
    settings.step *= 0.97;
    sw_forecast_time(survey, &settings, &forecast);
  }
  return settings.step;
}

static void warn_of_cells(const sw_problem *problem, const sw_survey *survey,
                          const sw_prediction *found, double goal, const sw_observer *observer) {
  const sw_forecast *forecast = &found->forecast;
  const char *cause = forecast->material > fmax(forecast->cells, forecast->near_source)
                          ? "the material is under-resolved, as it jumps or has kinks inside cells"
                      : forecast->near_source > forecast->cells
                          ? "the field near a source is under-resolved"
                          : "the waves are under-resolved";
  const sw_model *model = problem->model;
  const sw_extreme *coarsest = &survey->coarsest;
  const char *other = model->accuracy == 0 ? ", raise the degree, or ask for `accuracy: 0.01`"
                      : model->chosen & SW_OPEN_DEGREE ? ""
                                                       : ", or leave `degree` out";
  sw_warn(observer,
          "%s: the traces are predicted to be off by %s. The run is stable but not accurate. For "
          "%.2g%%, make the cells %.2g times smaller (near %s: from %.3g to %.3g)%s",
          cause, sw_percent_off(sw_whole_error(forecast)).text, 100 * goal,
          ceil(10 * coarsest->detail / found->cell_size) / 10,
          sw_describe_place(problem->mesh, coarsest->place, coarsest->tag, coarsest->label).text,
          coarsest->detail, found->cell_size, other);
}

static void warn_of_step(const sw_survey *survey, const sw_settings *settings,
                         const sw_forecast *forecast, double goal, const sw_observer *observer) {
  if (forecast->rounding > forecast->step)
    sw_warn(observer,
            "rounding is predicted to put the traces off by up to %s in so many steps. Set "
            "precision to double",
            sw_percent_off(forecast->rounding).text);
  else
    sw_warn(observer,
            "time dispersion: the step is predicted to put the traces off by %s. Set time.step "
            "to %.2g%s",
            sw_percent_off(forecast->step).text, step_for(survey, *settings, goal / 2),
            settings->scheme->order > 2 || settings->removes_dispersion ? ""
            : survey->second_order ? ", or ask for `accuracy: 0.01`"
                                   : ", or time.scheme to lax-wendroff");
}

sw_prediction sw_predict_error(const sw_problem *problem, const sw_plan *plan,
                               const sw_survey *survey, const sw_observer *observer) {
  const sw_model *model = problem->model;
  sw_prediction found = {.known = survey->content.top > 0,
                         .too_near = survey->too_near,
                         .travel = survey->travel * survey->content.mean / (2 * M_PI)};
  if (!found.known)
    return found;
  sw_settings settings = settings_of(model, plan);
  sw_forecast *forecast = &found.forecast;
  sw_forecast_space(survey, &settings, forecast);
  sw_forecast_time(survey, &settings, forecast);
  /* Cells that were chosen are judged here on their own survey, which differs a little. */
  double limit = model->accuracy == 0 ? SW_NOTABLE_ERROR
                                      : (model->chosen & SW_OPEN_CELLS ? 1.3 : 1) * model->accuracy;
  double goal = model->accuracy > 0 ? model->accuracy : SW_NOTABLE_ERROR / 2;
  double in_space = sw_spatial_error(forecast), in_time = hypot(forecast->step, forecast->rounding);
  if (sw_whole_error(forecast) <= limit)
    return found;
  if (in_space >= in_time || in_space > limit) {
    found.cell_size = survey->coarsest.detail * width_for(survey, settings, 0.75 * goal);
    warn_of_cells(problem, survey, &found, goal, observer);
  }
  if ((in_time > in_space || in_time > limit) && !sw_plan_unstable(model, plan))
    warn_of_step(survey, &settings, forecast, goal, observer);
  return found;
}
