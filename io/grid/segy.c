/* SEG-Y files whose traces run down a section or a cube, through libsegyio. */
#include "io/grid/segy_head.h"

#ifdef SIPWAVE_SEGY

#include "io/grid/conventions.h"
#include "io/grid/survey.h"

#include <errno.h>
#include <math.h>
#include <segyio/segy.h>
#include <stdlib.h>
#include <string.h>

/* The file's state. */
typedef struct {
  int code; /* of the samples' format */
  bool big_endian;
  long first_trace;
  int trace_bytes;
} trace_layout;

static segy_file *open_file(const sw_grid_file *file, sw_error *error) {
  const trace_layout *layout = file->state;
  segy_file *segy = segy_open(file->full_path, "rb");
  if (segy)
    segy_set_format(segy, layout->code | (layout->big_endian ? SEGY_MSB : SEGY_LSB));
  else
    sw_error_set(error, SW_BAD_INPUT, "cannot open %s: %s", file->source.path, strerror(errno));
  return segy;
}

static bool take_type(sw_grid_file *file, trace_layout *layout, sw_error *error) {
  static const sw_sample_type types[17] = {
      [1] = {'f', 4}, [2] = {'i', 4}, [3] = {'i', 2}, [5] = {'f', 4}, [8] = {'i', 1}};
  layout->code = sw_segy_sample_code(file, &layout->big_endian);
  file->type = types[layout->code];
  return file->type.size ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s has no traces, or its SEG-Y header names a sample format other than 1 (IBM), "
                 "5 (IEEE) or 2, 3 and 8 (integers): save it in one of those",
                 file->source.path);
}

static int32_t field(const char *header, int which) {
  int32_t value = 0;
  (which > SEGY_TEXT_HEADER_SIZE ? segy_get_bfield : segy_get_field)(header, which, &value);
  return value;
}

/* Of two bytes: the binary header's, or if that is zero the first trace's. */
static int common_field(const char *binary, int in_binary, const char *trace, int in_trace) {
  return (uint16_t)(field(binary, in_binary) ? field(binary, in_binary) : field(trace, in_trace));
}

static void take_trace(const char *header, sw_survey_trace *trace) {
  static const int fields[SW_SURVEY_PAIRS] = {SEGY_TR_CDP_X, SEGY_TR_SOURCE_X, SEGY_TR_GROUP_X};
  int scalar = (int16_t)field(header, SEGY_TR_SOURCE_GROUP_SCALAR);
  trace->quantum = scalar < 0 ? -1.0 / scalar : scalar ? scalar : 1;
  for (int pair = 0; pair < SW_SURVEY_PAIRS; pair++)
    for (int k = 0; k < 2; k++)
      trace->pairs[pair][k] = field(header, fields[pair] + 4 * k);
  trace->lines[0] = field(header, SEGY_TR_INLINE);
  trace->lines[1] = field(header, SEGY_TR_CROSSLINE);
}

static bool take_traces(sw_grid_file *file, segy_file *segy, sw_error *error) {
  const trace_layout *layout = file->state;
  int count = 0;
  if (layout->trace_bytes <= 0 || layout->first_trace < SEGY_TEXT_HEADER_SIZE ||
      segy_traces(segy, &count, layout->first_trace, layout->trace_bytes) != SEGY_OK || count < 1)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s is cut short, or its traces do not all have the %d samples that its SEG-Y "
                   "header states",
                   file->source.path, layout->trace_bytes / file->type.size);
  sw_survey_trace *traces = sw_new(sw_survey_trace, count, error);
  for (int k = 0; k < count && !sw_failed(error); k++) {
    char header[SEGY_TRACE_HEADER_SIZE];
    if (segy_traceheader(segy, k, header, layout->first_trace, layout->trace_bytes) == SEGY_OK)
      take_trace(header, &traces[k]);
    else
      sw_error_set(error, SW_SYSTEM, "cannot read %s to its end", file->source.path);
  }
  bool taken = !sw_failed(error) && sw_survey_axes(file, traces, count, error);
  free(traces);
  return taken;
}

/* The standard knows times only. Depths are mostly written as if metres were milliseconds. */
static bool take_depths(sw_grid_file *file, sw_file_axis *axis, int interval, int delay,
                        sw_error *error) {
  axis->role = SW_AXIS_DOWN;
  if (interval == 0)
    return true;
  bool thousandths = interval >= 200;
  axis->guess = thousandths ? "reading its sample interval as thousandths of a unit of length"
                            : "reading its sample interval as whole units of length";
  if (!sw_file_axis_allocate(file, axis, error))
    return false;
  for (int64_t k = 0; k < axis->count; k++)
    axis->positions[k] = delay + (double)(k * interval) / (thousandths ? 1000 : 1);
  return true;
}

static bool describe_traces(sw_grid_file *file, segy_file *segy, sw_error *error) {
  trace_layout *layout = file->state;
  char binary[SEGY_BINARY_HEADER_SIZE] = "", first[SEGY_TRACE_HEADER_SIZE] = "";
  segy_binheader(segy, binary);
  layout->first_trace = segy_trace0(binary);
  segy_traceheader(segy, 0, first, layout->first_trace, 0);
  int samples = common_field(binary, SEGY_BIN_SAMPLES, first, SEGY_TR_SAMPLE_COUNT);
  layout->trace_bytes = samples * file->type.size;
  if (!take_traces(file, segy, error))
    return false;
  int system = field(binary, SEGY_BIN_MEASUREMENT_SYSTEM),
      units = field(first, SEGY_TR_COORD_UNITS);
  for (int k = 0; k <= file->rank; k++) {
    file->axes[k].unit = system == 1 ? 1 : system == 2 ? sw_length_unit("ft") : 0;
    file->axes[k].angular = k < file->rank && units >= 2 && units <= 4;
  }
  sw_file_axis *depth = &file->axes[file->rank++];
  depth->name = (sw_short_text){"depth"};
  depth->count = samples;
  return take_depths(file, depth,
                     common_field(binary, SEGY_BIN_INTERVAL, first, SEGY_TR_SAMPLE_INTER),
                     (int16_t)field(first, SEGY_TR_DELAY_REC_TIME), error);
}

static bool describe(sw_grid_file *file, sw_error *error) {
  file->state = sw_pool_new(file->pool, trace_layout, 1, error);
  segy_file *segy =
      file->state && take_type(file, file->state, error) ? open_file(file, error) : NULL;
  if (!segy)
    return false;
  bool described = describe_traces(file, segy, error);
  segy_close(segy);
  return described;
}

static double native_number(const void *numbers, sw_sample_type type, int64_t k) {
  if (type.kind == 'f')
    return ((const float *)numbers)[k];
  return type.size == 4   ? ((const int32_t *)numbers)[k]
         : type.size == 2 ? ((const int16_t *)numbers)[k]
                          : ((const int8_t *)numbers)[k];
}

static bool read_block(const sw_grid_file *file, const sw_grid_block *block, void *values,
                       sw_error *error) {
  const trace_layout *layout = file->state;
  int last = file->rank - 1, first = (int)block->first[last], length = (int)block->count[last];
  void *numbers = sw_alloc(length, (size_t)file->type.size, error);
  segy_file *segy = numbers ? open_file(file, error) : NULL;
  for (int64_t row = 0; segy && row < sw_block_rows(file, block) && !sw_failed(error); row++) {
    int trace = (int)(sw_block_row_start(file, block, row) / file->axes[last].count);
    if (segy_readsubtr(segy, trace, first, first + length, 1, numbers, NULL, layout->first_trace,
                       layout->trace_bytes) != SEGY_OK ||
        segy_to_native(layout->code, length, numbers) != SEGY_OK)
      sw_error_set(error, SW_SYSTEM, "cannot read %s to its end", file->source.path);
    for (int k = 0; k < length; k++)
      sw_grid_store(file, values, row * length + k, native_number(numbers, file->type, k));
  }
  if (segy)
    segy_close(segy);
  free(numbers);
  return !sw_failed(error);
}

const sw_grid_format sw_segy_format = {"a SEG-Y file", 0, describe, read_block};

#else

static bool refuse(sw_grid_file *file, sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT,
                 "%s is a SEG-Y file, and this sipwave was built without libsegyio: install that "
                 "and build again, or save the model as .npy",
                 file->source.path);
}

const sw_grid_format sw_segy_format = {"a SEG-Y file", 0, refuse, NULL};

#endif
