#include "io/grid/indices.h"

#include <math.h>
#include <string.h>

static int listed_index(const sw_grid_file *file, int k) {
  return file->reversed ? file->rank - 1 - k : k;
}

sw_index_list sw_list_indices(const sw_grid_file *file) {
  sw_index_list list = {""};
  for (int k = 0; k < file->rank; k++) {
    const sw_file_axis *axis = &file->axes[listed_index(file, k)];
    size_t used = strlen(list.text);
    snprintf(list.text + used, sizeof list.text - used, "%s%.20s%s%lld%s", k ? ", " : "(",
             axis->name.text, *axis->name.text ? ": " : "", (long long)axis->count,
             k + 1 == file->rank ? ")" : "");
  }
  return list;
}

static bool find_indices(sw_grid_file *file, sw_error *error) {
  bool fits = true;
  for (int k = 0; k < file->rank && fits; k++) {
    int64_t count = file->axes[listed_index(file, k)].count;
    fits = count == 1 || (count > 1 && count <= INT32_MAX && file->axis_count < 3);
    if (fits && count > 1)
      file->indices[file->axis_count++] = listed_index(file, k);
  }
  return (fits && file->axis_count > 0) ||
         sw_fail(error, SW_BAD_INPUT,
                 "the array in %s has the shape %s, but a grid has one to three indices of 2 to "
                 "2147483647 samples, and one sample along any others",
                 file->source.path, file->rank ? sw_list_indices(file).text : "of one number");
}

static bool check_shape(const sw_grid_file *file, sw_error *error) {
  const sw_grid_source *source = &file->source;
  bool same = source->shape_count == 0 || source->shape_count == file->axis_count;
  for (int k = 0; same && k < source->shape_count; k++)
    same = source->shape[k] == file->axes[file->indices[k]].count;
  return same || sw_fail(error, SW_BAD_INPUT,
                         "%s is %s of the shape %s, which is not what `shape` says: leave that out",
                         source->path, file->format->name, sw_list_indices(file).text);
}

/* A case may move or rename the file's axes, as for a section, but not swap them. */
static bool check_order(const sw_grid_file *file, sw_error *error) {
  for (int i = 0; i < file->axis_count && !file->source.overrules; i++)
    for (int j = 0; j < file->axis_count; j++) {
      const sw_file_axis *a = &file->axes[file->indices[i]], *b = &file->axes[file->indices[j]];
      if (a->role && a->role < SW_AXIS_UP && a->role < b->role &&
          file->coordinates[i] > file->coordinates[j])
        return sw_fail(error, SW_BAD_INPUT,
                       "%s has the indices %s, but `axes` lays '%s' along %c and '%s' along %c: "
                       "leave `axes` out, " SW_OVERRULE_ADVICE,
                       file->source.path, sw_list_indices(file).text, a->name.text,
                       'x' + file->coordinates[i], b->name.text, 'x' + file->coordinates[j]);
    }
  return true;
}

/* `axes` may or may not name the indices that have a single sample. */
static bool take_axes(sw_grid_file *file, sw_error *error) {
  const sw_grid_source *source = &file->source;
  if (source->axis_count != file->axis_count && source->axis_count != file->rank)
    return sw_fail(error, SW_BAD_INPUT, "the array in %s has %d ind%s, %s, but `axes` names %d",
                   source->path, file->rank, file->rank == 1 ? "ex" : "ices",
                   sw_list_indices(file).text, source->axis_count);
  for (int k = 0; k < file->axis_count; k++)
    file->coordinates[k] =
        source->coordinates[source->axis_count == file->rank ? listed_index(file, file->indices[k])
                                                             : k];
  file->assigned = true;
  return check_order(file, error);
}

static void take_only_range(sw_grid_file *file) {
  int count = 0;
  for (int c = 0; c < 3; c++)
    if (file->source.ranges[c].count) {
      file->coordinates[0] = c;
      count++;
    }
  file->assigned = count == 1 && file->axis_count == 1 && !file->axes[file->indices[0]].role;
}

static bool check_positions(const sw_grid_file *file, sw_file_axis *axis, sw_error *error) {
  const double *p = axis->positions;
  for (int64_t k = 1; p && k < axis->count; k++) {
    if (isfinite(p[k] - p[0]) && (p[1] > p[0] ? p[k] > p[k - 1] : p[k] < p[k - 1]))
      continue;
    if (!axis->loose && !file->source.overrules)
      return sw_fail(error, SW_BAD_INPUT,
                     "the coordinates '%s' in %s must ascend or descend, but %.9g follows %.9g: "
                     "mend them, " SW_OVERRULE_ADVICE,
                     axis->name.text, file->source.path, p[k], p[k - 1]);
    axis->positions = NULL;
    break;
  }
  return true;
}

bool sw_grid_check_ranges(const sw_grid_file *file, const int coordinates[3], sw_error *error) {
  const sw_grid_source *source = &file->source;
  bool used[3] = {false};
  for (int k = 0; k < file->axis_count; k++)
    used[coordinates[k]] = true;
  for (int c = 0; c < 3; c++)
    if (source->ranges[c].count && !used[c])
      return sw_fail(error, SW_BAD_INPUT,
                     "`%c` is not among the grid's axes: none of the indices %s of %s runs along "
                     "the mesh's %c",
                     'x' + c, sw_list_indices(file).text, source->path, 'x' + c);
  for (int k = 0; k < file->axis_count; k++) {
    const sw_file_axis *axis = &file->axes[file->indices[k]];
    int given = source->ranges[coordinates[k]].count, name = 'x' + coordinates[k];
    if (!given && (!axis->positions || axis->angular))
      return sw_fail(error, SW_BAD_INPUT,
                     "%s %s along %c: add `%c: [first, last]`, where the first and the last of its "
                     "%lld samples lie in the mesh",
                     source->path,
                     axis->positions ? "has degrees, not lengths," : "has no coordinates", name,
                     name, (long long)axis->count);
    if (given > 2 && given != axis->count)
      return sw_fail(error, SW_BAD_INPUT,
                     "`%c` has %d values, but needs 2, or one for each of the %lld samples in %s",
                     name, given, (long long)axis->count, source->path);
  }
  return true;
}

bool sw_grid_match_indices(sw_grid_file *file, sw_error *error) {
  if (!find_indices(file, error) || !check_shape(file, error))
    return false;
  for (int k = 0; k < file->axis_count; k++)
    if (!check_positions(file, &file->axes[file->indices[k]], error))
      return false;
  if (!file->source.axis_count)
    take_only_range(file);
  else if (!take_axes(file, error))
    return false;
  return !file->assigned || sw_grid_check_ranges(file, file->coordinates, error);
}
