/* The traces of some of the receivers. */
#include "io/output/hdf.h"
#include "io/output/summary.h"
#include "io/output/trace_hdf.h"
#include "io/report/parts.h"
#include "io/report/samples.h"
#include "io/report/series.h"
#include "io/report/spectra.h"
#include "io/text/names.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

enum {
  MOST_VALUES = 800000,
  MOST_RECEIVERS = 1 << 24,
  SHOWN_SINGLES = 60,
  SHOWN_IN_LINES = 240,
  SHOWN_BRIEFLY = 6,
  MOST_SHOWN = SHOWN_SINGLES + SHOWN_IN_LINES
};

typedef struct {
  int64_t total;
  int count;
  int64_t numbers[MOST_SHOWN]; /* [count], ascending */
  json_t *descriptions;
} selection;

/* Spreads the choice evenly over the receivers in lines, and likewise over the others. */
static void choose(const int32_t *lines, bool brief, selection *shown) {
  const int64_t wanted[2] = {brief ? SHOWN_BRIEFLY : SHOWN_SINGLES,
                             brief ? SHOWN_BRIEFLY : SHOWN_IN_LINES};
  int64_t totals[2] = {0};
  int64_t seen[2] = {0};
  for (int64_t i = 0; i < shown->total; i++)
    totals[lines[i] != 0]++;
  for (int64_t i = 0; i < shown->total; i++) {
    int kind = lines[i] != 0;
    if (seen[kind]++ % ((totals[kind] - 1) / wanted[kind] + 1) == 0)
      shown->numbers[shown->count++] = i;
  }
}

static bool describe(const sw_hdf *file, const int32_t *lines, selection *shown, sw_error *error) {
  sw_hdf_shape coordinates;
  if (!sw_hdf_measure(file, "coordinates", &coordinates, error))
    return false;
  int64_t dimension = coordinates.columns < 3 ? coordinates.columns : 3;
  hid_t text = sw_hdf_text_type(SW_MAX_NAME_LENGTH);
  for (int i = 0; i < shown->count && !sw_failed(error); i++) {
    sw_hdf_rows row = {shown->numbers[i], 1};
    char name[SW_MAX_NAME_LENGTH + 1] = {0};
    double at[3];
    int32_t afloat = 0;
    if (sw_hdf_has(file, "in_fluid"))
      sw_hdf_read(file, "in_fluid", H5T_NATIVE_INT32, &row, 1, 1, &afloat, error);
    if (sw_hdf_read(file, "names", text, &row, 1, 1, name, error) &&
        sw_hdf_read(file, "coordinates", H5T_NATIVE_DOUBLE, &row, 1, dimension, at, error))
      json_array_append_new(shown->descriptions,
                            json_pack("{so so si sb}", "name", sw_json_text(name), "at",
                                      sw_json_numbers(at, dimension), "line", lines[row.first],
                                      "afloat", afloat));
  }
  H5Tclose(text);
  return !sw_failed(error);
}

static bool select_receivers(const sw_hdf *file, bool brief, selection *shown, sw_error *error) {
  int32_t *lines =
      sw_hdf_read_all(file, "line", H5T_NATIVE_INT32, 1, MOST_RECEIVERS, &shown->total, error);
  if (lines) {
    choose(lines, brief, shown);
    describe(file, lines, shown, error);
  }
  free(lines);
  return !sw_failed(error);
}

/* One part of the rows, such as u. */
typedef struct {
  const char *name;
  int64_t first_column, most_values;
  int components;
} trace_part;

/* From receivers.csv, since a killed run has no rows in receivers.h5. */
static json_t *read_part(const char *directory, bool brief, const selection *shown, trace_part part,
                         sw_error *error) {
  int64_t columns[1 + MOST_SHOWN * SW_MAX_COMPONENTS] = {0}, count = 1;
  for (int i = 0; i < shown->count; i++)
    for (int a = 0; a < part.components; a++)
      columns[count++] = part.first_column + shown->numbers[i] * part.components + a;
  int64_t most = brief ? SW_BRIEF_SAMPLES : SW_MOST_SAMPLES,
          affordable = part.most_values / count / 4 * 4;
  sw_series_request request = {columns, count, affordable < most ? affordable : most, NULL};
  sw_csv_reader reader;
  sw_series series = {0};
  json_t *own = NULL;
  if (sw_csv_reader_open(&reader, directory, SW_TRACE_TABLE_FILE, error) &&
      sw_series_read(&reader, &request, &series, error)) {
    json_t *packed = json_array();
    float roots[SW_MOST_SAMPLES];
    for (int64_t column = 1; column < series.width; column++) {
      for (int64_t i = 0; i < series.count; i++)
        roots[i] = sw_signed_root(series.values[i * series.width + column]);
      json_array_append_new(packed, sw_pack_roots(roots, series.count, 2, error));
    }
    own = json_pack("{ss si sb so so}", "name", part.name, "components", part.components, "thinned",
                    series.thinned, "t", sw_series_json(&series, 0), "columns", packed);
  }
  sw_csv_reader_close(&reader);
  free(series.values);
  return own;
}

/* The parts that the file has, in the order of model/row.h. Those after u share one allowance. */
static int list_parts(const sw_hdf *file, int64_t receivers, trace_part *parts, sw_error *error) {
  int count = 0;
  int64_t column = 1;
  for (int k = 0; k <= SW_QUANTITY_COUNT && !sw_failed(error); k++) {
    const char *name = k == 1 ? "rate" : sw_quantity_names[k > 0 ? k - 1 : 0];
    sw_hdf_shape shape;
    if ((k > 0 && !sw_hdf_has(file, name)) || !sw_hdf_measure(file, name, &shape, error) ||
        !((shape.layers > 0 && shape.layers <= SW_MAX_COMPONENTS) ||
          sw_hdf_damaged(file, name, error)))
      continue;
    parts[count++] = (trace_part){name, column, MOST_VALUES, (int)shape.layers};
    column += receivers * shape.layers;
  }
  for (int k = 1; k < count; k++)
    parts[k].most_values /= count - 1;
  return count;
}

json_t *sw_report_traces(const char *directory, bool brief, sw_error *error) {
  selection shown = {.descriptions = json_array()};
  trace_part parts[SW_QUANTITY_COUNT + 1];
  sw_hdf file;
  bool opened = sw_hdf_open(&file, sw_path_join(directory, SW_TRACE_FILE).text, SW_TRACE_KIND,
                            SW_TRACE_FORMAT, error) &&
                select_receivers(&file, brief, &shown, error);
  int count = opened ? list_parts(&file, shown.total, parts, error) : 0;
  json_t *field = NULL, *others = json_array();
  for (int k = 0; k < (brief && count > 0 ? 1 : count) && !sw_failed(error); k++) {
    json_t *own = read_part(directory, brief, &shown, parts[k], error);
    if (own && !brief)
      json_object_set_new(own, "spectra",
                          sw_report_spectra(&file, parts[k].name, shown.count, shown.numbers,
                                            parts[k].most_values / 8, error));
    if (k == 0)
      field = own;
    else
      json_array_append_new(others, own);
  }
  json_object_update_new(field, json_pack("{sI so so}", "total", (json_int_t)shown.total,
                                          "receivers", shown.descriptions, "others", others));
  sw_hdf_close(&file);
  return field;
}
