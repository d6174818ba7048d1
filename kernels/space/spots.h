/* A cell's material at its nodes and where their lines meet its sides: what the kernels would see
 * of it, and what that would do to the time step. */
#ifndef SW_KERNELS_SPACE_SPOTS_H
#define SW_KERNELS_SPACE_SPOTS_H

#include "kernels/mesh/geometry.h"
#include "kernels/space/projection.h"

/* Reads the medium in one cell. */
typedef struct {
  const sw_medium *medium;
  const sw_mesh *mesh;
  sw_index index;
  int32_t label;
  sw_cell_map map;
  const sw_rule *rule; /* whose points are the nodes */
  sw_nodes nodes;
  sw_mixture mixture; /* without layers */
  int width;          /* of a row of the mixture's values */
} sw_cell_medium;

bool sw_cell_medium_init(sw_cell_medium *cell, const sw_space *space, sw_index index,
                         sw_error *error);

/* The mixture's values at a point in space. */
bool sw_cell_medium_at(const sw_cell_medium *cell, const double x[3], double *values,
                       sw_error *error);

/* Whether two rows of values agree, but for rounding, in ρ and C; and in the damping. */
bool sw_same_values(int width, const double *a, const double *b);
bool sw_same_damping(const double *a, const double *b);

/* Start it as zeros, and release it with sw_spots_clear. It serves one cell after another. */
typedef struct {
  int end_count, count;
  sw_line_end ends[SW_MAX_LINE_ENDS];
  double *values; /* [count][width]: at the nodes, the line ends and, of the medium, the vertices */
  int64_t capacity;
} sw_spots;

bool sw_spots_of_medium(sw_spots *spots, const sw_cell_medium *cell, sw_error *error);

/* In place of the medium, which was read before. */
void sw_spots_of_projection(sw_spots *spots, const sw_cell_medium *cell,
                            const sw_projection *projection);
void sw_spots_clear(sw_spots *spots);

/* A spot's reference point. */
const double *sw_spot_point(const sw_spots *spots, const sw_cell_medium *cell, int spot);

/* Whether ρ or C is discontinuous between the spots of the medium that differ most. */
bool sw_spots_find_jump(const sw_spots *spots, const sw_cell_medium *cell);

/* Whether some modulus differs by more than this factor between two spots. */
bool sw_spots_exceed_contrast(const sw_spots *spots, const sw_cell_medium *cell, double contrast);

/* About how many times shorter the cell's step is than with its fastest material all over. */
double sw_spots_slowdown(const sw_spots *spots, const sw_cell_medium *cell);

#endif
