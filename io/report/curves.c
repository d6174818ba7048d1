/* The parts that are functions of time alone: energy and traces. */
#include "io/report/parts.h"

#include "io/output/energy.h"
#include "io/output/hdf.h"
#include "io/output/summary.h"
#include "io/output/trace_hdf.h"
#include "io/report/samples.h"
#include "io/report/series.h"
#include "io/text/names.h"
#include "kernels/physics/material.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
  MOST_SAMPLES = 3000,
  BRIEF_SAMPLES = 1000,
  MOST_TRACE_VALUES = 800000,
  MOST_RECEIVERS = 1 << 24,
  SHOWN_SINGLES = 60,
  SHOWN_IN_LINES = 240,
  SHOWN_BRIEFLY = 6,
  MOST_SHOWN = SHOWN_SINGLES + SHOWN_IN_LINES
};

static json_t *column_json(const sw_series *series, int64_t column) {
  json_t *list = json_array();
  for (int64_t i = 0; i < series->count; i++)
    json_array_append_new(list, sw_json_number(series->values[i * series->width + column]));
  return list;
}

static double imbalance(const double *first, const double *row) {
  return sw_energy_imbalance(sw_energy_row_of(first), sw_energy_row_of(row));
}

json_t *sw_report_energy(const char *directory, bool brief, sw_error *error) {
  static const char *const keys[SW_ENERGY_COLUMNS + 1] = {
      "t", "kinetic", "potential", "total", "work", "dissipated", "imbalance"};
  sw_series_request request = {NULL, SW_ENERGY_COLUMNS, brief ? BRIEF_SAMPLES : MOST_SAMPLES,
                               imbalance};
  sw_csv_reader reader;
  sw_series series = {0};
  json_t *part = NULL;
  if (sw_energy_open(&reader, directory, error) &&
      sw_series_read(&reader, &request, &series, error)) {
    part = json_pack("{sb}", "thinned", series.thinned);
    for (int column = 0; column < series.width; column++)
      json_object_set_new(part, keys[column], column_json(&series, column));
  }
  free(series.values);
  sw_csv_reader_close(&reader);
  return part;
}

typedef struct {
  int64_t total;
  int components, count;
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
    if (sw_hdf_read(file, "names", text, &row, 1, 1, name, error) &&
        sw_hdf_read(file, "coordinates", H5T_NATIVE_DOUBLE, &row, 1, dimension, at, error))
      json_array_append_new(shown->descriptions,
                            json_pack("{so so si}", "name", sw_json_text(name), "at",
                                      sw_json_numbers(at, dimension), "line", lines[row.first]));
  }
  H5Tclose(text);
  return !sw_failed(error);
}

static bool select_receivers(const char *directory, bool brief, selection *shown, sw_error *error) {
  sw_hdf file;
  sw_hdf_shape values;
  int32_t *lines = NULL;
  if (sw_hdf_open(&file, sw_path_join(directory, SW_TRACE_FILE).text, SW_TRACE_KIND,
                  SW_TRACE_FORMAT, error) &&
      sw_hdf_measure(&file, "u", &values, error) &&
      ((values.layers > 0 && values.layers <= SW_MAX_COMPONENTS) ||
       sw_hdf_damaged(&file, "u", error))) {
    shown->components = (int)values.layers;
    lines =
        sw_hdf_read_all(&file, "line", H5T_NATIVE_INT32, 1, MOST_RECEIVERS, &shown->total, error);
  }
  if (lines) {
    choose(lines, brief, shown);
    describe(&file, lines, shown, error);
  }
  free(lines);
  sw_hdf_close(&file);
  return !sw_failed(error);
}

/* From receivers.csv, since a killed run has no rows in receivers.h5. */
static bool read_traces(const char *directory, bool brief, const selection *shown,
                        sw_series *series, sw_error *error) {
  int64_t columns[1 + MOST_SHOWN * SW_MAX_COMPONENTS] = {0};
  int64_t count = 1;
  for (int i = 0; i < shown->count; i++)
    for (int a = 0; a < shown->components; a++)
      columns[count++] = 1 + shown->numbers[i] * shown->components + a;
  int64_t most = brief ? BRIEF_SAMPLES : MOST_SAMPLES;
  int64_t affordable = MOST_TRACE_VALUES / count / 4 * 4;
  sw_series_request request = {columns, count, affordable < most ? affordable : most, NULL};
  sw_csv_reader reader;
  bool ok = sw_csv_reader_open(&reader, directory, SW_TRACE_TABLE_FILE, error) &&
            sw_series_read(&reader, &request, series, error);
  sw_csv_reader_close(&reader);
  return ok;
}

json_t *sw_report_traces(const char *directory, bool brief, sw_error *error) {
  selection shown = {.descriptions = json_array()};
  sw_series series = {0};
  json_t *part = NULL;
  if (select_receivers(directory, brief, &shown, error) &&
      read_traces(directory, brief, &shown, &series, error)) {
    json_t *columns = json_array();
    float roots[MOST_SAMPLES];
    for (int64_t column = 1; column < series.width; column++) {
      for (int64_t i = 0; i < series.count; i++)
        roots[i] = sw_signed_root(series.values[i * series.width + column]);
      json_array_append_new(columns, sw_pack_roots(roots, series.count, 2, error));
    }
    part = json_pack("{sI si sb so sO so}", "total", (json_int_t)shown.total, "components",
                     shown.components, "thinned", series.thinned, "t", column_json(&series, 0),
                     "receivers", shown.descriptions, "columns", columns);
  }
  json_decref(shown.descriptions);
  free(series.values);
  return part;
}
