/* What Q makes of the cells' materials. In a solid the stiffness relaxes, in bulk and in shear. In
 * a scalar cell the compliance does, which is its mass; see poles.h. */
#ifndef SW_KERNELS_SPACE_ATTENUATION_H
#define SW_KERNELS_SPACE_ATTENUATION_H

#include "kernels/mesh/geometry.h"
#include "kernels/space/space.h"

/* Where a loss varies too much inside a solid cell, what relaxes would need a huge penalty. So it
 * is drawn towards the cell's mean. Pairs are bulk and shear, but `given` is of P and S waves. */
typedef struct {
  double given[2]; /* unless they vary */
  double means[2], spreads[2];
  double most; /* no share that relaxes is larger */
  bool varies, active;
} sw_cell_losses;

typedef struct sw_attenuation {
  sw_relaxation solids, scalars;
  sw_cell_losses *cells; /* [cell_count] */
  /* Of the whole mesh. */
  int64_t solid_count, scalar_count;
  int64_t clipped_count; /* cells whose Q of P waves is above what their Q of S waves allows */
  double losses[2];      /* the least above 0, and the largest */
  double misfit;         /* in Q */
  double
      common_share; /* if positive, the same share of the whole stiffness relaxes in all solids */
} sw_attenuation;

/* A cell's losses at a reference point, as the medium gives them. Both are 0 if it has none. */
bool sw_given_losses(const sw_space *space, const sw_cell_map *map, sw_index cell,
                     const double reference[3], double losses[2], sw_error *error);

/* Turns those into the losses in bulk and shear, and fills in each part's magnitude at the band's
 * centre, over what the material has. Returns false if the loss in bulk had to be raised to 0. */
bool sw_split_losses(const sw_space *space, sw_index cell, const sw_material *material,
                     double losses[2], double magnitudes[2]);

/* Makes the material at a reference point the space's `part` of it, and fills in the shares that
 * relax: of the bulk and the shear stiffness, or first of a scalar cell's mass. */
bool sw_attenuate(const sw_space *space, const sw_cell_map *map, sw_index cell,
                  const double reference[3], sw_material *material, double shares[2],
                  sw_error *error);

#endif
