/* The small eigenproblems behind the step bound, from cheap to dear.
 *
 * A cell's bound is the largest eigenvalue of its stiffness plus its faces' bounds (face.h). A
 * corner is the same for the faces of one patch, with that patch's weights. A patch's eigenvalue is
 * at most its largest corner's, and a corner's at most its weight ratio times its cell's bound. */
#ifndef SW_ESTIMATORS_LOCAL_SCREENS_H
#define SW_ESTIMATORS_LOCAL_SCREENS_H

#include "estimators/local/jobs.h"
#include "kernels/mesh/patches.h"

/* The context of the three kinds of job. */
typedef struct {
  const sw_space *space;
  const sw_penalty *penalty;
  const sw_hash *hashes; /* [cell_count] */
  const sw_patches *patches;
  const double *cell_bounds; /* [cell_count] */
  double threshold;          /* patches are of interest only above this */
  double record;             /* the largest patch so far on this rank */
} sw_screens;

/* Gives a cell's bound, at most 0.8% too high. */
extern const sw_job_kind sw_cell_jobs;

/* Gives 0 if all corners of a patch are below the threshold, and otherwise 1. */
extern const sw_job_kind sw_corner_jobs;

/* Gives a patch's eigenvalue, at most 1e-6 too high; or 0 if it is below threshold or record. */
extern const sw_job_kind sw_patch_jobs;

/* The bound on a patch that its cells' bounds give. */
double sw_patch_screen(const sw_screens *screens, sw_index patch);

/* About how many floating-point operations one cell's bound takes. */
double sw_cell_bound_cost(const sw_basis_tables *tables, sw_index cell);

#endif
