#include "kernels/mesh/contact.h"

#include "kernels/mesh/faces.h"
#include "kernels/mesh/lattice.h"
#include "kernels/mesh/surface.h"

#include <math.h>

/* How far beyond a face another cell counts as touching it, as a share of the face's size. */
static const double TOUCHING = 2e-3;

/* Overlaps are sought this share of the way from a face to its cell's centre. */
static const double DEPTH = 0.03;

/* The search for a second cell that holds a point. */
typedef struct {
  const sw_mesh *mesh;
  sw_index cell;
  bool skip_neighbours; /* curved ones: they need agree only at their vertices, and are slow to try
                         */
  double x[3];
  sw_index found;
} second_search;

static bool share_a_vertex(const sw_mesh *mesh, sw_index a, sw_index b) {
  for (int v = 0; v < sw_shapes[mesh->cells[a].shape].vertex_count; v++)
    for (int w = 0; w < sw_shapes[mesh->cells[b].shape].vertex_count; w++)
      if (sw_cell_vertex(mesh, a, v) == sw_cell_vertex(mesh, b, w))
        return true;
  return false;
}

static double try_second(void *context, sw_index cell, double radius) {
  second_search *search = context;
  const sw_mesh *mesh = search->mesh;
  bool straight = sw_shapes[mesh->cells[cell].shape].simplex && mesh->cells[cell].order == 1 &&
                  mesh->cells[search->cell].order == 1;
  if (cell == search->cell ||
      (search->skip_neighbours && !straight && share_a_vertex(mesh, cell, search->cell)))
    return radius;
  sw_cell_map map;
  double reference[3];
  sw_cell_map_init(&map, mesh, cell);
  if (!sw_cell_map_invert(&map, search->x, reference) ||
      sw_shape_excess(map.shape, reference) > 1e-9)
    return radius;
  search->found = cell;
  return -1;
}

static second_search search_from(const sw_mesh *mesh, const sw_cell_map *map, sw_index cell,
                                 const double reference[3]) {
  sw_mapped_point point;
  sw_cell_map_at(map, reference, &point);
  return (second_search){mesh, cell, true, {point.x[0], point.x[1], point.x[2]}, SW_NONE};
}

static bool refuse_overlap(const second_search *search, sw_error *error) {
  const sw_mesh *mesh = search->mesh;
  return sw_fail(error, SW_BAD_INPUT,
                 "cells %lld and %lld overlap at %s: one part of the mesh lies over another, and "
                 "no wave would pass between them. Cut the one out of the other, as Gmsh's "
                 "BooleanFragments does, or give the outer part a hole",
                 (long long)mesh->cells[search->cell].tag,
                 (long long)mesh->cells[search->found].tag,
                 sw_point_text(search->x, mesh->dimension).text);
}

static double extent_of(const sw_mesh *mesh, sw_index cell) {
  sw_bounds bounds = sw_node_bounds(mesh, cell);
  return sw_distance(bounds.lower, bounds.upper);
}

/* Tries just under the face: near each of its corners, and at its middle. */
static bool check_under(const sw_mesh *mesh, const sw_tree *cells, const sw_side *side,
                        sw_error *error) {
  const sw_side_map *side_map = &mesh->side_maps[side->map];
  const sw_shape_info *face = &sw_shapes[side_map->face_shape];
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, side->cell);
  for (int corner = -1; corner < face->vertex_count; corner++) {
    double on_face[3];
    double reference[3];
    for (int r = 0; r < 3; r++)
      on_face[r] =
          face->centre[r] + (corner < 0 ? 0 : 0.9 * (face->vertices[corner][r] - face->centre[r]));
    sw_side_map_at(side_map, on_face, reference);
    for (int r = 0; r < 3; r++)
      reference[r] += DEPTH * (sw_shapes[map.shape].centre[r] - reference[r]);
    second_search search = search_from(mesh, &map, side->cell, reference);
    sw_tree_search(cells, search.x, 0, try_second, &search);
    if (search.found != SW_NONE &&
        !sw_between_facets(mesh, cells, search.x,
                           fmax(extent_of(mesh, side->cell), extent_of(mesh, search.found)) / 2))
      return refuse_overlap(&search, error);
  }
  return true;
}

/* A mesh whose whole boundary is its bounding box's covers all of the box equally often. */
static bool check_filled_box(const sw_mesh *mesh, sw_error *error) {
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, 0);
  second_search search = search_from(mesh, &map, 0, sw_shapes[map.shape].centre);
  for (sw_index cell = 1; cell < mesh->cell_count; cell++) {
    sw_bounds bounds = sw_cell_bounds(mesh, cell);
    if (sw_bounds_distance(&bounds, search.x) == 0 && try_second(&search, cell, 0) < 0)
      return refuse_overlap(&search, error);
  }
  return true;
}

/* Whether a face is on the boundary, but not on the bounding box, whose groups have number 0. */
static bool is_inner_boundary(const sw_mesh *mesh, const sw_face *face) {
  const sw_label *label = &mesh->labels[face->label];
  for (int k = 0; k < label->count; k++)
    if (mesh->groups[label->groups[k]].number == 0)
      return false;
  return sw_face_side_count(face) == 1;
}

/* The cell just beyond a side, or SW_NONE. */
static sw_index cell_beyond(const sw_mesh *mesh, const sw_tree *cells, const sw_side *side,
                            sw_mapped_point *centre) {
  sw_cell_map map;
  double normal[3];
  sw_cell_map_init(&map, mesh, side->cell);
  int number = mesh->side_maps[side->map].side;
  double size = fmin(sw_side_centre(&map, number, centre, normal),
                     sw_shortest_span(mesh, side->cell, number));
  second_search search = {mesh, side->cell, false, {0}, SW_NONE};
  for (int i = 0; i < 3; i++)
    search.x[i] = centre->x[i] + TOUCHING * size * normal[i];
  sw_tree_search(cells, search.x, 0, try_second, &search);
  return search.found;
}

static void warn_of_walls(const sw_sides *sides, const sw_tree *cells) {
  const sw_mesh *mesh = sides->draft->mesh;
  sw_index count = 0;
  sw_index first[2] = {SW_NONE, SW_NONE};
  sw_mapped_point place = {0};
  for (const sw_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
    sw_mapped_point centre;
    bool lip = sw_meeting_at(sides, (sw_cell_side){face->sides[0].cell,
                                                   mesh->side_maps[face->sides[0].map].side})
                   ->lip;
    sw_index other = is_inner_boundary(mesh, face) && !lip
                         ? cell_beyond(mesh, cells, face->sides, &centre)
                         : SW_NONE;
    if (other != SW_NONE && count++ == 0) {
      first[0] = face->sides[0].cell;
      first[1] = other;
      place = centre;
    }
  }
  if (count)
    sw_warn(sides->observer,
            "%d boundary face%s other cells without matching their faces, the first at %s between "
            "cells %lld and %lld. No wave passes there: it acts as a wall. Make the mesh conform "
            "(Gmsh's Coherence or BooleanFragments), and use mesh.refine for hanging nodes",
            count, count == 1 ? " touches" : "s touch",
            sw_point_text(place.x, mesh->dimension).text, (long long)mesh->cells[first[0]].tag,
            (long long)mesh->cells[first[1]].tag);
}

bool sw_check_contacts(const sw_sides *sides, sw_error *error) {
  const sw_mesh *mesh = sides->draft->mesh;
  const sw_face *end = mesh->faces + mesh->face_count;
  const sw_face *face = mesh->faces;
  while (face < end && !is_inner_boundary(mesh, face))
    face++;
  if (face == end)
    return check_filled_box(mesh, error);
  sw_tree cells = {0};
  bool ok = sw_tree_init(&cells, mesh->cell_count, error);
  for (sw_index cell = 0; ok && cell < mesh->cell_count; cell++)
    cells.items[cell] = (sw_tree_item){sw_cell_bounds(mesh, cell), cell};
  if (ok)
    sw_tree_build(&cells);
  for (face = mesh->faces; ok && face < end; face++)
    ok = sw_face_side_count(face) == 2 || check_under(mesh, &cells, face->sides, error);
  if (ok)
    warn_of_walls(sides, &cells);
  sw_tree_clear(&cells);
  return ok;
}
