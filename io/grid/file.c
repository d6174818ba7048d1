#include "io/grid/file.h"

#include "io/text/names.h"
#include "kernels/support/machine.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Programs mark missing samples by 1e30, 9.97e36, 1.7e38 and the like, often without saying so. */
static const double LEAST_UNSAID_MARKER = 0.9999e30;

FILE *sw_grid_stream(const sw_grid_file *file, sw_error *error) {
  FILE *stream = fopen(file->full_path, "rbe");
  if (!stream)
    sw_error_set(error, SW_BAD_INPUT, "cannot open %s: %s", file->source.path, strerror(errno));
  return stream;
}

int64_t sw_block_rows(const sw_grid_file *file, const sw_grid_block *block) {
  int64_t rows = 1;
  for (int k = 0; k + 1 < file->rank; k++)
    rows *= block->count[k];
  return rows;
}

int64_t sw_block_row_start(const sw_grid_file *file, const sw_grid_block *block, int64_t row) {
  int64_t start = block->first[file->rank - 1], stride = 1;
  for (int k = file->rank - 2; k >= 0; k--) {
    stride *= file->axes[k + 1].count;
    start += (block->first[k] + row % block->count[k]) * stride;
    row /= block->count[k];
  }
  return start;
}

bool sw_file_axis_allocate(sw_grid_file *file, sw_file_axis *axis, sw_error *error) {
  /* A file can claim any size without storing it. */
  if ((double)axis->count * sizeof(double) > sw_machine_free_memory(1) / 4)
    return sw_fail(error, SW_BAD_INPUT,
                   "the coordinates in %s need more memory than is free here: crop or coarsen it",
                   file->source.path);
  axis->positions = sw_pool_new(file->pool, double, axis->count, error);
  return axis->positions;
}

int sw_grid_choose(const sw_grid_file *file, const char *key, const char *wanted,
                   const char *const *names, int count, sw_error *error) {
  if (!wanted && count == 1)
    return 0;
  for (int k = 0; wanted && k < count; k++)
    if (!strcmp(wanted, names[k]))
      return k;
  const char *path = file->source.path;
  sw_advice advice = sw_name_advice(wanted ? wanted : "", names, count);
  if (wanted)
    sw_error_set(error, SW_BAD_INPUT, "%s has no %s '%s'. %s", path, key, sw_excerpt(wanted).text,
                 advice.text);
  else if (count == 0)
    sw_error_set(error, SW_BAD_INPUT, "%s has no %s of numbers to take as a grid", path, key);
  else
    sw_error_set(error, SW_BAD_INPUT, "%s holds several quantities: add `%s` to name one. %s", path,
                 key, advice.text);
  return -1;
}

static double unpack(const sw_grid_file *file, double stored) {
  double number = file->wraps && stored < 0 ? stored + ldexp(1, 8 * file->type.size) : stored;
  bool missing = !(number >= file->valid[0] && number <= file->valid[1]) ||
                 (!file->source.has_missing && fabs(number) >= LEAST_UNSAID_MARKER);
  for (int k = 0; k < file->marker_count; k++)
    missing |= stored == file->markers[k] || number == file->markers[k];
  if (missing)
    return file->source.fill == SW_FILL_NUMBER ? file->source.fill_value : NAN;
  /* Packing into integers must not turn a fluid's zero into a small number of either sign. */
  double value = file->offset + file->factor * number;
  return file->type.kind != 'f' && fabs(value) < 0.501 * fabs(file->factor) ? 0 : value;
}

static bool check_unchanged(const sw_grid_file *file, sw_error *error) {
  struct stat now;
  return file->source.array ||
         (stat(file->full_path, &now) == 0 && now.st_size == file->status.st_size &&
          now.st_mtim.tv_sec == file->status.st_mtim.tv_sec &&
          now.st_mtim.tv_nsec == file->status.st_mtim.tv_nsec) ||
         sw_fail(error, SW_BAD_INPUT, "%s has changed since the case was read: start again",
                 file->source.path);
}

bool sw_grid_file_read(const sw_grid_file *file, const sw_grid_block *block, void *values,
                       sw_error *error) {
  if (!check_unchanged(file, error) || !file->format->read(file, block, values, error))
    return false;
  int64_t count = sw_block_rows(file, block) * block->count[file->rank - 1];
  for (int64_t k = 0; k < count; k++)
    sw_grid_store(file, values, k,
                  unpack(file, file->single ? ((float *)values)[k] : ((double *)values)[k]));
  return true;
}
