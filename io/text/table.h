/* Tables of names and numbers, parted by commas, semicolons, tabs or spaces. */
#ifndef SW_IO_TEXT_TABLE_H
#define SW_IO_TEXT_TABLE_H

#include "kernels/support/error.h"

#include <stdint.h>

enum { SW_MAX_TABLE_MEGABYTES = 64, SW_MAX_TABLE_COLUMNS = 64, SW_MAX_TABLE_LINE = 4000 };

typedef struct {
  const char *text;
  int number; /* in the file, from 1 */
} sw_table_line;

typedef struct {
  const char *path;
  char *text;
  sw_table_line *lines; /* [heading_count + row_count], without comments and empty lines */
  int heading_count;    /* titles and column names */
  int row_count;        /* at least 1 */
  int column_count;     /* in the first row */
  char separator;
  sw_table_line remark; /* the last # or % line above all others, without its mark; or null text */
  int empty_cell_line;  /* the first line that is only "", and so was left out */

  /* The first lines with a point that may mark thousands, a comma, and a comma that cannot. */
  int point_line, comma_line, decimal_comma_line;
} sw_table;

typedef struct {
  int line;
  int count;
  bool overfull;                     /* it has filled cells beyond the limit */
  char *cells[SW_MAX_TABLE_COLUMNS]; /* [count], in `text` */
  char text[SW_MAX_TABLE_LINE + 2];
} sw_table_row;

/* The path must outlive the table. */
sw_table *sw_table_load(const char *path, sw_error *error);
void sw_table_free(sw_table *table);

/* The cells of any of the table's lines, up to the last that is not empty. */
void sw_table_cells(const sw_table *table, int line, sw_table_row *row);

/* The cells of the remark, where NumPy and gnuplot keep the columns' names. They
 * may be parted by commas or spaces whatever the rows are. Returns false unless there is one a
 * column. */
bool sw_table_remark_cells(const sw_table *table, sw_table_row *row);

/* Reads each line as one cell from now on, so that a comma in it is a decimal mark. */
void sw_table_join_columns(sw_table *table);

/* Whether the cell is a finite number, with a decimal point or comma. */
bool sw_table_parse(const char *cell, double *value);

/* Whether the cell is a number, or a word for a missing one such as NaN or #N/A. */
bool sw_table_is_numeric(const char *cell);

/* The cells of a row, which must have from `least` to `most` cells. */
bool sw_table_read_row(const sw_table *table, int index, int least, int most, sw_table_row *row,
                       sw_error *error);

/* Whether a column's name is one of these words, which end in null, with or without a unit as in
 * "x (m)" or "x_m". */
bool sw_table_name_is(const char *cell, const char *const *words);

bool sw_table_number(sw_table *table, const sw_table_row *row, int column, double *value,
                     sw_error *error);

/* After the last number: fails if a point or a comma in them may have marked thousands. */
bool sw_table_check_marks(const sw_table *table, sw_error *error);

#endif
