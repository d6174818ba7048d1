#include "io/case/sections.h"
#include "io/text/names.h"

const char *const sw_case_condition_names[3] = {"neumann", "dirichlet", "absorbing"};

enum { IMPEDANCE = 5 };

/* An sw_condition, or IMPEDANCE. */
static int read_condition(sw_reader *reader, sw_node *node) {
  const sw_physics *physics = reader->spec->model.physics;
  const char *const *all = sw_case_condition_names;
  int choice = sw_read_choice(
      reader, node,
      SW_WORDS(all[0], all[1], all[2], physics->neumann_word, physics->dirichlet_word, "impedance"),
      physics->walls          ? 6
      : physics->neumann_word ? 5
                              : 3);
  if (choice == IMPEDANCE)
    return choice;
  if (sw_readable(reader, node))
    node->meaning = all[choice % 3];
  return choice % 3;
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
  boundary.condition = choice == IMPEDANCE ? SW_ABSORBING : (sw_condition)choice;
  if (choice == IMPEDANCE) {
    boundary.wall = model->walls[model->wall_count++] = sw_read_wall(reader, map);
    return boundary;
  }
  sw_read_fail(reader, sw_node_child(map, "absorption"), "only `type: impedance` takes it");
  sw_node *value = sw_node_child(map, "value");
  if (boundary.condition == SW_ABSORBING)
    sw_read_fail(reader, value, "an absorbing boundary takes no value");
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
