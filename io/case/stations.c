#include "io/case/stations.h"

#include "io/text/table.h"

#include <stdlib.h>

enum { X, Y, Z, NAME, DEGREES, OTHER };

typedef struct {
  int columns[NAME + 1]; /* of each role; -1 if there is none */
  int dimension;
  int least, most; /* cells in a row */
  bool named;      /* the file's own heading gave the columns */
} layout;

static int column_role(const char *heading) {
  static const char *const words[OTHER][8] = {
      [X] = {"x"},
      [Y] = {"y"},
      [Z] = {"z"},
      [NAME] = {"name", "station", "receiver", "id", "code", "label"},
      [DEGREES] = {"lat", "lon", "long", "latitude", "longitude"}};
  int role = 0;
  while (role < OTHER && !sw_table_name_is(heading, words[role]))
    role++;
  return role;
}

/* Column names count if they include x; otherwise the order is name, x, y, z. */
static bool read_heading(const sw_table *table, int index, layout *result, sw_error *error) {
  sw_table_row row;
  sw_table_cells(table, index, &row);
  layout found = {.columns = {-1, -1, -1, -1}, .most = row.count, .named = true};
  int first_other = -1;
  bool degrees = false;
  for (int k = row.count - 1; k >= 0; k--) {
    int role = column_role(row.cells[k]);
    if (role <= NAME)
      found.columns[role] = k;
    degrees = degrees || role == DEGREES;
    first_other = role == OTHER ? k : first_other;
  }
  if (found.columns[X] < 0 && degrees && row.count == table->column_count)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: stations need the mesh's own coordinates, not latitude and longitude: "
                   "project them, and name the columns x, y and z",
                   table->path, row.line);
  /* A title may have an x in it too. */
  if (found.columns[X] < 0 || row.count < 2 ||
      (table->separator == ' ' && row.count != table->column_count))
    return true;
  if (found.columns[NAME] < 0)
    found.columns[NAME] = first_other;
  while (found.dimension < 3 && found.columns[found.dimension] >= 0)
    found.dimension++;
  for (int role = X; role <= NAME; role++)
    if (found.least <= found.columns[role])
      found.least = found.columns[role] + 1;
  if (found.columns[NAME] < 0 || (found.dimension < 2 && found.columns[Z] >= 0))
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: the columns must include a name and x, or x and y, or x, y and z",
                   table->path, row.line);
  *result = found;
  return true;
}

static bool find_layout(const sw_table *table, layout *result, sw_error *error) {
  int count = table->column_count;
  *result = (layout){{1, 2, 3, 0}, count - 1, count, count, false};
  /* The names come last, or just before a row of units. */
  for (int k = table->heading_count - 1; k >= 0 && k >= table->heading_count - 2 && !result->named;
       k--)
    if (!read_heading(table, k, result, error))
      return false;
  return (result->dimension >= 1 && result->dimension <= 3) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s:%d: this row has %d columns, but stations have name, x[, y[, z]]. Name the "
                 "columns in a first row if there are others; decimal commas need semicolons",
                 table->path, table->lines[table->heading_count].number, table->column_count);
}

static bool read_stations(sw_table *table, sw_pool *pool, sw_case_receiver *stations,
                          sw_error *error) {
  layout form;
  if (!find_layout(table, &form, error))
    return false;
  for (int k = 0; k < table->row_count; k++) {
    sw_table_row row;
    sw_case_receiver *station = &stations[k];
    if (!sw_table_read_row(table, k, form.least, form.most, &row, error))
      return false;
    for (int i = 0; i < form.dimension; i++)
      if (!sw_table_number(table, &row, form.columns[i], &station->at[i], error))
        return false;
    station->name = sw_pool_format(pool, error, "%s", row.cells[form.columns[NAME]]);
    station->place = sw_pool_format(pool, error, "%s:%d", table->path, row.line);
    station->dimension = form.dimension;
    /* Without a heading, R1,2,5,0 may be two coordinates with a decimal comma. */
    station->flat =
        form.dimension == 3 && station->at[2] == 0 && (form.named || table->separator != ',');
  }
  return !sw_failed(error) && sw_table_check_marks(table, error);
}

sw_case_receiver *sw_stations_load(const char *path, sw_pool *pool, int *count, sw_error *error) {
  sw_table *table = sw_table_load(path, error);
  if (!table)
    return NULL;
  *count = table->row_count;
  sw_case_receiver *stations = NULL;
  if (*count > SW_MAX_RECEIVERS)
    sw_error_set(error, SW_BAD_INPUT, "%s has more stations than the limit of %d", path,
                 SW_MAX_RECEIVERS);
  else
    stations = sw_new(sw_case_receiver, *count, error);
  if (stations && !read_stations(table, pool, stations, error)) {
    free(stations);
    stations = NULL;
  }
  sw_table_free(table);
  return stations;
}
