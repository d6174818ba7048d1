#include "io/case/source_table.h"

#include "io/case/points.h"
#include "io/text/names.h"
#include "io/text/table.h"

#include <stdlib.h>
#include <string.h>

enum {
  X,
  Y,
  Z,
  DEPTH,
  DELAY,
  HALF,
  AMPLITUDE,
  STRIKE,
  DIP,
  RAKE,
  MOMENT,
  MAGNITUDE,
  XX,
  YY,
  ZZ,
  XY,
  YZ,
  XZ,
  FX,
  FY,
  FZ,
  NAME,
  ROLES
};

static const char *const words[ROLES][6] = {{"x"},
                                            {"y"},
                                            {"z"},
                                            {"depth"},
                                            {"delay", "time", "t0", "time_shift", "rupture_time"},
                                            {"half_duration", "hdur"},
                                            {"amplitude"},
                                            {"strike"},
                                            {"dip"},
                                            {"rake"},
                                            {"moment", "m0"},
                                            {"magnitude", "mw"},
                                            {"mxx"},
                                            {"myy"},
                                            {"mzz"},
                                            {"mxy"},
                                            {"myz"},
                                            {"mxz"},
                                            {"fx"},
                                            {"fy"},
                                            {"fz"},
                                            {"name", "id", "label"}};

typedef struct {
  int columns[ROLES]; /* -1 where there is none */
  int count, line;
  int needed;             /* the columns up to the last number */
  int dimension, axes[3]; /* which of x, y and z those are */
} layout;

static bool has_any(const layout *form, int first, int last) {
  bool found = false;
  for (int role = first; role <= last; role++)
    found |= form->columns[role] >= 0;
  return found;
}

/* A whole name goes before one that only begins so, as time_shift does before time. */
static int role_of(const char *heading) {
  for (int k = 0; k < 2 * ROLES; k++)
    if (k < ROLES ? sw_name_among(heading, words[k]) != NULL
                  : sw_table_name_is(heading, words[k - ROLES]))
      return k % ROLES;
  return ROLES;
}

static bool names_x(const sw_table_row *row) {
  bool found = false;
  for (int k = 0; k < row->count; k++)
    found |= role_of(row->cells[k]) == X;
  return found;
}

static bool find_heading(const sw_table *table, sw_table_row *row, sw_error *error) {
  for (int line = table->heading_count - 1; line >= 0; line--) {
    sw_table_cells(table, line, row);
    if (names_x(row))
      return true;
  }
  return (sw_table_remark_cells(table, row) && names_x(row)) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s:%d: a table of sources needs the names of its columns above this row, such as "
                 "`x y z strike dip rake moment delay`",
                 table->path, table->lines[table->heading_count].number);
}

static bool holds_words(const sw_table *table, int column) {
  for (int k = 0; k < table->row_count; k++) {
    sw_table_row row;
    sw_table_cells(table, table->heading_count + k, &row);
    if (column < row.count && sw_table_is_numeric(row.cells[column]))
      return false;
  }
  return true;
}

static bool read_heading(const sw_table *table, layout *form, sw_error *error) {
  sw_table_row row;
  if (!find_heading(table, &row, error))
    return false;
  *form = (layout){.count = row.count, .line = row.line};
  const char *names[ROLES];
  for (int role = 0; role < ROLES; role++) {
    form->columns[role] = -1;
    names[role] = words[role][0];
  }
  for (int k = 0; k < row.count; k++) {
    int role = role_of(row.cells[k]);
    /* Words cannot be meant as data, but numbers under a name that is not known may be. */
    if (role == NAME || (role == ROLES && holds_words(table, k)))
      continue;
    form->needed = k + 1;
    if (role == ROLES)
      return sw_fail(error, SW_BAD_INPUT, "%s:%d: the column '%s' is not known. %s", table->path,
                     row.line, sw_excerpt(row.cells[k]).text,
                     sw_name_advice(row.cells[k], names, ROLES).text);
    if (form->columns[role] >= 0)
      return sw_fail(error, SW_BAD_INPUT, "%s:%d: two columns give `%s`: remove one", table->path,
                     row.line, names[role]);
    form->columns[role] = k;
  }
  for (int axis = 0; axis < 3; axis++)
    if (has_any(form, axis, axis == Z ? DEPTH : axis))
      form->axes[form->dimension++] = axis;
  return true;
}

static bool lies_off_the_axes(const layout *form) {
  bool has[3] = {true, has_any(form, Y, Y), has_any(form, Z, DEPTH)}, found = false;
  for (int k = 0; k < 6; k++)
    found |=
        form->columns[XX + k] >= 0 && !(has[sw_tensor_axes[k][0]] && has[sw_tensor_axes[k][1]]);
  for (int axis = 0; axis < 3; axis++)
    found |= form->columns[FX + axis] >= 0 && !has[axis];
  return found;
}

static const char *fault_of(const layout *form, const sw_model *model, bool has_wavelet) {
  const int *columns = form->columns;
  int kinds = has_any(form, STRIKE, MAGNITUDE) + has_any(form, XX, XZ) + has_any(form, FX, FZ);
  bool scalar = sw_physics_components(model->physics, 3, model->components) == 1;
  if (columns[Z] >= 0 && columns[DEPTH] >= 0)
    return "has both z and depth: keep one";
  if (kinds != !scalar)
    return scalar
               ? "has a fault, a tensor or a force, which this field cannot take: give `amplitude` "
                 "alone"
               : "needs one of three: strike, dip, rake and moment; or mxx, mxy, …; or fx, fy, fz";
  if (has_any(form, STRIKE, MAGNITUDE) &&
      (columns[STRIKE] < 0 || columns[DIP] < 0 || columns[RAKE] < 0 ||
       (columns[MOMENT] < 0) == (columns[MAGNITUDE] < 0)))
    return "needs strike, dip and rake, and one of moment and magnitude";
  if (lies_off_the_axes(form))
    return "has a component along an axis for which it has no coordinate: remove that column";
  if (has_wavelet == (columns[HALF] >= 0))
    return has_wavelet
               ? "has half_duration, and the case gives a `wavelet`: keep one"
               : "needs a column half_duration, or a `wavelet` beside its `file` in the case";
  return NULL;
}

static void fill_components(const layout *form, const double *values, sw_listed_source *own) {
  sw_source *source = &own->source;
  bool forces = has_any(form, FX, FZ);
  own->lists.direction = (sw_case_vector){forces ? form->dimension : 1, .place = source->place};
  for (int i = 0; i < form->dimension; i++) {
    own->lists.at.values[i] =
        values[form->axes[i] == Z && own->lists.buried ? DEPTH : form->axes[i]];
    source->direction[i] = forces ? values[FX + form->axes[i]] : i == 0;
    for (int k = 0; k < 6 * form->dimension; k++)
      if (sw_tensor_axes[k % 6][0] == form->axes[i] &&
          sw_tensor_axes[k % 6][1] == form->axes[k / 6])
        source->tensor[i][k / 6] = source->tensor[k / 6][i] = values[XX + k % 6];
  }
}

static bool read_row(sw_table *table, const layout *form, int index, sw_pool *pool,
                     sw_listed_source *own, sw_error *error) {
  sw_table_row row;
  double values[ROLES] = {[AMPLITUDE] = 1};
  if (!sw_table_read_row(table, index, form->needed, form->count, &row, error))
    return false;
  for (int role = 0; role < NAME; role++)
    if (form->columns[role] >= 0 &&
        !sw_table_number(table, &row, form->columns[role], &values[role], error))
      return false;
  const char *place = sw_pool_format(pool, error, "%s:%d", table->path, row.line);
  *own = (sw_listed_source){
      {.moment = has_any(form, STRIKE, XZ), .amplitude = values[AMPLITUDE], .place = place},
      {.at = {form->dimension, .place = place}, .buried = form->columns[DEPTH] >= 0},
      values[DELAY],
      values[HALF]};
  fill_components(form, values, own);
  sw_mechanism fault = {values[STRIKE], values[DIP], values[RAKE],
                        form->columns[MOMENT] >= 0 ? values[MOMENT]
                                                   : sw_moment_of_magnitude(values[MAGNITUDE])};
  if (place && form->columns[STRIKE] >= 0 &&
      !sw_mechanism_tensor(&fault, form->dimension, own->source.tensor, error))
    sw_error_prefix(error, "%s: ", place);
  return !sw_failed(error);
}

/* A line between the names and the first row may give units. One with a number is a damaged row. */
static bool check_none_skipped(const sw_table *table, const layout *form, sw_error *error) {
  for (int line = 0; line < table->heading_count; line++) {
    sw_table_row row;
    sw_table_cells(table, line, &row);
    for (int k = 0; row.line > form->line && k < row.count; k++)
      if (sw_table_is_numeric(row.cells[k]))
        return sw_fail(error, SW_BAD_INPUT,
                       "%s:%d: this row lacks a number: fill it in, or start the line with # if it "
                       "is no source",
                       table->path, row.line);
  }
  return true;
}

sw_listed_source *sw_source_table_load(const char *path, const sw_model *model, bool has_wavelet,
                                       sw_pool *pool, int *count, sw_error *error) {
  sw_table *table = sw_table_load(path, error);
  sw_listed_source *sources = NULL;
  layout form;
  if (table && read_heading(table, &form, error) && check_none_skipped(table, &form, error)) {
    *count = table->row_count;
    if (fault_of(&form, model, has_wavelet))
      sw_error_set(error, SW_BAD_INPUT, "%s:%d: this table %s", path, form.line,
                   fault_of(&form, model, has_wavelet));
    else if (*count > SW_MAX_SOURCES)
      sw_error_set(error, SW_BAD_INPUT, "%s has more sources than the limit of %d", path,
                   SW_MAX_SOURCES);
    else
      sources = sw_new(sw_listed_source, *count, error);
  }
  for (int k = 0; sources && k < *count && read_row(table, &form, k, pool, &sources[k], error);)
    k++;
  if (sources && (sw_failed(error) || !sw_table_check_marks(table, error))) {
    free(sources);
    sources = NULL;
  }
  sw_table_free(table);
  return sources;
}
