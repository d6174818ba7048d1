#include "io/case/specfem.h"

#include "io/case/receiver_names.h"

#include <stdlib.h>
#include <string.h>

enum { STATION, NETWORK, FIRST, SECOND, ELEVATION, BURIAL, COLUMNS };

bool sw_is_specfem_table(const sw_table *table) {
  sw_table_row row;
  sw_table_cells(table, table->heading_count, &row);
  return table->column_count == COLUMNS && row.count == COLUMNS &&
         !sw_table_is_numeric(row.cells[NETWORK]);
}

static bool has_twins(const sw_case_receiver *stations, int count, sw_error *error) {
  sw_receiver *receivers = sw_new(sw_receiver, count, error);
  for (int k = 0; receivers && k < count; k++)
    receivers[k] = stations[k].receiver;
  bool twins = receivers && !sw_receivers_check_names(receivers, count, NULL, &(sw_error){0});
  free(receivers);
  return twins;
}

static bool read_rows(sw_table *table, bool with_networks, sw_pool *pool,
                      sw_case_receiver *stations, sw_error *error) {
  for (int k = 0; k < table->row_count && !sw_failed(error); k++) {
    sw_table_row row;
    double values[COLUMNS] = {0};
    if (!sw_table_read_row(table, k, COLUMNS, COLUMNS, &row, error))
      return false;
    for (int column = FIRST; column < COLUMNS; column++)
      sw_table_number(table, &row, column, &values[column], error);
    sw_receiver own = {sw_pool_format(pool, error, "%s%s%s",
                                      with_networks ? row.cells[NETWORK] : "",
                                      with_networks ? "." : "", row.cells[STATION]),
                       .at = {values[FIRST], values[SECOND]},
                       .place = sw_pool_format(pool, error, "%s:%d", table->path, row.line)};
    stations[k] = (sw_case_receiver){own, 2, .specfem = true, .last = values[BURIAL]};
  }
  return !sw_failed(error);
}

bool sw_read_specfem_table(sw_table *table, sw_pool *pool, sw_case_receiver *stations,
                           sw_error *error) {
  for (int line = 0; line < table->heading_count; line++) {
    sw_table_row row;
    sw_table_cells(table, line, &row);
    for (int column = FIRST; row.count > 3 && column < row.count; column++)
      if (sw_table_is_numeric(row.cells[column]))
        return sw_fail(error, SW_BAD_INPUT,
                       "%s:%d: this row lacks a number: fill it in, or start the line with # if it "
                       "is no station",
                       table->path, row.line);
  }
  return read_rows(table, false, pool, stations, error) &&
         (!has_twins(stations, table->row_count, error) ||
          read_rows(table, true, pool, stations, error)) &&
         sw_table_check_marks(table, error);
}
