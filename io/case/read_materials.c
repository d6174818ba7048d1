#include "io/case/material.h"
#include "io/case/sections.h"

#include "io/text/names.h"

static const char *const key_names[SW_KEY_COUNT] = {
    "density", "velocity",     "vp",           "vs",           "lambda", "mu",        "young",
    "poisson", "permittivity", "permeability", "conductivity", "mass",   "stiffness", "damping"};

static const char *const physics_keys[4][10] = {
    [SW_ACOUSTIC] = {"velocity", "density", "damping"},
    [SW_ELASTIC] = {"density", "vp", "vs", "lambda", "mu", "young", "poisson", "stiffness",
                    "damping"},
    [SW_MAXWELL] = {"permittivity", "permeability", "conductivity", "damping"},
    [SW_GENERAL] = {"mass", "stiffness", "damping"}};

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

static void check_elastic_keys(sw_reader *reader, sw_node *map) {
  static const char *const forms[4][2] = {
      {"vp", "vs"}, {"lambda", "mu"}, {"young", "poisson"}, {"stiffness", "stiffness"}};
  const char *given[4];
  for (int k = 0; k < 4; k++)
    given[k] = forms[k][sw_node_child(map, forms[k][0]) ? 0 : 1];
  int form = sw_read_one_of(reader, map, SW_WORDS(given[0], given[1], given[2], given[3]));
  if (form < 0) {
    sw_read_fail(reader, map,
                 "needs 'vp' and 'vs', or 'lambda' and 'mu', or 'young' and 'poisson', or "
                 "'stiffness'");
    return;
  }
  sw_read_required(reader, map, forms[form][0]);
  sw_read_required(reader, map, forms[form][1]);
  sw_read_required(reader, map, "density");
}

static void complete_keys(sw_reader *reader, sw_node *map) {
  switch (reader->spec->physics) {
  case SW_ACOUSTIC:
    sw_read_required(reader, map, "velocity");
    sw_read_default(reader, map, "density", "1");
    break;
  case SW_ELASTIC:
    check_elastic_keys(reader, map);
    break;
  case SW_MAXWELL:
    sw_read_default(reader, map, "permittivity", "1");
    sw_read_default(reader, map, "permeability", "1");
    break;
  case SW_GENERAL:
    sw_read_required(reader, map, "mass");
    sw_read_required(reader, map, "stiffness");
  }
}

static void read_material(sw_reader *reader, sw_node *entry, sw_case_material *material) {
  const char *const *keys = physics_keys[reader->spec->physics];
  if (entry->kind == SW_NODE_SCALAR && sw_name_among(entry->key, keys))
    sw_read_fail(reader, entry, "a material belongs to a region: write `default: {%s: ...}`",
                 entry->key);
  material->group = sw_read_group(entry);
  sw_node *map = sw_read_map(reader, entry, keys);
  complete_keys(reader, map);
  for (int key = 0; key < SW_KEY_COUNT; key++) {
    sw_node *node = sw_node_child(map, key_names[key]);
    if (key == SW_KEY_STIFFNESS && node && node->kind == SW_NODE_LIST)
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
  spec->materials_place = node->place;
  spec->materials = sw_read_new(reader, sw_case_material, node->count);
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    read_material(reader, entry, &spec->materials[spec->material_count++]);
}
