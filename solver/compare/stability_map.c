#include "solver/compare/stability_map.h"

#include "estimators/spectrum.h"
#include "kernels/support/memory.h"
#include "solver/stepping/limits.h"

#include <stdlib.h>

static bool find_limit(const sw_space *space, const sw_penalty *penalty, bool proven,
                       const sw_plan *plan, double *limit, sw_error *error) {
  sw_bound *bound = sw_bound_create(space, penalty, NULL, error);
  sw_operator *op = bound
                        ? sw_operator_create(space, penalty,
                                             &(sw_operator_options){.precision = SW_DOUBLE}, error)
                        : NULL;
  sw_ends ends = {0};
  *limit = 0;
  if (op && (proven || sw_spectrum_ends(op, bound->eigenvalue, NULL, &ends, error)) &&
      !ends.indefinite && sw_spectrum_largest(op, bound->eigenvalue, NULL, &ends.largest, error))
    *limit = sw_scheme_limit(plan->scheme, plan->precision, ends.largest);
  sw_operator_free(op);
  sw_bound_free(bound);
  return !sw_failed(error);
}

bool sw_stability_map_find(const sw_problem *problem, const sw_plan *plan,
                           const sw_observer *observer, sw_stability_map *map, sw_error *error) {
  *map = (sw_stability_map){.scales = {0.25, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.5, 2, 3, 4}};
  for (int i = 0; i < SW_MAP_STEPS; i++)
    map->steps[i] = plan->step * (i + 1) / 8;

  const sw_mesh *mesh = problem->mesh;
  const sw_penalties *given = problem->penalties;
  sw_penalty scaled = {sw_new(double, mesh->cell_count, error), given->penalty.face_nu,
                       given->penalty.flux, given->penalty.quick, NULL};
  bool going = sw_comm_agree(mesh->comm, error);
  for (int s = 0; going && s < SW_MAP_SCALES; s++) {
    sw_progress(observer, "Mapping stability", (double)s / SW_MAP_SCALES);
    for (sw_index cell = 0; cell < mesh->cell_count; cell++)
      scaled.eta[cell] = map->scales[s] * given->penalty.eta[cell];
    going = find_limit(problem->space, &scaled, sw_margin_proven(map->scales[s] * given->margin),
                       plan, &map->limits[s], error);
  }
  free(scaled.eta);
  return going;
}
