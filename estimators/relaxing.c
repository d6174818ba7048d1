#include "estimators/relaxing.h"

#include "estimators/local/congruence.h"
#include "kernels/mesh/halo.h"
#include "kernels/space/attenuation.h"
#include "kernels/support/memory.h"

#include <math.h>

/* Keeps what relaxes clear of being singular. */
static const double margin = 1.01;

bool sw_needs_two_penalties(const sw_space *space) {
  return space->attenuation && space->attenuation->solid_count > 0 &&
         space->attenuation->common_share == 0;
}

bool sw_find_relaxing_kappas(const sw_space *space, bool traction, sw_penalty_search search,
                             sw_penalty *penalty, const sw_observer *observer, sw_error *error) {
  sw_space view = *space;
  view.part = SW_RELAXED;
  double *relaxing = penalty->relaxing_eta = sw_new(double, space->mesh->cell_count + 1, error);
  if (!sw_comm_agree(space->mesh->comm, error) ||
      !sw_find_kappas(&view, traction, search, penalty, observer, error))
    return false;
  view.part = SW_RELAXING;
  sw_penalty other = *penalty;
  other.eta = relaxing;
  if (!sw_find_kappas(&view, traction, penalty->quick ? SW_QUICK_SEARCH : SW_FULL_SEARCH, &other,
                      observer, error))
    return false;
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++) {
    relaxing[cell] *= space->cells[cell].relaxes ? margin : 0;
    penalty->eta[cell] +=
        space->attenuation->cells[cell].most * fmax(relaxing[cell] - penalty->eta[cell], 0);
  }
  return true;
}

bool sw_set_relaxing_etas(const sw_space *space, sw_penalty *penalty, sw_error *error) {
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++) {
    double slack = penalty->quick && sw_cell_is_dear(space, cell) ? SW_QUICK_SLACK : 1;
    penalty->relaxing_eta[cell] = fmax(slack * penalty->relaxing_eta[cell], penalty->eta[cell]);
  }
  return sw_halo_fill(space->mesh, penalty->relaxing_eta, sizeof(double), error);
}
