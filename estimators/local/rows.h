/* The estimators write each semidefinite form as GᵀG. G has a column for each of a cell's unknowns,
 * and a few rows for each point, such as the entries of C^½∇u there. */
#ifndef SW_ESTIMATORS_LOCAL_ROWS_H
#define SW_ESTIMATORS_LOCAL_ROWS_H

#include "estimators/algebra/blocks.h"
#include "estimators/local/tables.h"
#include "kernels/physics/root.h"
#include "kernels/space/sample.h"

/* One thread's memory. */
typedef struct {
  const sw_basis_tables *tables;
  sw_blocks blocks, small;
  sw_buffer rows[2];
  sw_buffer weights; /* of a face */
  sw_buffer basis;   /* at one point */
  sw_buffer pencil;  /* the boundary matrix of κ */
  sw_buffer forms;   /* see hexahedron.h */
  unsigned gathered; /* a bit for each side, and the interior, that is in `forms` */
  sw_buffer spare;   /* within one function */
} sw_workspace;

sw_workspace sw_workspace_for(const sw_basis_tables *tables, sw_error *error);
void sw_workspace_clear(sw_workspace *work);

/* A cell to be sampled. With a `canonical` map, the geometry is that map's and the unknowns are
 * the reference basis's coefficients, so that congruent cells give the same bits. */
typedef struct {
  sw_sampler sampler;
  const sw_cell_map *canonical;
} sw_local_cell;

void sw_local_cell_init(sw_local_cell *local, const sw_space *space, sw_index cell);

/* `map` is that of a side, with `point` on the reference face, or else null. */
bool sw_local_cell_at(const sw_local_cell *local, const sw_side_map *map, const double point[3],
                      sw_sample *sample, sw_error *error);

/* The same at a point of the reference cell, which lies on `side` unless that is SW_NONE. */
bool sw_local_sample(const sw_local_cell *local, int side, const double reference[3],
                     sw_sample *sample, sw_error *error);

/* How one row takes the table's rows, for one component. A row of G is m of these. */
typedef double sw_weights[SW_TABLE_ROWS];

/* The weights of scale·C^½∇u and of scale·n·C:∇u, for m components. The first returns its number
 * of rows. */
int sw_energy_weights(const sw_space *space, int m, const sw_sample *sample, double scale,
                      sw_weights *weights);
void sw_traction_weights(const sw_space *space, int m, const sw_sample *sample, double scale,
                         sw_weights *weights);

/* The root R of a matrix such as n·C·n, which it spoils. */
void sw_face_root(sw_root *root, int m, double *matrix);

/* Replaces the m rows of a traction t by R⁻ᵀt, and those beyond R's rank by zero. */
void sw_divide_by_root(const sw_root *root, int m, sw_weights *weights);

/* The m rows of scale·(n·C·n)^-½ n·C:∇u. Returns the rank, beyond which they are zero. */
int sw_scaled_traction_weights(const sw_space *space, int m, const sw_sample *sample, double scale,
                               sw_weights *weights);

typedef struct {
  const sw_local_cell *local;
  const sw_basis_table *table;
  sw_view view;
  int count;
  int columns; /* padded */
} sw_rows;

/* Starts an empty G in one of the workspace's two buffers, with room for `per_point` rows. */
bool sw_rows_start(sw_rows *rows, sw_workspace *work, int buffer, const sw_local_cell *local,
                   const sw_basis_table *table, int per_point, sw_error *error);

/* The table's rows at a point, for the cell's unknowns. They last until the next call. */
const double *sw_rows_basis(const sw_rows *rows, sw_workspace *work, int point);

/* Appends `count` rows for each of the table's points from `first` up to `end`. */
void sw_rows_append(sw_rows *rows, sw_workspace *work, int first, int end, int count,
                    sw_weights *weights);

/* matrix += scale·GᵀG. */
void sw_rows_add_square(const sw_rows *rows, const sw_workspace *work, double scale,
                        sw_view matrix);

#endif
