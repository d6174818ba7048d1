#include "io/grid/segy_head.h"

#include "io/grid/binary.h"

#include <string.h>

enum { SEGY_HEADERS = 3600, SEGY_TEXT = 3200, SEGY_TRACE_HEADER = 240 };

static int segy_field(const sw_grid_file *file, int byte, bool big_endian) {
  return (int)sw_binary_number(file->head + byte - 1, (sw_sample_type){'u', 2}, big_endian);
}

int sw_segy_sample_code(const sw_grid_file *file, bool *big_endian) {
  *big_endian = file->head[3224] == 0;
  int code = segy_field(file, 3225, *big_endian);
  return file->status.st_size > SEGY_HEADERS + SEGY_TRACE_HEADER && code <= 16 ? code : 0;
}

bool sw_is_segy(const sw_grid_file *file) {
  static const int sizes[17] = {0, 4, 4, 2, 4, 4, 8, 3, 1, 8, 4, 2, 8, 0, 0, 3, 1};
  const char *extension = strrchr(file->source.path, '.');
  if (extension && (!strcasecmp(extension, ".sgy") || !strcasecmp(extension, ".segy")))
    return true;
  bool big = false;
  int size = sizes[sw_segy_sample_code(file, &big)], samples = segy_field(file, 3221, big);
  int64_t traces = file->status.st_size - SEGY_HEADERS - SEGY_TEXT * segy_field(file, 3505, big);
  return size && samples && traces > 0 && traces % (SEGY_TRACE_HEADER + samples * size) == 0;
}
