#include "io/case/stations.h"

#include "io/case/specfem.h"
#include "io/text/names.h"
#include "io/text/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { X, Y, Z, NAME, DEGREES, OTHER };

typedef struct {
  int columns[NAME + 1]; /* of each role; -1 if there is none */
  int dimension;
  int least, most;   /* cells in a row */
  bool headed;       /* the file's own heading gave the columns */
  const char *guess; /* see sw_case_receiver */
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

static bool names_degrees(const sw_table *table, const sw_table_row *row) {
  bool degrees = false;
  for (int k = 0; k < row->count; k++)
    degrees = degrees || column_role(row->cells[k]) == DEGREES;
  return degrees && row->count == table->column_count;
}

/* Column names count if they include x. Without y, z is the second axis of a vertical section. */
static bool read_heading(const sw_table *table, const sw_table_row *row, layout *result) {
  layout found = {.columns = {-1, -1, -1, -1}, .most = row->count, .headed = true};
  int first_other = -1;
  for (int k = row->count - 1; k >= 0; k--) {
    int role = column_role(row->cells[k]);
    if (role <= NAME)
      found.columns[role] = k;
    first_other = role == OTHER ? k : first_other;
  }
  /* A title may have an x in it too. */
  if (found.columns[X] < 0 ||
      ((table->separator == ' ' || row->count < 2) && row->count != table->column_count))
    return false;
  if (found.columns[NAME] < 0)
    found.columns[NAME] = first_other;
  if (found.columns[Y] < 0) {
    found.columns[Y] = found.columns[Z];
    found.columns[Z] = -1;
  }
  while (found.dimension < 3 && found.columns[found.dimension] >= 0)
    found.dimension++;
  for (int role = X; role <= NAME; role++)
    if (found.least <= found.columns[role])
      found.least = found.columns[role] + 1;
  *result = found;
  return true;
}

/* A remark may be prose with an x in it. It is a heading only if the first row bears it out, and
 * if it names the names or leaves only one column for them. */
static bool read_remark(const sw_table *table, layout *result) {
  sw_table_row row;
  layout found;
  if (!sw_table_remark_cells(table, &row) || !read_heading(table, &row, &found))
    return false;
  bool titled = found.columns[NAME] >= 0 && column_role(row.cells[found.columns[NAME]]) == NAME;
  if (!titled && found.dimension + 1 < row.count)
    return false;
  sw_table_cells(table, table->heading_count, &row);
  for (int i = 0; i < found.dimension; i++)
    if (!sw_table_is_numeric(row.cells[found.columns[i]]))
      return false;
  *result = found;
  return true;
}

typedef enum { WORDS, SERIAL_NUMBERS, COORDINATES } first_column;

/* Numbers are names if they have leading zeros or count the rows. Other whole numbers are too,
 * unless the table looks like x, y and z of points in a plane. */
static first_column judge_first_column(const sw_table *table) {
  bool whole = true, padded = false, counting = true, varies[3] = {false}, zero[3] = {0, 1, 1};
  double first[3] = {0};
  for (int k = 0; k < table->row_count; k++) {
    sw_table_row row;
    sw_table_cells(table, table->heading_count + k, &row);
    const char *name = row.count > 0 ? row.cells[0] : "";
    if (*name && !sw_table_is_numeric(name))
      return WORDS;
    whole = whole && !name[strspn(name, "0123456789")];
    padded = padded || (name[0] == '0' && name[1]);
    for (int i = 0; i < 3 && i < row.count; i++) {
      double value = 0;
      sw_table_parse(row.cells[i], &value);
      first[i] = k == 0 ? value : first[i];
      varies[i] = varies[i] || value != first[i];
      zero[i] = zero[i] && value == 0;
      counting = counting && (i > 0 || value == first[0] + k);
    }
  }
  counting = counting && (table->row_count > 1 ? varies[1] || varies[2] : first[0] <= 1);
  bool planar = table->column_count == 3 && (zero[1] || zero[2]);
  bool names =
      table->column_count > 3 ? whole || counting : whole && (padded || counting || !planar);
  return names && table->column_count > 1 ? SERIAL_NUMBERS : COORDINATES;
}

static bool first_column_is_headed_name(const sw_table *table) {
  sw_table_row row;
  if (table->heading_count > 0)
    sw_table_cells(table, table->heading_count - 1, &row);
  else if (!sw_table_remark_cells(table, &row))
    return false;
  return row.count == table->column_count && row.count > 0 && column_role(row.cells[0]) == NAME;
}

/* Without a heading, the order is name, x, y, z, or the same without the name. */
static layout guess_layout(const sw_table *table) {
  int count = table->column_count;
  first_column first = first_column_is_headed_name(table) ? WORDS : judge_first_column(table);
  if (first == COORDINATES)
    return (layout){{0, 1, 2, -1}, count, count,
                    count,         false, "all columns of this table were taken for coordinates"};
  return (layout){
      {1, 2, 3, 0}, count - 1,
      count,        count,
      false,        first == WORDS ? NULL : "the numbers in the first column were taken for names"};
}

/* Sets `names` to the line of the columns' names among the heading's, or to -1. */
static bool find_layout(const sw_table *table, layout *result, int *names, sw_error *error) {
  int degrees_line = 0;
  for (*names = table->heading_count - 1; *names >= 0; --*names) {
    sw_table_row row;
    sw_table_cells(table, *names, &row);
    if (read_heading(table, &row, result))
      return true;
    if (names_degrees(table, &row))
      degrees_line = row.line;
  }
  if (degrees_line)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: stations need the mesh's own coordinates, not latitude and longitude: "
                   "project them, and name the columns x, y and z",
                   table->path, degrees_line);
  if (!read_remark(table, result))
    *result = guess_layout(table);
  return (result->dimension >= 1 && result->dimension <= 3) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s:%d: this row has %d columns, but stations have name, x[, y[, z]]. Name the "
                 "columns in a first row if there are others; decimal commas need semicolons",
                 table->path, table->lines[table->heading_count].number, table->column_count);
}

static bool is_word(const char *cell) {
  static const char *const unknown[] = {"tbd", "tba", "none", "unknown", "missing", NULL};
  return cell[strspn(cell, "-?.*_ ")] && !sw_table_is_numeric(cell) &&
         !sw_name_among(cell, unknown);
}

/* Whether a line that was taken for a heading is a station that lacks a coordinate. */
static bool lacks_coordinates(const sw_table_row *row, const layout *form, bool below_names) {
  int name = form->columns[NAME], words = 0, numbers = 0;
  for (int i = 0; i < form->dimension; i++)
    if (form->columns[i] < row->count) {
      words += is_word(row->cells[form->columns[i]]);
      numbers += sw_table_is_numeric(row->cells[form->columns[i]]);
    }
  bool named = name >= 0 && name < row->count && is_word(row->cells[name]);
  return below_names ? numbers > 0 || (named && words < form->dimension) : named && words == 0;
}

/* Looks at the lines between the columns' names and the first row. Where there are no names, a
 * title differs from such a station only in having no separator. */
static bool check_none_skipped(const sw_table *table, const layout *form, int names,
                               sw_error *error) {
  int line = 0;
  bool below_names = names >= 0;
  for (int k = names + 1; k < table->heading_count; k++) {
    sw_table_row row;
    sw_table_cells(table, k, &row);
    bool parted = table->separator != ' ' && strchr(table->lines[k].text, table->separator);
    if (lacks_coordinates(&row, form, below_names)) {
      line = line == 0 && (below_names || parted) ? row.line : line;
    } else if (names < 0 && row.count == table->column_count) {
      line = 0;
      below_names = true;
    }
  }
  return line == 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s:%d: this row lacks a coordinate: fill it in, or start the line with # if it "
                 "is no station",
                 table->path, line);
}

/* Stations without names are numbered as a line's receivers are, after their file if it suits. */
static const char *make_name(const sw_table *table, int index, sw_pool *pool, sw_error *error) {
  const char *slash = strrchr(table->path, '/');
  sw_short_text stem = sw_excerpt(slash ? slash + 1 : table->path);
  char *dot = strrchr(stem.text, '.');
  if (dot)
    *dot = '\0';
  bool suits = sw_name_check("receiver", stem.text, &(sw_error){0});
  return sw_pool_format(pool, error, "%s_%0*d", suits ? stem.text : "station",
                        snprintf(NULL, 0, "%d", table->row_count - 1), index);
}

static bool names_its_columns(const sw_table *table) {
  layout form;
  bool found = read_remark(table, &form);
  for (int line = 0; line < table->heading_count; line++) {
    sw_table_row row;
    sw_table_cells(table, line, &row);
    found |= read_heading(table, &row, &form);
  }
  return found;
}

static bool read_stations(sw_table *table, sw_pool *pool, sw_case_receiver *stations,
                          sw_error *error) {
  if (sw_is_specfem_table(table) && !names_its_columns(table))
    return sw_read_specfem_table(table, pool, stations, error);
  layout form;
  int names = 0;
  if (!find_layout(table, &form, &names, error) || !check_none_skipped(table, &form, names, error))
    return false;
  bool nameless = form.columns[NAME] < 0;
  /* Without a heading, R1,2,5,0 may be two coordinates with a decimal comma, and 1.5 2 0 may be a
   * name and two coordinates. */
  bool z_is_certain = form.headed || (table->separator != ',' && !nameless);
  for (int k = 0; k < table->row_count; k++) {
    sw_table_row row;
    sw_case_receiver *station = &stations[k];
    if (!sw_table_read_row(table, k, form.least, form.most, &row, error))
      return false;
    for (int i = 0; i < form.dimension; i++)
      if (!sw_table_number(table, &row, form.columns[i], &station->receiver.at[i], error))
        return false;
    station->receiver.name = nameless
                                 ? make_name(table, k, pool, error)
                                 : sw_pool_format(pool, error, "%s", row.cells[form.columns[NAME]]);
    station->receiver.place = sw_pool_format(pool, error, "%s:%d", table->path, row.line);
    station->dimension = form.dimension;
    station->flat = form.dimension == 3 && station->receiver.at[2] == 0 && z_is_certain;
    station->guess = form.guess;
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
