/* The tables that are plotted column by column: the energy, and those in joules. */
#include "io/report/parts.h"

#include "io/output/energy.h"
#include "io/output/summary.h"
#include "io/report/series.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TABLE_COLUMNS = 50, MOST_TABLE_VALUES = 40000 };

static double imbalance(const double *first, const double *row) {
  return sw_energy_imbalance(sw_energy_row_of(first), sw_energy_row_of(row));
}

json_t *sw_report_energy(const char *directory, bool brief, sw_error *error) {
  static const char *const keys[SW_ENERGY_COLUMNS + 1] = {
      "t", "kinetic", "potential", "total", "work", "dissipated", "imbalance"};
  sw_series_request request = {NULL, SW_ENERGY_COLUMNS, brief ? SW_BRIEF_SAMPLES : SW_MOST_SAMPLES,
                               imbalance};
  sw_csv_reader reader;
  sw_series series = {0};
  json_t *part = NULL;
  if (sw_energy_open(&reader, directory, error) &&
      sw_series_read(&reader, &request, &series, error)) {
    part = json_pack("{sb}", "thinned", series.thinned);
    for (int column = 0; column < series.width; column++)
      json_object_set_new(part, keys[column], sw_series_json(&series, column));
  }
  free(series.values);
  sw_csv_reader_close(&reader);
  return part;
}

json_t *sw_report_table(const char *directory, const char *name, sw_error *error) {
  sw_csv_reader reader;
  sw_series series = {0};
  json_t *part = NULL;
  if (sw_csv_reader_open(&reader, directory, name, error)) {
    int64_t columns[MOST_TABLE_COLUMNS],
        count = reader.columns < MOST_TABLE_COLUMNS ? reader.columns : MOST_TABLE_COLUMNS;
    for (int k = 0; k < count; k++)
      columns[k] = k;
    int64_t affordable = MOST_TABLE_VALUES / count / 4 * 4;
    if (sw_series_read(
            &reader,
            &(sw_series_request){columns, count,
                                 affordable < SW_MOST_SAMPLES ? affordable : SW_MOST_SAMPLES, NULL},
            &series, error))
      part = json_array();
  }
  char *names = part ? reader.header : NULL;
  for (int column = 0; names && column < series.width; column++)
    json_array_append_new(part, json_pack("{so so}", "name", sw_json_text(strsep(&names, ",")),
                                          "values", sw_series_json(&series, column)));
  free(series.values);
  sw_csv_reader_close(&reader);
  return part;
}
