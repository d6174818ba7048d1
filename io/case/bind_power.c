#include "io/case/bind_power.h"

#include "io/case/assignment.h"
#include "kernels/element/quadrature.h"
#include "kernels/space/sample.h"

#include <cblas.h>
#include <math.h>

typedef struct {
  const sw_surface *surface;
  const sw_case_surface *asked;
  const sw_mesh *mesh;
  sw_assignment groups;
  int8_t *signs; /* [face_count] */
  sw_error *error;
} binder;

static bool holds_cell(const binder *b, sw_index cell) {
  if (cell == SW_NONE || b->mesh->cells[cell].beyond)
    return false;
  if (b->asked->region)
    return b->groups.chosen[b->mesh->cells[cell].label] != SW_NONE;
  double centre[3] = {0}, value = 0;
  sw_cell_centre(b->mesh, cell, centre);
  return sw_case_field_at(&b->asked->inside, b->mesh->dimension, 1, centre, 0, &value, b->error) &&
         value != 0;
}

/* The middle of a face, from the mesh's corner, and side 0's normal there. Returns its area if this
 * rank counts it, or else 0. */
static double describe_face(const sw_mesh *mesh, const sw_face *face, sw_sample *sample) {
  const sw_side_map *side = &mesh->side_maps[face->sides[0].map];
  double reference[3] = {0};
  sw_cell_map map;
  sw_side_map_at(side, sw_shapes[side->face_shape].centre, reference);
  sw_cell_map_init(&map, mesh, face->sides[0].cell);
  sw_sample_geometry(&map, side->side, reference, sample);
  cblas_daxpy(3, -1, mesh->lower, 1, sample->at.x, 1);
  return face->sides[0].cell < mesh->owned_count ? sample->area * side->share : 0;
}

static bool is_between_cells(const binder *b, sw_index face) {
  return b->signs[face] && sw_face_rim_side(b->mesh, &b->mesh->faces[face]) == SW_NONE;
}

/* Collective. Returns whether the faces lie in a plane. Fills in their centroid, and that plane's
 * normal, with its largest component positive. */
static bool find_plane(const binder *b, double centroid[3], double normal[3]) {
  enum { AREA, CENTROID, SPREAD = CENTROID + 3, NORMALS = SPREAD + 9, SUMS = NORMALS + 9 };
  double sums[SUMS] = {0};
  for (sw_index k = 0; k < b->mesh->face_count; k++) {
    sw_sample sample;
    double area = b->signs[k] ? describe_face(b->mesh, &b->mesh->faces[k], &sample) : 0;
    if (area == 0)
      continue;
    sums[AREA] += area;
    cblas_daxpy(3, area, sample.at.x, 1, sums + CENTROID, 1);
    cblas_dger(CblasRowMajor, 3, 3, area, sample.at.x, 1, sample.at.x, 1, sums + SPREAD, 3);
    cblas_dger(CblasRowMajor, 3, 3, area, sample.normal, 1, sample.normal, 1, sums + NORMALS, 3);
  }
  sw_comm_reduce(b->mesh->comm, SW_SUM, sums, SUMS);
  cblas_dscal(SUMS - 1, 1 / sums[AREA], sums + 1, 1);
  const double *row = sums + NORMALS + 3 * cblas_idamax(3, sums + NORMALS, 4);
  double length = cblas_dnrm2(3, row, 1), along = 0, thickness = 0;
  for (int i = 0; i < 3; i++) {
    centroid[i] = sums[CENTROID + i];
    normal[i] = row[i] / length;
  }
  for (int k = 0; k < 9; k++) {
    along += normal[k / 3] * normal[k % 3] * sums[NORMALS + k];
    thickness +=
        normal[k / 3] * normal[k % 3] * (sums[SPREAD + k] - centroid[k / 3] * centroid[k % 3]);
  }
  return along > 1 - 1e-6 &&
         thickness < 1e-10 * pow(sw_distance(b->mesh->lower, b->mesh->upper), 2);
}

/* Collective. Faces between cells count along the direction, or across their plane, or else away
 * from their centroid, which must see each of them from the front, and only once. */
static bool orient(const binder *b) {
  static const double whole_angles[] = {2, 2 * M_PI, 4 * M_PI};
  double centroid[3], normal[3], found[2] = {0, 0}; /* faces that are edge-on; the solid angle */
  bool directed = find_plane(b, centroid, normal) || b->asked->direction.count > 0;
  for (sw_index k = 0; k < b->mesh->face_count; k++) {
    if (!is_between_cells(b, k))
      continue;
    sw_sample sample;
    double area = describe_face(b->mesh, &b->mesh->faces[k], &sample), way[3];
    for (int i = 0; i < 3; i++)
      way[i] = !directed                       ? sample.at.x[i] - centroid[i]
               : b->asked->direction.count > 0 ? b->asked->direction.values[i]
                                               : normal[i];
    double length = cblas_dnrm2(3, way, 1),
           cosine = cblas_ddot(3, way, 1, sample.normal, 1) / length;
    b->signs[k] = cosine > 0 ? 1 : -1;
    found[0] += !(fabs(cosine) > 0.02);
    found[1] += directed ? 0 : area * fabs(cosine) / pow(length, b->mesh->dimension - 1);
  }
  sw_comm_reduce(b->mesh->comm, SW_SUM, found, 2);
  return (found[0] == 0 && found[1] < 1.05 * whole_angles[b->mesh->dimension - 1]) ||
         sw_fail(b->error, SW_BAD_INPUT,
                 "%s: there is no telling which way the faces of '%s' count. Give a `direction` "
                 "that crosses them all, or go round a `region` or the formula `inside`",
                 b->surface->place, b->surface->name);
}

/* Returns how many faces it has here. */
static int64_t mark_faces(const binder *b) {
  const sw_mesh *mesh = b->mesh;
  int64_t count = 0;
  for (sw_index k = 0; k < mesh->face_count; k++) {
    const sw_face *face = &mesh->faces[k];
    int rim = sw_face_rim_side(mesh, face);
    if (!b->asked->faces)
      b->signs[k] =
          (int8_t)(holds_cell(b, face->sides[0].cell) - holds_cell(b, face->sides[1].cell));
    else if (b->groups.chosen[face->label] != SW_NONE &&
             (rim != SW_NONE || !mesh->cells[face->sides[0].cell].beyond))
      b->signs[k] = rim == 1 ? -1 : 1;
    count += b->signs[k] != 0;
  }
  return count;
}

static bool bind_surface(binder *b, sw_pool *pool) {
  const sw_case_surface *asked = b->asked;
  const sw_mesh *mesh = b->mesh;
  if (asked->direction.count > 0 && asked->direction.count != mesh->dimension)
    sw_error_set(b->error, SW_BAD_INPUT, "%s: a surface's 'direction' needs %d values on this mesh",
                 asked->direction.place, mesh->dimension);
  int64_t count =
      b->signs && !sw_failed(b->error) &&
              sw_assign(asked->faces ? asked->faces : asked->region, mesh,
                        mesh->dimension - (asked->faces != NULL), pool, &b->groups, b->error)
          ? mark_faces(b)
          : 0;
  if (!sw_comm_agree(mesh->comm, b->error) || !b->signs)
    return false;
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &count, 1);
  if (count == 0)
    return sw_fail(b->error, SW_BAD_INPUT, "%s: the surface '%s' has no faces%s", b->surface->place,
                   b->surface->name,
                   asked->inside.count ? ": `inside` must hold at the centres of some cells"
                                       : ": name another group");
  return !asked->faces || orient(b);
}

bool sw_bind_surfaces(const sw_case *spec, const sw_mesh *mesh, sw_pool *pool, sw_binding *binding,
                      sw_error *error) {
  const sw_watch *watch = &spec->model.watch;
  if (watch->surface_count == 0)
    return true;
  binding->surfaces = sw_pool_new(pool, int8_t *, watch->surface_count, error);
  for (int k = 0; k < watch->surface_count; k++) {
    binder b = {&watch->surfaces[k], &spec->surfaces[k], mesh,
                .signs = sw_pool_new(pool, int8_t, mesh->face_count, error), .error = error};
    if (!bind_surface(&b, pool) || !binding->surfaces)
      return false;
    binding->surfaces[k] = b.signs;
  }
  return true;
}
