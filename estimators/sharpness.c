#include "estimators/sharpness.h"

#include "estimators/algebra/certify.h"
#include "estimators/bloch.h"
#include "estimators/bound.h"
#include "estimators/spectrum.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

/* B with η scaled: as matrices to factor if there is a `bloch`, and otherwise matrix-free. */
typedef struct {
  const sw_space *space;
  const sw_penalty *penalty;
  double bound;
  sw_bloch *bloch;
  sw_blocks blocks;
} family;

static sw_operator *scaled_operator(const family *all, double scale, sw_error *error) {
  sw_index count = all->space->mesh->cell_count;
  sw_penalty scaled = {sw_new(double, count, error), all->penalty->face_nu, all->penalty->flux,
                       false, NULL};
  if (!scaled.eta)
    return NULL;
  for (sw_index cell = 0; cell < count; cell++)
    scaled.eta[cell] = scale * all->penalty->eta[cell];
  sw_operator *op = sw_operator_create(all->space, &scaled,
                                       &(sw_operator_options){.precision = SW_DOUBLE}, error);
  free(scaled.eta);
  return op;
}

/* B grows with η, so above the given η there is no bound but one too high to matter. */
static double scaled_bound(const family *all, double scale) {
  return scale > 1 ? 10 * scale * all->bound : all->bound;
}

/* False after a failure too. */
static bool indefinite(family *all, int wave, double scale, sw_error *error) {
  if (all->bloch)
    return sw_bloch_matrix(all->bloch, wave, scale, &all->blocks, error) &&
           !sw_blocks_definite(&all->blocks, 1e-11 * all->bound, 1);
  sw_operator *op = scaled_operator(all, scale, error);
  sw_ends ends;
  bool found =
      op && sw_spectrum_ends(op, scaled_bound(all, scale), NULL, &ends, error) && ends.indefinite;
  sw_operator_free(op);
  return found;
}

/* Raises `largest` to the wave number's largest eigenvalue. */
static bool raise_largest(family *all, int wave, double scale, double *largest, sw_error *error) {
  if (all->bloch)
    return sw_bloch_matrix(all->bloch, wave, scale, &all->blocks, error) &&
           ((*largest > 0 && sw_blocks_definite(&all->blocks, *largest, -1)) ||
            sw_certify_largest(&all->blocks, 28, largest, error));
  sw_operator *op = scaled_operator(all, scale, error);
  bool ok = op && sw_spectrum_largest(op, scaled_bound(all, scale), NULL, largest, error);
  sw_operator_free(op);
  return ok;
}

/* Raises `scale` until the wave number's matrix is semidefinite. */
static bool raise_scale(family *all, int wave, double *scale, sw_error *error) {
  if (!indefinite(all, wave, *scale, error))
    return !sw_failed(error);
  double low = *scale;
  double high = low < 1 ? 1 : 2 * low;
  for (; indefinite(all, wave, high, error); high *= 2) {
    low = high;
    if (high > 1e9)
      return sw_fail(error, SW_BAD_INPUT,
                     "no multiple of this penalty is stable: set it above zero in every region");
  }
  while (high - low > (all->bloch ? 2e-5 : 2e-4) * fmax(high, 1e-3) && !sw_failed(error)) {
    double middle = (low + high) / 2;
    *(indefinite(all, wave, middle, error) ? &low : &high) = middle;
  }
  *scale = high;
  return !sw_failed(error);
}

static bool choose_method(family *all, int copies, sw_error *error) {
  const sw_index most_cells = 4000;
  const int64_t most_entries = 32 << 20;
  const double most_work = 2e10;
  bool fits = all->space->mesh->cell_count <= most_cells &&
              sw_plan_mesh_blocks(all->space, copies > 2 ? 2 : 1, &all->blocks, error) &&
              all->blocks.entry_count <= most_entries;
  if (!fits && copies > 1)
    return sw_fail(error, SW_BAD_INPUT,
                   "this unit cell is too large for the Fourier analysis, which factors its "
                   "matrix: use fewer cells or a lower degree, or leave out --bloch");
  if (fits && (copies > 1 || all->blocks.work <= most_work))
    all->bloch = sw_bloch_create(all->space, all->penalty, copies, error);
  return !sw_failed(error);
}

static bool measure(family *all, const sw_observer *observer, sw_sharpness *found,
                    sw_error *error) {
  int waves = all->bloch ? sw_bloch_wave_count(all->bloch) : 1;
  for (int wave = 0; wave < waves; wave++) {
    sw_progress(observer, "least penalty", (double)wave / waves);
    if (!raise_scale(all, wave, &found->c_min, error))
      return false;
  }
  for (int wave = 0; wave < waves; wave++) {
    sw_progress(observer, "true limits", (double)wave / waves);
    if (!raise_largest(all, wave, found->c_min, &found->eigenvalue_at_c_min, error) ||
        !raise_largest(all, wave, 1, &found->eigenvalue, error))
      return false;
  }
  return true;
}

bool sw_sharpness_find(const sw_space *space, const sw_penalty *penalty, int copies,
                       const sw_observer *observer, sw_sharpness *sharpness, sw_error *error) {
  const double allowance = 5e12; /* here the paper's value is worth minutes */
  sw_bound *bound = sw_bound_within(space, penalty, allowance, observer, error);
  if (!bound)
    return false;
  *sharpness = (sw_sharpness){.bound = bound->eigenvalue, .patchwise = bound->patchwise};
  sw_bound_free(bound);
  family all = {space,
                penalty,
                sharpness->bound,
                NULL,
                {.algebra = sw_algebra_for(sw_choose_isa(NULL, error))}};
  bool ok = choose_method(&all, copies, error) && measure(&all, observer, sharpness, error);
  sw_bloch_free(all.bloch);
  sw_blocks_clear(&all.blocks);
  return ok;
}
