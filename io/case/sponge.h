/* A damping layer inside the sides of a mesh's bounding box. */
#ifndef SW_IO_CASE_SPONGE_H
#define SW_IO_CASE_SPONGE_H

#include "io/case/case.h"
#include "kernels/mesh/mesh.h"

typedef struct {
  const sw_mesh *mesh;
  double width, strength; /* the width is 0 if there is no sponge */
  bool sides[6];          /* xmin, xmax, ymin, … */
} sw_sponge;

/* Collective. The mesh must outlive the sponge. */
bool sw_sponge_place(const sw_case *spec, const sw_mesh *mesh, sw_sponge *sponge, sw_error *error);

/* What it adds to the σ of a material of so many components at x. */
double sw_sponge_damping(const sw_sponge *sponge, const sw_material *material, int components,
                         const double x[3]);

#endif
