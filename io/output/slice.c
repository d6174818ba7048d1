#include "io/output/slice.h"

#include "kernels/mesh/tree.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FRAME SW_SLICE_GROUP "/frame"
#define PIXELS SW_SLICE_GROUP "/pixels"

enum {
  FRAME_WIDTH = sizeof(sw_slice_frame) / sizeof(double),
  PIXEL_WIDTH = sizeof(sw_slice_pixel) / sizeof(double),
  LINE_PIXELS = 1000,
  LEAST_PIXELS = 100 * 100
};

static double slenderness(const double size[3], int normal) {
  double ratio = size[(normal + 1) % 3] / size[(normal + 2) % 3];
  return fmax(ratio, 1 / ratio);
}

/* A vertical section, unless that is a thin strip and another is not. */
static int choose_normal(const double size[3]) {
  int normal = size[1] > 2 * size[0] ? 0 : 1;
  return slenderness(size, normal) > 3 * slenderness(size, 2) && slenderness(size, normal) > 6
             ? 2
             : normal;
}

static sw_slice_frame choose_frame(const sw_drawing *drawing, const double *focus) {
  const sw_mesh *mesh = drawing->space->mesh;
  sw_slice_frame frame = {
      mesh->dimension, drawing->space->field_components, {0, 1}, {LINE_PIXELS, 1}, {0}, {0}};
  double size[3] = {1, 1, 1};
  for (int i = 0; i < mesh->dimension; i++) {
    frame.lower[i] = mesh->lower[i];
    frame.upper[i] = mesh->upper[i];
    size[i] = mesh->upper[i] - mesh->lower[i];
  }
  if (mesh->dimension == 1)
    return frame;
  if (mesh->dimension == 3) {
    int normal = choose_normal(size);
    frame.axes[0] = normal == 0;
    frame.axes[1] = normal == 2 ? 1 : 2;
    frame.lower[normal] = frame.upper[normal] =
        focus ? fmin(fmax(focus[normal], mesh->lower[normal]), mesh->upper[normal])
              : mesh->lower[normal] + size[normal] / 2;
  }
  /* About two pixels to each point's spacing, within what a page can hold. */
  double spacing =
      pow(size[0] * size[1] * size[2] / (double)drawing->total_points, 1.0 / mesh->dimension);
  double across = size[(int)frame.axes[0]];
  double up = size[(int)frame.axes[1]];
  double least = LEAST_PIXELS + fmin((double)drawing->total_points / 2, 4 * LEAST_PIXELS);
  double most = SW_MAX_SLICE_PIXELS / fmax(1, frame.components / 1.5);
  double count = fmin(fmax(4 * across * up / (spacing * spacing), least), most);
  frame.pixels[0] = floor(fmin(fmax(sqrt(count * across / up), 16), fmin(LINE_PIXELS, count / 16)));
  frame.pixels[1] = floor(fmin(count / frame.pixels[0], LINE_PIXELS));
  return frame;
}

/* Newton's method, only as far as a picture needs it. sw_locate takes many times as long. */
static bool find_in_cell(const sw_cell_map *map, const sw_mapped_point *centre, const double x[3],
                         double reference[3]) {
  memcpy(reference, sw_shapes[map->shape].centre, sizeof(double[3]));
  sw_mapped_point point = *centre;
  for (int round = 0; round < 12; round++) {
    double moved = 0;
    for (int r = 0; r < sw_shapes[map->shape].dimension; r++) {
      double step = 0;
      for (int i = 0; i < 3; i++)
        step += point.inverse[r][i] * (x[i] - point.x[i]);
      reference[r] += step;
      moved += fabs(step);
    }
    double excess = sw_shape_excess(map->shape, reference);
    if (map->affine || moved < 3e-3 || excess > 1)
      return excess < (map->affine ? 1e-6 : 1e-3);
    sw_cell_map_at(map, reference, &point);
  }
  return false;
}

/* The first and the last pixel whose centre lies within the bounds, across and up. */
static bool find_pixel_range(const sw_slice_frame *frame, const sw_bounds *bounds,
                             int range[2][2]) {
  for (int axis = 0; axis < (int)frame->dimension; axis++)
    if (bounds->lower[axis] > frame->upper[axis] || bounds->upper[axis] < frame->lower[axis])
      return false;
  for (int i = 0; i < 2 && i < (int)frame->dimension; i++) {
    int axis = (int)frame->axes[i];
    double density = frame->pixels[i] / (frame->upper[axis] - frame->lower[axis]);
    range[i][0] = (int)fmax(ceil((bounds->lower[axis] - frame->lower[axis]) * density - 0.501), 0);
    range[i][1] = (int)fmin(floor((bounds->upper[axis] - frame->lower[axis]) * density - 0.499),
                            frame->pixels[i] - 1);
  }
  return range[0][0] <= range[0][1] && range[1][0] <= range[1][1];
}

void sw_pixel_centre(const sw_slice_frame *frame, const int place[2], double x[3]) {
  memcpy(x, frame->lower, sizeof frame->lower);
  for (int i = 0; i < 2; i++) {
    int axis = (int)frame->axes[i];
    x[axis] += (frame->upper[axis] - frame->lower[axis]) * (place[i] + 0.5) / frame->pixels[i];
  }
}

static void cover_cell(sw_slice *slice, const sw_mesh *mesh, sw_index cell, sw_slice_pixel found) {
  sw_bounds bounds = sw_cell_bounds(mesh, cell);
  int range[2][2] = {{0}};
  if (!find_pixel_range(&slice->frame, &bounds, range))
    return;
  sw_cell_map map;
  sw_mapped_point centre;
  sw_cell_map_init(&map, mesh, cell);
  sw_cell_map_at(&map, sw_shapes[map.shape].centre, &centre);
  for (int up = range[1][0]; up <= range[1][1]; up++)
    for (int across = range[0][0]; across <= range[0][1]; across++) {
      sw_slice_pixel *pixel = &slice->pixels[up * (int)slice->frame.pixels[0] + across];
      double x[3];
      sw_pixel_centre(&slice->frame, (int[2]){across, up}, x);
      if (pixel->order == 0 && find_in_cell(&map, &centre, x, found.reference)) {
        sw_drawn_point(map.shape, found.reference);
        *pixel = found;
      }
    }
}

/* A pixel that several ranks have found goes to the lowest. */
static void merge_ranks(sw_slice *slice, const sw_comm *comm, int64_t *finders) {
  int rank = sw_comm_rank(comm);
  for (int64_t i = 0; i < slice->pixel_count; i++)
    finders[i] = slice->pixels[i].order > 0 ? rank : INT64_MAX;
  sw_comm_reduce_integers(comm, SW_MIN, finders, slice->pixel_count);
  for (int64_t i = 0; i < slice->pixel_count; i++)
    if (finders[i] != rank)
      slice->pixels[i] = (sw_slice_pixel){0};
  sw_comm_reduce(comm, SW_SUM, (double *)slice->pixels, slice->pixel_count * PIXEL_WIDTH);
}

bool sw_slice_init(sw_slice *slice, const sw_drawing *drawing, const double *focus,
                   sw_error *error) {
  const sw_mesh *mesh = drawing->space->mesh;
  slice->frame = choose_frame(drawing, focus);
  slice->pixel_count = (int64_t)(slice->frame.pixels[0] * slice->frame.pixels[1]);
  slice->pixels = sw_new(sw_slice_pixel, slice->pixel_count, error);
  int64_t *finders = sw_new(int64_t, slice->pixel_count, error);
  bool ok = sw_comm_agree(mesh->comm, error) && finders && slice->pixels;
  int64_t point = drawing->point_offset;
  for (sw_index cell = 0; ok && cell < sw_inner_count(mesh); cell++) {
    const sw_drawn_cell *drawn = &sw_drawing_kind(drawing, cell)->cell;
    cover_cell(slice, mesh, cell, (sw_slice_pixel){(double)point, drawn->shape, drawn->order, {0}});
    point += drawn->point_count;
  }
  if (ok)
    merge_ranks(slice, mesh->comm, finders);
  free(finders);
  return ok;
}

void sw_slice_add(const sw_hdf *file, const sw_slice *slice, sw_error *error) {
  sw_hdf_add(file, FRAME, H5T_NATIVE_DOUBLE, (sw_hdf_shape){1, FRAME_WIDTH, 0}, &slice->frame,
             error);
  sw_hdf_add(file, PIXELS, H5T_NATIVE_DOUBLE, (sw_hdf_shape){slice->pixel_count, PIXEL_WIDTH, 0},
             slice->pixels, error);
}

static bool whole_within(double value, double least, double most) {
  return value >= least && value <= most && value == floor(value);
}

static bool is_valid(const sw_slice *slice) {
  const sw_slice_frame *frame = &slice->frame;
  bool ok = whole_within(frame->dimension, 1, 3) &&
            whole_within(frame->components, 1, SW_MAX_COMPONENTS) &&
            frame->pixels[0] * frame->pixels[1] == (double)slice->pixel_count;
  for (int i = 0; i < 2; i++)
    ok = ok && whole_within(frame->axes[i], 0, 2) && whole_within(frame->pixels[i], 1, LINE_PIXELS);
  for (int64_t i = 0; ok && i < slice->pixel_count; i++) {
    const sw_slice_pixel *pixel = &slice->pixels[i];
    ok = pixel->order == 0 || (whole_within(pixel->order, 1, SW_MAX_DEGREE) &&
                               whole_within(pixel->shape, SW_LINE, SW_HEX) &&
                               whole_within(pixel->first_point, 0, 0x1p53));
  }
  return ok;
}

bool sw_slice_read(sw_slice *slice, const sw_hdf *file, sw_error *error) {
  slice->pixels = sw_hdf_read_all(file, PIXELS, H5T_NATIVE_DOUBLE, PIXEL_WIDTH, SW_MAX_SLICE_PIXELS,
                                  &slice->pixel_count, error);
  return slice->pixels &&
         sw_hdf_read(file, FRAME, H5T_NATIVE_DOUBLE, &(sw_hdf_rows){0, 1}, 1, FRAME_WIDTH,
                     &slice->frame, error) &&
         (is_valid(slice) || sw_hdf_damaged(file, SW_SLICE_GROUP, error));
}
