#include "io/text/table.h"

#include "io/text/decode.h"
#include "io/text/names.h"
#include "io/text/number.h"
#include "kernels/support/memory.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLED_LINES = 200 };

static bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

static bool parts(char c, char separator) {
  return separator == ' ' ? is_blank(c) : c == separator;
}

/* Copies one cell, without its quotes and outer blanks. Returns where the cell ends. */
static const char *copy_cell(const char *from, char separator, char *cell) {
  while (is_blank(*from) && (separator == ' ' || *from != separator))
    from++;
  char *end = cell;
  if (*from == '"' && strchr(from + 1, '"')) {
    for (from++; *from && (*from != '"' || from[1] == '"'); from++) {
      from += *from == '"';
      if (end > cell || !is_blank(*from))
        *end++ = *from;
    }
    from += *from == '"';
  }
  while (*from && !parts(*from, separator))
    *end++ = *from++;
  while (end > cell && is_blank(end[-1]))
    end--;
  *end = '\0';
  return from;
}

static bool is_unit(const char *cell) {
  return (*cell == '(' || *cell == '[') && !strpbrk(cell, "0123456789");
}

/* Leaves out the empty cells with which spreadsheets pad a row's end. Between spaces, "x (m)" is
 * one column. */
static void split(sw_table_line line, char separator, sw_table_row *row) {
  row->line = line.number;
  row->count = 0;
  char *cell = row->text;
  const char *from = line.text;
  for (int k = 0; k < SW_MAX_TABLE_COLUMNS && *from;) {
    from = copy_cell(from, separator, cell);
    from += *from != '\0';
    if (separator == ' ' && is_unit(cell))
      continue;
    row->cells[k++] = cell;
    if (*cell)
      row->count = k;
    cell += strlen(cell) + 1;
  }
  row->overfull = from[strspn(from, " \t,;|\"")] != '\0';
}

bool sw_table_parse(const char *cell, double *value) {
  char copy[SW_MAX_TABLE_LINE + 1];
  memcpy(copy, cell, strlen(cell) + 1);
  char *comma = strchr(copy, ',');
  if (!comma)
    return sw_number_parse(copy, value);
  *comma = '.';
  return comma[1] >= '0' && comma[1] <= '9' && sw_number_parse(copy, value);
}

/* The length of the spreadsheet's error that starts the text, such as #REF!, #N/A or ####, in any
 * language; or 0. */
static size_t error_length(const char *text) {
  static const char *const unmarked[] = {"#N/A", "#NV", "#N/D", "#N/B", "#N/V", "#I/T", "#Н/Д"};
  size_t length = strcspn(text, " \t,;|");
  if (*text != '#' || length < 3)
    return 0;
  for (size_t k = 0; k < sizeof unmarked / sizeof *unmarked; k++)
    if (length == strlen(unmarked[k]) && !strncmp(text, unmarked[k], length))
      return length;
  bool capitals = strcspn(text, "abcdefghijklmnopqrstuvwxyz") >= length;
  if (capitals && strchr("!?", text[length - 1]))
    return length;
  /* Without a number after it, this is a rule across the page. */
  bool too_narrow = strspn(text, "#") == length && text[length] && text[length] != ' ';
  return too_narrow && strpbrk(text, "0123456789") ? length : 0;
}

bool sw_table_is_numeric(const char *cell) {
  static const char *const missing[] = {"nan", "-nan", "inf", "-inf", "na", "n/a", "null", NULL};
  double value = 0;
  return sw_table_parse(cell, &value) || sw_name_among(cell, missing) || error_length(cell) > 0;
}

/* Counts what stands for a missing number too, so that such a row is not taken for a title. */
static int count_numbers(const sw_table_row *row) {
  int count = 0;
  for (int k = 0; k < row->count; k++)
    count += sw_table_is_numeric(row->cells[k]);
  return count;
}

/* The separator that gives the most numbers and the fewest other cells. */
static char choose_separator(const sw_table_line *lines, int count) {
  char best = ',';
  int best_score = INT_MIN;
  for (const char *separator = ";\t,| "; *separator; separator++) {
    int score = 0;
    for (int k = count > SAMPLED_LINES ? count - SAMPLED_LINES : 0; k < count; k++) {
      sw_table_row row;
      split(lines[k], *separator, &row);
      int numbers = count_numbers(&row), excess = 2 * numbers - row.count;
      if (row.count < 2 || numbers == 0)
        score -= row.count < 2 ? 4 : 3;
      else
        score += excess < -2 ? -2 : excess;
    }
    if (score > best_score) {
      best = *separator;
      best_score = score;
    }
  }
  return best;
}

/* "#REF! 30" is a row that a spreadsheet has spoilt, and "#NOTE! in metres" a comment. */
static bool is_comment(const char *start) {
  size_t length = error_length(start);
  if (length == 0)
    return *start == '#' || *start == '%';
  const char *next = start + length + strspn(start + length, " ");
  return *next && !strchr("\t,;|#", *next) && !strpbrk(next, "0123456789");
}

/* Cuts off a comment. Returns whether any cell is left. */
static bool trim_line(sw_table *table, char *line, int number, sw_table_line *comment) {
  const char *start = line + strspn(line, " \t");
  if (is_comment(start)) {
    const char *words = start + strspn(start, "#% \t");
    if (words[strspn(words, "-=_ ")] && strlen(words) <= SW_MAX_TABLE_LINE)
      *comment = (sw_table_line){words, number};
    return false;
  }
  char *remark = strstr(line, " # ");
  if (remark)
    *remark = '\0';
  if (!table->empty_cell_line && !strcmp(start, "\"\""))
    table->empty_cell_line = number;
  return line[strspn(line, " \t,;|\"")] != '\0';
}

static bool find_lines(sw_table *table, int *count, sw_error *error) {
  int64_t capacity = 0;
  char *rest = table->text;
  sw_table_line comment = {0};
  for (int number = 1; rest; number++) {
    char *line = strsep(&rest, "\n");
    if (!trim_line(table, line, number, &comment))
      continue;
    if (*count == 0)
      table->remark = comment;
    if (strlen(line) > SW_MAX_TABLE_LINE)
      return sw_fail(error, SW_BAD_INPUT, "%s:%d: the line is over the limit of %d bytes",
                     table->path, number, SW_MAX_TABLE_LINE);
    if (!sw_reserve(&table->lines, &capacity, *count + 1, sizeof *table->lines, error))
      return false;
    table->lines[(*count)++] = (sw_table_line){line, number};
  }
  return true;
}

static bool starts_with_digit(const char *cell) {
  cell += strspn(cell, "+-.");
  return *cell >= '0' && *cell <= '9';
}

static bool has_adjacent_numbers(const sw_table_row *row) {
  double value = 0;
  for (int k = 1; k < row->count; k++)
    if (sw_table_parse(row->cells[k - 1], &value) && sw_table_parse(row->cells[k], &value))
      return true;
  return false;
}

/* A line with a number in it is a row, however faulty, unless it reads as a title: it is mostly
 * words and of another width than the table, or it comes just before the columns' names. */
static bool is_heading(const sw_table *table, int index, int line_count) {
  sw_table_row row, next = {0};
  split(table->lines[index], table->separator, &row);
  if (index + 1 < line_count)
    split(table->lines[index + 1], table->separator, &next);
  int numbers = count_numbers(&row);
  bool wordy = 2 * numbers < row.count && !has_adjacent_numbers(&row);
  bool other_width = row.count != table->column_count;
  bool before_names = next.count >= table->column_count && count_numbers(&next) == 0;
  if (numbers == 0)
    return other_width || row.count == 0 || !starts_with_digit(row.cells[row.count - 1]);
  return wordy + other_width + before_names >= 2;
}

/* Instruments write settings such as "Record length,1000" above the columns' names. Where the rows
 * start with a number, no line that starts with a word is taken for one, if such names follow. */
static int count_settings(const sw_table *table, int line_count) {
  int count = 0;
  for (int k = 0; k < line_count; k++) {
    sw_table_row row;
    split(table->lines[k], table->separator, &row);
    if (row.count == 0 || starts_with_digit(row.cells[0]) || sw_table_is_numeric(row.cells[0]))
      break;
    if (row.count >= table->column_count && count_numbers(&row) == 0)
      count = k;
  }
  return count;
}

static bool find_rows(sw_table *table, sw_error *error) {
  int count = 0;
  if (!find_lines(table, &count, error))
    return false;
  if (count > 0) {
    table->separator = choose_separator(table->lines, count);
    sw_table_row middle;
    split(table->lines[count > 9 ? count / 2 : count - 1], table->separator, &middle);
    table->column_count = middle.count;
    if (middle.count > 0 && sw_table_is_numeric(middle.cells[0]))
      table->heading_count = count_settings(table, count);
  }
  while (table->heading_count < count && is_heading(table, table->heading_count, count))
    table->heading_count++;
  table->row_count = count - table->heading_count;
  if (table->row_count == 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s has no rows of numbers, parted by commas, semicolons, tabs or spaces",
                   table->path);
  sw_table_row first;
  split(table->lines[table->heading_count], table->separator, &first);
  table->column_count = first.count;
  return true;
}

sw_table *sw_table_load(const char *path, sw_error *error) {
  sw_table *table = sw_new(sw_table, 1, error);
  if (!table)
    return NULL;
  table->path = path;
  table->text = sw_text_load(path, SW_MAX_TABLE_MEGABYTES, error);
  if (table->text && find_rows(table, error))
    return table;
  sw_table_free(table);
  return NULL;
}

void sw_table_free(sw_table *table) {
  if (!table)
    return;
  free(table->lines);
  free(table->text);
  free(table);
}

void sw_table_cells(const sw_table *table, int line, sw_table_row *row) {
  split(table->lines[line], table->separator, row);
}

bool sw_table_remark_cells(const sw_table *table, sw_table_row *row) {
  if (!table->remark.text)
    return false;
  split(table->remark, (char)(strchr(table->remark.text, ',') ? ',' : table->separator), row);
  if (row->count != table->column_count)
    split(table->remark, ' ', row);
  return row->count == table->column_count;
}

void sw_table_join_columns(sw_table *table) {
  table->separator = '\n';
  table->column_count = 1;
}

bool sw_table_read_row(const sw_table *table, int index, int least, int most, sw_table_row *row,
                       sw_error *error) {
  sw_table_cells(table, table->heading_count + index, row);
  if (row->overfull)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: this row has more columns than the limit of %d: remove those that are "
                   "not needed",
                   table->path, row->line, SW_MAX_TABLE_COLUMNS);
  return (row->count >= least && row->count <= most) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s:%d: this row has %d filled columns, but needs %d. %sStart a remark with #",
                 table->path, row->line, row->count, row->count < least ? least : most,
                 table->separator == ',' && row->count > most
                     ? "Decimal commas need semicolons between columns. "
                     : "");
}

bool sw_table_name_is(const char *cell, const char *const *words) {
  sw_short_text name = sw_excerpt(cell);
  name.text[strcspn(name.text, " _-([/")] = '\0';
  return sw_name_among(name.text, words);
}

/* As in 12,500 but not in 0,125 or 12,5. */
static bool may_mark_thousands(const char *cell, const char *mark) {
  const char *digits = cell + (*cell == '-' || *cell == '+');
  return mark > digits && mark - digits <= 3 && *digits != '0' && strlen(mark + 1) == 3 &&
         strspn(mark + 1, "0123456789") == 3;
}

bool sw_table_number(sw_table *table, const sw_table_row *row, int column, double *value,
                     sw_error *error) {
  const char *cell = row->cells[column], *comma = strchr(cell, ','), *point = strchr(cell, '.');
  if (!*cell)
    return sw_fail(error, SW_BAD_INPUT, "%s:%d: column %d is empty, but needs a number",
                   table->path, row->line, column + 1);
  if (error_length(cell) > 0)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: '%s' in column %d is a spreadsheet's error: mend the cell, or remove "
                   "the row",
                   table->path, row->line, sw_excerpt(cell).text, column + 1);
  if (!sw_table_parse(cell, value))
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: '%s' in column %d is not a number: write it without units or marks for "
                   "thousands, or start a remark with #",
                   table->path, row->line, sw_excerpt(cell).text, column + 1);
  if (point && !table->point_line && may_mark_thousands(cell, point))
    table->point_line = row->line;
  if (comma && !table->comma_line)
    table->comma_line = row->line;
  if (comma && !table->decimal_comma_line && !may_mark_thousands(cell, comma))
    table->decimal_comma_line = row->line;
  return true;
}

bool sw_table_check_marks(const sw_table *table, sw_error *error) {
  if (table->comma_line && table->point_line)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: a number here has a point and one on line %d has a comma, so one of "
                   "them may mark thousands: use one decimal mark, and none for thousands",
                   table->path, table->point_line, table->comma_line);
  if (table->comma_line && !table->decimal_comma_line && table->separator != ';')
    return sw_fail(error, SW_BAD_INPUT,
                   "%s:%d: the comma in a number may mark decimals or thousands: write decimals "
                   "with a point, and thousands without a mark",
                   table->path, table->comma_line);
  return true;
}
