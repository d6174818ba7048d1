#include "io/case/material.h"
#include "io/case/sections.h"

#include "io/text/names.h"

#include <stdio.h>
#include <string.h>

sw_property sw_read_property(sw_reader *reader, sw_node *node) {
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
      *entry = sw_read_property(reader, item);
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

static void read_pole(sw_reader *reader, sw_node *node, sw_pole_kind *kind,
                      sw_property *properties) {
  static const char *const keys[] = {"strength", "frequency", "damping", "time", "type", NULL};
  sw_node *map = sw_read_map(reader, node, keys);
  *kind = (sw_pole_kind)sw_read_choice(reader, sw_read_required(reader, map, "type"),
                                       SW_WORDS("drude", "lorentz", "debye"), 3);
  sw_read_default(reader, map, "strength", "1");
  if (*kind == SW_DEBYE) {
    sw_read_fail(reader, sw_node_child(map, "damping"),
                 "a Debye pole has none: give its relaxation 'time' or 'frequency'");
    if (sw_read_one_of(reader, map, SW_WORDS("frequency", "time")) < 0)
      sw_read_fail(reader, map, "a Debye pole needs its relaxation 'time' or 'frequency'");
  } else {
    sw_read_fail(reader, sw_node_child(map, "time"),
                 "only a Debye pole takes it: give the 'damping', in 1/time");
    sw_read_required(reader, map, "frequency");
    sw_read_default(reader, map, "damping", "0");
  }
  for (int key = 0; key < SW_POLE_KEYS; key++)
    properties[key] = sw_read_property(reader, sw_node_child(map, keys[key]));
}

static void read_poles(sw_reader *reader, sw_node *node, sw_case_material *material) {
  if (!sw_read_list(reader, node, SW_MAX_POLES))
    return;
  for (sw_node *item = node->first; sw_readable(reader, item); item = item->next) {
    int k = material->pole_count++;
    read_pole(reader, item, &material->poles[k],
              &material->properties[SW_MAX_MATERIAL_KEYS + k * SW_POLE_KEYS]);
  }
  for (int k = SW_MAX_MATERIAL_KEYS; k < SW_MAX_PROPERTIES; k++)
    material->uses |= material->properties[k].uses;
}

/* No two keys may give the Q of one wave, and that of P waves must be among them. */
static void check_qualities(sw_reader *reader, sw_node *map, sw_case_material *material) {
  unsigned waves = 0;
  for (const sw_material_key *key = reader->spec->model.physics->keys; key->name; key++) {
    sw_node *node = key->quality ? sw_node_child(map, key->name) : NULL;
    if (waves & key->quality)
      sw_read_fail(reader, node,
                   "'q' is already that of both waves: give either 'q', or 'qp' and 'qs'");
    waves |= node ? key->quality : 0;
  }
  if (waves == 2)
    sw_read_fail(reader, map, "'qs' needs 'qp' too. Add it, or give 'q' for both");
  material->has_quality = waves != 0;
}

static void read_material(sw_reader *reader, sw_node *entry, sw_case_material *material) {
  const sw_material_key *keys = reader->spec->model.physics->keys;
  const char *names[SW_MAX_MATERIAL_KEYS + 2] = {NULL};
  int count = 0;
  for (; keys[count].name; count++)
    names[count] = keys[count].name;
  names[count] = reader->spec->model.physics->pole_unit ? "poles" : NULL;
  if (entry->kind == SW_NODE_SCALAR && sw_name_among(entry->key, names))
    sw_read_fail(reader, entry, "a material belongs to a region: write `default: {%s: ...}`",
                 entry->key);
  material->group = sw_read_group(entry);
  sw_node *map = sw_read_map(reader, entry, names);
  complete_keys(reader, map);
  check_qualities(reader, map, material);
  read_poles(reader, sw_node_child(map, "poles"), material);
  for (int key = 0; key < count; key++) {
    sw_node *node = sw_node_child(map, names[key]);
    if (!keys[key].matrix && node && node->kind == SW_NODE_LIST && node->first &&
        node->first->kind == SW_NODE_LIST)
      sw_read_fail(reader, node,
                   "takes one value, and no tensor: sipwave's mass is the same in all directions");
    if (keys[key].matrix)
      material->matrix_node = node;
    if (keys[key].matrix && node && node->kind == SW_NODE_LIST)
      read_matrix(reader, node, material);
    else
      material->properties[key] = sw_read_property(reader, node);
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
