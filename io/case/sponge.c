#include "io/case/sponge.h"

#include "kernels/mesh/geometry.h"

#include <math.h>

static double distance_from(const sw_mesh *mesh, int side, const double x[3]) {
  int axis = side / 2;
  return side % 2 ? mesh->upper[axis] - x[axis] : x[axis] - mesh->lower[axis];
}

/* The sides that a mesh file's own pairs leave open: no joined face lies in them, and a boundary
 * lies near. So a sector's apex is not open. */
static void find_open_sides(const sw_mesh *mesh, double width, bool open[6]) {
  int64_t found[2][6] = {{0}}; /* boundary faces, and joined ones */
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
    for (int s = 0, count = sw_face_side_count(face); s < count; s++) {
      sw_cell_map map;
      sw_mapped_point centre;
      sw_cell_map_init(&map, mesh, face->sides[s].cell);
      double size =
          sw_side_centre(&map, mesh->side_maps[face->sides[s].map].side, &centre, (double[3]){0});
      for (int side = 0; side < 2 * mesh->dimension; side++)
        found[count - 1][side] |=
            distance_from(mesh, side, centre.x) < (count == 1 ? width : 1e-4 * size);
    }
  sw_comm_reduce_integers(mesh->comm, SW_MAX, found[0], 12);
  for (int side = 0; side < 6; side++)
    open[side] = found[0][side] && !found[1][side];
}

static bool check_axis(const sw_sponge *sponge, int axis, const char *place, sw_error *error) {
  const sw_mesh *mesh = sponge->mesh;
  int layers = sponge->sides[2 * axis] + sponge->sides[2 * axis + 1];
  double extent = mesh->upper[axis] - mesh->lower[axis];
  if (layers > 0 && axis >= mesh->dimension)
    return sw_fail(error, SW_BAD_INPUT, "%s: sponge.sides: a %dD mesh has no sides along %c", place,
                   mesh->dimension, 'x' + axis);
  return layers == 0 || layers * sponge->width < extent ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s: sponge.width: %g fills the mesh, which is %g long in %c. The sponge lies "
                 "inside the mesh: make it thinner, or the mesh larger",
                 place, sponge->width, extent, 'x' + axis);
}

bool sw_sponge_place(const sw_case *spec, const sw_mesh *mesh, sw_sponge *sponge, sw_error *error) {
  const sw_case_sponge *wanted = &spec->sponge;
  *sponge = (sw_sponge){.mesh = mesh, .width = wanted->width, .strength = wanted->strength};
  bool open[6];
  for (int side = 0; side < 6; side++)
    open[side] = side < 2 * mesh->dimension && !spec->mesh.periodic[side / 2];
  if (wanted->all && spec->mesh.periodic_from_file)
    find_open_sides(mesh, wanted->width, open);
  for (int side = 0; side < 6; side++)
    sponge->sides[side] = wanted->sides[side] || (wanted->all && open[side]);
  for (int axis = 0; axis < 3; axis++)
    if (!check_axis(sponge, axis, wanted->place, error))
      return false;
  return true;
}

/* Of the fastest wave along an axis; for an anisotropic material, close to it. */
static double speed_along(const sw_material *material, int dimension, int m, int axis) {
  double modulus = material->direct + fmax(0, material->transposed + material->trace);
  for (int r = axis * m; material->anisotropic && r < (axis + 1) * m; r++)
    modulus = fmax(modulus, material->matrix[r * dimension * m + r]);
  return sqrt(modulus / material->rho);
}

/* σ grows as the square of the depth, and ∫σ/c over the layer is `strength`. */
double sw_sponge_damping(const sw_sponge *sponge, const sw_material *material, int components,
                         const double x[3]) {
  int dimension = sponge->mesh->dimension;
  double damping = 0;
  for (int side = 0; side < 2 * dimension; side++) {
    double distance = distance_from(sponge->mesh, side, x);
    if (!sponge->sides[side] || distance >= sponge->width)
      continue;
    double depth = 1 - distance / sponge->width;
    damping += 3 * sponge->strength * depth * depth *
               speed_along(material, dimension, components, side / 2);
  }
  return damping / sponge->width;
}
