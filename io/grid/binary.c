#include "io/grid/binary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double from_half(uint64_t bits) {
  int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
  double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                : exponent     ? ldexp(1024 + fraction, exponent - 25)
                               : ldexp(fraction, -24);
  return bits >> 15 ? -size : size;
}

double sw_binary_number(const unsigned char *bytes, sw_sample_type type, bool big_endian) {
  bool negative = type.kind == 'i' && bytes[big_endian ? 0 : type.size - 1] >> 7;
  uint64_t bits = negative ? UINT64_MAX : 0;
  for (int k = 0; k < type.size; k++)
    bits = bits << 8 | bytes[big_endian ? k : type.size - 1 - k];
  if (type.kind != 'f')
    return negative ? -1 - (double)~bits : (double)bits;
  float narrow = 0;
  double wide = 0;
  memcpy(&narrow, &(uint32_t){(uint32_t)bits}, sizeof narrow);
  memcpy(&wide, &bits, sizeof wide);
  return type.size == 8 ? wide : type.size == 4 ? narrow : from_half(bits);
}

sw_binary_layout *sw_binary_whole(sw_grid_file *file, int64_t offset, bool big_endian,
                                  sw_error *error) {
  sw_binary_layout *layout = sw_pool_new(file->pool, sw_binary_layout, 1, error);
  sw_binary_piece *piece = sw_pool_new(file->pool, sw_binary_piece, 1, error);
  if (!layout || !piece)
    return NULL;
  *piece = (sw_binary_piece){offset, file->status.st_size - offset};
  *layout = (sw_binary_layout){big_endian, 1, piece};
  return file->state = layout;
}

bool sw_binary_bytes(const sw_binary_layout *layout, FILE *stream, int64_t start, int64_t count,
                     unsigned char *bytes) {
  const sw_binary_piece *pieces = layout->pieces;
  int64_t k = 0;
  for (int64_t span = layout->count; span > 1; span -= span / 2)
    k += pieces[k + span / 2 - 1].end <= start ? span / 2 : 0;
  for (; count > 0 && k < layout->count; k++) {
    int64_t offset = pieces[k].offset + start - (k ? pieces[k - 1].end : 0);
    int64_t length = count < pieces[k].end - start ? count : pieces[k].end - start;
    if (length < 0 || (ftello(stream) != offset && fseeko(stream, offset, SEEK_SET) != 0) ||
        fread(bytes, 1, (size_t)length, stream) != (size_t)length)
      return false;
    bytes += length;
    start += length;
    count -= length;
  }
  return count == 0;
}

bool sw_binary_read(const sw_grid_file *file, const sw_grid_block *block, void *values,
                    sw_error *error) {
  const sw_binary_layout *layout = file->state;
  int64_t length = block->count[file->rank - 1], rows = sw_block_rows(file, block);
  int size = file->type.size;
  unsigned char *bytes = sw_alloc(length, (size_t)size, error);
  FILE *stream = bytes ? sw_grid_stream(file, error) : NULL;
  for (int64_t row = 0; stream && row < rows && !sw_failed(error); row++) {
    if (!sw_binary_bytes(layout, stream, sw_block_row_start(file, block, row) * size, length * size,
                         bytes))
      sw_error_set(error, SW_SYSTEM, "cannot read %s to its end", file->source.path);
    for (int64_t k = 0; k < length; k++)
      sw_grid_store(file, values, row * length + k,
                    sw_binary_number(bytes + k * size, file->type, layout->big_endian));
  }
  if (stream)
    fclose(stream);
  free(bytes);
  return !sw_failed(error);
}
