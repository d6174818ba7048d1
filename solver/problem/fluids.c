#include "solver/problem/fluids.h"

#include "kernels/element/basis.h"
#include "kernels/mesh/geometry.h"

#include <math.h>

typedef struct {
  const sw_model *model;
  const sw_mesh *mesh;
  const sw_binding *binding;
  const sw_phases *phases;
} inquiry;

/* Collective. Whether data are more than a trace in a fluid cell. It cannot tell of data that are
 * no product of space and time, unless only t = 0 counts. */
static bool reaches_fluid(const inquiry *in, const sw_data *data, bool initial, sw_error *error) {
  enum { ORDER = 4 };
  const sw_mesh *mesh = in->mesh;
  if (!data || (!initial && !data->pattern))
    return data != NULL;
  data = initial ? data : data->pattern;
  double peaks[2] = {0, 0};
  for (sw_index cell = 0; cell < sw_inner_count(mesh) && !sw_failed(error); cell++) {
    double points[SW_MAX_CELL_NODES][3], values[SW_MAX_COMPONENTS] = {0},
                                         *peak = &peaks[in->phases->fluid[cell]];
    sw_cell_map map;
    sw_cell_map_init(&map, mesh, cell);
    for (int k = sw_shape_lattice(map.shape, ORDER, points) - 1; k >= 0; k--) {
      sw_mapped_point point;
      for (int r = 0; r < 3; r++)
        points[k][r] += 0.05 * (sw_shapes[map.shape].centre[r] - points[k][r]);
      sw_cell_map_at(&map, points[k], &point);
      data->at(data->context, point.x, 0, values, error);
      for (int a = 0; a < mesh->dimension; a++)
        *peak = fmax(*peak, fabs(values[a]));
    }
  }
  sw_comm_reduce(mesh->comm, SW_MAX, peaks, 2);
  return peaks[true] > 1e-9 * peaks[false];
}

/* Collective. */
static bool fluid_has_boundary_data(const inquiry *in) {
  const sw_mesh *mesh = in->mesh;
  int64_t found = false;
  for (const sw_face *face = mesh->faces;
       in->binding->boundary_values && face < mesh->faces + mesh->face_count; face++)
    found |= face->sides[1].cell == SW_NONE && in->binding->boundary_values[face->label] &&
             in->phases->fluid[face->sides[0].cell];
  sw_comm_reduce_integers(mesh->comm, SW_MAX, &found, 1);
  return found;
}

static const char *find_obstacle(const inquiry *in, sw_error *error) {
  const sw_binding *binding = in->binding;
  if (in->model->time.scheme->depth > 0)
    return "the scheme lax-wendroff";
  if (reaches_fluid(in, binding->initial_value, true, error) ||
      reaches_fluid(in, binding->initial_rate, true, error))
    return "initial data in the fluid";
  if (reaches_fluid(in, binding->forcing, false, error))
    return "forcing that may reach the fluid";
  return fluid_has_boundary_data(in) ? "boundary data on the fluid" : NULL;
}

sw_phases *sw_find_fluids(const sw_model *model, const sw_mesh *mesh, const sw_binding *binding,
                          const char **obstacle, sw_error *error) {
  sw_phases *phases = model->potential ? sw_phases_create(mesh, &binding->medium, error) : NULL;
  if (!phases)
    return NULL;
  *obstacle = find_obstacle(&(inquiry){model, mesh, binding, phases}, error);
  if (*obstacle && model->fluids_place)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s: fluids: a potential cannot take %s. Remove that, or use `fluids: "
                 "displacement` on triangles or tetrahedra",
                 model->fluids_place, *obstacle);
  if (sw_comm_agree(mesh->comm, error) && !*obstacle)
    return phases;
  sw_phases_free(phases);
  return NULL;
}
