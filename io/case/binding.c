#include "io/case/binding.h"

#include "io/case/assignment.h"
#include "io/case/bind_grids.h"
#include "io/case/bind_power.h"
#include "io/case/burial.h"
#include "io/case/data.h"
#include "io/case/dimensions.h"
#include "io/case/medium.h"
#include "kernels/mesh/geometry.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  const sw_case *spec;
  const sw_mesh *mesh;
  sw_assignment materials, degrees, penalties, boundaries;
  sw_sponge sponge;
  sw_pool *pool;
  int components;
  int64_t *counts; /* [ENTRY_FACES + boundary_count], summed over the ranks at the end */
  sw_error *error;
} binder;

/* From ENTRY_FACES on come the boundary faces of each entry in `boundaries`. */
enum { UNLISTED_FACES, ESTIMATED_CELLS, ENTRY_FACES };

static sw_short_text cell_point(const sw_mesh *mesh, sw_index cell) {
  double x[3] = {0};
  sw_cell_centre(mesh, cell, x);
  return sw_point_text(x, mesh->dimension);
}

static sw_short_text face_point(const sw_mesh *mesh, const sw_face *face) {
  const sw_side_map *side = &mesh->side_maps[face->sides[0].map];
  double reference[3] = {0};
  sw_cell_map map;
  sw_mapped_point point;
  sw_side_map_at(side, sw_shapes[side->face_shape].centre, reference);
  sw_cell_map_init(&map, mesh, face->sides[0].cell);
  sw_cell_map_at(&map, reference, &point);
  return sw_point_text(point.x, mesh->dimension);
}

static bool fail_two_entries(const binder *b, const sw_assignment *assignment, int32_t label,
                             const char *item, sw_short_text point, const char *what) {
  const sw_node *entry = assignment->entries[assignment->rival[label]];
  const sw_node *other = assignment->entries[assignment->chosen[label]];
  return sw_fail(b->error, SW_BAD_INPUT,
                 "%s: %s: the %s at %s is in both '%s' and '%s' (%s), which give it two %s: list "
                 "only one of them, or make them the same",
                 entry->place, sw_node_path(entry).text, item, point.text,
                 sw_excerpt(entry->key).text, sw_excerpt(other->key).text, other->place, what);
}

static bool fail_no_material(const binder *b, sw_index cell) {
  const sw_label *label = &b->mesh->labels[b->mesh->cells[cell].label];
  if (label->count == 0)
    return sw_fail(b->error, SW_BAD_INPUT,
                   "%s: materials: the cell at %s is in no group, so it has no material: add "
                   "`default: {...}`",
                   b->spec->model.materials_place, cell_point(b->mesh, cell).text);
  return sw_fail(b->error, SW_BAD_INPUT,
                 "%s: materials: the region '%s', at %s, has no material: add it, or add `default: "
                 "{...}`",
                 b->spec->model.materials_place,
                 sw_group_text(&b->mesh->groups[label->groups[0]]).text,
                 cell_point(b->mesh, cell).text);
}

static bool check_cells(const binder *b) {
  const sw_assignment *assignments[] = {&b->materials, &b->degrees, &b->penalties};
  static const char *const things[] = {"materials", "degrees", "penalties"};
  for (sw_index cell = 0; cell < b->mesh->owned_count; cell++) {
    int32_t label = b->mesh->cells[cell].label;
    if (b->materials.chosen[label] == SW_NONE)
      return fail_no_material(b, cell);
    for (int k = 0; k < 3; k++)
      if (assignments[k]->rival[label] != SW_NONE)
        return fail_two_entries(b, assignments[k], label, "cell", cell_point(b->mesh, cell),
                                things[k]);
    b->counts[ESTIMATED_CELLS] += b->penalties.chosen[label] == SW_NONE;
  }
  return true;
}

static const char *periodic_remark(const sw_case_mesh *mesh) {
  bool periodic = mesh->periodic[0] || mesh->periodic[1] || mesh->periodic[2];
  return periodic || mesh->periodic_from_file
             ? " (mesh.periodic makes the faces that it joins interior)"
             : "";
}

static bool check_face(const binder *b, const sw_face *face) {
  const sw_assignment *boundaries = &b->boundaries;
  int chosen = boundaries->chosen[face->label];
  if (sw_face_rim_side(b->mesh, face) == SW_NONE) {
    if (chosen == boundaries->default_entry || b->mesh->cells[face->sides[0].cell].beyond)
      return true;
    const sw_node *entry = boundaries->entries[chosen];
    return sw_fail(
        b->error, SW_BAD_INPUT,
        "%s: %s: mesh.periodic makes this group's faces interior, as at %s, and a boundary "
        "condition cannot hold there: leave it out, or give the other faces a group of their own",
        entry->place, sw_node_path(entry).text, face_point(b->mesh, face).text);
  }
  if (boundaries->rival[face->label] != SW_NONE)
    return fail_two_entries(b, boundaries, face->label, "face", face_point(b->mesh, face),
                            "conditions");
  b->counts[UNLISTED_FACES] += chosen == SW_NONE;
  const sw_label *label = &b->mesh->labels[face->label];
  for (int k = 0; k < label->count; k++) {
    int entry = boundaries->group_entries[label->groups[k]];
    if (entry != SW_NONE)
      b->counts[ENTRY_FACES + entry]++;
  }
  return true;
}

static bool check_faces(const binder *b) {
  for (sw_index face = 0; face < b->mesh->face_count; face++)
    if (b->mesh->faces[face].sides[0].cell < b->mesh->owned_count &&
        !check_face(b, &b->mesh->faces[face]))
      return false;
  return true;
}

static bool check_boundaries_exist(const binder *b) {
  for (int k = 0; k < b->boundaries.entry_count; k++) {
    const sw_node *entry = b->boundaries.entries[k];
    if (k != b->boundaries.default_entry && b->counts[ENTRY_FACES + k] == 0)
      return sw_fail(b->error, SW_BAD_INPUT,
                     "%s: %s: no boundary face lies in this group%s: leave it out, or name another",
                     entry->place, sw_node_path(entry).text, periodic_remark(&b->spec->mesh));
  }
  return true;
}

static bool assign_sections(binder *b) {
  sw_pool *pool = b->pool;
  const sw_node *root = b->spec->document;
  const sw_node *values = sw_node_child(sw_node_child(root, "penalty"), "value");
  int d = b->mesh->dimension;
  b->counts = sw_pool_new(pool, int64_t, ENTRY_FACES + b->spec->boundary_count, b->error);
  return b->counts &&
         sw_assign(sw_node_child(root, "materials"), b->mesh, d, pool, &b->materials, b->error) &&
         sw_assign(sw_node_child(root, "degree"), b->mesh, d, pool, &b->degrees, b->error) &&
         sw_assign(values, b->mesh, d, pool, &b->penalties, b->error) &&
         sw_assign(sw_node_child(root, "boundaries"), b->mesh, d - 1, pool, &b->boundaries,
                   b->error);
}

static const sw_data *data_of(const binder *b, const sw_case_field *field) {
  return sw_case_data(field, b->mesh->dimension, b->components, b->pool, b->error);
}

static const sw_data *unless_zero(const binder *b, const sw_case_field *field) {
  return field->zero ? NULL : data_of(b, field);
}

static bool fill_fields(const binder *b, sw_binding *binding) {
  binding->initial_value = unless_zero(b, &b->spec->initial_value);
  binding->initial_rate = unless_zero(b, &b->spec->initial_rate);
  binding->forcing = unless_zero(b, &b->spec->forcing);
  binding->exact = data_of(b, &b->spec->exact);
  return !sw_failed(b->error);
}

static bool fill_labels(const binder *b, sw_binding *binding) {
  int32_t count = b->mesh->label_count;
  binding->degrees = sw_pool_new(b->pool, int, count, b->error);
  binding->eta = sw_pool_new(b->pool, double, count, b->error);
  binding->conditions = sw_pool_new(b->pool, sw_condition, count, b->error);
  binding->boundary_values = sw_pool_new(b->pool, const sw_data *, count, b->error);
  binding->open =
      b->spec->model.open_sides.place ? sw_pool_new(b->pool, bool, count, b->error) : NULL;
  const sw_data **values = sw_pool_new(b->pool, const sw_data *, b->spec->boundary_count, b->error);
  for (int k = 0; values && k < b->spec->boundary_count; k++)
    values[k] = unless_zero(b, &b->spec->boundaries[k].value);
  for (int32_t label = 0; label < count && !sw_failed(b->error); label++) {
    int penalty = b->penalties.chosen[label], entry = b->boundaries.chosen[label];
    const sw_case_boundary *boundary = entry == SW_NONE ? NULL : &b->spec->boundaries[entry];
    binding->degrees[label] = (int)b->spec->degrees[b->degrees.chosen[label]].value;
    binding->eta[label] = penalty == SW_NONE ? NAN : b->spec->etas[penalty].value;
    binding->conditions[label] = boundary ? boundary->condition : SW_NEUMANN;
    binding->boundary_values[label] = boundary ? values[entry] : NULL;
    if (binding->open)
      binding->open[label] = boundary && boundary->open;
  }
  return !sw_failed(b->error);
}

static bool fill_walls(const binder *b, sw_medium *medium) {
  const sw_wall **walls = b->spec->model.wall_count ? sw_pool_new(b->pool, const sw_wall *,
                                                                  b->mesh->label_count, b->error)
                                                    : NULL;
  for (int32_t label = 0; walls && label < b->mesh->label_count; label++)
    if (b->boundaries.chosen[label] != SW_NONE &&
        (label == 0 || label != b->mesh->layer.back_label))
      walls[label] = b->spec->boundaries[b->boundaries.chosen[label]].wall;
  medium->walls = walls;
  return !sw_failed(b->error);
}

/* All that one rank can do alone. */
static bool bind_locally(binder *b, sw_binding *binding, const sw_observer *observer) {
  const sw_case *spec = b->spec;
  if (!assign_sections(b) || !check_cells(b) || !check_faces(b))
    return false;
  spec = sw_bind_grids(spec, b->mesh, b->materials.chosen, b->pool, observer, b->error);
  return spec &&
         sw_case_check_dimensions(spec, b->mesh->dimension, b->components, observer, b->error) &&
         fill_labels(b, binding) && fill_fields(b, binding) &&
         sw_case_medium(spec, b->mesh, b->components, b->materials.chosen, &b->sponge, b->pool,
                        &binding->medium, b->error) &&
         fill_walls(b, &binding->medium);
}

bool sw_case_bind(const void *context, const sw_mesh *mesh, const sw_observer *observer,
                  sw_pool *pool, sw_binding *binding, sw_error *error) {
  const sw_case *spec = context;
  binder b = {.spec = spec, .mesh = mesh, .pool = pool, .error = error};
  b.components =
      sw_physics_components(spec->model.physics, mesh->dimension, spec->model.components);
  if (!sw_sponge_place(spec, mesh, &b.sponge, error))
    return false;
  bool bound = bind_locally(&b, binding, observer);
  if (!sw_comm_agree(mesh->comm, error) || !bound)
    return false;
  sw_comm_reduce_integers(mesh->comm, SW_SUM, b.counts, ENTRY_FACES + spec->boundary_count);
  binding->unlisted_faces = b.counts[UNLISTED_FACES];
  binding->all_eta_by_hand = b.counts[ESTIMATED_CELLS] == 0;
  return check_boundaries_exist(&b) && sw_bury_points(spec, mesh, observer, error) &&
         sw_bind_surfaces(spec, mesh, pool, binding, error);
}
