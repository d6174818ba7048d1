/* The wave field: the slice of each of a few snapshots, as pictures. */
#include "io/report/parts.h"

#include "io/output/scene.h"
#include "io/output/slice.h"
#include "io/output/snapshots.h"
#include "io/output/summary.h"
#include "io/output/vtk_grid.h"
#include "io/report/samples.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PICTURES = 60, MOST_VALUES = 4000000, WINDOW_POINTS = 1 << 13, NEAR_POINTS = 64 };

typedef struct {
  sw_hdf file;
  double time;
  sw_short_text geometry;
  float *roots;   /* [component][pixel] */
  double *window; /* [WINDOW_POINTS][width] */
} picture;

typedef struct {
  sw_slice_frame frame;
  int64_t pixel_count, width;
  int components, count;
  picture pictures[MOST_PICTURES];
} film;

/* Pixels whose cells are read together, and the runs of points that hold those cells. */
typedef struct {
  const sw_slice_pixel *const *pixels;
  int64_t pixel_count, run_count;
  sw_hdf_rows runs[WINDOW_POINTS / 2];
} window;

static int by_first_point(const void *a, const void *b) {
  double first = (*(const sw_slice_pixel *const *)a)->first_point;
  double second = (*(const sw_slice_pixel *const *)b)->first_point;
  return (first > second) - (first < second);
}

static void fill_window(window *part, const sw_slice_pixel *const *pixels, int64_t available) {
  part->pixels = pixels;
  part->run_count = 0;
  int64_t points = 0;
  for (part->pixel_count = 0; part->pixel_count < available; part->pixel_count++) {
    const sw_slice_pixel *pixel = pixels[part->pixel_count];
    sw_hdf_rows cell = {(int64_t)pixel->first_point,
                        sw_basis_size((sw_shape)pixel->shape, (int)pixel->order)};
    sw_hdf_rows *last = part->run_count ? &part->runs[part->run_count - 1] : NULL;
    int64_t gap = last ? cell.first - last->first - last->count : NEAR_POINTS;
    int64_t more = cell.count + (gap < NEAR_POINTS ? gap : 0);
    if (more <= 0)
      continue;
    if (points + more > WINDOW_POINTS)
      break;
    points += more;
    if (last && gap < NEAR_POINTS)
      last->count += more;
    else
      part->runs[part->run_count++] = cell;
  }
}

static void paint_pixel(const film *all, int first, int end, const sw_slice_pixel *pixel,
                        int64_t number, int64_t point) {
  double weights[SW_MAX_BASIS_SIZE];
  int count =
      sw_drawn_weights((sw_shape)pixel->shape, (int)pixel->order, pixel->reference, weights);
  for (const picture *p = &all->pictures[first]; p < &all->pictures[end]; p++)
    for (int a = 0; a < all->components; a++) {
      const double *values = p->window + point * all->width + a;
      double sum = 0;
      for (int i = 0; i < count; i++)
        sum += weights[i] * values[i * all->width];
      p->roots[a * all->pixel_count + number] = sw_signed_root(sum);
    }
}

static bool paint_window(const film *all, int first, int end, const sw_slice *slice,
                         const window *part, sw_error *error) {
  for (const picture *p = &all->pictures[first]; p < &all->pictures[end]; p++)
    if (!sw_hdf_read(&p->file, SW_VTK_FIELD, H5T_NATIVE_DOUBLE, part->runs, part->run_count,
                     all->width, p->window, error))
      return false;
  const sw_hdf_rows *run = part->runs;
  int64_t before = 0;
  for (int64_t i = 0; i < part->pixel_count; i++) {
    const sw_slice_pixel *pixel = part->pixels[i];
    if ((int64_t)pixel->first_point >= run->first + run->count)
      before += run++->count;
    paint_pixel(all, first, end, pixel, pixel - slice->pixels,
                before + (int64_t)pixel->first_point - run->first);
  }
  return true;
}

/* Pictures that share a geometry file share the work on each pixel's weights. */
static bool paint(const film *all, int first, int end, sw_error *error) {
  const sw_hdf *file = &all->pictures[first].file;
  const sw_slice_pixel **inside = sw_alloc(all->pixel_count, sizeof(void *), error);
  window *part = sw_new(window, 1, error);
  sw_slice slice = {0};
  if (inside && part && sw_slice_read(&slice, file, error) &&
      (slice.pixel_count == all->pixel_count || sw_hdf_damaged(file, SW_SLICE_GROUP, error))) {
    int64_t count = 0;
    for (int64_t i = 0; i < slice.pixel_count; i++)
      if (slice.pixels[i].order > 0)
        inside[count++] = &slice.pixels[i];
    qsort(inside, (size_t)count, sizeof(void *), by_first_point);
    for (int64_t done = 0; done < count && !sw_failed(error); done += part->pixel_count) {
      fill_window(part, inside + done, count - done);
      paint_window(all, first, end, &slice, part, error);
    }
  }
  free(slice.pixels);
  free(part);
  free(inside);
  return !sw_failed(error);
}

static sw_path snapshot_path(const char *directory, const json_t *entry) {
  const char *name = json_string_value(json_object_get(entry, "name"));
  return name ? sw_path_join(directory, name) : (sw_path){{0}};
}

/* The index's entries, without those whose files the user has removed. */
static json_t *list_snapshots(const char *directory, sw_error *error) {
  json_t *index = sw_json_read(directory, SW_SERIES_FILE, error);
  const json_t *listed = json_object_get(index, "files");
  json_t *present = json_array();
  for (size_t i = 0; i < json_array_size(listed); i++)
    if (sw_file_exists(snapshot_path(directory, json_array_get(listed, i)).text))
      json_array_append(present, json_array_get(listed, i));
  json_decref(index);
  if (json_array_size(present) == 0)
    sw_error_set(error, SW_BAD_INPUT, "the snapshots in %s are gone", directory);
  return present;
}

static bool measure_film(film *all, const char *path, sw_error *error) {
  sw_hdf file;
  sw_slice slice = {0};
  sw_hdf_shape shape;
  if (sw_hdf_open(&file, path, SW_SNAPSHOT_KIND, SW_SNAPSHOT_FORMAT, error) &&
      sw_slice_read(&slice, &file, error) && sw_hdf_measure(&file, SW_VTK_FIELD, &shape, error)) {
    all->frame = slice.frame;
    all->pixel_count = slice.pixel_count;
    all->components = (int)slice.frame.components;
    all->width = shape.columns;
    if (all->width < all->components || all->width > SW_MAX_COMPONENTS)
      sw_hdf_damaged(&file, SW_VTK_FIELD, error);
  }
  free(slice.pixels);
  sw_hdf_close(&file);
  return !sw_failed(error);
}

static bool add_picture(film *all, const char *path, sw_error *error) {
  picture *p = &all->pictures[all->count++];
  int64_t values = all->components * all->pixel_count;
  p->roots = sw_new(float, values, error);
  p->window = sw_new(double, WINDOW_POINTS * all->width, error);
  for (int64_t i = 0; p->roots && i < values; i++)
    p->roots[i] = NAN;
  return sw_hdf_open(&p->file, path, SW_SNAPSHOT_KIND, SW_SNAPSHOT_FORMAT, error) &&
         sw_hdf_get(&p->file, "time", H5T_NATIVE_DOUBLE, 1, &p->time, error) &&
         sw_hdf_get_text(&p->file, "geometry", &p->geometry, error) && p->roots && p->window;
}

static bool make_film(film *all, const char *directory, const json_t *entries, sw_error *error) {
  if (sw_failed(error) ||
      !measure_film(all, snapshot_path(directory, json_array_get(entries, 0)).text, error))
    return false;
  size_t total = json_array_size(entries);
  size_t count = (size_t)fmin(fmin(MOST_PICTURES, (double)total),
                              MOST_VALUES / (double)(all->pixel_count * all->components));
  for (size_t i = 0; i < count; i++) {
    const json_t *entry = json_array_get(entries, i ? i * (total - 1) / (count - 1) : 0);
    if (!add_picture(all, snapshot_path(directory, entry).text, error))
      return false;
  }
  for (int first = 0, end = 1; first < all->count; end++)
    if (end == all->count ||
        strcmp(all->pictures[end].geometry.text, all->pictures[first].geometry.text) != 0) {
      if (!paint(all, first, end, error))
        return false;
      first = end;
    }
  return true;
}

static json_t *film_json(const film *all, size_t total, sw_error *error) {
  const sw_slice_frame *frame = &all->frame;
  json_t *pictures = json_array();
  for (const picture *p = all->pictures; p < all->pictures + all->count; p++) {
    json_t *packed = sw_pack_roots(p->roots, all->components * all->pixel_count,
                                   frame->dimension == 1 ? 2 : 1, error);
    json_object_set_new(packed, "time", sw_json_number(p->time));
    json_array_append_new(pictures, packed);
  }
  return json_pack("{sI sf si so so so so so}", "total", (json_int_t)total, "dimension",
                   frame->dimension, "components", all->components, "axes",
                   sw_json_numbers(frame->axes, 2), "pixels", sw_json_numbers(frame->pixels, 2),
                   "lower", sw_json_numbers(frame->lower, 3), "upper",
                   sw_json_numbers(frame->upper, 3), "pictures", pictures);
}

static json_t *rows_json(const sw_hdf *file, const char *name, int width, sw_error *error) {
  int64_t count = 0;
  double *values = sw_hdf_has(file, name) ? sw_hdf_read_all(file, name, H5T_NATIVE_DOUBLE, width,
                                                            SW_MOST_SCENE_SOURCES, &count, error)
                                          : NULL;
  json_t *rows = json_array();
  for (int64_t k = 0; values && k < count; k++)
    json_array_append_new(rows, sw_json_numbers(values + k * width, width));
  free(values);
  return rows;
}

/* Each edge is twice its pixel's number, and one more if it is that to the next up. */
static json_t *scene_json(const sw_hdf *file, sw_error *error) {
  enum { MOST_EDGES = 20000 };
  int64_t count = 0;
  uint8_t *outlines = sw_hdf_has(file, SW_SCENE_OUTLINES)
                          ? sw_hdf_read_all(file, SW_SCENE_OUTLINES, H5T_NATIVE_UINT8, 1,
                                            SW_MAX_SLICE_PIXELS, &count, error)
                          : NULL;
  json_t *edges = json_array();
  for (int64_t k = 0; outlines && k < 2 * count; k++)
    if (outlines[k / 2] >> k % 2 & 1)
      json_array_append_new(edges, json_integer(k));
  if (json_array_size(edges) > MOST_EDGES) /* they would hide the waves */
    json_array_clear(edges);
  free(outlines);
  return json_pack("{so so so}", "sources", rows_json(file, SW_SCENE_SOURCES, 3, error), "sides",
                   rows_json(file, SW_SCENE_SIDES, 4, error), "edges", edges);
}

json_t *sw_report_field(const char *directory, sw_error *error) {
  json_t *entries = list_snapshots(directory, error);
  film *all = sw_new(film, 1, error);
  json_t *part = all && make_film(all, directory, entries, error)
                     ? film_json(all, json_array_size(entries), error)
                     : NULL;
  if (part)
    json_object_update_new(part, scene_json(&all->pictures[0].file, error));
  for (int i = 0; all && i < all->count; i++) {
    sw_hdf_close(&all->pictures[i].file);
    free(all->pictures[i].roots);
    free(all->pictures[i].window);
  }
  free(all);
  json_decref(entries);
  return part;
}
