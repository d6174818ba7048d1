#include "io/case/sections.h"
#include "io/text/names.h"
#include "kernels/space/layer_profile.h"

const char *const sw_case_condition_names[3] = {"neumann", "dirichlet", "absorbing"};

const char *const sw_case_layer_names[2] = {"matched", "stretched"};

enum { OPEN = 3, IMPEDANCE = 6 };

/* An sw_condition, or one of those. */
static int read_condition(sw_reader *reader, sw_node *node) {
  const sw_physics *physics = reader->spec->model.physics;
  const char *const *all = sw_case_condition_names;
  int choice = sw_read_choice(reader, node,
                              SW_WORDS(all[0], all[1], all[2], "open", physics->neumann_word,
                                       physics->dirichlet_word, "impedance"),
                              physics->walls          ? 7
                              : physics->neumann_word ? 6
                                                      : 4);
  if (choice == OPEN || choice == IMPEDANCE)
    return choice;
  if (sw_readable(reader, node))
    node->meaning = all[choice % 4];
  return choice % 4;
}

static sw_case_boundary read_boundary(sw_reader *reader, sw_node *entry) {
  sw_case_boundary boundary = {.group = sw_read_group(entry)};
  if (entry->kind == SW_NODE_SCALAR)
    sw_node_wrap(reader->spec->pool, entry, "type", reader->error);
  sw_node *map = sw_read_map(reader, entry, SW_WORDS("type", "value", "absorption"));
  sw_node *type = sw_read_required(reader, map, "type");
  sw_model *model = &reader->spec->model;
  if (type && sw_name_matches(type->text, "impedance") && !model->physics->walls)
    sw_read_fail(reader, type, "only `physics: acoustic` has walls with an impedance");
  int choice = read_condition(reader, type);
  boundary.condition = choice >= OPEN ? SW_ABSORBING : (sw_condition)choice;
  boundary.open = choice == OPEN;
  if (choice == IMPEDANCE) {
    boundary.wall = model->walls[model->wall_count++] = sw_read_wall(reader, map);
    return boundary;
  }
  sw_read_fail(reader, sw_node_child(map, "absorption"), "only `type: impedance` takes it");
  sw_node *value = sw_node_child(map, "value");
  if (boundary.condition == SW_ABSORBING)
    sw_read_fail(reader, value, "an %s boundary takes no value",
                 boundary.open ? "open" : "absorbing");
  boundary.value = sw_read_field(reader, value, SW_USES_SPACE | SW_USES_TIME);
  return boundary;
}

void sw_read_boundaries(sw_reader *reader, sw_node *node) {
  if (!sw_read_groups(reader, node))
    return;
  sw_case *spec = reader->spec;
  spec->boundaries = sw_read_new(reader, sw_case_boundary, node->count);
  spec->model.walls = sw_read_new(reader, const sw_wall *, node->count);
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    spec->boundaries[spec->boundary_count++] = read_boundary(reader, entry);
}

void sw_read_open(sw_reader *reader, sw_node *root) {
  sw_case *spec = reader->spec;
  bool any = false;
  for (int k = 0; k < spec->boundary_count; k++)
    any |= spec->boundaries[k].open;
  if (!any) {
    sw_read_fail(reader, sw_node_child(root, "open"),
                 "no boundary is `open`. Make one so, or leave this out");
    return;
  }
  sw_layer_choice *choice = &spec->model.open_sides;
  spec->mesh.kept = sw_read_new(reader, struct sw_draft *, 1);
  sw_node *map =
      sw_read_map(reader, sw_node_child(root, "open"), SW_WORDS("layer", "cells", "width"));
  sw_node *kind = sw_node_child(map, "layer"), *cells = sw_node_child(map, "cells");
  choice->place = map ? map->place : sw_node_child(root, "boundaries")->place;
  choice->kind = kind ? (sw_layer_kind)(1 + sw_read_choice(reader, kind, sw_case_layer_names, 2))
                      : SW_NO_LAYER;
  choice->cells = (int)sw_read_integer(reader, cells, 1, 1000);
  if (!sw_layer_has_profile(choice->cells))
    sw_read_fail(reader, cells, "must be 3, 4, 6 or 9");
  choice->width = sw_read_number(reader, sw_node_child(map, "width"), SW_POSITIVE);
}

void sw_read_sponge(sw_reader *reader, sw_node *node) {
  if (!sw_read_map(reader, node, SW_WORDS("sides", "width", "strength")))
    return;
  sw_case_sponge *sponge = &reader->spec->sponge;
  sponge->place = node->place;
  sw_node *sides = sw_read_list(reader, sw_read_required(reader, node, "sides"), 7);
  for (sw_node *item = sides ? sides->first : NULL; item; item = item->next) {
    int side = sw_read_choice(reader, item,
                              SW_WORDS("xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "all"), 7);
    *(side < 6 ? &sponge->sides[side] : &sponge->all) = true;
  }
  sponge->width = sw_read_number(reader, sw_read_required(reader, node, "width"), SW_POSITIVE);
  sponge->strength =
      sw_read_number(reader, sw_read_default(reader, node, "strength", "4"), SW_NOT_NEGATIVE);
}
