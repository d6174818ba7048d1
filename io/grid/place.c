/* Lays a file's indices along a mesh's coordinates, from what the file and the case say. */
#include "io/grid/grid.h"

#include "io/grid/indices.h"

#include <math.h>

typedef struct {
  const sw_grid_file *file;
  const sw_grid_frame *frame;
  sw_grid *grid;
  double mesh_unit; /* in metres; 0 while nothing tells it */
  sw_error *error;
} placer;

#define warn(p, format, ...)                                                                       \
  sw_warn((p)->frame->observer, "%s: " format, (p)->frame->blame, __VA_ARGS__)

static const sw_file_axis *stored_axis(const placer *p, const sw_grid_axis *axis) {
  return &p->file->axes[axis->index];
}

static const sw_grid_range *range_of(const placer *p, const sw_grid_axis *axis) {
  return &p->file->source.ranges[axis->coordinate];
}

static double mesh_length(const placer *p, const sw_grid_axis *axis) {
  return p->frame->upper[axis->coordinate] - p->frame->lower[axis->coordinate];
}

/* The vertical is the mesh's last coordinate, and a section's horizontal is x. Columns without
 * names are x, y and z if there is one for each of the mesh's coordinates. */
static bool name_coordinates(const sw_grid_file *file, int dimension, int coordinates[3]) {
  bool vertical = false, used[3] = {false}, bare = file->axis_count == dimension;
  for (int k = 0; k < file->axis_count; k++) {
    const sw_file_axis *axis = &file->axes[file->indices[k]];
    vertical |= axis->role >= SW_AXIS_UP;
    bare &= dimension == 1 || (axis->unordered && !*axis->name.text);
  }
  for (int k = 0; k < file->axis_count; k++) {
    sw_axis_role role = file->axes[file->indices[k]].role;
    int c = bare                         ? k
            : role >= SW_AXIS_UP         ? dimension - 1
            : vertical && dimension == 2 ? 0
                                         : (int)role - SW_AXIS_X;
    if ((!role && !bare) || c >= dimension || used[c])
      return false;
    used[coordinates[k] = c] = true;
  }
  return true;
}

static bool find_axes(const placer *p) {
  const sw_grid_file *file = p->file;
  int named[3] = {0};
  if (!file->assigned && !name_coordinates(file, p->frame->dimension, named))
    return sw_fail(p->error, SW_BAD_INPUT,
                   "%s does not say how its indices %s lie in this %dD mesh, so the grid needs "
                   "'axes': the coordinate along each index, in that order, such as %s",
                   file->source.path, sw_list_indices(file).text, p->frame->dimension,
                   (const char *[]){"[x]", "[y, x]", "[z, y, x]"}[file->axis_count - 1]);
  const int *coordinates = file->assigned ? file->coordinates : named;
  p->grid->axis_count = file->axis_count;
  for (int k = 0; k < file->axis_count; k++) {
    int index = file->indices[k];
    p->grid->axes[file->reversed ? file->axis_count - 1 - k : k] = (sw_grid_axis){
        .coordinate = coordinates[k], .index = index, .count = file->axes[index].count};
  }
  return sw_grid_check_ranges(file, coordinates, p->error);
}

static bool is_even(const double *positions, int64_t count, double precision) {
  double spacing = (positions[count - 1] - positions[0]) / (double)(count - 1);
  double slack = fmin(precision + 1e-9 * fabs(spacing), fabs(spacing) / 4);
  for (int64_t k = 1; k < count - 1; k++)
    if (fabs(positions[k] - positions[0] - (double)k * spacing) > slack)
      return false;
  return true;
}

/* Stretches the positions, if there are any, from `first` to `last`. */
static bool lay_out(const placer *p, sw_grid_axis *axis, const double *positions, double precision,
                    double first, double last) {
  int64_t end = axis->count - 1;
  axis->first = first + 0.0;
  axis->last = last + 0.0;
  if (positions && !is_even(positions, axis->count, precision)) {
    axis->positions = sw_pool_new(p->grid->pool, double, axis->count, p->error);
    double stretch = (last - first) / (positions[end] - positions[0]);
    for (int64_t k = 0; axis->positions && k <= end; k++)
      axis->positions[k] = first + stretch * (positions[k] - positions[0]);
  }
  const double *uneven = axis->positions;
  double before = uneven ? uneven[1] - first : (last - first) / (double)end;
  double after = uneven ? last - uneven[end - 1] : before;
  axis->reach[0] = fmin(first - before, last + after);
  axis->reach[1] = fmax(first - before, last + after);
  return !sw_failed(p->error);
}

/* Whether the range is the file's positions times the factor, perhaps from its other end. */
static bool agrees(const sw_file_axis *stored, const sw_grid_range *range, double factor,
                   bool backwards) {
  const double *positions = stored->positions;
  int64_t end = stored->count - 1;
  for (int k = 0; k < range->count; k++) {
    int64_t at = range->count == 2 ? k * end : k;
    at = backwards ? end - at : at;
    double slack = stored->precision + 0.02 * fabs(positions[at] - positions[at ? at - 1 : 1]);
    if (fabs(range->values[k] / factor - positions[at]) > slack)
      return false;
  }
  return true;
}

/* A range may be in the file's unit, in metres or in kilometres, and may turn a depth over. */
static bool find_agreement(placer *p, const sw_grid_axis *axis, bool backwards) {
  const sw_file_axis *stored = stored_axis(p, axis);
  double unit = stored->unit, given = p->file->source.mesh_unit;
  double factors[3] = {1, unit > 0 ? unit : 1e3, unit > 0 ? unit / 1e3 : 1e-3};
  bool vertical = stored->role >= SW_AXIS_UP ||
                  (axis->coordinate > 0 && axis->coordinate == p->frame->dimension - 1);
  for (int k = 0; k < 3; k++) {
    double factor = unit > 0 && given > 0 ? unit / given : factors[k];
    if (agrees(stored, range_of(p, axis), factor, backwards) ||
        (vertical && agrees(stored, range_of(p, axis), -factor, backwards))) {
      p->mesh_unit = unit > 0 ? unit / factor : p->mesh_unit;
      return true;
    }
  }
  return false;
}

static bool place_by_range(placer *p, sw_grid_axis *axis) {
  const sw_file_axis *stored = stored_axis(p, axis);
  const sw_grid_range *range = range_of(p, axis);
  const double *own = stored->positions;
  const char *path = p->file->source.path;
  double first = range->values[0], last = range->values[range->count - 1];
  int name = 'x' + axis->coordinate;
  bool binds = own && !stored->guess && !stored->angular && !p->file->source.overrules;
  if (binds && !find_agreement(p, axis, false)) {
    /* People write an extent from its lower end, whichever way the file runs. */
    if ((first < last || stored->unordered) && find_agreement(p, axis, true)) {
      if (!stored->unordered)
        warn(p,
             "%s stores its samples from %c = %.9g to %.9g, and is read so. Leave `%c` out, or "
             "write it in that order",
             path, name, last, first, name);
      return lay_out(p, axis, own, stored->precision, last, first);
    }
    if (!stored->loose)
      return sw_fail(p->error, SW_BAD_INPUT,
                     "`%c` runs from %.9g to %.9g, which contradicts the coordinates '%s' in %s, "
                     "from %.9g to %.9g: leave `%c` out, " SW_OVERRULE_ADVICE,
                     name, first, last, stored->name.text, path, own[0], own[axis->count - 1],
                     name);
  }
  return range->count > 2 ? lay_out(p, axis, range->values, 0, first, last)
                          : lay_out(p, axis, own, stored->precision, first, last);
}

static bool near_one(double ratio) {
  return fabs(log(ratio)) < 0.1;
}

/* Nothing says a mesh's unit, so its size must choose between metres and the file's own. */
static bool find_mesh_unit(placer *p) {
  double unit = 0, ratio = 0; /* of the mesh's size to the grid's in metres */
  for (const sw_grid_axis *axis = p->grid->axes; axis < p->grid->axes + p->grid->axis_count;
       axis++) {
    const sw_file_axis *stored = stored_axis(p, axis);
    if (range_of(p, axis)->count || stored->unit == 0)
      continue;
    double length = stored->unit * fabs(stored->positions[axis->count - 1] - stored->positions[0]);
    ratio = fmax(ratio, mesh_length(p, axis) / length);
    unit = unit == 0 || unit == 1 ? stored->unit : unit;
  }
  if (p->mesh_unit > 0 || unit == 0)
    return true;
  p->mesh_unit = fabs(log(ratio * unit)) < fabs(log(ratio)) ? unit : 1;
  if (near_one(ratio * p->mesh_unit) || (unit == 1 && ratio > 2e-3))
    return true;
  if (unit != 1 && fabs(log10(unit)) < 2.5)
    return sw_fail(p->error, SW_BAD_INPUT,
                   "%s counts lengths in units of %g m, and the mesh's size does not tell its own: "
                   "add `mesh_unit`, such as m, mm or ft",
                   p->file->source.path, unit);
  warn(p,
       "%s counts lengths in units of %g m. The mesh is taken to count in units of %g m, and is "
       "then %.3g times as long as the grid. Add `mesh_unit`, such as m or km, to settle it",
       p->file->source.path, unit, p->mesh_unit, ratio * p->mesh_unit);
  return true;
}

static double overlap(const placer *p, const sw_grid_axis *axis, double a, double b) {
  return fmin(fmax(a, b), p->frame->upper[axis->coordinate]) -
         fmax(fmin(a, b), p->frame->lower[axis->coordinate]);
}

static bool place_by_file(const placer *p, sw_grid_axis *axis) {
  const sw_file_axis *stored = stored_axis(p, axis);
  const char *path = p->file->source.path;
  int name = 'x' + axis->coordinate;
  double factor = stored->unit > 0 ? stored->unit / p->mesh_unit : 1;
  double first = factor * stored->positions[0], last = factor * stored->positions[axis->count - 1];
  bool depth = stored->role == SW_AXIS_DOWN;
  bool turned = depth && overlap(p, axis, -first, -last) >= overlap(p, axis, first, last);
  first = turned ? 0 - first : first;
  last = turned ? 0 - last : last;
  if (axis->coordinate < p->frame->dimension && overlap(p, axis, first, last) <= 0)
    return sw_fail(p->error, SW_BAD_INPUT,
                   "the mesh, whose %c runs from %.9g to %.9g, is outside the grid, whose %c runs "
                   "from %.9g to %.9g in %s: say where its first and last samples lie with `%c: "
                   "[first, last]`, and add `coordinates: case`",
                   name, p->frame->lower[axis->coordinate], p->frame->upper[axis->coordinate], name,
                   first, last, path, name);
  if (depth && !turned && p->frame->dimension > 1)
    warn(p,
         "the depths in %s are taken to grow with %c, since the mesh lies there. Write `%c: [%.9g, "
         "%.9g]` to confirm it; if %c points up, swap the two and add `coordinates: case`",
         path, name, name, first, last, name);
  if (stored->guess && !near_one(mesh_length(p, axis) / fabs(last - first)))
    warn(p, "%s is taken to run from %c = %.9g to %.9g, %s. Add `%c: [first, last]` to settle it",
         path, name, first, last, stored->guess, name);
  return lay_out(p, axis, stored->positions, stored->precision, first, last);
}

/* Values are never converted, since a case's unit of time is its own. */
static bool check_scale(const placer *p, bool has_ranges) {
  const sw_grid_file *file = p->file;
  const char *path = file->source.path;
  double *scale = &p->grid->source.scale, needed = file->speed_unit / p->mesh_unit;
  if (file->factor != 1 && fabs(*scale / file->factor - 1) < 1e-6) {
    warn(p, "`scale` repeats the scale_factor in %s, which is applied once: leave it out", path);
    *scale = 1;
  } else if (file->factor != 1 && *scale != 1 && has_ranges && !near_one(*scale / needed)) {
    warn(p, "`scale` multiplies the values in %s after their scale_factor of %g", path,
         file->factor);
  }
  if (file->speed_unit == 0 || p->mesh_unit == 0 || *scale != 1 || near_one(needed))
    return true;
  if (!has_ranges && file->source.mesh_unit == 0)
    return sw_fail(p->error, SW_BAD_INPUT,
                   "%s has speeds in units of %g m/s, but the mesh counts in units of %g m: add "
                   "`scale: %g`, or `mesh_unit` if that is meant or the mesh has another",
                   path, file->speed_unit, p->mesh_unit, needed);
  warn(p,
       "%s has speeds in units of %g m/s, but the mesh counts in units of %g m. If time is in "
       "seconds, add `scale: %g`",
       path, file->speed_unit, p->mesh_unit, needed);
  return true;
}

static bool place_axes(placer *p) {
  sw_grid_axis *axes = p->grid->axes, *end = axes + p->grid->axis_count;
  bool has_ranges = false;
  for (sw_grid_axis *axis = axes; axis < end; axis++)
    if (range_of(p, axis)->count) {
      has_ranges = true;
      if (!place_by_range(p, axis))
        return false;
    }
  if (!find_mesh_unit(p))
    return false;
  for (sw_grid_axis *axis = axes; axis < end; axis++) {
    if (!range_of(p, axis)->count && !place_by_file(p, axis))
      return false;
    axis->slots = sw_pool_new(p->grid->pool, int32_t, axis->count + 1, p->error);
  }
  return !sw_failed(p->error) && check_scale(p, has_ranges);
}

sw_grid *sw_grid_place(const sw_grid *opened, const sw_grid_frame *frame, sw_pool *pool,
                       sw_error *error) {
  sw_grid *grid = sw_pool_new(pool, sw_grid, 1, error);
  if (!grid)
    return NULL;
  *grid = (sw_grid){.source = opened->source, .file = opened->file, .pool = pool};
  placer p = {opened->file, frame, grid, opened->source.mesh_unit, error};
  return find_axes(&p) && place_axes(&p) ? grid : NULL;
}
