/* What the functions of sw_batch_algebra work on. */
#ifndef SW_KERNELS_SIMD_LANE_TYPES_H
#define SW_KERNELS_SIMD_LANE_TYPES_H

/* A branch's numbers, one vector each; see stepping/losses/branches.h. */
enum {
  SW_BRANCH_INERTIA,
  SW_BRANCH_RESISTANCE,
  SW_BRANCH_STIFFNESS,
  SW_BRANCH_CONDUCTANCE,
  SW_BRANCH_NUMBERS
};

enum { SW_MAX_LANE_BRANCHES = 16 };

/* The states of `count` branches, each with `rows` rows. Without inertia, `currents` may be null.
 */
typedef struct {
  int count, rows;
  const void *numbers;
  void *currents, *charges;
  const void *scales; /* unless null, by row: what multiplies each rate, and each force */
} sw_branch_states;

/* A matrix with `width` entries in each row, which stand in the columns `places`. Null places are
 * the diagonal's. */
typedef struct {
  int rows, width;
  const int *places;
  const void *entries;
} sw_lane_matrix;

enum { SW_MAX_FILTERS = 8 };

/* Recursions z ← decay·z + gain·w, each of which holds `length` entries after the other's. */
typedef struct {
  int count, length;
  double decays[SW_MAX_FILTERS], gains[SW_MAX_FILTERS];
} sw_filters;

/* The lines of `points` unknowns each, `stride` apart, among `count`. */
typedef struct {
  int points, stride, count;
} sw_lines;

/* A matrix that is the same in all lanes, in blocks of SW_BLOCK_ROWS rows and one column. */
enum { SW_BLOCK_ROWS = 4 };
typedef struct {
  int rows, columns;
  const int *ends;     /* by row of blocks: in `places` */
  const int *places;   /* each block's column */
  const void *entries; /* scalars, block after block */
} sw_shared_matrix;

/* A matched layer's filter takes y to y + weight·ψ, where ψ = m + gain·y, and its memory m becomes
 * decay·ψ + gain·y. One vector each. */
enum { SW_FILTER_WEIGHT, SW_FILTER_GAIN, SW_FILTER_DECAY, SW_FILTER_NUMBERS };

/* The vectors of a line in a matched layer; see stepping/matched/scalar.c. Those of the two ends
 * follow its own. */
enum { SW_LINE_FILTER, SW_LINE_ROOT = SW_FILTER_NUMBERS, SW_LINE_ENDS };
enum {
  SW_END_FILTER,
  SW_END_SHARE = SW_FILTER_NUMBERS,
  SW_END_PENALTY,
  SW_END_PENALTY_ACROSS,
  SW_END_NUMBERS
};

typedef struct {
  sw_lines lines;
  const void
      *tables; /* scalars: the values at both ends, the outward slopes there, and the stiffness */
  const void *numbers; /* as above */
  const void *weights; /* by line */
} sw_matched_lines;

#endif
