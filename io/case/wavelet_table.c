#include "io/case/wavelet_table.h"

#include "io/text/table.h"

#include <math.h>

typedef struct {
  int time, value; /* -1 if there is none */
  int count;
} columns;

static columns name_columns(const sw_table *table, const sw_table_row *row) {
  static const char *const times[] = {"t", "time", NULL};
  static const char *const values[] = {"w", "value", "amplitude", "wavelet", NULL};
  columns found = {-1, -1, row->count};
  bool title = table->separator == ' ' && row->count != table->column_count;
  for (int k = row->count - 1; k >= 0 && !title; k--)
    if (sw_table_name_is(row->cells[k], times))
      found.time = k;
    else if (sw_table_name_is(row->cells[k], values))
      found.value = k;
  if (row->count == 2 && found.time >= 0)
    found.value = 1 - found.time;
  return found;
}

/* The names come last in the heading, or just before a row of units, or in a remark. */
static columns find_columns(const sw_table *table, bool timed) {
  sw_table_row row;
  for (int k = table->heading_count - 1; k >= -1 && k >= table->heading_count - 2; k--) {
    if (k >= 0)
      sw_table_cells(table, k, &row);
    else if (!sw_table_remark_cells(table, &row))
      break;
    columns found = name_columns(table, &row);
    if (found.value >= 0 && row.count > 1 && (found.time >= 0 || !timed))
      return found;
  }
  return table->column_count == 1 && !timed ? (columns){-1, 0, 1} : (columns){0, 1, 2};
}

/* Whether 0,25 is one number: it is if what stands before the commas cannot be times. */
static bool has_decimal_commas(const sw_table *table) {
  bool rising = true;
  double before = -INFINITY;
  for (int k = 0; table->separator == ',' && k < table->row_count; k++) {
    int line = table->heading_count + k;
    double value = 0;
    sw_table_row row;
    sw_table_cells(table, line, &row);
    if (row.count > 1 && !sw_table_parse(table->lines[line].text, &value))
      return false;
    rising = rising && trunc(value) > before;
    before = trunc(value);
  }
  return !rising;
}

static bool check_form(const sw_table *table, const columns *use, bool timed, sw_error *error) {
  int line = table->lines[table->heading_count].number;
  if (table->row_count < 2)
    return sw_fail(error, SW_BAD_INPUT, "%s needs at least 2 rows, with one sample each",
                   table->path);
  sw_table_row last;
  sw_table_cells(table, table->heading_count + table->row_count - 1, &last);
  if (timed && table->column_count == 1 && last.count == 1)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: this table has values but no times: give the wavelet an `interval`, the "
                   "time between samples",
                   table->path, line);
  if (!timed && use->time >= 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: `interval` is for values without times, but this row has %d columns: "
                   "remove `interval`, or the times",
                   table->path, line, table->column_count);
  return timed || !table->empty_cell_line ||
         sw_fail(error, SW_BAD_INPUT, "%s:%d: a value is missing, which would shift all later ones",
                 table->path, table->empty_cell_line);
}

static bool read_samples(sw_table *table, double interval, double (*samples)[2], sw_error *error) {
  bool timed = interval == 0;
  if (!timed && has_decimal_commas(table))
    sw_table_join_columns(table);
  columns use = find_columns(table, timed);
  if (!check_form(table, &use, timed, error))
    return false;
  int least = 1 + (use.time > use.value ? use.time : use.value);
  sw_table_row row;
  for (int k = 0; k < table->row_count; k++) {
    samples[k][0] = k * interval;
    if (!sw_table_read_row(table, k, least, use.count, &row, error) ||
        (timed && !sw_table_number(table, &row, use.time, &samples[k][0], error)) ||
        !sw_table_number(table, &row, use.value, &samples[k][1], error))
      return false;
    if (k > 0 && samples[k][0] <= samples[k - 1][0])
      return sw_fail(error, SW_BAD_INPUT, "%s:%d: the times must increase, but %.9g follows %.9g",
                     table->path, row.line, samples[k][0], samples[k - 1][0]);
  }
  return sw_table_check_marks(table, error);
}

bool sw_wavelet_load(const char *path, sw_pool *pool, sw_wavelet *wavelet, sw_error *error) {
  sw_table *table = sw_table_load(path, error);
  void *samples = table ? sw_pool_new(pool, double, 2 * (int64_t)table->row_count, error) : NULL;
  if (samples && read_samples(table, wavelet->interval, samples, error)) {
    wavelet->samples = samples;
    wavelet->sample_count = table->row_count;
    for (int k = 0; k < table->row_count; k++)
      wavelet->peak = fmax(wavelet->peak, fabs(wavelet->samples[k][1]));
  }
  sw_table_free(table);
  return !sw_failed(error);
}
