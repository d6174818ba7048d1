#include "solver/accuracy/survey.h"

#include "kernels/mesh/geometry.h"
#include "kernels/space/phases.h"
#include "kernels/support/memory.h"
#include "solver/accuracy/cells.h"
#include "solver/accuracy/travel.h"

#include <stdlib.h>
#include <string.h>

/* Classes go by the logarithm of a value, down from the largest. */
enum { CLASSES_AN_OCTAVE = 16, OCTAVES = 14, RUNGS = CLASSES_AN_OCTAVE * OCTAVES };
enum { PLACES = SW_SHAPE_COUNT * (SW_MAX_DEGREE + 1) * RUNGS, MOST_SOURCES = 64 };

typedef struct {
  const sw_problem *problem;
  sw_survey *survey;
  sw_cell_view *views;
  sw_enclosure room;
  double crossing, rate, fastest; /* the largest */
  double (*sums)[3];              /* [PLACES] */
} surveyor;

static double crossing_of(const sw_cell_view *view) {
  return view->slowest > 0 ? view->width / view->slowest : 0;
}

static void find_extremes(surveyor *s) {
  const sw_mesh *mesh = s->problem->mesh;
  double most[4] = {0};
  sw_extreme coarsest = sw_extreme_none();
  for (const sw_cell_view *view = s->views; view < s->views + sw_inner_count(mesh); view++) {
    const double own[4] = {view->rate, view->fastest, view->impedance,
                           view->impedance > 0 ? 1 / view->impedance : 0};
    for (int k = 0; k < 4; k++)
      most[k] = fmax(most[k], own[k]);
    if (sw_extreme_offer(&coarsest, mesh, (sw_index)(view - s->views), crossing_of(view)))
      coarsest.detail = view->width;
  }
  sw_comm_reduce(mesh->comm, SW_MAX, most, 4);
  sw_extreme_agree(&coarsest, mesh->comm);
  s->survey->coarsest = coarsest;
  s->crossing = coarsest.value;
  s->rate = most[0];
  s->fastest = most[1];
  s->room.contrast = most[2] * most[3];
}

/* However strong a damping is, it takes only the waves that come to it. */
static void measure_room(surveyor *s) {
  enum { VOLUME = 3, SLOWNESS, DAMPING, WORK, SECOND_ORDER, RELAXES, METALLIC, BLOCKS, COUNT };
  const sw_mesh *mesh = s->problem->mesh;
  double sums[COUNT] = {0}, size = sw_distance(mesh->lower, mesh->upper);
  for (const sw_cell_view *view = s->views; view < s->views + sw_inner_count(mesh); view++) {
    for (int k = 0; k < 3; k++)
      sums[k] += view->areas[k];
    double volume = view->slowest > 0 ? view->volume : 0;
    sums[WORK] += view->work;
    sums[BLOCKS] += view->volume / sw_shapes[mesh->cells[view - s->views].shape].measure;
    sums[METALLIC] += view->metallic;
    sums[RELAXES] += view->relaxes;
    sums[SECOND_ORDER] += view->second_order;
    sums[VOLUME] += volume;
    sums[SLOWNESS] += volume > 0 ? volume / view->slowest : 0;
    sums[DAMPING] += volume * fmin(view->damping, 8 * view->slowest / size);
  }
  sw_comm_reduce(mesh->comm, SW_SUM, sums, COUNT);
  s->room.dimension = mesh->dimension;
  memcpy(s->room.areas, sums, sizeof s->room.areas);
  s->room.volume = sums[VOLUME];
  s->room.speed = sums[VOLUME] / sums[SLOWNESS];
  s->room.damping = sums[DAMPING] / sums[VOLUME];
  s->survey->work = sums[WORK] / (double)sw_global_inner_count(mesh);
  s->survey->plasmons = sums[METALLIC] > 0 &&
                        sums[METALLIC] < (double)sw_global_inner_count(mesh) &&
                        s->survey->components > 1;
  s->survey->relaxes = sums[RELAXES] > 0;
  s->survey->second_order = sums[SECOND_ORDER] > 0;
  s->survey->block = pow(sums[BLOCKS] / (double)sw_global_inner_count(mesh), 1.0 / mesh->dimension);
  s->survey->held = sums[SW_DIRICHLET] + sums[SW_ABSORBING] > 0;
}

static double *sums_of(const surveyor *s, sw_index cell, double value, double largest) {
  const sw_cell *own = &s->problem->mesh->cells[cell];
  int rung = (int)fmin(CLASSES_AN_OCTAVE * log2(largest / value) + 0.5, RUNGS - 1);
  int kind = own->shape * (SW_MAX_DEGREE + 1) + s->problem->binding.degrees[own->label];
  return s->sums[kind * RUNGS + rung];
}

/* Collective. Sums over the ranks, and counts the places that are taken. */
static int count_classes(const surveyor *s) {
  sw_comm_reduce(s->problem->mesh->comm, SW_SUM, s->sums[0], 3 * PLACES);
  int count = 0;
  for (int place = 0; place < PLACES; place++)
    count += s->sums[place][0] + s->sums[place][1] + s->sums[place][2] > 0;
  return count;
}

static double value_of(int place, double largest) {
  return largest * exp2(-(double)(place % RUNGS) / CLASSES_AN_OCTAVE);
}

static bool class_steps(const surveyor *s, sw_error *error) {
  sw_survey *survey = s->survey;
  for (sw_index cell = 0; cell < sw_inner_count(s->problem->mesh); cell++) {
    const sw_cell_view *view = &s->views[cell];
    double *sums = sums_of(s, cell, sqrt(view->rate), sqrt(s->rate));
    sums[0]++;
    sums[1] += view->plain;
    sums[2] += view->areas[SW_ABSORBING] > 0;
  }
  survey->step_classes = sw_new(sw_step_class, count_classes(s) + 1, error);
  for (int place = 0; survey->step_classes && place < PLACES; place++) {
    const double *sums = s->sums[place];
    if (sums[0] > 0)
      survey->step_classes[survey->step_class_count++] =
          (sw_step_class){(sw_shape)(place / RUNGS / (SW_MAX_DEGREE + 1)),
                          place / RUNGS % (SW_MAX_DEGREE + 1),
                          pow(value_of(place, sqrt(s->rate)), 2),
                          sums[0],
                          sums[1],
                          sums[2]};
  }
  return sw_comm_agree(s->problem->mesh->comm, error);
}

static double distance_from_sources(const sw_model *model, const double x[3]) {
  double least = INFINITY;
  for (int k = 0; k < model->source_count; k += 1 + model->source_count / MOST_SOURCES)
    least = fmin(least, sw_distance(x, model->sources[k].at));
  return least;
}

/* Waves linger where they are slow. They fade in a sponge, and reach only so far. */
static double path_weight(const surveyor *s, const sw_cell_view *view) {
  const sw_model *model = s->problem->model;
  double reach = s->fastest * (s->survey->duration - s->survey->content.onset) + view->width;
  if (view->slowest == 0 || (model->source_count == 1 && !model->incident &&
                             distance_from_sources(model, view->centre) > reach))
    return 0;
  return view->volume * pow(s->room.speed / view->slowest, 2) /
         (1 + pow(view->damping * crossing_of(view), 2));
}

/* Sums what the cells at the sources, and at the receivers, are like. */
enum { WIDTH, SPEED, SLOPES, AT_POINTS };

static bool reads_slope(const sw_problem *problem, sw_index cell) {
  const sw_model *model = problem->model;
  sw_setting setting = {model->physics, .fluid = problem->phases && problem->phases->fluid[cell]};
  int recovered = sw_shapes[problem->mesh->cells[cell].shape].tensor;
  bool found = false;
  for (int quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++)
    found |= (model->watch.traced | 1U << SW_FIELD) >> quantity & 1 &&
             sw_recipe_of(setting, (sw_quantity)quantity).slopes > recovered;
  return found;
}

static void visit_points(const surveyor *s, double found[2][AT_POINTS]) {
  const sw_model *model = s->problem->model;
  for (int k = 0; k < model->source_count + model->receiver_count; k++) {
    const sw_location *location = &s->problem->locations->points[k];
    bool receiver = k >= model->source_count;
    double share =
        1.0 / (double)location->total / (receiver ? model->receiver_count : model->source_count);
    for (int h = 0; h < location->hit_count; h++) {
      sw_index cell = s->problem->locations->hits[location->first_hit + h].cell;
      const sw_cell_view *view = &s->views[cell];
      sums_of(s, cell, crossing_of(view), s->crossing)[1 + receiver] += share;
      found[receiver][WIDTH] += share * view->width;
      found[receiver][SLOPES] += share * reads_slope(s->problem, cell);
      found[receiver][SPEED] += share * view->slowest;
    }
  }
  sw_comm_reduce(s->problem->mesh->comm, SW_SUM, found[0], 2 * AT_POINTS);
}

static bool class_waves(const surveyor *s, double at_points[2][AT_POINTS], sw_error *error) {
  const sw_model *model = s->problem->model;
  sw_survey *survey = s->survey;
  memset(s->sums, 0, PLACES * sizeof *s->sums);
  for (sw_index cell = 0; cell < sw_inner_count(s->problem->mesh); cell++)
    sums_of(s, cell, crossing_of(&s->views[cell]), s->crossing)[0] +=
        path_weight(s, &s->views[cell]);
  visit_points(s, at_points);
  survey->wave_classes = sw_new(sw_wave_class, count_classes(s) + 1, error);
  double whole = 0;
  for (int place = 0; place < PLACES; place++)
    whole += s->sums[place][0];
  /* Waves along a slow surface never leave the kind of cell that they start and end in. */
  double at_ends = model->source_count && model->receiver_count ? 0.2 : 0;
  for (int place = 0; survey->wave_classes && place < PLACES; place++) {
    const double *sums = s->sums[place];
    double path = whole > 0 ? sums[0] / whole : sums[1];
    if (sums[0] + sums[1] + sums[2] > 0)
      survey->wave_classes[survey->wave_class_count++] =
          (sw_wave_class){(sw_shape)(place / RUNGS / (SW_MAX_DEGREE + 1)),
                          place / RUNGS % (SW_MAX_DEGREE + 1),
                          value_of(place, s->crossing),
                          (1 - 2 * at_ends) * path + at_ends * (sums[1] + sums[2]),
                          model->source_count ? sums[1] : 0,
                          model->receiver_count ? sums[2] : path};
  }
  return sw_comm_agree(s->problem->mesh->comm, error);
}

static void follow_waves(const surveyor *s, const double at_sources[AT_POINTS]) {
  const sw_model *model = s->problem->model;
  sw_survey *survey = s->survey;
  double left = fmax(survey->duration - survey->content.onset, 0), ages = 0, count = 0;
  double nearest = M_PI * at_sources[SPEED] / survey->content.mean;
  for (int r = 0; model->source_count && r < model->receiver_count; r++) {
    /* Among shots, a receiver may hear any source alone. */
    double distance = model->in_shots ? sw_distance(model->sources[r % model->source_count].at,
                                                    model->receivers[r].at)
                                      : distance_from_sources(model, model->receivers[r].at);
    survey->too_near += distance < nearest && !model->in_shots;
    if (distance < nearest)
      continue;
    count++;
    ages += sw_squared_age(&s->room, distance, left);
    survey->distances[(int)fmin(fmax(4 * (log2(distance / at_sources[WIDTH]) + 3), 0),
                                SW_DISTANCE_BINS - 1)]++;
  }
  for (int bin = 0; count > 0 && bin < SW_DISTANCE_BINS; bin++)
    survey->distances[bin] /= count;
  /* With no trace to judge, it is the field at the end. */
  survey->travel =
      count > 0
          ? sqrt(ages / count)
          : fmin(sqrt((model->receiver_count ? 1 : 3) * sw_squared_age_of_field(&s->room, left)),
                 left);
  survey->lossy = survey->second_order ? 1 : sw_share_lost(&s->room, survey->travel);
}

/* Whether a solid cell has a free side, or one on a fluid. */
static bool drives_along(const surveyor *s, sw_index cell) {
  const sw_mesh *mesh = s->problem->mesh;
  const sw_phases *phases = s->problem->phases;
  bool ashore = false;
  for (int64_t k = mesh->first_cell_face[cell]; phases && k < mesh->first_cell_face[cell + 1];
       k++) {
    sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
    ashore |= other != SW_NONE && phases->fluid[other];
  }
  return !(phases && phases->fluid[cell]) && (ashore || s->views[cell].areas[SW_NEUMANN] > 0);
}

/* A Rayleigh wave falls by e in 0.4 wavelengths of depth. */
static double drive_of_surface(const surveyor *s) {
  const sw_mesh *mesh = s->problem->mesh;
  double drive = 0;
  for (const sw_cell_view *view = s->views; view < s->views + sw_inner_count(mesh); view++)
    if (drives_along(s, (sw_index)(view - s->views)) && view->slowest > 0) {
      double depth =
          fmax(distance_from_sources(s->problem->model, view->centre) - 0.75 * view->width, 0);
      drive = fmax(drive, exp(-depth * s->survey->content.mean / (0.4 * 2 * M_PI * view->slowest)));
    }
  sw_comm_reduce(mesh->comm, SW_MAX, &drive, 1);
  return drive;
}

/* How many factors of the frequency the receivers' highest quantity has over u. */
static int traced_rates(const sw_model *model) {
  int most = 0;
  for (int quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
    sw_recipe recipe = sw_recipe_of((sw_setting){.physics = model->physics}, (sw_quantity)quantity);
    int rates = (int)recipe.form - SW_FORM_VALUE + recipe.slopes;
    most = model->watch.traced >> quantity & 1 && rates > most ? rates : most;
  }
  return most;
}

static bool fill(surveyor *s, double duration, sw_error *error) {
  const sw_problem *problem = s->problem;
  sw_survey *survey = s->survey;
  survey->physics = problem->model->physics;
  survey->model = problem->model;
  survey->layer = problem->open.layer;
  for (int i = 0; i < 3; i++)
    survey->extent[i] = problem->mesh->upper[i] - problem->mesh->lower[i];
  survey->dimension = problem->mesh->dimension;
  survey->components = problem->binding.medium.components;
  find_extremes(s);
  if (!(s->crossing > 0 && isfinite(s->crossing) && isfinite(s->rate)))
    return true;
  measure_room(s);
  survey->duration =
      duration > 0 ? duration
                   : 2 * sw_distance(problem->mesh->lower, problem->mesh->upper) / s->room.speed;
  double at_points[2][AT_POINTS] = {{0}};
  if (!sw_content_find(problem, survey->duration, problem->model->accuracy > 0, &survey->content,
                       error) ||
      survey->content.top == 0)
    return !sw_failed(error);
  sw_content_differentiate(&survey->content, traced_rates(problem->model));
  const sw_medium *medium = &problem->binding.medium;
  survey->dispersive = medium->poles != NULL;
  if (medium->losses || medium->poles || medium->walls) {
    free(s->views);
    if (!(s->views = sw_view_cells(problem, survey->content.mean, error)))
      return false;
    find_extremes(s);
    measure_room(s);
  }
  if (!class_steps(s, error) || !class_waves(s, at_points, error))
    return false;
  follow_waves(s, at_points[0]);
  survey->slopes = at_points[1][SLOPES];
  if (survey->physics->stiffness == SW_ELASTIC_STIFFNESS && survey->dimension > 1)
    survey->surface_waves = drive_of_surface(s);
  return sw_roughness_find(problem, M_PI * s->room.speed / survey->content.mean, &survey->roughness,
                           error);
}

sw_survey *sw_survey_create(const sw_problem *problem, double duration, sw_error *error) {
  surveyor s = {.problem = problem,
                .survey = sw_new(sw_survey, 1, error),
                .sums = sw_alloc(PLACES, sizeof *s.sums, error)};
  s.views = sw_view_cells(problem, 0, error);
  bool ok = s.views && s.survey && s.sums && fill(&s, duration, error);
  free(s.views);
  free(s.sums);
  if (ok)
    return s.survey;
  sw_survey_free(s.survey);
  return NULL;
}

void sw_survey_free(sw_survey *survey) {
  if (!survey)
    return;
  free(survey->wave_classes);
  free(survey->step_classes);
  free(survey);
}
