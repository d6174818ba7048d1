#include "io/case/sections.h"

const char *const sw_case_condition_names[3] = {"neumann", "dirichlet", "absorbing"};

static sw_condition read_condition(sw_reader *reader, sw_node *node) {
  const sw_physics *physics = reader->spec->model.physics;
  const char *const *all = sw_case_condition_names;
  int choice = sw_read_choice(
      reader, node,
      SW_WORDS(all[0], all[1], all[2], physics->neumann_word, physics->dirichlet_word),
      physics->neumann_word ? 5 : 3);
  if (sw_readable(reader, node))
    node->meaning = all[choice % 3];
  return (sw_condition)(choice % 3);
}

static sw_case_boundary read_boundary(sw_reader *reader, sw_node *entry) {
  sw_case_boundary boundary = {.group = sw_read_group(entry)};
  if (entry->kind == SW_NODE_SCALAR)
    sw_node_wrap(reader->spec->pool, entry, "type", reader->error);
  sw_node *map = sw_read_map(reader, entry, SW_WORDS("type", "value"));
  boundary.condition = read_condition(reader, sw_read_required(reader, map, "type"));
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
