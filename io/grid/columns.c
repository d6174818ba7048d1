#include "io/grid/columns.h"

#include "io/grid/conventions.h"
#include "io/text/decode.h"
#include "io/text/names.h"

#include <stdlib.h>
#include <string.h>

/* Empty where the table has none. */
typedef sw_short_text column_names[SW_MAX_TABLE_COLUMNS];

/* Unlike the table's own cells, these keep a unit that stands apart, as in "x (km)". */
static int split_names(const char *line, column_names names) {
  const char *marks = strpbrk(line, ",;|\t") ? ",;|\t" : " ";
  int count = 0;
  for (line += strspn(line, "#% \t"); *line && count < SW_MAX_TABLE_COLUMNS;) {
    line += strspn(line, " \"'");
    int length = (int)strcspn(line, marks);
    bool unit = count > 0 && *marks == ' ' && (*line == '(' || *line == '[');
    char *name = names[unit ? count - 1 : count++].text;
    size_t used = unit ? strlen(name) : 0;
    snprintf(name + used, sizeof *names - used, "%s%.*s", unit ? " " : "", length, line);
    for (char *end = name + strlen(name); end > name && strchr(" \"'", end[-1]);)
      *--end = '\0';
    line += length + (line[length] != '\0');
  }
  while (count > 0 && !*names[count - 1].text)
    count--;
  return count;
}

static int count_roles(column_names names, int count) {
  int roles = 0;
  for (int k = 0; k < count; k++)
    roles += sw_role_of(names[k].text) != SW_AXIS_UNNAMED;
  return roles;
}

/* A row of units under the names. */
static void add_units(column_names names, column_names units, int count) {
  for (int k = 0; k < count; k++) {
    size_t used = strlen(names[k].text);
    if (sw_role_of(names[k].text))
      snprintf(names[k].text + used, sizeof *names - used, " %.20s", units[k].text);
  }
}

/* Of the lines before the first row, the last with a name for each column and the most coordinates
 * among them. It may be a comment, as NumPy writes it, so the table's own lines do not serve. */
static bool find_names(const sw_grid_file *file, const sw_table *table, column_names names,
                       sw_error *error) {
  char *text = sw_text_load(file->full_path, SW_MAX_TABLE_MEGABYTES, error), *rest = text;
  int most = -1, count = table->column_count, named_line = -1;
  for (int number = 1; rest && number < table->lines[table->heading_count].number; number++) {
    const char *line = strsep(&rest, "\n");
    column_names found;
    if (split_names(line, found) != count)
      continue;
    int roles = count_roles(found, count);
    if (roles >= most && (roles > 0 || !strchr("#%", line[strspn(line, " \t")]))) {
      memcpy(names, found, (size_t)count * sizeof *names);
      most = roles;
      named_line = number;
    } else if (number == named_line + 1) {
      add_units(names, found, count);
    }
  }
  free(text);
  return !sw_failed(error);
}

/* By its number from 1, or by its name with or without a unit. */
static int named_column(column_names names, int count, const char *wanted) {
  char *end = NULL;
  long number = strtol(wanted, &end, 10);
  if (!*end && number >= 1 && number <= count)
    return (int)number - 1;
  for (int k = 0; k < count; k++)
    if (sw_name_matches(names[k].text, wanted))
      return k;
  int found = -1, matches = 0;
  for (int k = 0; k < count; k++)
    if (sw_table_name_is(names[k].text, (const char *[]){wanted, NULL})) {
      found = k;
      matches++;
    }
  return matches == 1 ? found : -1;
}

/* Those with a coordinate's name; without such names, the first ones. */
static int find_coordinates(const sw_grid_file *file, column_names names, int count, int value,
                            bool is_coordinate[]) {
  int roles = count_roles(names, count), found = 0;
  int most = file->source.axis_count ? file->source.axis_count : value >= 0 ? value : count - 1;
  bool by_name = roles > 0 && roles >= file->source.axis_count;
  /* In "x y z", z is the value. */
  if (value < 0 && roles == count)
    value = count - 1;
  for (int k = 0; k < count; k++) {
    is_coordinate[k] = k != value && (by_name ? sw_role_of(names[k].text) != 0 : found < most);
    found += is_coordinate[k];
  }
  return found;
}

static int choose_values(const sw_grid_file *file, column_names names, int count,
                         const bool is_coordinate[], sw_error *error) {
  const char *choices[SW_MAX_TABLE_COLUMNS];
  int columns[SW_MAX_TABLE_COLUMNS], found = 0;
  for (int k = 0; k < count; k++)
    if (!is_coordinate[k]) {
      if (!*names[k].text)
        snprintf(names[k].text, sizeof *names, "%d", k + 1);
      choices[found] = names[k].text;
      columns[found++] = k;
    }
  int k = sw_grid_choose(file, "column", file->source.column, choices, found, error);
  return k < 0 ? -1 : columns[k];
}

bool sw_grid_columns(sw_grid_file *file, const sw_table *table, int columns[4], sw_error *error) {
  column_names names = {{""}};
  bool is_coordinate[SW_MAX_TABLE_COLUMNS] = {false};
  if (!find_names(file, table, names, error))
    return false;
  int count = table->column_count;
  int value = file->source.column ? named_column(names, count, file->source.column) : -1;
  int rank = find_coordinates(file, names, count, value, is_coordinate);
  if (rank < 1 || rank > 3)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s has %d column%s, but a table needs one to three of coordinates, and then "
                   "values: name them in a heading, or add `axes` and `column`. Save a bare matrix "
                   "or list as .npy",
                   file->source.path, count, count == 1 ? "" : "s");
  if (value < 0 && (value = choose_values(file, names, count, is_coordinate, error)) < 0)
    return false;
  for (int k = 0; k < count; k++)
    if (is_coordinate[k]) {
      sw_name_axis(&file->axes[file->rank], names[k].text);
      columns[file->rank++] = k;
    }
  columns[rank] = value;
  file->speed_unit = sw_speed_unit_in(names[value].text);
  return true;
}
