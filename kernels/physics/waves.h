/* What a material does to plane waves, and to the jumps across a face. */
#ifndef SW_KERNELS_PHYSICS_WAVES_H
#define SW_KERNELS_PHYSICS_WAVES_H

#include "kernels/physics/material.h"

/* The slowest speed above zero and the fastest; both are 0 where C is. An anisotropic material
 * is searched along a fixed set of directions. */
void sw_material_speeds(const sw_material *material, int dimension, int components, double *slowest,
                        double *fastest);

/* (ρ n·C·n)^½, m × m: an absorbing face has the traction -impedance·∂u/∂t. */
void sw_material_impedance(const sw_material *material, int dimension, int components,
                           const double normal[3], double *matrix);

/* Whether C vanishes, or nearly so, on more gradients than those of rigid rotations. */
bool sw_material_singular(const sw_material *material, int dimension, int components);

#endif
