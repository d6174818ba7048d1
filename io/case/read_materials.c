#include "io/case/material.h"
#include "io/case/sections.h"

#include "io/text/names.h"

#include <stdio.h>
#include <string.h>

static sw_property read_property(sw_reader *reader, sw_node *node) {
  sw_property property = {.node = node};
  if (node && node->kind == SW_NODE_MAP) {
    property.grid = sw_read_grid(reader, node);
    property.uses = SW_USES_SPACE; /* until a mesh tells what its axes are */
  } else {
    property.formula = sw_read_formula(reader, node, SW_USES_SPACE);
    property.uses = property.formula ? sw_formula_uses(property.formula) : 0;
  }
  return property;
}

static void read_matrix(sw_reader *reader, sw_node *node, sw_case_material *material) {
  if (node->count == 0 || node->count > SW_MAX_GRADIENT)
    sw_read_fail(reader, node, "has %d rows, but takes 1 to %d", node->count, SW_MAX_GRADIENT);
  if (!sw_readable(reader, node))
    return;
  material->matrix_size = node->count;
  material->matrix = sw_read_new(reader, sw_property, node->count * node->count);
  sw_property *entry = material->matrix;
  for (sw_node *row = node->first; sw_read_list(reader, row, INT32_MAX); row = row->next) {
    if (row->count != node->count)
      sw_read_fail(reader, row,
                   "this row has %d values, but the matrix has %d rows: write it square, as "
                   "[[a, b], [b, c]], and decimals with a point",
                   row->count, node->count);
    for (sw_node *item = row->first; sw_readable(reader, item); item = item->next, entry++) {
      *entry = read_property(reader, item);
      material->uses |= entry->uses;
    }
  }
}

/* As in "'vp' and 'vs', or 'stiffness'". */
static sw_advice list_forms(const sw_physics *physics) {
  sw_advice list = {""};
  int last = 0;
  for (const sw_material_key *key = physics->keys; key->name; key++) {
    size_t used = strlen(list.text);
    if (key->form)
      snprintf(list.text + used, sizeof list.text - used, "%s'%s'",
               !last               ? ""
               : key->form == last ? " and "
                                   : ", or ",
               key->name);
    last = key->form ? key->form : last;
  }
  return list;
}

/* The form whose keys the material has; 0 if the physics has no forms, or after a failure. */
static int choose_form(sw_reader *reader, sw_node *map) {
  const sw_physics *physics = reader->spec->model.physics;
  const char *given[SW_MAX_MATERIAL_KEYS + 1] = {NULL}; /* by form from 1: one of its keys */
  for (const sw_material_key *key = physics->keys; key->name; key++)
    if (key->form && (!given[key->form - 1] || !sw_node_child(map, given[key->form - 1])))
      given[key->form - 1] = key->name;
  if (!given[0])
    return 0;
  int form = 1 + sw_read_one_of(reader, map, given);
  if (form == 0)
    sw_read_fail(reader, map, "needs %s", list_forms(physics).text);
  return form;
}

static void complete_keys(sw_reader *reader, sw_node *map) {
  const sw_material_key *keys = reader->spec->model.physics->keys;
  int form = choose_form(reader, map);
  for (const sw_material_key *key = keys; key->name; key++)
    if (form && key->form == form)
      sw_read_required(reader, map, key->name);
  for (const sw_material_key *key = keys; key->name; key++)
    if (key->required)
      sw_read_required(reader, map, key->name);
    else if (key->usual)
      sw_read_default(reader, map, key->name, key->usual);
}

static void read_material(sw_reader *reader, sw_node *entry, sw_case_material *material) {
  const sw_material_key *keys = reader->spec->model.physics->keys;
  const char *names[SW_MAX_MATERIAL_KEYS + 1];
  for (int key = 0; key <= SW_MAX_MATERIAL_KEYS; key++)
    names[key] = keys[key].name;
  if (entry->kind == SW_NODE_SCALAR && sw_name_among(entry->key, names))
    sw_read_fail(reader, entry, "a material belongs to a region: write `default: {%s: ...}`",
                 entry->key);
  material->group = sw_read_group(entry);
  sw_node *map = sw_read_map(reader, entry, names);
  complete_keys(reader, map);
  for (int key = 0; names[key]; key++) {
    sw_node *node = sw_node_child(map, names[key]);
    if (keys[key].matrix)
      material->matrix_node = node;
    if (keys[key].matrix && node && node->kind == SW_NODE_LIST)
      read_matrix(reader, node, material);
    else
      material->properties[key] = read_property(reader, node);
    material->uses |= material->properties[key].uses;
  }
}

void sw_read_materials(sw_reader *reader, sw_node *node) {
  if (!sw_read_groups(reader, node))
    return;
  sw_case *spec = reader->spec;
  spec->model.materials_place = node->place;
  spec->materials = sw_read_new(reader, sw_case_material, node->count);
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    read_material(reader, entry, &spec->materials[spec->material_count++]);
}
