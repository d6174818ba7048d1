/* The numerical flux u*: the value that two cells agree on at their face.
 *
 * The paper takes the mean of the two sides. The weighted flux is (N₀ + N₁)⁺(N₀u₀ + N₁u₁), with
 * N = n·C·n on each side, so the stiffer side has the say. Either way, side k has
 *     u* - u_k = -M_k (u_k - u_other) / 2,
 * and its weight M_k is the identity for the mean, and on a Dirichlet face. The mean is that of
 * Geevers and van der Vegt (2017), section 4.3. */
#ifndef SW_KERNELS_SPACE_FLUX_H
#define SW_KERNELS_SPACE_FLUX_H

#include "kernels/space/sample.h"

typedef enum { SW_MEAN_FLUX, SW_WEIGHTED_FLUX } sw_flux;

/* At one point of a face. Each M_k is m × m, in the components of its own side. */
typedef struct {
  int components;
  bool mean; /* both are the identity */
  double weights[2][SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
} sw_flux_weights;

/* From the samples of the face's sides at one point. The weighted flux is the mean wherever the two
 * stiffnesses agree to 0.1%, which lets smooth materials keep the faster kernels. */
void sw_flux_at(const sw_space *space, sw_flux flux, sw_index face, const sw_sample samples[2],
                sw_flux_weights *at);

/* Sets `weighted` to whether the flux is other than the mean at some point of the face's rule. */
bool sw_face_weighted(const sw_space *space, sw_flux flux, sw_index face, bool *weighted,
                      sw_error *error);

/* The same for any face of a cell whose materials are known to be valid. */
bool sw_has_weighted_face(const sw_space *space, sw_flux flux, sw_index cell);

/* An m × m matrix of the other side, in the components of `side`. See sw_face_turn. */
void sw_flux_turn(const sw_space *space, sw_index face, int side, const double *matrix,
                  double *turned);

/* Mᵀ(n·C·n)M for one side, m × m: what its penalty makes of a jump. */
void sw_flux_normal_matrix(const sw_space *space, const sw_flux_weights *at, int side,
                           const sw_sample *sample, double *matrix);

#endif
