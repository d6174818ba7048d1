#include "solver/checks/resolution.h"

#include "estimators/extreme.h"
#include "kernels/space/field.h"
#include "kernels/support/memory.h"
#include "solver/accuracy/stop_band.h"
#include "solver/problem/places.h"

#include <stdlib.h>
#include <string.h>

/* By degree: the points a wavelength that keep the error in wave speed to about 3%. */
static const double enough_points[SW_MAX_DEGREE + 1] = {0, 12, 7, 5, 4.5, 4, 4, 4, 4};

/* By owned cell: its points a wavelength at frequency 1. */
static double *sampling_rates(const sw_space *space, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  double *rates = sw_new(double, sw_inner_count(mesh), error);
#pragma omp parallel
  {
    int32_t known_label = SW_NONE;
    double slowest = 0;
    double fastest = 0;
#pragma omp for schedule(dynamic, 256)
    for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++) {
      int32_t label = mesh->cells[cell].label;
      if (sw_failed(error) ||
          (label != known_label && !sw_cell_speeds(space, cell, &slowest, &fastest, error)))
        continue;
      known_label = space->medium.varies(space->medium.context, label) ? SW_NONE : label;
      double points = space->cells[cell].degree + 1;
      sw_cell_map map;
      sw_cell_map_init(&map, mesh, cell);
      rates[cell] = slowest > 0 ? points * slowest / sw_cell_width(&map) : INFINITY;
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

typedef double demand(const sw_problem *problem, const sw_plan *plan, sw_index cell);

static double one_point(const sw_problem *problem, const sw_plan *plan, sw_index cell) {
  (void)problem, (void)plan, (void)cell;
  return 1;
}

static double points_for_speed(const sw_problem *problem, const sw_plan *plan, sw_index cell) {
  (void)plan;
  return enough_points[problem->space->cells[cell].degree];
}

static double points_against_ringing(const sw_problem *problem, const sw_plan *plan,
                                     sw_index cell) {
  int degree = problem->space->cells[cell].degree;
  sw_shape shape = problem->mesh->cells[cell].shape;
  bool soft = problem->penalties->penalty.eta[cell] < SW_STIFF_PENALTY * degree * (degree + 1);
  double periods = plan->band.highest * plan->step * (double)plan->steps;
  return soft ? sw_points_against_ringing(shape, degree, periods) : 0;
}

/* The cell of the whole mesh with the least rate for the points that it needs. */
static coarse_cell coarsest(const sw_problem *problem, const sw_plan *plan, const double *rates,
                            demand *points) {
  const sw_mesh *mesh = problem->mesh;
  sw_extreme extreme = sw_extreme_none();
  coarse_cell worst = {.rate = INFINITY, .degree = 1, .needed = 1};
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++) {
    int degree = problem->space->cells[cell].degree;
    double needed = points(problem, plan, cell);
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

static void judge_ringing(const sw_problem *problem, const sw_plan *plan, const double *rates,
                          const sw_resolution *resolution, const sw_observer *observer) {
  double highest = resolution->band.highest;
  if (highest > resolution->resolved_frequency)
    return;
  coarse_cell worst = coarsest(problem, plan, rates, points_against_ringing);
  if (worst.rate < worst.needed * highest)
    sw_warn(observer,
            "the wavelet is under-resolved for so long a run: it holds frequencies up to %.3g, "
            "which get %.2g points per wavelength near %s, where degree %d needs %.2g. Waves of "
            "frequency near %.3g cannot travel through such cells, and ring on falsely. Set "
            "penalty.factor to 1.5, raise the degree, or make the cells there %.2g times smaller",
            highest, worst.rate / highest,
            sw_describe_place(problem->mesh, worst.place, worst.tag, worst.label).text,
            worst.degree, worst.needed, worst.rate / sw_stop_band_points(worst.degree),
            ceil(10 * worst.needed * highest / worst.rate) / 10);
}

/* Collective. The layer keeps the cells that its sides had before they were refined. */
static void judge_layer(const sw_problem *problem, double highest, const sw_observer *observer,
                        sw_error *error) {
  const sw_mesh *mesh = problem->mesh;
  sw_extreme worst = sw_extreme_none();
  for (const sw_face *face = mesh->faces;
       mesh->layer.cell_count > 0 && face < mesh->faces + mesh->face_count; face++) {
    sw_side outer = face->sides[1];
    double slowest = 0, fastest = 0;
    if (outer.cell >= sw_inner_count(mesh) && outer.cell < mesh->owned_count &&
        mesh->side_maps[outer.map].share < 1 &&
        sw_cell_speeds(problem->space, outer.cell, &slowest, &fastest, error) && slowest > 0) {
      int degree = problem->space->cells[outer.cell].degree;
      sw_extreme_offer(&worst, mesh, outer.cell,
                       enough_points[degree] * highest *
                           sw_shortest_span(mesh, outer.cell, mesh->side_maps[outer.map].side) /
                           (slowest * (degree + 1)));
    }
  }
  sw_extreme_agree(&worst, mesh->comm);
  if (worst.value > 1)
    sw_warn(observer,
            "the layer beyond the open sides is not refined with the mesh, and near %s it is %.2g "
            "times too coarse along the side, so it will reflect. Give the mesh itself smaller "
            "cells there",
            sw_point_text(worst.place, mesh->dimension).text, ceil(10 * worst.value) / 10);
}

static void measure_step(const sw_plan *plan, sw_resolution *resolution) {
  double angle = 2 * M_PI * resolution->band.dominant * plan->step;
  resolution->time_dispersion = plan->scheme->dispersion * pow(angle, plan->scheme->order);
  resolution->phase_error = resolution->time_dispersion * angle * (double)plan->steps;
}

bool sw_resolution_find(const sw_problem *problem, const sw_plan *plan, const sw_observer *observer,
                        sw_resolution *resolution, sw_error *error) {
  const sw_space *space = problem->space;
  *resolution = (sw_resolution){0};
  double *rates = sampling_rates(space, error);
  resolution->band = plan->band;
  if (sw_comm_agree(space->mesh->comm, error)) {
    coarse_cell worst = coarsest(problem, plan, rates, points_for_speed);
    resolution->resolved_frequency = worst.rate / worst.needed;
    if (resolution->band.highest > 0) {
      coarse_cell sparsest = coarsest(problem, plan, rates, one_point);
      resolution->points_per_wavelength = sparsest.rate / resolution->band.highest;
      memcpy(resolution->place, sparsest.place, sizeof sparsest.place);
      judge_ringing(problem, plan, rates, resolution, observer);
      judge_layer(problem, resolution->band.highest, observer, error);
      measure_step(plan, resolution);
    }
  }
  free(rates);
  return sw_comm_agree(space->mesh->comm, error);
}
