#include "solver/checks/resolution.h"

#include "estimators/extreme.h"
#include "kernels/space/field.h"
#include "kernels/support/memory.h"
#include "solver/problem/places.h"

#include <stdlib.h>
#include <string.h>

/* By degree: the points a wavelength that keep the error in wave speed to about 3%. */
static const double enough_points[SW_MAX_DEGREE + 1] = {0, 12, 7, 5, 4.5, 4, 4, 4, 4};
static const double TOO_MUCH_PHASE = 0.3, LITTLE_PHASE = 0.05; /* radians */

/* A row of like cells has a stop band, which begins at these points a wavelength when η is 1.1
 * times p(p + 1). Waves at its edge have no group velocity, so they stay while all others leave or
 * decay. It shows in a run of many periods. From η = 1.2 p(p + 1) on, `enough_points` keeps clear
 * of it. Simplices form no such rows. */
static const double stop_band_points[SW_MAX_DEGREE + 1] = {0, 11.5, 8.3, 6.6, 5.7,
                                                           5, 4.9,  4.5, 4.2};
static const double STOP_BAND_MARGIN = 1.05, STIFF_PENALTY = 1.2, MANY_PERIODS = 100;

static double length(const double v[3]) {
  return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

/* The mean edge of a simplex, or else the longest axis through the cell's centre. */
static double cell_width(const sw_mesh *mesh, sw_index cell) {
  const sw_shape_info *shape = &sw_shapes[mesh->cells[cell].shape];
  sw_cell_map map;
  sw_mapped_point centre;
  sw_cell_map_init(&map, mesh, cell);
  sw_cell_map_at(&map, shape->centre, &centre);
  double longest = 0;
  double sum = 0;
  for (int r = 0; r < shape->dimension; r++)
    for (int s = 0; s <= r; s++) {
      double edge[3];
      for (int i = 0; i < 3; i++)
        edge[i] = centre.jacobian[i][r] - (s < r ? centre.jacobian[i][s] : 0);
      sum += length(edge);
      longest = s == r ? fmax(longest, length(edge)) : longest;
    }
  return shape->simplex ? 2 * sum / (shape->dimension * (shape->dimension + 1)) : longest;
}

/* By owned cell: its points a wavelength at frequency 1. */
static double *sampling_rates(const sw_space *space, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  double *rates = sw_new(double, mesh->owned_count, error);
#pragma omp parallel
  {
    int32_t known_label = SW_NONE;
    double slowest = 0;
    double fastest = 0;
#pragma omp for schedule(dynamic, 256)
    for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
      int32_t label = mesh->cells[cell].label;
      if (sw_failed(error) ||
          (label != known_label && !sw_cell_speeds(space, cell, &slowest, &fastest, error)))
        continue;
      known_label = space->medium.varies(space->medium.context, label) ? SW_NONE : label;
      double points = space->cells[cell].degree + 1;
      rates[cell] = slowest > 0 ? points * slowest / cell_width(mesh, cell) : INFINITY;
    }
  }
  return rates;
}

typedef struct {
  double rate, place[3];
  int64_t tag;
  int32_t label;
  int degree;
  double needed; /* points a wavelength */
} coarse_cell;

typedef double demand(const sw_problem *problem, sw_index cell);

static double one_point(const sw_problem *problem, sw_index cell) {
  (void)problem, (void)cell;
  return 1;
}

static double points_for_speed(const sw_problem *problem, sw_index cell) {
  return enough_points[problem->space->cells[cell].degree];
}

static double points_against_ringing(const sw_problem *problem, sw_index cell) {
  int degree = problem->space->cells[cell].degree;
  sw_shape shape = problem->mesh->cells[cell].shape;
  bool soft = problem->penalties->penalty.eta[cell] < STIFF_PENALTY * degree * (degree + 1);
  bool in_rows = sw_shapes[shape].tensor || shape == SW_PRISM;
  return soft && in_rows ? STOP_BAND_MARGIN * stop_band_points[degree] : 0;
}

/* The cell of the whole mesh with the least rate for the points that it needs. */
static coarse_cell coarsest(const sw_problem *problem, const double *rates, demand *points) {
  const sw_mesh *mesh = problem->mesh;
  sw_extreme extreme = sw_extreme_none();
  coarse_cell worst = {.rate = INFINITY, .degree = 1, .needed = 1};
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    int degree = problem->space->cells[cell].degree;
    double needed = points(problem, cell);
    if (sw_extreme_offer(&extreme, mesh, cell, needed / rates[cell])) {
      worst = (coarse_cell){rates[cell], {0}, extreme.tag, extreme.label, degree, needed};
      memcpy(worst.place, extreme.place, sizeof worst.place);
    }
  }
  int64_t own = extreme.global;
  sw_extreme_agree(&extreme, mesh->comm);
  sw_comm_take_largest(mesh->comm, &(double){own == extreme.global}, &worst, sizeof worst);
  return worst;
}

static void judge_mesh(const sw_mesh *mesh, const coarse_cell *worst,
                       const sw_resolution *resolution, const sw_observer *observer) {
  double highest = resolution->band.highest;
  if (highest > resolution->resolved_frequency)
    sw_warn(observer,
            "the wavelet is under-resolved: it holds frequencies up to %.3g, which get %.2g points "
            "per wavelength near %s, where degree %d needs %g. The run is stable but not accurate. "
            "Make the cells there %.2g times smaller, raise the degree or lower the frequency",
            highest, worst->rate / highest,
            sw_describe_place(mesh, worst->place, worst->tag, worst->label).text, worst->degree,
            worst->needed, ceil(10 * highest / resolution->resolved_frequency) / 10);
}

static void judge_ringing(const sw_problem *problem, const sw_plan *plan, const double *rates,
                          const sw_resolution *resolution, const sw_observer *observer) {
  double highest = resolution->band.highest;
  if (highest > resolution->resolved_frequency ||
      highest * plan->step * (double)plan->steps < MANY_PERIODS)
    return;
  coarse_cell worst = coarsest(problem, rates, points_against_ringing);
  if (worst.rate < worst.needed * highest)
    sw_warn(observer,
            "the wavelet is under-resolved for so long a run: it holds frequencies up to %.3g, "
            "which get %.2g points per wavelength near %s, where degree %d needs %.2g. Waves of "
            "frequency near %.3g cannot travel through such cells, and ring on falsely. Set "
            "penalty.factor to 1.5, raise the degree, or make the cells there %.2g times smaller",
            highest, worst.rate / highest,
            sw_describe_place(problem->mesh, worst.place, worst.tag, worst.label).text,
            worst.degree, worst.needed, worst.rate / stop_band_points[worst.degree],
            ceil(10 * worst.needed * highest / worst.rate) / 10);
}

static void judge_step(const sw_plan *plan, sw_resolution *resolution,
                       const sw_observer *observer) {
  double order = plan->scheme->order;
  double angle = 2 * M_PI * resolution->band.dominant * plan->step;
  resolution->time_dispersion = plan->scheme->dispersion * pow(angle, order);
  resolution->phase_error = resolution->time_dispersion * angle * (double)plan->steps;
  if (resolution->phase_error > TOO_MUCH_PHASE)
    sw_warn(observer,
            "time dispersion: the step changes wave speeds by %.2g%% at frequency %.3g, which "
            "shifts the phase by %.2g radians over the whole run. For accurate late arrivals, set "
            "time.step to %.2g%s",
            100 * resolution->time_dispersion, resolution->band.dominant, resolution->phase_error,
            plan->step * pow(LITTLE_PHASE / resolution->phase_error, 1 / order),
            order > 2 ? ""
 : " or time.scheme to lax-wendroff");
}

bool sw_resolution_find(const sw_problem *problem, const sw_plan *plan, const sw_observer *observer,
                        sw_resolution *resolution, sw_error *error) {
  const sw_space *space = problem->space;
  *resolution = (sw_resolution){0};
  double *rates = sampling_rates(space, error);
  resolution->band = plan->band;
  if (sw_comm_agree(space->mesh->comm, error)) {
    coarse_cell worst = coarsest(problem, rates, points_for_speed);
    resolution->resolved_frequency = worst.rate / worst.needed;
    if (resolution->band.highest > 0) {
      coarse_cell sparsest = coarsest(problem, rates, one_point);
      resolution->points_per_wavelength = sparsest.rate / resolution->band.highest;
      memcpy(resolution->place, sparsest.place, sizeof sparsest.place);
      judge_mesh(space->mesh, &worst, resolution, observer);
      judge_ringing(problem, plan, rates, resolution, observer);
      judge_step(plan, resolution, sw_plan_unstable(problem->model, plan) ? NULL : observer);
    }
  }
  free(rates);
  return !sw_failed(error);
}
