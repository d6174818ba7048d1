#include "estimators/bloch.h"

#include "estimators/periods.h"
#include "kernels/dense/forms.h"
#include "kernels/dense/global.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

struct sw_bloch {
  const sw_space *space;
  int copies, period_count;
  int (*shifts)[3];       /* [face_count] */
  sw_dense_block *blocks; /* those of B, without their entries */
  int64_t block_count, entry_count;
  double (*entries)[2]; /* block after block: with η = 0, and with the given η */
};

typedef struct {
  sw_bloch *bloch;
  int pass;
} recording;

static void record(void *context, const sw_dense_block *block) {
  const recording *to = context;
  sw_bloch *bloch = to->bloch;
  bloch->blocks[bloch->block_count] = *block;
  bloch->blocks[bloch->block_count++].entries = NULL;
  for (int i = 0; i < sw_cell_unknowns(bloch->space, block->row_cell); i++)
    for (int j = 0; j < sw_cell_unknowns(bloch->space, block->column_cell); j++)
      bloch->entries[bloch->entry_count++][to->pass] = block->entries[i * block->stride + j];
}

static bool record_blocks(sw_bloch *bloch, const sw_penalty *penalty, sw_error *error) {
  const sw_space *space = bloch->space;
  const sw_mesh *mesh = space->mesh;
  int64_t entry_count = 0;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    entry_count += (int64_t)sw_cell_unknowns(space, cell) * sw_cell_unknowns(space, cell);
  for (sw_index face = 0; face < mesh->face_count; face++)
    entry_count += (int64_t)sw_face_unknowns(space, face) * sw_face_unknowns(space, face);
  bloch->entries = sw_alloc(entry_count, sizeof *bloch->entries, error);
  bloch->blocks = sw_new(sw_dense_block, mesh->cell_count + 4 * (int64_t)mesh->face_count, error);
  sw_penalty none = {sw_new(double, mesh->cell_count, error), penalty->face_nu, penalty->flux,
                     false, NULL};
  bool ok = bloch->entries && bloch->blocks && none.eta;
  for (int pass = 0; ok && pass < 2; pass++) {
    bloch->block_count = bloch->entry_count = 0;
    ok = sw_dense_visit(space, pass == 0 ? &none : penalty, record, &(recording){bloch, pass},
                        error);
  }
  free(none.eta);
  return ok;
}

sw_bloch *sw_bloch_create(const sw_space *space, const sw_penalty *penalty, int copies,
                          sw_error *error) {
  sw_bloch *bloch = sw_new(sw_bloch, 1, error);
  if (!bloch)
    return NULL;
  bloch->space = space;
  bloch->copies = copies;
  bloch->shifts = sw_alloc(space->mesh->face_count, sizeof *bloch->shifts, error);
  if (bloch->shifts && copies > 1)
    bloch->period_count = sw_mesh_periods(space->mesh, bloch->shifts, error);
  if (!sw_failed(error) && record_blocks(bloch, penalty, error))
    return bloch;
  sw_bloch_free(bloch);
  return NULL;
}

void sw_bloch_free(sw_bloch *bloch) {
  if (!bloch)
    return;
  free(bloch->shifts);
  free(bloch->blocks);
  free(bloch->entries);
  free(bloch);
}

/* Opposite wave numbers have the same eigenvalues, so half of those along the last period do. */
int sw_bloch_wave_count(const sw_bloch *bloch) {
  int count = bloch->copies / 2 + 1;
  for (int k = 1; k < bloch->period_count; k++)
    count *= bloch->copies;
  return count;
}

bool sw_plan_mesh_blocks(const sw_space *space, int parts, sw_blocks *blocks, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  if (!sw_blocks_start(blocks, parts * mesh->cell_count, error))
    return false;
  for (int row = 0; row < blocks->count; row++)
    blocks->rows[row].size = sw_cell_unknowns(space, row / parts);
  for (sw_index face = 0; face < mesh->face_count; face++) {
    const sw_side *sides = mesh->faces[face].sides;
    for (int k = 0; sides[1].cell != SW_NONE && k < parts * parts; k++)
      sw_blocks_link(blocks, parts * sides[0].cell + k / parts, parts * sides[1].cell + k % parts);
  }
  return sw_blocks_plan(blocks, error);
}

static double phase(const sw_bloch *bloch, int wave, const sw_dense_block *block) {
  int turns = 0;
  for (int k = 0; k < bloch->period_count; k++, wave /= bloch->copies)
    turns += block->crossing * bloch->shifts[block->face][k] * (wave % bloch->copies);
  return 2 * M_PI * turns / bloch->copies;
}

static void add_block(sw_blocks *blocks, int row, int column, double factor, double scale,
                      double (*entries)[2]) {
  if (factor == 0 || !sw_block_stored(blocks, row, column))
    return;
  sw_view block = sw_block(blocks, row, column);
  for (int i = 0; i < blocks->rows[row].size; i++)
    for (int j = 0; j < blocks->rows[column].size; j++, entries++)
      *sw_entry(block, i, j) += factor * ((1 - scale) * (*entries)[0] + scale * (*entries)[1]);
}

/* The Hermitian X + iY has the eigenvalues of [X -Y; Y X]. Up to two copies, Y is zero. */
bool sw_bloch_matrix(const sw_bloch *bloch, int wave, double scale, sw_blocks *blocks,
                     sw_error *error) {
  const sw_space *space = bloch->space;
  int parts = bloch->copies > 2 ? 2 : 1;
  if (!sw_plan_mesh_blocks(space, parts, blocks, error) || !sw_blocks_zero(blocks, error))
    return false;
  double(*entries)[2] = bloch->entries;
  for (int64_t k = 0; k < bloch->block_count; k++) {
    const sw_dense_block *block = &bloch->blocks[k];
    double angle = block->crossing ? phase(bloch, wave, block) : 0;
    const double factors[2][2] = {{cos(angle), -sin(angle)}, {sin(angle), cos(angle)}};
    for (int i = 0; i < parts; i++)
      for (int j = 0; j < parts; j++)
        add_block(blocks, parts * block->row_cell + i, parts * block->column_cell + j,
                  factors[i][j], scale, entries);
    entries +=
        sw_cell_unknowns(space, block->row_cell) * sw_cell_unknowns(space, block->column_cell);
  }
  return true;
}
