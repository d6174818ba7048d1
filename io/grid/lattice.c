/* Text tables with a row for each point of a lattice, in any order. The file's state is all of its
 * values, since text cannot be read in part. */
#include "io/grid/columns.h"

#include "io/text/names.h"

#include <math.h>
#include <stdlib.h>

/* With `fill`, a lattice may have this many points for each row. */
enum { MOST_POINTS_A_ROW = 16 };

typedef struct {
  sw_grid_file *file;
  sw_table *table;
  int columns[4];
  double (*rows)[4]; /* [row_count]: the coordinates, and then the value */
  sw_error *error;
} lattice;

static bool read_rows(lattice *l) {
  sw_table *table = l->table;
  int rank = l->file->rank;
  l->rows = sw_alloc(table->row_count, sizeof *l->rows, l->error);
  for (int r = 0; r < table->row_count && !sw_failed(l->error); r++) {
    sw_table_row row;
    if (!sw_table_read_row(table, r, table->column_count, table->column_count, &row, l->error))
      return false;
    for (int k = 0; k <= rank; k++)
      if (k == rank && sw_name_matches(row.cells[l->columns[k]], "nan"))
        l->rows[r][k] = NAN;
      else
        sw_table_number(table, &row, l->columns[k], &l->rows[r][k], l->error);
  }
  return !sw_failed(l->error) && sw_table_check_marks(table, l->error);
}

static int compare_numbers(const void *first, const void *second) {
  double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

/* The distinct values of a column. Those that differ by rounding only are one. */
static bool find_positions(const lattice *l, int k) {
  sw_file_axis *axis = &l->file->axes[k];
  int count = l->table->row_count;
  double *sorted = sw_new(double, count, l->error), widest = 0;
  if (!sorted)
    return false;
  for (int r = 0; r < count; r++)
    sorted[r] = l->rows[r][k];
  qsort(sorted, (size_t)count, sizeof *sorted, compare_numbers);
  for (int r = 1; r < count; r++)
    widest = fmax(widest, sorted[r] - sorted[r - 1]);
  axis->precision = l->file->rank > 1 ? 1e-7 * widest : 0;
  axis->unordered = true;
  axis->count = 1;
  for (int r = 1; r < count; r++)
    if (sorted[r] - sorted[axis->count - 1] > axis->precision)
      sorted[axis->count++] = sorted[r];
  if (sw_file_axis_allocate(l->file, axis, l->error))
    for (int64_t n = 0; n < axis->count; n++)
      axis->positions[n] = sorted[n];
  free(sorted);
  return !sw_failed(l->error);
}

static int64_t point_of(const lattice *l, int row) {
  int64_t point = 0;
  for (int k = 0; k < l->file->rank; k++) {
    const sw_file_axis *axis = &l->file->axes[k];
    int64_t low = 0;
    for (int64_t span = axis->count; span > 1; span -= span / 2)
      low += axis->positions[low + span / 2] <= l->rows[row][k] ? span / 2 : 0;
    point = point * axis->count + low;
  }
  return point;
}

static int line_of(const lattice *l, int row) {
  return l->table->lines[l->table->heading_count + row].number;
}

static bool fail_twice(const lattice *l, int row) {
  int earlier = 0;
  while (point_of(l, earlier) != point_of(l, row))
    earlier++;
  return sw_fail(l->error, SW_BAD_INPUT,
                 "%s:%d: the point %s has another value on line %d: keep one of them, or for a "
                 "jump move one a little",
                 l->file->source.path, line_of(l, row),
                 sw_point_text(l->rows[row], l->file->rank).text, line_of(l, earlier));
}

static bool fail_hole(const lattice *l, int64_t point) {
  double x[3] = {0};
  for (int k = l->file->rank - 1; k >= 0; point /= l->file->axes[k--].count)
    x[k] = l->file->axes[k].positions[point % l->file->axes[k].count];
  return sw_fail(l->error, SW_BAD_INPUT,
                 "%s has no row for the point %s of its lattice: add it, mend a mistyped "
                 "coordinate, or add `fill` to let rows be missing",
                 l->file->source.path, sw_point_text(x, l->file->rank).text);
}

static bool fill_points(const lattice *l) {
  sw_grid_file *file = l->file;
  double points = 1;
  for (int k = 0; k < file->rank; k++)
    points *= (double)file->axes[k].count;
  if (points > (double)MOST_POINTS_A_ROW * l->table->row_count)
    return sw_fail(l->error, SW_BAD_INPUT,
                   "the %d rows of %s do not lie on a lattice: their first %d columns' values make "
                   "%.0f points. Interpolate scattered points onto one, or add `axes` and `column` "
                   "if fewer columns are coordinates",
                   l->table->row_count, file->source.path, file->rank, points);
  double *values = file->state = sw_pool_new(file->pool, double, (int64_t)points, l->error);
  if (!values)
    return false;
  /* No cell can be infinite. */
  for (int64_t k = 0; k < (int64_t)points; k++)
    values[k] = INFINITY;
  for (int r = 0; r < l->table->row_count; r++) {
    double *value = &values[point_of(l, r)];
    if (!isinf(*value) && *value != l->rows[r][file->rank])
      return fail_twice(l, r);
    *value = l->rows[r][file->rank];
  }
  for (int64_t k = 0; k < (int64_t)points; k++) {
    if (isinf(values[k]) && !file->source.fill)
      return fail_hole(l, k);
    values[k] = isinf(values[k]) ? NAN : values[k];
  }
  return true;
}

static bool describe(sw_grid_file *file, sw_error *error) {
  lattice l = {.file = file, .table = sw_table_load(file->source.path, error), .error = error};
  file->type = (sw_sample_type){'f', 8};
  bool read = l.table && sw_grid_columns(file, l.table, l.columns, error) && read_rows(&l);
  for (int k = 0; read && k < file->rank; k++)
    read = find_positions(&l, k);
  read = read && fill_points(&l);
  free(l.rows);
  sw_table_free(l.table);
  return read;
}

static bool read_block(const sw_grid_file *file, const sw_grid_block *block, void *values,
                       sw_error *error) {
  (void)error;
  int64_t length = block->count[file->rank - 1];
  for (int64_t row = 0; row < sw_block_rows(file, block); row++) {
    const double *from = (const double *)file->state + sw_block_row_start(file, block, row);
    for (int64_t k = 0; k < length; k++)
      sw_grid_store(file, values, row * length + k, from[k]);
  }
  return true;
}

const sw_grid_format sw_lattice_format = {"a table", SW_TAKES_COLUMN, describe, read_block};
