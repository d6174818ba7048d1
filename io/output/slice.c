#include "io/output/slice.h"

#include "kernels/mesh/locate.h"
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
      mesh->dimension, drawing->space->components, {0, 1}, {LINE_PIXELS, 1}, {0}, {0}};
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
        focus ? focus[normal] : mesh->lower[normal] + size[normal] / 2;
  }
  /* About two pixels to each point's spacing, within what a page can hold. */
  double spacing =
      pow(size[0] * size[1] * size[2] / (double)drawing->total_points, 1.0 / mesh->dimension);
  double across = size[(int)frame.axes[0]];
  double up = size[(int)frame.axes[1]];
  double most = SW_MAX_SLICE_PIXELS / fmax(1, frame.components / 1.5);
  double count = fmin(fmax(4 * across * up / (spacing * spacing), LEAST_PIXELS), most);
  frame.pixels[0] = floor(fmin(fmax(sqrt(count * across / up), 16), fmin(LINE_PIXELS, count / 16)));
  frame.pixels[1] = floor(fmin(count / frame.pixels[0], LINE_PIXELS));
  return frame;
}

static void fill_centres(const sw_slice *slice, double (*centres)[3]) {
  const sw_slice_frame *frame = &slice->frame;
  int64_t across = (int64_t)frame->pixels[0];
  for (int64_t pixel = 0; pixel < slice->pixel_count; pixel++) {
    const int64_t place[2] = {pixel % across, pixel / across};
    memcpy(centres[pixel], frame->lower, sizeof frame->lower);
    for (int i = 0; i < 2; i++) {
      int axis = (int)frame->axes[i];
      centres[pixel][axis] +=
          (frame->upper[axis] - frame->lower[axis]) * ((double)place[i] + 0.5) / frame->pixels[i];
    }
  }
}

static void fill_own_pixels(sw_slice *slice, const sw_drawing *drawing,
                            const sw_locations *locations) {
  const sw_mesh *mesh = drawing->space->mesh;
  sw_index last_cell = SW_NONE;
  int64_t first_point = 0;
  for (int64_t i = 0; i < slice->pixel_count; i++) {
    const sw_location *location = &locations->points[i];
    const sw_hit *hit = location->hit_count ? &locations->hits[location->first_hit] : NULL;
    if (!hit || mesh->cells[hit->cell].global != location->first_cell)
      continue;
    if (hit->cell != last_cell)
      first_point = sw_drawing_first_point(drawing, hit->cell);
    last_cell = hit->cell;
    const sw_drawn_cell *drawn = &sw_drawing_kind(drawing, hit->cell)->cell;
    sw_slice_pixel *pixel = &slice->pixels[i];
    *pixel = (sw_slice_pixel){(double)first_point, drawn->shape, drawn->order, {0}};
    memcpy(pixel->reference, hit->reference, sizeof pixel->reference);
    sw_drawn_point(mesh->cells[hit->cell].shape, pixel->reference);
  }
}

bool sw_slice_init(sw_slice *slice, const sw_drawing *drawing, const double *focus,
                   sw_error *error) {
  const sw_mesh *mesh = drawing->space->mesh;
  slice->frame = choose_frame(drawing, focus);
  slice->pixel_count = (int64_t)(slice->frame.pixels[0] * slice->frame.pixels[1]);
  slice->pixels = sw_new(sw_slice_pixel, slice->pixel_count, error);
  double(*centres)[3] = sw_alloc(slice->pixel_count, sizeof *centres, error);
  sw_locations *locations = NULL;
  if (sw_comm_agree(mesh->comm, error) && centres && slice->pixels) {
    fill_centres(slice, centres);
    locations = sw_locate(mesh, slice->pixel_count, centres[0], error);
  }
  if (sw_comm_agree(mesh->comm, error) && locations) {
    fill_own_pixels(slice, drawing, locations);
    sw_comm_reduce(mesh->comm, SW_SUM, (double *)slice->pixels, slice->pixel_count * PIXEL_WIDTH);
  }
  sw_locations_free(locations);
  free(centres);
  return !sw_failed(error);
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
                               whole_within(pixel->shape, SW_LINE, SW_PRISM) &&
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
