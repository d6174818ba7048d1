/* A symmetric matrix of dense blocks, most of them zero, with room for its Cholesky factor.
 *
 * Start as {.algebra = …}. For each matrix call sw_blocks_start, set the sizes, link the blocks,
 * call sw_blocks_plan and sw_blocks_zero, and add the entries. Memory is kept for the next. */
#ifndef SW_ESTIMATORS_ALGEBRA_BLOCKS_H
#define SW_ESTIMATORS_ALGEBRA_BLOCKS_H

#include "estimators/algebra/algebra.h"

/* A row of blocks. Its panel holds the diagonal block, and then those of its later neighbours. */
typedef struct {
  int size;
  int turn;   /* when the factorisation takes it */
  int degree; /* its number of later neighbours */
  int64_t first_neighbour;
  int64_t start; /* in a vector, where each row's part is padded */
  int64_t panel;
  int width; /* of the panel */
} sw_block_row;

typedef struct {
  int column; /* in the first row's panel; 0 for a block that the factor lacks too */
  bool linked;
} sw_block_pair;

typedef struct {
  const sw_algebra *algebra;
  int count;
  sw_block_row *rows;   /* [count] */
  sw_block_pair *pairs; /* [count][count] */
  int *order;           /* [count]: the rows by turn */
  int *neighbours;
  int64_t row_capacity, pair_capacity, order_capacity, neighbour_capacity;
  int64_t length;      /* of a vector */
  int64_t entry_count; /* of the matrix, and of the factor */
  double work;         /* floating-point operations in a factorisation */
  sw_buffer matrix, factor, vectors;
} sw_blocks;

bool sw_blocks_start(sw_blocks *blocks, int count, sw_error *error);
void sw_blocks_link(sw_blocks *blocks, int row, int column);
bool sw_blocks_plan(sw_blocks *blocks, sw_error *error);
bool sw_blocks_zero(sw_blocks *blocks, sw_error *error);
void sw_blocks_clear(sw_blocks *blocks);

/* All of the above, for one block. */
bool sw_blocks_single(sw_blocks *blocks, int size, sw_error *error);

/* Of two linked blocks that mirror each other, only one is stored. */
static inline bool sw_block_stored(const sw_blocks *blocks, int row, int column) {
  return blocks->rows[row].turn <= blocks->rows[column].turn;
}

sw_view sw_block(const sw_blocks *blocks, int row, int column);

/* Whether shift·I + sign·matrix has a Cholesky factor, which proves it positive definite. */
bool sw_blocks_definite(sw_blocks *blocks, double shift, double sign);

/* y += matrix·x. The diagonal blocks must have been mirrored. */
void sw_blocks_apply(const sw_blocks *blocks, const double *x, double *y);

#endif
