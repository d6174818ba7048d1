#include "io/output/segy.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 1, 2, 4, 5, 10, 20, 25, 40, 50, 100, … */
static double round_ticks(int rung) {
  static const double rungs[] = {1, 2, 2.5, 4, 5};
  int decade = rung / 5;
  return floor(rungs[rung % 5] * pow(10, decade));
}

sw_segy_clock sw_segy_clock_for(double spacing, double duration) {
  const double most_ticks = 25000;
  double least = duration / (SW_MOST_SEGY_SAMPLES - 1);
  int thousands = -2;
  while (thousands > -100 && fmax(spacing, least) < pow(1000, thousands) * (1 - 1e-9))
    thousands--;
  while (thousands < 100 && least > most_ticks * pow(1000, thousands))
    thousands++;
  double unit = pow(1000, thousands), ticks = round(spacing / unit);
  if (fabs(ticks * unit / spacing - 1) > 1e-9 || ticks > INT16_MAX || spacing < least) {
    int rung = 0;
    while (round_ticks(rung) < most_ticks &&
           (round_ticks(rung + 1) * unit <= spacing || round_ticks(rung) * unit < least))
      rung++;
    ticks = round_ticks(rung);
  }
  return (sw_segy_clock){
      unit, (int)ticks,
      (int)fmin((double)sw_multiples_until(duration, ticks * unit), SW_MOST_SEGY_SAMPLES)};
}

sw_short_text sw_segy_name(const sw_row_part *part) {
  sw_short_text name = {"receivers.sgy"};
  if (part->first > 0)
    snprintf(name.text, sizeof name.text, "receivers-%s.sgy", part->name);
  return name;
}

#ifdef SIPWAVE_SEGY

#include <segyio/segy.h>

enum { FIRST_TRACE = SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE, LINE = 80 };

bool sw_segy_available(sw_error *error) {
  (void)error;
  return true;
}

typedef struct {
  sw_path path;
  segy_file *file;
  int samples, count; /* of traces so far */
  float *values;      /* as stored */
  char header[SEGY_TRACE_HEADER_SIZE];
  sw_error *error;
} writer;

static void check(const writer *w, int status) {
  if (status != SEGY_OK)
    sw_fail_writing(w->path.text, w->error);
}

static bool begin(writer *w, sw_folder *folder, const char *name, const char *text,
                  const char *binary) {
  w->path = sw_path_join(sw_folder_path(folder), name);
  w->samples = segy_samples(binary);
  w->values = sw_new(float, w->samples, w->error);
  if (!w->values || !sw_folder_claim(folder, name, w->error) ||
      !sw_partial_write(w->path.text, "", 0, 0, w->error))
    return false;
  if (!(w->file = segy_open(sw_path_partial(w->path.text).text, "r+b")))
    return sw_fail_writing(w->path.text, w->error);
  check(w, segy_write_textheader(w->file, 0, text));
  check(w, segy_write_binheader(w->file, binary));
  return !sw_failed(w->error);
}

static void add_trace(writer *w, int record) {
  int bytes = w->samples * (int)sizeof(float);
  segy_set_field(w->header, SEGY_TR_SEQ_LINE, w->count + 1);
  segy_set_field(w->header, SEGY_TR_SEQ_FILE, w->count + 1);
  segy_set_field(w->header, SEGY_TR_FIELD_RECORD, record);
  segy_set_field(w->header, SEGY_TR_ENERGY_SOURCE_POINT, record);
  check(w, segy_write_traceheader(w->file, w->count, w->header, FIRST_TRACE, bytes));
  check(w, segy_writetrace(w->file, w->count++, w->values, FIRST_TRACE, bytes));
}

static bool end(writer *w) {
  free(w->values);
  if (!w->file)
    return !sw_failed(w->error);
  check(w, segy_close(w->file));
  if (sw_failed(w->error))
    sw_partial_discard(w->path.text);
  return !sw_failed(w->error) && sw_partial_commit(w->path.text, false, w->error);
}

typedef struct {
  sw_trace_reader *traces;
  const sw_row_part *part;
  sw_segy_clock clock;
  const sw_physics *physics;
  const double *source;
} gather;

static void fill_text(const gather *g, char text[SEGY_TEXT_HEADER_SIZE + 1]) {
  enum { LINES = SEGY_TEXT_HEADER_SIZE / LINE };
  char lines[LINES][2 * LINE] = {
      ("Synthetic traces from sipwave " SIPWAVE_VERSION),
      [3] = "Receiver after receiver, each with its components in the order above",
      "The last coordinate of a 2D or 3D mesh is the elevation", [LINES - 2] = "SEG Y REV1",
      "END TEXTUAL HEADER"};
  int at = snprintf(lines[1], LINE, "%s, %s:", g->physics->title,
                    g->part->first > 0 ? g->part->name : g->physics->field_name);
  for (int a = 0; a < g->part->components; a++)
    at += snprintf(lines[1] + at, 8, " %s",
                   *g->part->suffixes[a] ? g->part->suffixes[a] + 1 : "scalar");
  snprintf(lines[2], sizeof *lines, "The sample interval is %d times %g s", g->clock.ticks,
           g->clock.unit);
  for (int k = 0; k < LINES; k++)
    snprintf(text + k * LINE, LINE + 1, "C%2d %-76.76s", k + 1, lines[k]);
}

/* A pressure sensor; an in-line, cross-line or vertical one; or else plain seismic data. */
static int trace_code(const gather *g, int component) {
  int d = g->traces->journal->receivers.dimension;
  if (g->part->quantity == SW_PRESSURE ||
      (g->part->quantity == SW_FIELD && g->physics->partner == SW_PARTNER_VELOCITY))
    return 11;
  if (g->part->components != d || d == 1 || g->physics->field == SW_FREE_COMPONENTS ||
      g->part->quantity == SW_H)
    return 1;
  return component == d - 1 ? 12 : 14 - component;
}

/* East, north and up. */
static void place_of(const double *x, int dimension, double place[3]) {
  place[0] = x ? x[0] : 0;
  place[1] = x && dimension == 3 ? x[1] : 0;
  place[2] = x && dimension > 1 ? x[dimension - 1] : 0;
}

static int32_t whole(double value) {
  return (int32_t)fmax(fmin(round(value), INT32_MAX), -INT32_MAX);
}

static void set_places(const gather *g, int64_t receiver, char *header) {
  const sw_receiver_set *receivers = &g->traces->journal->receivers;
  double own[3], source[3], largest = 0, scale = 10000;
  place_of(receivers->points[receiver], receivers->dimension, own);
  place_of(g->source, receivers->dimension, source);
  for (int i = 0; i < 3; i++)
    largest = fmax(largest, fmax(fabs(own[i]), fabs(source[i])));
  while (scale > 1 && largest * scale > INT32_MAX)
    scale /= 10;
  double offset = receivers->dimension == 3 ? hypot(own[0] - source[0], own[1] - source[1])
                                            : own[0] - source[0];
  const struct {
    int field;
    double value;
  } fields[] = {{SEGY_TR_SOURCE_GROUP_SCALAR, scale > 1 ? -scale : 1},
                {SEGY_TR_ELEV_SCALAR, scale > 1 ? -scale : 1},
                {SEGY_TR_GROUP_X, scale * own[0]},
                {SEGY_TR_GROUP_Y, scale * own[1]},
                {SEGY_TR_RECV_GROUP_ELEV, scale * own[2]},
                {SEGY_TR_SOURCE_X, scale * source[0]},
                {SEGY_TR_SOURCE_Y, scale * source[1]},
                {SEGY_TR_SOURCE_DEPTH, -scale * source[2]},
                {SEGY_TR_CDP_X, scale * (own[0] + source[0]) / 2},
                {SEGY_TR_CDP_Y, scale * (own[1] + source[1]) / 2},
                {SEGY_TR_OFFSET, g->source ? offset : 0},
                {SEGY_TR_COORD_UNITS, 1}};
  for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
    segy_set_field(header, fields[k].field, whole(fields[k].value));
}

static bool write_part(sw_folder *folder, const gather *g, sw_error *error) {
  int64_t count = g->traces->journal->receivers.row.receivers * g->part->components;
  char text[SEGY_TEXT_HEADER_SIZE + 1], binary[SEGY_BINARY_HEADER_SIZE] = {0};
  const int fields[][2] = {{SEGY_BIN_TRACES, count <= INT16_MAX ? (int)count : 0},
                           {SEGY_BIN_INTERVAL, g->clock.ticks},
                           {SEGY_BIN_SAMPLES, g->clock.samples},
                           {SEGY_BIN_FORMAT, SEGY_IEEE_FLOAT_4_BYTE},
                           {SEGY_BIN_SORTING_CODE, 1},
                           {SEGY_BIN_MEASUREMENT_SYSTEM, 1},
                           {SEGY_BIN_SEGY_REVISION, 0x100},
                           {SEGY_BIN_TRACE_FLAG, 1}};
  for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
    segy_set_bfield(binary, fields[k][0], fields[k][1]);
  fill_text(g, text);
  writer w = {.error = error};
  double *samples = sw_new(double, g->clock.samples, error);
  for (int64_t k = 0; samples && k < count &&
                      (k > 0 || begin(&w, folder, sw_segy_name(g->part).text, text, binary)) &&
                      sw_trace_samples(g->traces, g->part->first + k,
                                       g->clock.ticks * g->clock.unit, w.samples, samples, error) &&
                      !sw_failed(error);
       k++) {
    for (int i = 0; i < w.samples; i++)
      w.values[i] = (float)samples[i];
    segy_from_native(SEGY_IEEE_FLOAT_4_BYTE, w.samples, w.values);
    set_places(g, k / g->part->components, w.header);
    segy_set_field(w.header, SEGY_TR_NUMBER_ORIG_FIELD, (int)k + 1);
    segy_set_field(w.header, SEGY_TR_TRACE_ID, trace_code(g, (int)(k % g->part->components)));
    segy_set_field(w.header, SEGY_TR_SAMPLE_COUNT, w.samples);
    segy_set_field(w.header, SEGY_TR_SAMPLE_INTER, g->clock.ticks);
    add_trace(&w, 1);
  }
  free(samples);
  return end(&w);
}

bool sw_segy_write(sw_folder *folder, sw_trace_reader *traces, sw_segy_clock clock,
                   const sw_physics *physics, const double *source, sw_error *error) {
  const sw_row_layout *row = &traces->journal->receivers.row;
  for (const sw_row_part *part = row->parts; part < row->parts + row->count && !sw_failed(error);
       part++)
    write_part(folder, &(gather){traces, part, clock, physics, source}, error);
  return !sw_failed(error);
}

static bool copy_record(writer *w, sw_folder *folder, const char *name, segy_file *shot,
                        int record) {
  char text[SEGY_TEXT_HEADER_SIZE + 1], binary[SEGY_BINARY_HEADER_SIZE];
  int count = 0;
  if (segy_read_textheader(shot, text) != SEGY_OK || segy_binheader(shot, binary) != SEGY_OK ||
      segy_samples(binary) < 1 || (!w->file && !begin(w, folder, name, text, binary)))
    return false;
  int bytes = w->samples * (int)sizeof(float);
  bool ok = segy_samples(binary) == w->samples &&
            segy_traces(shot, &count, FIRST_TRACE, bytes) == SEGY_OK;
  for (int k = 0; ok && k < count && !sw_failed(w->error); k++)
    if ((ok = segy_traceheader(shot, k, w->header, FIRST_TRACE, bytes) == SEGY_OK &&
              segy_readtrace(shot, k, w->values, FIRST_TRACE, bytes) == SEGY_OK))
      add_trace(w, record);
  return ok;
}

bool sw_segy_join(sw_folder *folder, const char *name, int shot_count, sw_error *error) {
  writer w = {.error = error};
  for (int k = 0; k < shot_count && !sw_failed(error); k++) {
    sw_path path =
        sw_path_join(sw_path_join(sw_folder_path(folder), sw_shot_folder(k).text).text, name);
    segy_file *shot = segy_open(path.text, "rb");
    if (sw_file_exists(path.text) && !(shot && copy_record(&w, folder, name, shot, k + 1)))
      sw_error_set(error, SW_BAD_INPUT,
                   "%s is damaged, or not as long as the other shots: remove that shot's folder, "
                   "and " SW_MEND_RESUME,
                   path.text);
    if (shot)
      segy_close(shot);
  }
  return end(&w);
}

#else

bool sw_segy_available(sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT,
                 "this sipwave was built without libsegyio, so it writes no SEG-Y: install "
                 "libsegyio-dev and build it again, or leave `segy` out");
}

bool sw_segy_write(sw_folder *folder, sw_trace_reader *traces, sw_segy_clock clock,
                   const sw_physics *physics, const double *source, sw_error *error) {
  (void)folder, (void)traces, (void)clock, (void)physics, (void)source;
  return sw_segy_available(error);
}

bool sw_segy_join(sw_folder *folder, const char *name, int shot_count, sw_error *error) {
  (void)folder, (void)name, (void)shot_count;
  return sw_segy_available(error);
}

#endif
