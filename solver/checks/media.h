/* What the cells have made of the materials, and warnings where that spoils the answer. */
#ifndef SW_SOLVER_CHECKS_MEDIA_H
#define SW_SOLVER_CHECKS_MEDIA_H

#include "solver/problem/problem.h"

/* Counts of cells in the whole mesh. */
typedef struct {
  int64_t projected;
  int64_t limited;          /* projected, with less contrast than the material has */
  int64_t fluid;            /* elastic, with next to no shear stiffness */
  int64_t four_sided_fluid; /* the same, and no triangle or tetrahedron */
} sw_media;

/* Collective. */
bool sw_media_survey(const sw_problem *problem, const sw_observer *observer, sw_media *media,
                     sw_error *error);

#endif
