#include "io/grid/detect.h"

#include "io/grid/binary.h"
#include "io/grid/segy_head.h"

#include <string.h>

static bool starts_with(const sw_grid_file *file, const char *magic) {
  return !memcmp(file->head, magic, strlen(magic));
}

/* The signature may follow a user's block, as in MATLAB's files. */
static bool is_hdf5(const sw_grid_file *file, FILE *stream) {
  char bytes[8];
  for (off_t at = 0; at < file->status.st_size; at = at ? 2 * at : 512)
    if (fseeko(stream, at, SEEK_SET) == 0 && fread(bytes, 8, 1, stream) == 1 &&
        !memcmp(bytes, "\x89HDF\r\n\x1a\n", 8))
      return true;
  return false;
}

/* Zero bytes are passed over, since UTF-16 and UTF-32 are full of them. */
static bool is_text(const sw_grid_file *file) {
  int plain = 0, other = 0, ends = 0;
  for (size_t k = 0; k < sizeof file->head; k++) {
    int c = file->head[k];
    ends += c == '\n' || c == '\r';
    plain += (c >= ' ' && c <= '~') || c == '\t';
    other += c > '~' ? 1 : c && c < ' ' && !strchr("\t\n\r\f", c) ? 5 : 0;
  }
  return ends > 0 && plain > 2 * other;
}

static bool is_said_to_be_raw(const sw_grid_file *file) {
  const sw_grid_source *source = &file->source;
  double bytes = source->shape_count ? 4 : -1;
  for (int k = 0; k < source->shape_count; k++)
    bytes *= (double)source->shape[k];
  return source->header || source->record || bytes == (double)file->status.st_size;
}

static const char *unread_kind(const sw_grid_file *file) {
  static const char *const kinds[][2] = {
      {"PK\3\4", "a zip archive, such as .npz or a workbook: unpack it, or save a table as text"},
      {"\x1f\x8b\x08", "compressed with gzip: unpack it"},
      {"MATLAB 5.0", "an older MATLAB file: save it with -v7.3"},
      {"II*", "a TIFF image: convert it to NetCDF"},
      {"\x0e\x03\x13\x01", "HDF4: convert it to NetCDF"},
      {"version https://git-lfs", "a Git LFS pointer: fetch the file with `git lfs pull`"}};
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
    if (starts_with(file, kinds[k][0]))
      return kinds[k][1];
  return file->status.st_size == 0 ? "empty" : NULL;
}

const sw_grid_format *sw_grid_detect(const sw_grid_file *file, FILE *stream, sw_error *error) {
  if (is_hdf5(file, stream))
    return &sw_hdf5_format;
  if (starts_with(file, "CDF\1") || starts_with(file, "CDF\2") || starts_with(file, "CDF\5"))
    return &sw_netcdf_format;
  if (starts_with(file, "\x93NUMPY"))
    return &sw_npy_format;
  if (is_said_to_be_raw(file))
    return &sw_raw_format;
  if (unread_kind(file)) {
    sw_error_set(error, SW_BAD_INPUT, "%s is %s", file->source.path, unread_kind(file));
    return NULL;
  }
  if (sw_is_segy(file))
    return &sw_segy_format;
  return is_text(file) ? &sw_lattice_format : &sw_raw_format;
}
