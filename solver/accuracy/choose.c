#include "solver/accuracy/choose.h"

#include "solver/accuracy/fit_box.h"
#include "solver/accuracy/layer_size.h"
#include "solver/accuracy/stop_band.h"
#include "solver/problem/plan.h"
#include "solver/stepping/limits.h"

#include <string.h>

/* Predictions scatter, so the search aims at this share of the accuracy. */
static const double aim = 0.85;

typedef struct {
  const sw_model *model;
  const sw_survey *survey;
  bool may_remove, may_ring;
  double goal;
  sw_settings best;
  double work; /* of the best; infinite until one meets the goal */
} search;

static bool is_open(const search *s, sw_opening what) {
  return s->model->open & what;
}

/* Whether the search may give a setting that is now `value` the value `tried`. */
static bool allows(const search *s, sw_opening what, bool value, bool tried) {
  return is_open(s, what) || value == tried;
}

static double largest_eigenvalue(const search *s, const sw_settings *settings) {
  double largest = 0;
  for (int k = 0; k < s->survey->step_class_count; k++)
    largest =
        fmax(largest, sw_forecast_eigenvalue(s->survey, settings, &s->survey->step_classes[k]));
  return largest;
}

/* Sets the work and the fine share for level 0 up to this eigenvalue. Fine cells drag their
 * neighbours along. False if too many absorbing faces would be in fine levels. */
static bool count_levels(const search *s, double eigenvalue, sw_settings *settings) {
  enum { LEVELS = 14 };
  double above[LEVELS] = {0}, cells = 0, absorbing[2] = {0};
  for (int k = 0; k < s->survey->step_class_count; k++) {
    const sw_step_class *own = &s->survey->step_classes[k];
    double levels = log(sw_forecast_eigenvalue(s->survey, settings, own) / eigenvalue) / log(3);
    for (int level = 0; level < LEVELS && level < levels; level++)
      above[level] += own->cells;
    cells += own->cells;
    absorbing[0] += own->absorbing;
    absorbing[1] += levels > 0 ? own->absorbing * pow(3, ceil(levels) / 2) : 0;
  }
  settings->fine_share = above[0] / cells;
  settings->local_work = 1.05;
  for (int level = 0; level < LEVELS && above[level] > 0; level++)
    settings->local_work +=
        ldexp(1 - pow(1 - above[level] / cells, 2.5) + 16 / (cells * settings->cells), level);
  return absorbing[1] <= 0.36 * absorbing[0];
}

/* Shortens the step until the error meets the goal, if that is possible, and keeps the cheapest. */
static void try_step(search *s, sw_settings settings, sw_forecast forecast, double eigenvalue) {
  double limit =
      s->model->time.safety * sw_scheme_limit(settings.scheme, settings.precision, eigenvalue);
  for (settings.step = limit; settings.step > limit / 64; settings.step *= 0.93) {
    double work = sw_forecast_work(s->survey, &settings, s->model->mesh.regular);
    if (work >= s->work)
      return;
    sw_forecast_time(s->survey, &settings, &forecast);
    /* One bad cell of a mesh can ask for far more steps than were forecast. */
    if (is_open(s, SW_OPEN_PRECISION) && !s->model->mesh.regular &&
        forecast.rounding > 0.25 * s->goal && settings.precision == SW_SINGLE)
      return;
    if (sw_whole_error(&forecast) <= s->goal) {
      s->best = settings;
      s->work = work;
    }
    if (forecast.rounding > s->goal)
      return;
  }
}

/* The true limit is about this much above the proven one, in the eigenvalue. */
static double looseness(const search *s) {
  bool boxes = s->model->mesh.regular && sw_shapes[s->model->mesh.shape].tensor;
  return boxes ? (s->survey->components > 1 ? 1.1 : 1) : 1.3;
}

static void try_methods(search *s, sw_settings settings, const sw_forecast *forecast) {
  const sw_time_choice *time = &s->model->time;
  bool headroom = s->survey->relaxes && settings.scheme->depth > 0; /* see sw_relaxing_headroom */
  double eigenvalue = (headroom ? 1.4 : 1) * largest_eigenvalue(s, &settings);
  bool given = time->method == SW_STEP_GIVEN;
  for (int sharp = 0; allows(s, SW_OPEN_LOCAL, time->local, false) && sharp <= !given; sharp++) {
    settings.sharp = sharp;
    if (allows(s, SW_OPEN_METHOD, time->method == SW_STEP_SHARP, sharp))
      try_step(s, settings, *forecast, eigenvalue / (sharp ? looseness(s) : 1));
  }
  settings.sharp = false;
  if (settings.removes_dispersion || headroom || !allows(s, SW_OPEN_LOCAL, time->local, true) ||
      (given && !time->local))
    return;
  /* Its gain is the least certain, so it must be clear. */
  for (int k = time->local ? 0 : 2;
       k < 32 && count_levels(s, eigenvalue * pow(1.5, -k), &settings) && settings.fine_share < 0.9;
       k++) {
    settings.local_work *= 1.15;
    try_step(s, settings, *forecast, eigenvalue * pow(1.5, -k) / looseness(s));
  }
}

/* Vector fields have stiffer penalties. */
static bool rings(const search *s, const sw_settings *settings) {
  const sw_survey *survey = s->survey;
  bool soft = survey->components == 1 && s->model->penalty.factor < SW_STIFF_PENALTY;
  for (int k = 0; soft && !s->may_ring && k < survey->wave_class_count; k++) {
    const sw_wave_class *cells = &survey->wave_classes[k];
    int degree = cells->degree > 0 ? cells->degree : settings->degree;
    if (degree + 1 < 1.01 * settings->width * cells->crossing * survey->content.highest *
                         sw_points_against_ringing(cells->shape, degree,
                                                   survey->content.highest * survey->duration))
      return true;
  }
  return false;
}

static void try_space(search *s, sw_settings settings, const sw_forecast *forecast) {
  const sw_model *model = s->model;
  for (int k = 0; k < 2 * 3; k++) {
    settings.precision = k % 2 ? SW_DOUBLE : SW_SINGLE;
    settings.removes_dispersion = k / 2 == 0;
    settings.scheme = k / 2 == 1 ? &sw_lax_wendroff : &sw_leapfrog;
    if (k / 2 == 1 && (s->survey->second_order || s->survey->layer.kind == SW_MATCHED_LAYER) &&
        is_open(s, SW_OPEN_SCHEME))
      continue;
    if (allows(s, SW_OPEN_PRECISION, model->precision == SW_SINGLE,
               settings.precision == SW_SINGLE) &&
        allows(s, SW_OPEN_SCHEME, model->time.scheme == settings.scheme, true) &&
        allows(s, SW_OPEN_DISPERSION, model->time.remove_dispersion, settings.removes_dispersion) &&
        (!settings.removes_dispersion || s->may_remove || model->time.remove_dispersion))
      try_methods(s, settings, forecast);
  }
}

/* From the coarsest box that could do, to ones that leave the step more of the error. */
static void try_boxes(search *s, int degree) {
  const double stride = 0.97, finest = 1e-7;
  const sw_mesh_outline *box = &s->model->mesh;
  for (int fitted = 0; fitted < 2; fitted++) {
    sw_settings last = {0};
    double width = fmax(box->extent[0], fmax(box->extent[1], box->extent[2])),
           least = finest * width;
    while (width > least) {
      sw_settings settings = sw_box_settings(box, fitted ? &s->survey->roughness : NULL, width);
      width *= stride;
      settings.degree = degree;
      if (!memcmp(settings.blocks, last.blocks, sizeof last.blocks))
        continue;
      last = settings;
      sw_forecast forecast = {0};
      sw_forecast_space(s->survey, &settings, &forecast);
      double excess = sw_spatial_error(&forecast) / s->goal;
      if (excess >= 1 || rings(s, &settings)) {
        width *= fmin(1, pow(excess, -0.04) / stride);
        continue;
      }
      try_space(s, settings, &forecast);
      least = fmax(least, 0.8 * width / stride);
    }
  }
}

/* Returns the least error that the cells allow. */
static double try_degrees(search *s) {
  double least = INFINITY;
  int lowest = is_open(s, SW_OPEN_DEGREE) ? sw_least_layer_degree(s->model, &s->survey->layer)
                                          : SW_MAX_DEGREE;
  for (int degree = SW_MAX_DEGREE; degree >= lowest; degree--) {
    int tried = is_open(s, SW_OPEN_DEGREE) ? degree : s->model->degree;
    if (is_open(s, SW_OPEN_CELLS)) {
      try_boxes(s, tried);
      continue;
    }
    sw_settings settings = {.degree = tried, .width = 1, .rate = 1, .cells = 1};
    sw_forecast forecast = {0};
    sw_forecast_space(s->survey, &settings, &forecast);
    least = fmin(least, sw_spatial_error(&forecast));
    if (sw_spatial_error(&forecast) < s->goal && !rings(s, &settings))
      try_space(s, settings, &forecast);
  }
  return least;
}

/* The step that uses up the error which the cells leave, to two digits. The plan's limit may be
 * above the forecast's. */
static double longest_step(const search *s) {
  sw_settings settings = s->best;
  sw_forecast forecast = {0};
  sw_forecast_space(s->survey, &settings, &forecast);
  double step = settings.step;
  for (int k = 0; k < 200; k++) {
    settings.step = 1.02 * step;
    sw_forecast_time(s->survey, &settings, &forecast);
    if (sw_whole_error(&forecast) > s->goal)
      break;
    step = settings.step;
  }
  double unit = pow(10, floor(log10(step)) - 2);
  return unit * floor(step / unit);
}

static void apply(const search *s, sw_model *model) {
  const sw_settings *best = &s->best;
  model->degree = best->degree;
  if (is_open(s, SW_OPEN_CELLS) && model->mesh.lowest_degree == 1)
    model->mesh.lowest_degree = best->degree;
  model->precision = best->precision;
  model->time.scheme = best->scheme;
  model->time.remove_dispersion = best->removes_dispersion;
  model->time.longest_step = longest_step(s);
  if (is_open(s, SW_OPEN_CELLS))
    sw_set_blocks(&model->mesh, best->blocks);
  if (is_open(s, SW_OPEN_LOCAL))
    model->time.local = best->local_work > 0;
  if (is_open(s, SW_OPEN_METHOD))
    model->time.method = best->sharp ? SW_STEP_SHARP : SW_STEP_AUTO;
  if (is_open(s, SW_OPEN_SEARCH))
    model->penalty.search = SW_QUICK_SEARCH;
  model->chosen |= model->open;
  model->open = 0;
}

bool sw_choose_settings(sw_model *model, const sw_problem *problem, const sw_survey *survey,
                        bool raw_traces, sw_error *error) {
  if (survey->content.top == 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: accuracy: nothing in this case moves at any frequency, so there is no "
                   "error to predict. Add "
                   "a source or smooth initial data, or leave `accuracy` out",
                   model->accuracy_place);
  search s = {model,
              survey,
              !raw_traces && !model->draws &&
                  !sw_against_removal(model, &problem->binding, problem->mesh),
              false,
              aim * model->accuracy,
              .work = INFINITY};
  double least = try_degrees(&s);
  /* Near the best that the cells allow, and on until the settings that are given allow it too. */
  for (double goal = fmax(s.goal, isfinite(least) ? 1.1 * least : 0);
       !isfinite(s.work) && s.goal < 1e3; goal *= 1.3) {
    s.goal = goal;
    s.may_ring = true;
    try_degrees(&s);
  }
  if (isfinite(s.work))
    apply(&s, model);
  else if (model->open & (SW_OPEN_CELLS | SW_OPEN_DEGREE))
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: accuracy: no settings suit the ones that are given. Leave out those of "
                   "`time` other than its end",
                   model->accuracy_place);
  return true;
}
