/* The stiffness of thin layers, from averages through them. Matrices are as in sw_material. */
#ifndef SW_KERNELS_PHYSICS_BACKUS_H
#define SW_KERNELS_PHYSICS_BACKUS_H

#include "kernels/physics/material.h"

/* Of isotropic solids, with M = λ + 2μ. */
typedef struct {
  double normal_modulus; /* 1/⟨1/M⟩ */
  double coupling;       /* ⟨λ/M⟩ */
  double sheet_modulus;  /* ⟨4μ(λ + μ)/M⟩ */
  double sliding_shear;  /* 1/⟨1/μ⟩ */
  double sheet_shear;    /* ⟨μ⟩ */
} sw_elastic_layers;

/* Adds share·C to the matrix. */
void sw_backus_add_elastic(const sw_elastic_layers *layers, int dimension, const double normal[3],
                           double share, double *matrix);

/* For any C, in place: exchanges the gradient along frame[0] for the traction, which leaves what
 * averages through layers across that direction. False if n·C·n is nearly singular. */
bool sw_backus_sweep(int dimension, int components, const double frame[3][3], double *matrix);
void sw_backus_unsweep(int dimension, int components, const double frame[3][3], double *matrix);

#endif
