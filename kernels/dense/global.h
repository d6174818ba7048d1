/* The whole operator B from the dense forms, for small meshes on one rank. A vector holds the
 * cells' unknowns one cell after another. */
#ifndef SW_KERNELS_DENSE_GLOBAL_H
#define SW_KERNELS_DENSE_GLOBAL_H

#include "kernels/space/penalty.h"

/* What a cell or a face adds to the rows of one cell and the columns of another. */
typedef struct {
  sw_index row_cell, column_cell;
  sw_index face; /* or SW_NONE */
  int crossing;  /* the columns' side of the face minus the rows' */
  int stride;
  const double *entries;
} sw_dense_block;

typedef void sw_block_visitor(void *context, const sw_dense_block *block);

/* Passes on each of the blocks whose sum is B. */
bool sw_dense_visit(const sw_space *space, const sw_penalty *penalty, sw_block_visitor *visit,
                    void *context, sw_error *error);

/* [cell_count + 1]: where each cell's unknowns start. Release it with free(). */
int64_t *sw_dense_offsets(const sw_space *space, sw_error *error);

/* B, global_unknowns squared. Release it with free(). */
double *sw_dense_matrix(const sw_space *space, const sw_penalty *penalty, sw_error *error);

/* output = B·input, without storing B. */
bool sw_dense_apply(const sw_space *space, const sw_penalty *penalty, const double *input,
                    double *output, sw_error *error);

#endif
