#include "io/output/scene.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRAITS = 3 };

/* ρ, and the largest and the least stiffness along the axes. They stay 0 where there is none. */
static void read_traits(const sw_space *space, sw_index cell, const double x[3],
                        double traits[TRAITS]) {
  int d = space->mesh->dimension, n = d * space->field_components;
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_material material;
  sw_error ignored; /* not zeroed: the message is long, and nobody reads it */
  ignored.status = SW_OK;
  if (!space->medium.at(space->medium.context, space->mesh->cells[cell].label, x, &material,
                        &ignored))
    return;
  sw_material_matrix(&material, d, space->field_components, stiffness);
  traits[0] = material.rho;
  traits[2] = INFINITY;
  for (int k = 0; k < n; k++) {
    traits[1] = fmax(traits[1], stiffness[k * (n + 1)]);
    traits[2] = fmin(traits[2], stiffness[k * (n + 1)]);
  }
}

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void read_pixels(const sw_slice *slice, const sw_drawing *drawing, double *first_points,
                        double (*traits)[TRAITS]) {
  sw_index count = sw_inner_count(drawing->space->mesh);
  first_points[0] = (double)drawing->point_offset;
  for (sw_index cell = 0; cell < count; cell++)
    first_points[cell + 1] = first_points[cell] + sw_drawing_kind(drawing, cell)->cell.point_count;
  int across = (int)slice->frame.pixels[0];
#pragma omp parallel for schedule(static)
  for (int k = 0; k < (int)slice->pixel_count; k++) {
    const double *found = bsearch(&slice->pixels[k].first_point, first_points, (size_t)count,
                                  sizeof(double), by_value);
    double x[3];
    sw_pixel_centre(&slice->frame, (int[2]){k % across, k / across}, x);
    if (found && slice->pixels[k].order > 0)
      read_traits(drawing->space, (sw_index)(found - first_points), x, traits[k]);
  }
}

/* Between two pixels of a line that has `length` of them, `stride` apart. */
static double change_after(double (*line)[TRAITS], int stride, int length, int place) {
  double change = 0;
  for (int k = 0; place >= 0 && place + 1 < length && k < TRAITS; k++) {
    const double *a = line[place * stride], *b = line[(place + 1) * stride];
    if (a[0] > 0 && b[0] > 0 && a[k] != b[k])
      change = fmax(change, fabs(a[k] - b[k]) / fmax(a[k], b[k]));
  }
  return change;
}

/* A grid's jump may be spread over a few pixels. A gradient, or a rough model, has none. */
static bool jumps_after(double (*line)[TRAITS], int stride, int length, int place) {
  double own = change_after(line, stride, length, place);
  return own > 0.04 && own > change_after(line, stride, length, place - 1) &&
         own >= change_after(line, stride, length, place + 1) &&
         own > 4 * fmin(fmax(change_after(line, stride, length, place - 3),
                             change_after(line, stride, length, place - 4)),
                        fmax(change_after(line, stride, length, place + 3),
                             change_after(line, stride, length, place + 4)));
}

uint8_t *sw_find_outlines(const sw_slice *slice, const sw_drawing *drawing, sw_error *error) {
  const sw_mesh *mesh = drawing->space->mesh;
  uint8_t *outlines = sw_new(uint8_t, slice->pixel_count, error);
  double *first_points = sw_new(double, sw_inner_count(mesh) + 1, error);
  double(*traits)[TRAITS] = sw_alloc(slice->pixel_count, sizeof *traits, error);
  if (sw_comm_agree(mesh->comm, error) && outlines && first_points && traits) {
    int across = (int)slice->frame.pixels[0], up = (int)slice->frame.pixels[1];
    read_pixels(slice, drawing, first_points, traits);
    sw_comm_reduce(mesh->comm, SW_SUM, traits[0], slice->pixel_count * TRAITS);
    for (int k = 0; k < across * up; k++)
      outlines[k] = (uint8_t)(jumps_after(traits + k - k % across, 1, across, k % across) |
                              jumps_after(traits + k % across, across, up, k / across) << 1);
  }
  free(first_points);
  free(traits);
  return outlines;
}

void sw_scene_add(const sw_hdf *file, const sw_slice *slice, const uint8_t *outlines,
                  const sw_output_plan *plan, sw_error *error) {
  const sw_open_layer *layer = &plan->space->mesh->layer;
  double sources[SW_MOST_SCENE_SOURCES][3], sides[6][4];
  int source_count = 0, side_count = 0;
  for (int s = 0; s < plan->source_count; s += 1 + (plan->source_count - 1) / SW_MOST_SCENE_SOURCES)
    memcpy(sources[source_count++], plan->sources[s].at, sizeof *sources);
  for (int side = 0; side < 6; side++)
    if (layer->cell_count > 0 && layer->sides >> side & 1) {
      memcpy(sides[side_count], layer->frame[side / 2], sizeof *layer->frame);
      sides[side_count++][3] = layer->planes[side];
    }
  if (source_count > 0)
    sw_hdf_add(file, SW_SCENE_SOURCES, H5T_NATIVE_DOUBLE, (sw_hdf_shape){source_count, 3, 0},
               sources, error);
  if (side_count > 0)
    sw_hdf_add(file, SW_SCENE_SIDES, H5T_NATIVE_DOUBLE, (sw_hdf_shape){side_count, 4, 0}, sides,
               error);
  sw_hdf_add(file, SW_SCENE_OUTLINES, H5T_NATIVE_UINT8, (sw_hdf_shape){.rows = slice->pixel_count},
             outlines, error);
}
