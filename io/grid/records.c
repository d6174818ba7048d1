#include "io/grid/records.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  const sw_grid_file *file;
  FILE *stream;
  sw_sample_type marker;
  sw_binary_layout found;
  int64_t capacity, first_bytes;
} walker;

static double marker_at(const walker *w, int64_t offset) {
  unsigned char bytes[8];
  return fseeko(w->stream, offset, SEEK_SET) == 0 &&
                 fread(bytes, (size_t)w->marker.size, 1, w->stream) == 1
             ? sw_binary_number(bytes, w->marker, w->found.big_endian)
             : NAN;
}

/* A record over 2 GB comes in parts, and each but the last starts with a negative marker. */
static bool walk(walker *w, sw_error *error) {
  int64_t size = w->file->status.st_size, record = 1, end = 0;
  int64_t wanted = w->file->source.record ? w->file->source.record : 1;
  w->found.count = w->first_bytes = 0;
  for (int64_t offset = 0; offset < size;) {
    double marker = marker_at(w, offset);
    if (!(fabs(marker) <= (double)(size - offset)) || (offset == 0 && marker == 0))
      return false;
    int64_t length = (int64_t)fabs(marker), start = offset + w->marker.size;
    if (fabs(marker_at(w, start + length)) != fabs(marker))
      return false;
    if (record >= wanted && length > 0) {
      if (!sw_reserve(&w->found.pieces, &w->capacity, w->found.count + 1, sizeof(sw_binary_piece),
                      error))
        return false;
      w->found.pieces[w->found.count++] = (sw_binary_piece){start, end += length};
    }
    w->first_bytes += record == wanted ? length : 0;
    record += marker >= 0;
    offset = start + length + w->marker.size;
  }
  return w->found.count > 0 ||
         sw_fail(error, SW_BAD_INPUT, "`record` is %lld, but %s has %lld records",
                 (long long)wanted, w->file->source.path, (long long)record - 1);
}

bool sw_find_records(sw_grid_file *file, FILE *stream, sw_binary_layout *layout,
                     int64_t *first_bytes, sw_error *error) {
  walker w = {.file = file, .stream = stream};
  for (int form = 0; form < 4 && !sw_failed(error); form++) {
    w.marker = (sw_sample_type){'i', form < 2 ? 4 : 8};
    w.found.big_endian = form % 2;
    if (walk(&w, error)) {
      *layout = w.found;
      *first_bytes = w.first_bytes;
      return sw_pool_keep(file->pool, w.found.pieces, free, error);
    }
  }
  free(w.found.pieces);
  return false;
}
