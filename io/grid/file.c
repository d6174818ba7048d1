#include "io/grid/file.h"

#include "io/grid/detect.h"
#include "io/grid/indices.h"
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

static bool read_head(sw_grid_file *file, sw_error *error) {
  file->full_path = sw_pool_keep(file->pool, realpath(file->source.path, NULL), free, error);
  if (!file->full_path)
    return sw_fail(error, SW_BAD_INPUT, "cannot open %s: %s", file->source.path, strerror(errno));
  FILE *stream = sw_grid_stream(file, error);
  if (!stream)
    return false;
  if (fstat(fileno(stream), &file->status) != 0 ||
      (fread(file->head, 1, sizeof file->head, stream) < sizeof file->head && ferror(stream)))
    sw_error_set(error, SW_SYSTEM, "cannot read %s: %s", file->source.path, strerror(errno));
  else
    file->format = sw_grid_detect(file, stream, error);
  fclose(stream);
  return file->format;
}

static bool check_keys(const sw_grid_file *file, sw_error *error) {
  const sw_grid_source *source = &file->source;
  const struct {
    const char *name;
    bool given;
    unsigned needs;
  } keys[] = {{"dataset", source->dataset, SW_TAKES_DATASET},
              {"member", source->member, SW_TAKES_MEMBER},
              {"column", source->column, SW_TAKES_COLUMN},
              {"type", source->type.size, SW_TAKES_LAYOUT},
              {"byte_order", source->byte_order, SW_TAKES_LAYOUT},
              {"header", source->header, SW_TAKES_LAYOUT},
              {"record", source->record, SW_TAKES_LAYOUT}};
  for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
    if (keys[k].given && !(file->format->takes & keys[k].needs))
      return sw_fail(error, SW_BAD_INPUT, "%s is %s, which takes no `%s`: leave that out%s",
                     source->path, file->format->name, keys[k].name,
                     k == 0 && file->format->takes & SW_TAKES_COLUMN ? ", or write `column`" : "");
  return true;
}

static void settle_values(sw_grid_file *file) {
  if (file->source.has_missing) {
    file->markers[0] = file->source.missing;
    file->marker_count = 1;
    file->valid[0] = -INFINITY;
    file->valid[1] = INFINITY;
  }
  bool float32 = file->type.kind == 'f' && file->type.size == 4;
  for (int k = 0; float32 && k < file->marker_count; k++)
    file->markers[k] = (float)file->markers[k];
  for (int k = 0; float32 && k < 2; k++)
    file->valid[k] = (float)file->valid[k];
  file->single = (float32 || file->type.size < 4) && file->factor == 1 && file->offset == 0;
}

sw_grid_file *sw_grid_file_open(const sw_grid_source *source, sw_pool *pool, sw_error *error) {
  sw_grid_file *file = sw_pool_new(pool, sw_grid_file, 1, error);
  if (!file)
    return NULL;
  *file =
      (sw_grid_file){.source = *source, .factor = 1, .valid = {-INFINITY, INFINITY}, .pool = pool};
  if (!read_head(file, error) || !check_keys(file, error) || !file->format->describe(file, error) ||
      !sw_grid_match_indices(file, error))
    return NULL;
  settle_values(file);
  return file;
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
  return (stat(file->full_path, &now) == 0 && now.st_size == file->status.st_size &&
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
