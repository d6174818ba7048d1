/* The fluid cells of an elastic medium. Each has a velocity potential φ, which obeys the acoustic
 * equation: the velocity is ∇φ/density, and the pressure is -φ'. */
#ifndef SW_KERNELS_SPACE_PHASES_H
#define SW_KERNELS_SPACE_PHASES_H

#include "kernels/mesh/mesh.h"
#include "kernels/physics/medium.h"

/* A cell is what most of it is. Where its medium is the other, it takes that of its anchor. */
typedef struct sw_phases {
  bool *fluid;          /* [cell_count] */
  double (*anchors)[3]; /* [cell_count] */
  /* Of the whole mesh: fluid cells, and cells that hold a notable share of both. */
  int64_t fluid_count, cut_count;
} sw_phases;

/* Collective. Null, with no failure, if no cell is a fluid. */
sw_phases *sw_phases_create(const sw_mesh *mesh, const sw_medium *medium, sw_error *error);
void sw_phases_free(sw_phases *phases);

/* The medium's material at a point of a cell, for that cell's own unknown. Unless it is null,
 * `read` gets the point that it comes from. */
bool sw_medium_in_cell(const sw_medium *medium, const sw_mesh *mesh, sw_index cell,
                       const double x[3], sw_material *material, double read[3], sw_error *error);

#endif
