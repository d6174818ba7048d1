/* A cell's material on a lattice that is fine enough for its data, and the sums that take it to the
 * cell's nodes, one axis at a time. */
#ifndef SW_KERNELS_SPACE_SUBSAMPLES_H
#define SW_KERNELS_SPACE_SUBSAMPLES_H

#include "kernels/space/spots.h"

enum { SW_MAX_AXIS_SUBSAMPLES = 1024, SW_MAX_SUBSAMPLES = 1 << 16 };

/* The L2 projection onto the nodes' polynomials; or the mean over each node's share of the cell,
 * which is less accurate but never overshoots. */
typedef enum { SW_FIT, SW_BIN } sw_reduction_kind;

/* One axis of the cube that collapses onto the cell. */
typedef struct {
  int count;
  double at[SW_MAX_AXIS_SUBSAMPLES];
  double weights[SW_MAX_AXIS_SUBSAMPLES];                        /* with sum 1 */
  double factors[2][SW_MAX_AXIS_SUBSAMPLES * SW_MAX_LINE_NODES]; /* by kind: [count][node] */
} sw_subsample_axis;

/* Start it as zeros, and release it with sw_subsamples_clear. It serves one cell after another. */
typedef struct {
  sw_subsample_axis axes[3];
  int count;
  double (*x)[3]; /* [count], the first axis fastest */
  double *values; /* [count][width] */
  double *scratch;
  int64_t x_capacity, value_capacity, scratch_capacity;
} sw_subsamples;

/* How many of the data's spacings the cell spans along each axis. False if there are no data. */
bool sw_count_spacings(const sw_cell_medium *cell, double spans[3]);

/* Lays out the lattice: finer if the material jumps. */
bool sw_subsamples_place(sw_subsamples *samples, const sw_cell_medium *cell, const double spans[3],
                         bool jumps, sw_error *error);

/* Whether the material is `values` at one point in each of the data's spacings. That is several
 * times quicker than reading it all. */
bool sw_subsamples_constant(const sw_subsamples *samples, const sw_cell_medium *cell,
                            const double *values, bool *constant, sw_error *error);

bool sw_subsamples_read(sw_subsamples *samples, const sw_cell_medium *cell, sw_error *error);

/* The share of the reference cell that one stands for. */
double sw_subsample_weight(const sw_subsamples *samples, int sample);

/* From rows[count][width] to result[node][width]. */
bool sw_subsamples_reduce(sw_subsamples *samples, const sw_nodes *nodes, sw_reduction_kind kind,
                          int width, const double *rows, double *result, sw_error *error);

void sw_subsamples_clear(sw_subsamples *samples);

#endif
