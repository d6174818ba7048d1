#include "io/case/burial.h"

#include "kernels/mesh/heights.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* One point of a file. */
typedef struct {
  double *at; /* the model's */
  const char *place;
  bool buried, doubted;
  double depth;
} listed_point;

/* In 3D, SPECFEM has north before east. In 2D it has x and z, and no burial. */
static listed_point list_point(const sw_case *spec, int number, int dimension) {
  const sw_model *model = &spec->model;
  if (number < model->source_count) {
    const sw_case_source *own = &spec->sources[number];
    return (listed_point){model->sources[number].at, model->sources[number].place, own->buried,
                          own->doubted, own->at.values[dimension - 1]};
  }
  const sw_case_receiver *own = &spec->receivers[number - model->source_count];
  double *at = model->receivers[number - model->source_count].at;
  bool turned = own->specfem && dimension == 3;
  if (turned)
    memcpy(at, (double[]){own->receiver.at[1], own->receiver.at[0], own->last}, 3 * sizeof *at);
  return (listed_point){at, own->receiver.place, turned && own->buried, turned, own->last};
}

static void warn_of_degrees(const sw_case *spec, const sw_mesh *mesh, const sw_observer *observer) {
  const char *place = NULL;
  for (int k = 0; k < spec->model.source_count + spec->model.receiver_count; k++) {
    listed_point point = list_point(spec, k, mesh->dimension);
    if (point.doubted && (fabs(point.at[0]) > 360 || fabs(point.at[1]) > 90))
      return;
    if (point.doubted && !place &&
        (point.at[0] != round(point.at[0]) || point.at[1] != round(point.at[1])))
      place = point.place;
  }
  if (place && mesh->upper[0] - mesh->lower[0] > 5000)
    sw_warn(observer,
            "%s: these coordinates look like degrees, but are taken as the mesh's own x and y. "
            "Project them first",
            place);
}

bool sw_bury_points(const sw_case *spec, const sw_mesh *mesh, const sw_observer *observer,
                    sw_error *error) {
  int total = spec->model.source_count + spec->model.receiver_count, count = 0,
      up = mesh->dimension - 1;
  warn_of_degrees(spec, mesh, observer);
  for (int k = 0; k < total; k++)
    count += list_point(spec, k, mesh->dimension).buried;
  if (count == 0)
    return true;
  double(*tops)[3] = sw_alloc(count, sizeof *tops, error);
  for (int k = 0, taken = 0; tops && k < total; k++) {
    listed_point point = list_point(spec, k, mesh->dimension);
    if (point.buried)
      memcpy(tops[taken++], point.at, sizeof *tops);
  }
  if (sw_comm_agree(mesh->comm, error) && tops && sw_mesh_heights(mesh, count, tops, error))
    for (int k = 0, taken = 0; k < total; k++) {
      listed_point point = list_point(spec, k, mesh->dimension);
      if (point.buried && isinf(point.at[up] = tops[taken++][up] - point.depth))
        sw_error_set(error, SW_BAD_INPUT,
                     "%s: the mesh has no top above %s, to measure a depth from. It spans %s to "
                     "%s: give the point in its coordinates, not in degrees",
                     point.place, sw_point_text(point.at, up).text,
                     sw_point_text(mesh->lower, up).text, sw_point_text(mesh->upper, up).text);
    }
  free(tops);
  return !sw_failed(error);
}
