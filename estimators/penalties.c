#include "estimators/penalties.h"

#include "estimators/algebra/certify.h"
#include "estimators/classic.h"
#include "estimators/extreme.h"
#include "estimators/kappas.h"
#include "estimators/local/congruence.h"
#include "estimators/relaxing.h"
#include "kernels/mesh/halo.h"
#include "kernels/support/memory.h"

#include <float.h>
#include <stdlib.h>

/* About the most that a well-shaped cell of one material has. */
static double usual_kappa(const sw_space *space, sw_index cell) {
  int size = space->cells[cell].degree + 1;
  bool simplex = sw_shapes[space->mesh->cells[cell].shape].simplex;
  return (simplex ? 1 : sw_cell_components(space, cell)) * size * size;
}

/* Collective. */
static void warn_of_steep_material(const sw_space *space, const double *kappas,
                                   const sw_observer *observer) {
  const sw_mesh *mesh = space->mesh;
  sw_extreme worst = sw_extreme_none();
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    if (!space->cells[cell].uniform)
      sw_extreme_offer(&worst, mesh, cell, kappas[cell] / usual_kappa(space, cell));
  sw_extreme_agree(&worst, mesh->comm);
  if (worst.value > 5)
    sw_warn(observer,
            "the cell at %s needs %.3g times the usual penalty, which can shorten the time step "
            "%.2g times: the stiffness jumps or nearly vanishes inside it, or it is badly "
            "distorted. Let the mesh follow the jump, or smooth the material",
            sw_point_text(worst.place, mesh->dimension).text, worst.value, sqrt(worst.value));
}

/* Returns the margin. It leaves out the grid's stretch, so that a hand-set η that equals a κ such
 * as 12 counts as proven. */
static double choose_eta(const sw_space *space, const sw_penalty_options *options, sw_index cell,
                         double kappa, double *eta) {
  int32_t label = space->mesh->cells[cell].label;
  if (options->by_hand && !isnan(options->by_hand[label])) {
    *eta = options->by_hand[label];
  } else if (options->method == SW_PENALTY_CLASSIC) {
    *eta = options->factor * sw_classic_eta(space, cell);
  } else {
    *eta = options->factor * SW_CONGRUENCE_MARGIN * kappa;
    return options->factor;
  }
  return kappa > 0 ? *eta * (1 + SW_GRID_STRETCH) * (1 + 1e-15) / kappa : DBL_MAX;
}

/* Collective. Replaces the κ that penalty.eta holds by η, and sums them up. */
static void set_etas(sw_penalties *penalties, const sw_space *space,
                     const sw_penalty_options *options) {
  const sw_mesh *mesh = space->mesh;
  double *eta = penalties->penalty.eta;
  double ends[2] = {-INFINITY, -INFINITY};
  sw_extreme weakest = sw_extreme_none();
  for (sw_index cell = 0; cell < mesh->owned_count; cell++) {
    double kappa = eta[cell];
    double slack = penalties->penalty.quick && sw_cell_is_dear(space, cell) ? SW_QUICK_SLACK : 1;
    double margin = choose_eta(space, options, cell, kappa, &eta[cell]) / slack;
    ends[0] = fmax(ends[0], -eta[cell]);
    ends[1] = fmax(ends[1], eta[cell]);
    if (sw_extreme_offer(&weakest, mesh, cell, -margin))
      weakest.detail = slack * kappa;
  }
  sw_comm_reduce(mesh->comm, SW_MAX, ends, 2);
  sw_extreme_agree(&weakest, mesh->comm);
  penalties->min = -ends[0];
  penalties->max = ends[1];
  penalties->margin = -weakest.value;
  penalties->margin_eta = weakest.detail;
  memcpy(penalties->margin_place, weakest.place, sizeof weakest.place);
}

static bool fill(sw_penalties *penalties, const sw_space *space, const sw_penalty_options *options,
                 const sw_observer *observer, sw_error *error) {
  sw_penalty *penalty = &penalties->penalty;
  /* Any other η is judged against κ, which must then be sharp. */
  bool usual = options->method == SW_PENALTY_TRACTION && !options->by_hand &&
               options->factor > SW_QUICK_SLACK;
  bool traction = options->method != SW_PENALTY_GRADIENT;
  sw_penalty_search search = usual ? options->search : SW_FULL_SEARCH;
  if (!(sw_needs_two_penalties(space) ? sw_find_relaxing_kappas : sw_find_kappas)(
          space, traction, search, penalty, observer, error))
    return false;
  warn_of_steep_material(space, penalty->eta, observer);
  set_etas(penalties, space, options);
  return sw_halo_fill(space->mesh, penalty->eta, sizeof(double), error) &&
         (!penalty->relaxing_eta || sw_set_relaxing_etas(space, penalty, error));
}

sw_penalties *sw_penalties_create(const sw_space *space, const sw_penalty_options *options,
                                  const sw_observer *observer, sw_error *error) {
  sw_penalties *penalties = sw_new(sw_penalties, 1, error);
  if (penalties) {
    penalties->penalty.flux = options->flux;
    penalties->penalty.eta = sw_new(double, space->mesh->cell_count + 1, error);
    if (options->method == SW_PENALTY_CLASSIC)
      penalties->penalty.face_nu = sw_classic_nu(space, error);
  }
  if (sw_comm_agree(space->mesh->comm, error) && penalties &&
      fill(penalties, space, options, observer, error))
    return penalties;
  sw_penalties_free(penalties);
  return NULL;
}

void sw_penalties_free(sw_penalties *penalties) {
  if (!penalties)
    return;
  free(penalties->penalty.eta);
  free(penalties->penalty.face_nu);
  free(penalties->penalty.relaxing_eta);
  free(penalties);
}
