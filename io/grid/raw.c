/* Numbers without a header, bare or in Fortran records. Nothing in such a file says how to read it,
 * so the reading is tried against the others that are common. */
#include "io/grid/records.h"

#include <math.h>

enum { EXCERPTS = 16, EXCERPT_BYTES = 1024 };

static const sw_sample_type float32 = {'f', 4}, float64 = {'f', 8};

typedef struct {
  sw_grid_file *file;
  FILE *stream;
  sw_binary_layout *layout;
  bool in_records;
  int64_t bytes; /* of the array */
} raw_file;

static bool is_wild(double value, double before) {
  double ratio = value / before;
  return (value != 0 && !(fabs(value) > 1e-30 && fabs(value) < 1e30)) ||
         (!isnan(before) && !(ratio > 1e-6 && ratio < 1e6));
}

/* Among the changes of value from one sample to the next, the share that no material makes. */
static double wildness(const raw_file *raw, sw_sample_type type, bool big_endian) {
  int changes = 0, wild = 0;
  int64_t length = raw->bytes < EXCERPT_BYTES ? raw->bytes : EXCERPT_BYTES;
  for (int64_t k = 0; k < EXCERPTS; k++) {
    unsigned char bytes[EXCERPT_BYTES];
    int64_t start = (raw->bytes - length) / (EXCERPTS - 1) * k / 8 * 8;
    if (!sw_binary_bytes(raw->layout, raw->stream, start, length, bytes))
      return NAN;
    double before = NAN;
    for (int64_t at = 0; at + type.size <= length; at += type.size) {
      double value = sw_binary_number(bytes + at, type, big_endian);
      if (value == before || isnan(value))
        continue;
      changes++;
      wild += is_wild(value, before);
      before = value;
    }
  }
  return changes ? (double)wild / changes : NAN;
}

static double first_value(const raw_file *raw, sw_sample_type type, bool big_endian) {
  unsigned char bytes[8] = {0};
  sw_binary_bytes(raw->layout, raw->stream, 0, type.size, bytes);
  return sw_binary_number(bytes, type, big_endian);
}

static bool looks_right(const raw_file *raw, sw_sample_type type, bool big_endian) {
  return raw->bytes % type.size == 0 && wildness(raw, type, big_endian) < 0.05;
}

static bool check_reading(const raw_file *raw, sw_error *error) {
  const sw_grid_source *source = &raw->file->source;
  sw_sample_type type = raw->file->type;
  bool big = raw->layout->big_endian;
  if (type.kind != 'f' || !(wildness(raw, type, big) > 0.2))
    return true;
  if (looks_right(raw, type, !big))
    return source->byte_order ||
           sw_fail(
               error, SW_BAD_INPUT,
               "%s gives values that no material has, starting with %g. In the other byte order "
               "it starts with %g: add `byte_order: %s`",
               source->path, first_value(raw, type, big), first_value(raw, type, !big),
               big ? "little" : "big");
  for (int other = 0; other < 2 && !source->type.size && type.size == 4; other++)
    if (looks_right(raw, float64, big != other))
      return sw_fail(error, SW_BAD_INPUT,
                     "%s seems to be float64 read as float32, with %lld values from %g on: mend "
                     "`shape`, or add `type: float32` if it is right",
                     source->path, (long long)raw->bytes / 8,
                     first_value(raw, float64, big != other));
  return true;
}

/* Two float32 side by side make a float64 that may look right, but seldom the other way round. */
static bool check_float64(const raw_file *raw, sw_error *error) {
  return !looks_right(raw, float32, raw->layout->big_endian) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s has the size of that shape in float64, but reads as twice as many float32, "
                 "from %g on: mend `shape`, or add `type: float64` if it is right",
                 raw->file->source.path, first_value(raw, float32, raw->layout->big_endian));
}

static bool fail_no_shape(const raw_file *raw, sw_error *error) {
  const sw_grid_source *source = &raw->file->source;
  bool big = raw->layout->big_endian;
  sw_short_text guess = {""};
  for (int k = 0; k < 4 && !*guess.text; k++) {
    sw_sample_type type = k < 2 ? float32 : float64;
    if (looks_right(raw, type, big != k % 2))
      snprintf(guess.text, sizeof guess.text, ". It seems to hold %lld float%d%s",
               (long long)raw->bytes / type.size, 8 * type.size,
               k % 2 && !big ? ", and to need `byte_order: big`" : "");
  }
  return sw_fail(
      error, SW_BAD_INPUT,
      "%s has no header that describes it: add `shape`, the number of samples along each "
      "index%s%s",
      source->path,
      source->axis_count ? "" : ", with `axes` and a range such as `x: [first, last]`", guess.text);
}

static bool fail_size(const raw_file *raw, int64_t first_bytes, double count, sw_error *error) {
  const sw_grid_source *source = &raw->file->source;
  int size = source->type.size ? source->type.size : 4;
  sw_short_text records = {""};
  if (raw->in_records)
    snprintf(records.text, sizeof records.text, " in Fortran records, %lld of them in the first",
             (long long)first_bytes);
  return sw_fail(error, SW_BAD_INPUT,
                 "%s has %lld bytes%s%s, but that shape needs %.0f%s: check `shape`, or add %s",
                 source->path, (long long)raw->bytes, records.text,
                 source->header ? " after its header" : "", count * size,
                 source->type.size ? "" : " as float32, and twice that as float64",
                 raw->in_records ? "`record`, the number of the one in which the values begin"
                                 : "`type`, such as int16, or `header`, the bytes to skip");
}

/* With `record`, other records may follow the array's. */
static bool holds(const raw_file *raw, double bytes) {
  for (int64_t k = 0; raw->file->source.record && k < raw->layout->count; k++)
    if ((double)raw->layout->pieces[k].end == bytes)
      return true;
  return (double)raw->bytes == bytes;
}

static bool find_type(raw_file *raw, int64_t first_bytes, double count, sw_error *error) {
  const sw_grid_source *source = &raw->file->source;
  sw_sample_type type = source->type.size       ? source->type
                        : holds(raw, 4 * count) ? float32
                                                : float64;
  if (!holds(raw, count * type.size))
    return fail_size(raw, first_bytes, count, error);
  raw->file->type = type;
  raw->bytes = (int64_t)count * type.size;
  return (source->type.size || type.size == 4 || check_float64(raw, error)) &&
         check_reading(raw, error);
}

static bool describe_stream(raw_file *raw, sw_error *error) {
  sw_grid_file *file = raw->file;
  const sw_grid_source *source = &file->source;
  double count = 1;
  for (; file->rank < source->shape_count; file->rank++)
    count *= (double)(file->axes[file->rank].count = source->shape[file->rank]);
  if (source->header >= file->status.st_size)
    return sw_fail(error, SW_BAD_INPUT, "%s ends within its `header`", source->path);
  int64_t first_bytes = 0;
  raw->in_records =
      !source->header && sw_find_records(file, raw->stream, raw->layout, &first_bytes, error);
  if (source->record && !raw->in_records)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s is not made of whole Fortran records: leave `record` out", source->path);
  if (source->byte_order)
    raw->layout->big_endian = source->byte_order == SW_ORDER_BIG;
  raw->bytes = raw->layout->pieces[raw->layout->count - 1].end;
  if (sw_failed(error))
    return false;
  return source->shape_count ? find_type(raw, first_bytes, count, error)
                             : fail_no_shape(raw, error);
}

static bool describe(sw_grid_file *file, sw_error *error) {
  raw_file raw = {.file = file, .layout = sw_binary_whole(file, file->source.header, false, error)};
  raw.stream = raw.layout ? sw_grid_stream(file, error) : NULL;
  if (!raw.stream)
    return false;
  bool described = describe_stream(&raw, error);
  fclose(raw.stream);
  return described;
}

const sw_grid_format sw_raw_format = {"raw numbers, not HDF5 or NetCDF", SW_TAKES_LAYOUT, describe,
                                      sw_binary_read};
