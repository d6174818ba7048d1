#include "estimators/algebra/blocks.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

enum { WAITING = -1 };

static sw_block_pair *pair(const sw_blocks *blocks, int row, int column) {
  return &blocks->pairs[(int64_t)row * blocks->count + column];
}

bool sw_blocks_start(sw_blocks *blocks, int count, sw_error *error) {
  int64_t pair_count = (int64_t)count * count;
  if (!sw_reserve(&blocks->rows, &blocks->row_capacity, count, sizeof *blocks->rows, error) ||
      !sw_reserve(&blocks->order, &blocks->order_capacity, count, sizeof(int), error) ||
      !sw_reserve(&blocks->pairs, &blocks->pair_capacity, pair_count, sizeof *blocks->pairs, error))
    return false;
  blocks->count = count;
  memset(blocks->pairs, 0, (size_t)pair_count * sizeof *blocks->pairs);
  for (int row = 0; row < count; row++)
    blocks->rows[row] = (sw_block_row){.turn = WAITING};
  return true;
}

/* Makes room in the factor. Until the plan places the block, any column but 0 marks it. */
static void fill_in(sw_blocks *blocks, int row, int column) {
  if (row == column || pair(blocks, row, column)->column)
    return;
  pair(blocks, row, column)->column = pair(blocks, column, row)->column = 1;
  blocks->rows[row].degree++;
  blocks->rows[column].degree++;
}

void sw_blocks_link(sw_blocks *blocks, int row, int column) {
  fill_in(blocks, row, column);
  pair(blocks, row, column)->linked = pair(blocks, column, row)->linked = true;
}

static int fewest_neighbours(const sw_blocks *blocks) {
  int best = WAITING;
  for (int row = 0; row < blocks->count; row++)
    if (blocks->rows[row].turn == WAITING &&
        (best == WAITING || blocks->rows[row].degree < blocks->rows[best].degree))
      best = row;
  return best;
}

/* Lays out a row's panel. Eliminating the row joins all of its later neighbours. */
static void eliminate(sw_blocks *blocks, int number) {
  sw_block_row *row = &blocks->rows[number];
  int height = sw_padded(row->size);
  int *neighbours = &blocks->neighbours[row->first_neighbour];
  row->width = height;
  for (int other = 0, found = 0; found < row->degree; other++)
    if (blocks->rows[other].turn == WAITING && pair(blocks, number, other)->column) {
      pair(blocks, number, other)->column = row->width;
      row->width += sw_padded(blocks->rows[other].size);
      blocks->rows[other].degree--;
      for (int earlier = 0; earlier < found; earlier++)
        fill_in(blocks, neighbours[earlier], other);
      neighbours[found++] = other;
    }
  row->start = blocks->length;
  row->panel = blocks->entry_count;
  blocks->length += height;
  blocks->entry_count += (int64_t)height * row->width;
  blocks->work += height * (height * height / 3.0 + (double)(row->width - height) * row->width);
}

bool sw_blocks_plan(sw_blocks *blocks, sw_error *error) {
  int64_t neighbour_count = 0;
  blocks->length = blocks->entry_count = 0;
  blocks->work = 0;
  for (int turn = 0; turn < blocks->count; turn++) {
    int number = fewest_neighbours(blocks);
    sw_block_row *row = &blocks->rows[number];
    blocks->order[turn] = number;
    row->turn = turn;
    row->first_neighbour = neighbour_count;
    neighbour_count += row->degree;
    if (!sw_reserve(&blocks->neighbours, &blocks->neighbour_capacity, neighbour_count + 1,
                    sizeof(int), error))
      return false;
    eliminate(blocks, number);
  }
  return true;
}

bool sw_blocks_zero(sw_blocks *blocks, sw_error *error) {
  if (!sw_buffer_fit(&blocks->matrix, blocks->entry_count, error) ||
      !sw_buffer_fit(&blocks->factor, blocks->entry_count, error))
    return false;
  if (blocks->count == 1)
    sw_zero_upper((int)blocks->length, (sw_view){blocks->matrix.data, blocks->length});
  else
    memset(blocks->matrix.data, 0, (size_t)blocks->entry_count * sizeof(double));
  return true;
}

bool sw_blocks_single(sw_blocks *blocks, int size, sw_error *error) {
  if (!sw_blocks_start(blocks, 1, error))
    return false;
  blocks->rows[0].size = size;
  return sw_blocks_plan(blocks, error) && sw_blocks_zero(blocks, error);
}

void sw_blocks_clear(sw_blocks *blocks) {
  free(blocks->rows);
  free(blocks->pairs);
  free(blocks->order);
  free(blocks->neighbours);
  free(blocks->matrix.data);
  free(blocks->factor.data);
  free(blocks->vectors.data);
  *blocks = (sw_blocks){.algebra = blocks->algebra};
}

static sw_view block_in(const sw_buffer *buffer, const sw_blocks *blocks, int row, int column) {
  return (sw_view){buffer->data + blocks->rows[row].panel + pair(blocks, row, column)->column,
                   blocks->rows[row].width};
}

sw_view sw_block(const sw_blocks *blocks, int row, int column) {
  return block_in(&blocks->matrix, blocks, row, column);
}

static void update_neighbours(sw_blocks *blocks, int number) {
  const sw_block_row *row = &blocks->rows[number];
  const int *neighbours = &blocks->neighbours[row->first_neighbour];
  for (int a = 0; a < row->degree; a++)
    for (int b = 0; b < row->degree; b++) {
      int i = neighbours[a];
      int j = neighbours[b];
      if (sw_block_stored(blocks, i, j))
        blocks->algebra->add_product(sw_padded(blocks->rows[i].size),
                                     sw_padded(blocks->rows[j].size), row->size, -1,
                                     block_in(&blocks->factor, blocks, number, i),
                                     block_in(&blocks->factor, blocks, number, j),
                                     block_in(&blocks->factor, blocks, i, j), i == j);
    }
}

bool sw_blocks_definite(sw_blocks *blocks, double shift, double sign) {
  const sw_algebra *algebra = blocks->algebra;
  for (const sw_block_row *row = blocks->rows; row < blocks->rows + blocks->count; row++)
    for (int i = 0; i < sw_padded(row->size); i++) {
      int first = i / SW_PAD * SW_PAD;
      int64_t at = row->panel + (int64_t)i * row->width + first;
      algebra->combine(row->width - first, blocks->factor.data + at, sign, blocks->matrix.data + at,
                       0, blocks->matrix.data + at);
    }
  for (int turn = 0; turn < blocks->count; turn++) {
    int number = blocks->order[turn];
    int height = sw_padded(blocks->rows[number].size);
    sw_view panel = block_in(&blocks->factor, blocks, number, number);
    for (int i = 0; i < height; i++)
      *sw_entry(panel, i, i) += shift;
    if (!algebra->cholesky(height, panel))
      return false;
    algebra->solve(height, blocks->rows[number].width - height, panel,
                   sw_view_from(panel, 0, height));
    update_neighbours(blocks, number);
  }
  return true;
}

void sw_blocks_apply(const sw_blocks *blocks, const double *x, double *y) {
  const sw_algebra *algebra = blocks->algebra;
  for (int number = 0; number < blocks->count; number++) {
    const sw_block_row *row = &blocks->rows[number];
    algebra->add_rows(row->size, sw_padded(row->size), sw_block(blocks, number, number),
                      x + row->start, y + row->start);
    for (int k = 0; k < row->degree; k++) {
      int neighbour = blocks->neighbours[row->first_neighbour + k];
      if (!pair(blocks, number, neighbour)->linked)
        continue;
      const sw_block_row *other = &blocks->rows[neighbour];
      int columns = sw_padded(other->size);
      sw_view block = sw_block(blocks, number, neighbour);
      algebra->add_rows(row->size, columns, block, x + row->start, y + other->start);
      for (int i = 0; i < row->size; i++)
        y[row->start + i] += algebra->dot(columns, sw_entry(block, i, 0), x + other->start);
    }
  }
}
