/* A grid's life: opening it, and loading the part that is needed.
 *
 * That part is a set of samples along each axis rather than a box, because the ghosts across a
 * periodic side lie at the other end of the grid. */
#include "io/grid/grid.h"

#include "io/grid/file.h"
#include "io/grid/open.h"
#include "kernels/support/machine.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Gaps shorter than this share of an axis are read too, which bounds the number of reads. */
enum { GAPS_PER_AXIS = 8 };
enum { SLAB_VALUES = 1 << 20 };

sw_grid *sw_grid_open(const sw_grid_source *source, sw_pool *pool, sw_error *error) {
  sw_grid *grid = sw_pool_new(pool, sw_grid, 1, error);
  if (!grid)
    return NULL;
  *grid =
      (sw_grid){.source = *source, .file = sw_grid_file_open(source, pool, error), .pool = pool};
  return grid->file ? grid : NULL;
}

/* Until the grid is loaded, a sample's slot is the end of the longest needed run that it starts. */
void sw_grid_need(sw_grid *grid, const double lower[3], const double upper[3]) {
  for (sw_grid_axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
    double a = sw_grid_position(axis, lower[axis->coordinate]);
    double b = sw_grid_position(axis, upper[axis->coordinate]);
    /* One more sample on each side serves points that rounding has put outside the box. */
    int32_t first = (int32_t)fmax(fmin(a, b) - 1, 0);
    int32_t end = (int32_t)fmin(fmax(a, b) + 3, (double)axis->count);
    if (axis->slots[first] < end)
      axis->slots[first] = end;
  }
}

static void number_slots(sw_grid_axis *axis) {
  int64_t end = 0;
  for (int64_t k = 0; k < axis->count; k++) {
    int32_t run_end = axis->slots[k];
    if (run_end > 0 && end > 0 && (k - end) * GAPS_PER_AXIS < axis->count)
      for (; end < k; end++)
        axis->slots[end] = (int32_t)axis->loaded++;
    end = run_end > end ? run_end : end;
    axis->slots[k] = k < end ? (int32_t)axis->loaded++ : -1;
  }
  axis->slots[axis->count] = -1;
}

static size_t value_size(const sw_grid *grid) {
  return grid->single ? sizeof(float) : sizeof(double);
}

static void copy_rows(sw_grid *grid, const sw_grid_block *block, const char *values) {
  int last = grid->axis_count - 1;
  int64_t rows = 1, length = block->count[grid->axes[last].index];
  for (int k = 0; k < last; k++)
    rows *= block->count[grid->axes[k].index];
  size_t size = value_size(grid);
  for (int64_t row = 0; row < rows; row++) {
    int64_t offset = 0, stride = 1, rest = row * length;
    for (int k = last; k >= 0; k--) {
      const sw_grid_axis *axis = &grid->axes[k];
      offset += stride * axis->slots[block->first[axis->index] + rest % block->count[axis->index]];
      rest /= block->count[axis->index];
      stride *= axis->loaded;
    }
    memcpy((char *)grid->values + (size_t)offset * size, values + (size_t)(row * length) * size,
           (size_t)length * size);
  }
}

static bool read_block(sw_grid *grid, const sw_grid_block *block, sw_error *error) {
  int64_t count = 1, loaded = 1;
  for (int k = 0; k < grid->axis_count; k++) {
    count *= block->count[grid->axes[k].index];
    loaded *= grid->axes[k].loaded;
  }
  if (count == loaded)
    return sw_grid_file_read(grid->file, block, grid->values, error);
  /* In slabs, so that the copy takes little memory. */
  int slowest = grid->axes[0].index;
  int64_t layer = count / block->count[slowest], layers = SLAB_VALUES / layer + 1;
  int64_t end = block->first[slowest] + block->count[slowest];
  char *values = sw_alloc(layers * layer, value_size(grid), error);
  for (sw_grid_block slab = *block; values && slab.first[slowest] < end;
       slab.first[slowest] += layers) {
    slab.count[slowest] = end - slab.first[slowest] < layers ? end - slab.first[slowest] : layers;
    if (!sw_grid_file_read(grid->file, &slab, values, error))
      break;
    copy_rows(grid, &slab, values);
  }
  free(values);
  return !sw_failed(error);
}

/* Reads a block for each choice of one run of loaded samples along each axis from k on. */
static bool read_runs(sw_grid *grid, int k, sw_grid_block *block, sw_error *error) {
  if (k == grid->axis_count)
    return read_block(grid, block, error);
  const sw_grid_axis *axis = &grid->axes[k];
  for (int64_t first = 0, end = 0; first < axis->count; first = ++end) {
    while (axis->slots[end] >= 0)
      end++;
    block->first[axis->index] = first;
    block->count[axis->index] = end - first;
    if (end > first && !read_runs(grid, k + 1, block, error))
      return false;
  }
  return true;
}

bool sw_grid_load(sw_grid *grid, int processes, sw_error *error) {
  grid->single = grid->file->single;
  double count = 1;
  for (int k = 0; k < grid->axis_count; k++) {
    number_slots(&grid->axes[k]);
    count *= (double)grid->axes[k].loaded;
  }
  /* A dataset can claim any size without storing it, so compare with the machine first. */
  double bytes = count * (double)value_size(grid);
  if (bytes > sw_machine_free_memory(processes))
    return sw_fail(error, SW_BAD_INPUT,
                   "the part of %s under the mesh needs %.3g GB, more memory than is free here: "
                   "coarsen the grid, or spread the run over more machines",
                   grid->source.path, bytes * 1e-9);
  grid->values = sw_pool_alloc(grid->pool, (int64_t)count, value_size(grid), error);
  sw_grid_block block = {{0}, {0}};
  for (int k = 0; k < SW_MAX_FILE_RANK; k++)
    block.count[k] = 1;
  return grid->values && read_runs(grid, 0, &block, error);
}
