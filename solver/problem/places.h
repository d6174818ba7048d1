/* The shapes, regions and places of a mesh, by the names that its user knows. */
#ifndef SW_SOLVER_PROBLEM_PLACES_H
#define SW_SOLVER_PROBLEM_PLACES_H

#include "kernels/mesh/mesh.h"
#include "kernels/model/model.h"

/* Collective. The cells of the whole mesh, by shape. */
void sw_count_shapes(const sw_mesh *mesh, int64_t counts[SW_SHAPE_COUNT]);

/* Whether a group is a physical group of cells. */
bool sw_is_region(const sw_mesh *mesh, int group);

/* Its name, or else its number. */
sw_short_text sw_region_name(const sw_mesh *mesh, int group);

/* The label's first region, or SW_NONE. */
int sw_label_region(const sw_mesh *mesh, int32_t label);

/* Such as "(0.5, 2), cell 17 of region sediment". */
typedef struct {
  char text[240];
} sw_place_text;
sw_place_text sw_describe_place(const sw_mesh *mesh, const double x[3], int64_t tag, int32_t label);

/* The first of `count` points, among the sources and then the receivers, as in "source 2" or
 * "receiver 'R1' (and 40 more)". */
sw_place_text sw_name_point(const sw_model *model, int point, int count);

#endif
