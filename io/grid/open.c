#include "io/grid/open.h"

#include "io/grid/detect.h"
#include "io/grid/indices.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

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
  if (source->array)
    file->format = &sw_array_format;
  if ((!source->array && !read_head(file, error)) || !check_keys(file, error) ||
      !file->format->describe(file, error) || !sw_grid_match_indices(file, error))
    return NULL;
  settle_values(file);
  return file;
}
