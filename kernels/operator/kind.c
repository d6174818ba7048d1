#include "kernels/operator/kind.h"

#include "kernels/mesh/geometry.h"
#include "kernels/space/absorbing.h"
#include "kernels/space/layer_profile.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

/* The number, among the side's vertices, of the one under a corner of the face. */
static int side_corner(const sw_mesh *mesh, sw_side side, int corner) {
  const sw_side_map *map = &mesh->side_maps[side.map];
  const sw_shape_info *shape = &sw_shapes[mesh->cells[side.cell].shape];
  double point[3];
  sw_side_map_at(map, sw_shapes[map->face_shape].vertices[corner], point);
  int number = sw_shapes[map->face_shape].vertex_count - 1;
  for (; number > 0; number--) {
    const double *vertex = shape->vertices[shape->sides[map->side].vertices[number]];
    if (vertex[0] == point[0] && vertex[1] == point[1] && vertex[2] == point[2])
      break;
  }
  return number;
}

/* Bit 0 reverses the side's first axis, bit 1 its second, and bit 2 swaps the face's axes. */
int sw_side_orientation(const sw_mesh *mesh, sw_side side) {
  int face_shape = mesh->side_maps[side.map].face_shape;
  if (!sw_shapes[face_shape].tensor)
    return 0;
  int origin = side_corner(mesh, side, 0);
  return origin | ((origin ^ side_corner(mesh, side, 1)) == 2 ? 4 : 0);
}

int sw_oriented_point(int orientation, int n, int q) {
  int i = orientation & 4 ? q / n : q % n;
  int j = orientation & 4 ? q % n : q / n;
  return (orientation & 1 ? n - 1 - i : i) + n * (orientation & 2 ? n - 1 - j : j);
}

/* Whether a face that could join any other tensor cells cannot join these. */
static bool parts_boxes(const sw_sorting *sorting, const sw_side sides[2]) {
  const sw_mesh *mesh = sorting->space->mesh;
  if (!sorting->boxes || (!sorting->boxes[sides[0].cell] && !sorting->boxes[sides[1].cell]))
    return false;
  return !sorting->boxes[sides[0].cell] || !sorting->boxes[sides[1].cell] ||
         (mesh->side_maps[sides[0].map].side ^ mesh->side_maps[sides[1].map].side) != 1 ||
         sw_side_orientation(mesh, sides[0]) != sw_side_orientation(mesh, sides[1]);
}

static bool of_simplices(const sw_sorting *sorting, sw_index cell) {
  return sw_shapes[sorting->space->mesh->cells[cell].shape].simplex &&
         (sorting->collapsed || sw_cell_is_plain(sorting->space, cell));
}

bool sw_face_is_seam(const sw_sorting *sorting, sw_index face) {
  if (sorting->seams)
    return sorting->seams[face];
  const sw_space *space = sorting->space;
  const sw_mesh *mesh = space->mesh;
  const sw_side *sides = mesh->faces[face].sides;
  if (!sw_face_joins(space, face))
    return false;
  if (mesh->side_maps[sides[0].map].share != 1 || mesh->side_maps[sides[1].map].share != 1 ||
      mesh->faces[face].rotation != SW_NONE ||
      space->cells[sides[0].cell].points != space->cells[sides[1].cell].points ||
      sw_cell_is_modal(space, sides[0].cell) != sw_cell_is_modal(space, sides[1].cell))
    return true;
  bool simplex = of_simplices(sorting, sides[0].cell);
  if (simplex != of_simplices(sorting, sides[1].cell))
    return true;
  for (int corner = 0; simplex && corner < mesh->dimension - 1; corner++)
    if (side_corner(mesh, sides[0], corner) != side_corner(mesh, sides[1], corner))
      return true;
  return parts_boxes(sorting, sides);
}

bool sw_face_has_owned(const sw_mesh *mesh, sw_index face) {
  const sw_side *sides = mesh->faces[face].sides;
  return sides[0].cell < mesh->owned_count ||
         (sides[1].cell != SW_NONE && sides[1].cell < mesh->owned_count);
}

bool sw_face_has_ghost(const sw_mesh *mesh, sw_index face) {
  const sw_side *sides = mesh->faces[face].sides;
  return sides[0].cell >= mesh->owned_count || sides[1].cell >= mesh->owned_count;
}

/* The edges are at exact right angles, as they are when they lie along the axes. */
static bool is_rectangular(const sw_mesh *mesh, sw_index cell) {
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, cell);
  for (int r = 0; r < mesh->dimension; r++)
    for (int s = 0; s < r; s++)
      for (int i = 0; i < mesh->dimension; i++)
        if (map.jacobian[i][r] != 0 && map.jacobian[i][s] != 0)
          return false;
  return true;
}

static sw_law law_of(const sw_space *space, sw_index cell) {
  if (space->cells[cell].anisotropic)
    return SW_MATRIX_LAW;
  if (sw_cell_components(space, cell) == 1)
    return SW_SCALAR_LAW;
  return sw_cell_components(space, cell) == space->mesh->dimension ? SW_ISOTROPIC_LAW
                                                                   : SW_MATRIX_LAW;
}

static bool is_aligned_solid(const sw_space *space, sw_index cell) {
  const sw_space_cell *own = &space->cells[cell];
  if (!own->affine || own->points != own->degree + 1 || law_of(space, cell) != SW_ISOTROPIC_LAW ||
      sw_cell_physics(space, cell)->stiffness != SW_ELASTIC_STIFFNESS)
    return false;
  sw_cell_map map;
  sw_cell_map_init(&map, space->mesh, cell);
  for (int i = 0; i < space->mesh->dimension; i++)
    for (int r = 0; r < space->mesh->dimension; r++)
      if (i != r && map.jacobian[i][r] != 0)
        return false;
  return true;
}

static bool choose_boxes(sw_sorting *sorting, sw_error *error) {
  enum { BOXES_TO_PAY_FOR_A_SEAM = 4 };
  const sw_space *space = sorting->space;
  const sw_mesh *mesh = space->mesh;
  sorting->boxes = sw_new(bool, mesh->cell_count, error);
  if (!sorting->boxes)
    return false;
  int64_t gain = 0;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    sorting->boxes[cell] = sw_shapes[mesh->cells[cell].shape].tensor &&
                           sw_cell_is_plain(space, cell) && law_of(space, cell) == SW_SCALAR_LAW &&
                           is_rectangular(mesh, cell);
    gain += sorting->boxes[cell];
  }
  for (sw_index face = 0; gain > 0 && face < mesh->face_count; face++)
    if (sw_face_is_seam(sorting, face) && !sw_face_is_seam(&(sw_sorting){.space = space}, face))
      gain -= BOXES_TO_PAY_FOR_A_SEAM;
  if (gain <= 0) {
    free(sorting->boxes);
    sorting->boxes = NULL;
  }
  return true;
}

static bool collapsing_pays(const sw_space *space) {
  enum { CELLS_TO_PAY_FOR_A_SEAM = 2 };
  const sw_mesh *mesh = space->mesh;
  const sw_sorting with = {.space = space, .collapsed = true}, without = {.space = space};
  int64_t gain = 0;
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    gain += of_simplices(&with, cell) && !of_simplices(&without, cell);
  for (sw_index face = 0; gain > 0 && face < mesh->face_count; face++)
    if (sw_face_is_seam(&with, face) && !sw_face_is_seam(&without, face))
      gain -= CELLS_TO_PAY_FOR_A_SEAM;
  return gain > 0;
}

bool sw_sort_cells(sw_sorting *sorting, sw_flux flux, sw_error *error) {
  sw_index face_count = sorting->space->mesh->face_count;
  sorting->weighted = sw_new(bool, face_count, error);
  bool *seams =
      sorting->weighted && choose_boxes(sorting, error) ? sw_new(bool, face_count, error) : NULL;
  if (!seams)
    return false;
  sorting->collapsed = collapsing_pays(sorting->space);
#pragma omp parallel for schedule(static)
  for (sw_index face = 0; face < face_count; face++) {
    seams[face] = sw_face_is_seam(sorting, face);
    sw_face_weighted(sorting->space, flux, face, &sorting->weighted[face], error);
  }
  sorting->seams = seams;
  return !sw_failed(error);
}

static sw_kind table_kind(const sw_space *space, sw_index cell) {
  const sw_space_cell *data = &space->cells[cell];
  return (sw_kind){.maps = {SW_NONE, SW_NONE, SW_NONE, SW_NONE, SW_NONE, SW_NONE},
                   .shape = space->mesh->cells[cell].shape,
                   .family = SW_TABLE,
                   .law = (uint8_t)law_of(space, cell),
                   .components = data->components,
                   .degree = data->degree,
                   .points = data->points,
                   .mass_kind = data->mass_kind,
                   .affine = data->affine,
                   .uniform = data->uniform,
                   .fluid = data->fluid,
                   .penalty_varies = !sw_cell_is_plain(space, cell)};
}

sw_kind sw_cell_kind(const sw_sorting *sorting, sw_index cell) {
  const sw_space *space = sorting->space;
  const sw_mesh *mesh = space->mesh;
  sw_kind kind = table_kind(space, cell);
  kind.layer = sw_layer_signature(mesh, cell);
  int absorbing = __builtin_popcount(sw_absorbing_sides(space, cell));
  if (!sw_shapes[kind.shape].tensor)
    kind.absorbing = (uint8_t)(absorbing < 2 ? absorbing : 2);
  if (sw_cell_is_modal(space, cell)) {
    kind.family = SW_SIMPLEX;
    return kind;
  }
  if (of_simplices(sorting, cell)) {
    kind.family = SW_COLLAPSED;
    return kind;
  }
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index face = mesh->cell_faces[k].face;
    sw_side own = mesh->faces[face].sides[mesh->cell_faces[k].side];
    sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
    if (sw_face_is_seam(sorting, face))
      continue;
    kind.penalty_varies |= other != SW_NONE && !sw_cell_is_plain(space, other);
    if (mesh->side_maps[own.map].face_shape == SW_TRIANGLE)
      kind.maps[mesh->side_maps[own.map].side] = own.map;
  }
  if (sw_shapes[kind.shape].tensor)
    kind.family = sorting->boxes && sorting->boxes[cell] ? SW_BOX : SW_TENSOR;
  kind.aligned_solid = kind.family == SW_TENSOR && is_aligned_solid(space, cell);
  kind.trilinear = kind.shape == SW_HEX && !kind.affine && mesh->cells[cell].order == 1;
  return kind;
}

bool sw_cell_weighted(const sw_sorting *sorting, sw_index cell) {
  const sw_mesh *mesh = sorting->space->mesh;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index face = mesh->cell_faces[k].face;
    if (sorting->weighted[face] && !sw_face_is_seam(sorting, face))
      return true;
  }
  return false;
}

sw_kind sw_seam_kind(const sw_sorting *sorting, sw_index face, int side) {
  const sw_space *space = sorting->space;
  const sw_side *sides = space->mesh->faces[face].sides;
  sw_index other = sides[1 - side].cell;
  sw_kind kind = table_kind(space, sides[side].cell);
  kind.seam = true;
  kind.weighted = sorting->weighted[face];
  kind.maps[0] = sides[side].map;
  kind.penalty_varies |= !sw_cell_is_plain(space, other);
  if (kind.points < space->cells[other].points)
    kind.points = space->cells[other].points;
  return kind;
}
