#include "kernels/dense/global.h"

#include "kernels/dense/forms.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

int64_t *sw_dense_offsets(const sw_space *space, sw_error *error) {
  int64_t *offsets = sw_new(int64_t, space->mesh->cell_count + 1, error);
  for (sw_index cell = 0; offsets && cell < space->mesh->cell_count; cell++)
    offsets[cell + 1] = offsets[cell] + sw_cell_unknowns(space, cell);
  return offsets;
}

static void visit_face(const sw_space *space, sw_index face, const double *matrix,
                       sw_block_visitor *visit, void *context) {
  const sw_side *sides = space->mesh->faces[face].sides;
  int count = sides[1].cell == SW_NONE ? 1 : 2;
  int second = sw_cell_unknowns(space, sides[0].cell);
  sw_dense_block block = {.face = face, .stride = sw_face_unknowns(space, face)};
  for (int row = 0; row < count; row++)
    for (int column = 0; column < count; column++) {
      block.row_cell = sides[row].cell;
      block.column_cell = sides[column].cell;
      block.crossing = column - row;
      block.entries = &matrix[(row * block.stride + column) * second];
      visit(context, &block);
    }
}

bool sw_dense_visit(const sw_space *space, const sw_penalty *penalty, sw_block_visitor *visit,
                    void *context, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  int64_t most = 1;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    if (sw_cell_unknowns(space, cell) > most)
      most = sw_cell_unknowns(space, cell);
  double *matrix = sw_new(double, 4 * most * most, error);
  bool ok = matrix != NULL;
  for (sw_index cell = 0; ok && cell < mesh->cell_count; cell++) {
    ok = sw_dense_cell(space, cell, matrix, error);
    if (ok)
      visit(context,
            &(sw_dense_block){cell, cell, SW_NONE, 0, sw_cell_unknowns(space, cell), matrix});
  }
  for (sw_index face = 0; ok && face < mesh->face_count; face++) {
    ok = sw_dense_face(space, penalty, face, matrix, error);
    if (ok)
      visit_face(space, face, matrix, visit, context);
  }
  free(matrix);
  return ok;
}

/* Without an input, the output is the matrix. */
typedef struct {
  const sw_space *space;
  const int64_t *offsets;
  const double *input;
  double *output;
} target;

static void add_block(void *context, const sw_dense_block *block) {
  const target *to = context;
  for (int i = 0; i < sw_cell_unknowns(to->space, block->row_cell); i++)
    for (int j = 0; j < sw_cell_unknowns(to->space, block->column_cell); j++) {
      int64_t row = to->offsets[block->row_cell] + i;
      int64_t column = to->offsets[block->column_cell] + j;
      double entry = block->entries[i * block->stride + j];
      if (to->input)
        to->output[row] += entry * to->input[column];
      else
        to->output[row * to->space->global_unknowns + column] += entry;
    }
}

static bool add_blocks(target to, const sw_penalty *penalty, sw_error *error) {
  int64_t *offsets = sw_dense_offsets(to.space, error);
  to.offsets = offsets;
  bool ok = offsets && sw_dense_visit(to.space, penalty, add_block, &to, error);
  free(offsets);
  return ok;
}

double *sw_dense_matrix(const sw_space *space, const sw_penalty *penalty, sw_error *error) {
  double *matrix = sw_new(double, space->global_unknowns * space->global_unknowns, error);
  if (matrix && add_blocks((target){.space = space, .output = matrix}, penalty, error))
    return matrix;
  free(matrix);
  return NULL;
}

bool sw_dense_apply(const sw_space *space, const sw_penalty *penalty, const double *input,
                    double *output, sw_error *error) {
  memset(output, 0, (size_t)space->global_unknowns * sizeof *output);
  return add_blocks((target){.space = space, .input = input, .output = output}, penalty, error);
}
