#include "io/case/inputs.h"
#include "io/case/sections.h"
#include "io/text/names.h"
#include "kernels/mesh/horizons.h"

enum { MAX_CELLS_ALONG = 1000000000 };

static sw_shape read_shape(sw_reader *reader, sw_node *box, int dimension) {
  const char *names[SW_SHAPE_COUNT - SW_LINE];
  for (int shape = SW_LINE; shape < SW_SHAPE_COUNT; shape++)
    names[shape - SW_LINE] = sw_shapes[shape].name;
  static const sw_shape usual[2][3] = {{SW_LINE, SW_QUAD, SW_HEX}, {SW_LINE, SW_TRIANGLE, SW_TET}};
  sw_shape shape = usual[reader->spec->model.physics->against_four_sides != NULL][dimension - 1];
  sw_node *node = sw_read_default(reader, box, "shape", sw_shapes[shape].name);
  shape = (sw_shape)(SW_LINE + sw_read_choice(reader, node, names, SW_SHAPE_COUNT - SW_LINE));
  if (sw_shapes[shape].dimension != dimension)
    sw_read_fail(reader, node, "a %s has %d dimensions, but the box's corners have %d",
                 sw_shapes[shape].name, sw_shapes[shape].dimension, dimension);
  return shape;
}

/* One number serves all axes. */
static void read_cells(sw_reader *reader, sw_node *node, int dimension, int64_t cells[3]) {
  if (!sw_readable(reader, node))
    return;
  if (node->kind == SW_NODE_SCALAR && sw_name_matches(node->text, "auto")) {
    reader->spec->model.open |= SW_OPEN_CELLS;
    if (reader->spec->model.accuracy == 0)
      sw_read_fail(reader, node,
                   "`auto` needs an accuracy to aim at: add `accuracy: 0.01`, or give a number");
    return;
  }
  bool list = node->kind == SW_NODE_LIST;
  if (list && node->count != dimension)
    sw_read_fail(reader, node, "has %d values, but the box's corners have %d", node->count,
                 dimension);
  sw_node *item = list ? node->first : node;
  for (int k = 0; k < dimension && item; k++, item = list ? item->next : item)
    cells[k] = sw_read_integer(reader, item, 1, MAX_CELLS_ALONG);
}

static void read_surfaces(sw_reader *reader, sw_node *box, sw_case_mesh *mesh) {
  sw_node *top = sw_node_child(box, "top"), *horizons = sw_node_child(box, "horizons");
  if (horizons && (horizons->kind != SW_NODE_MAP || horizons->count > SW_MAX_HORIZONS))
    sw_read_fail(reader, horizons,
                 "takes up to %d layers by name, from the top down, each with the height of its "
                 "bottom: {water: -500, clay: -900 + 0.1*x}",
                 SW_MAX_HORIZONS);
  if (!sw_readable(reader, top ? top : horizons))
    return;
  sw_property *surfaces = mesh->box.surfaces =
      sw_read_new(reader, sw_property, 1 + (horizons ? horizons->count : 0));
  if (!surfaces)
    return;
  surfaces[mesh->box.surface_count++] = sw_read_property(reader, top);
  for (sw_node *entry = horizons && sw_read_map(reader, horizons, NULL) ? horizons->first : NULL;
       sw_readable(reader, entry); entry = entry->next) {
    if (sw_name_matches(entry->key, "default"))
      sw_read_fail(reader, entry,
                   "that is the layer under the last horizon: give this one another name");
    surfaces[mesh->box.surface_count++] = sw_read_property(reader, entry);
  }
  for (int k = 0; k < mesh->box.surface_count; k++)
    if (surfaces[k].formula && surfaces[k].uses >> (mesh->box.dimension - 1))
      sw_read_fail(reader, surfaces[k].node,
                   "is the height %c, and can depend only on the coordinates before that",
                   'x' + mesh->box.dimension - 1);
}

static void read_box(sw_reader *reader, sw_node *node, sw_case_mesh *mesh) {
  sw_node *box =
      sw_read_map(reader, node, SW_WORDS("lower", "upper", "cells", "shape", "top", "horizons"));
  sw_case_vector lower = sw_read_vector(reader, sw_read_required(reader, box, "lower"), 3);
  sw_node *upper_node = sw_read_required(reader, box, "upper");
  sw_case_vector upper = sw_read_vector(reader, upper_node, 3);
  if (upper.count != lower.count)
    sw_read_fail(reader, upper_node, "has %d values, but lower has %d (decimals need a point: 1.5)",
                 upper.count, lower.count);
  if (!sw_readable(reader, box))
    return;
  mesh->box.dimension = lower.count;
  for (int k = 0; k < 3; k++) {
    mesh->box.lower[k] = lower.values[k];
    mesh->box.upper[k] = upper.values[k];
    mesh->box.cells[k] = 1;
    if (k < lower.count && !(upper.values[k] > lower.values[k]))
      sw_read_fail(reader, upper_node, "%c = %g must be above lower's %g", 'x' + k, upper.values[k],
                   lower.values[k]);
  }
  read_cells(reader, sw_read_required(reader, box, "cells"), lower.count, mesh->box.cells);
  mesh->box.shape = read_shape(reader, box, lower.count);
  read_surfaces(reader, box, mesh);
}

static void read_periodic(sw_reader *reader, sw_node *node, sw_case_mesh *mesh) {
  if (!sw_read_list(reader, node, 4))
    return;
  mesh->periodic_place = node->place;
  for (sw_node *item = node->first; item; item = item->next) {
    int axis = sw_read_choice(reader, item, SW_WORDS("x", "y", "z", "file"), 4);
    *(axis < 3 ? &mesh->periodic[axis] : &mesh->periodic_from_file) = true;
    if (axis == 3 && !mesh->file)
      sw_read_fail(reader, node, "%s has no file to say how: list the axes, as in [x, y]",
                   mesh->given ? "an array" : "a box");
    if (axis < 3 && sw_case_mesh_is_box(mesh) && axis >= mesh->box.dimension)
      sw_read_fail(reader, node, "the box has no %c axis", 'x' + axis);
  }
}

static void read_refine(sw_reader *reader, sw_node *node, sw_case_mesh *mesh) {
  if (!sw_read_list(reader, node, SW_MAX_REFINEMENTS))
    return;
  mesh->refine = sw_read_new(reader, sw_case_field, node->count);
  for (sw_node *item = node->first; sw_read_text(reader, item); item = item->next)
    mesh->refine[mesh->refine_count++] = sw_read_field(reader, item, SW_USES_SPACE);
}

void sw_read_mesh(sw_reader *reader, sw_node *node) {
  if (sw_readable(reader, node) && node->kind == SW_NODE_SCALAR)
    sw_node_wrap(reader->spec->pool, node, "file", reader->error);
  if (!sw_read_map(reader, node, SW_WORDS("file", "box", "scale", "periodic", "refine", "array")))
    return;
  sw_case_mesh *mesh = &reader->spec->mesh;
  if (sw_read_one_of(reader, node, SW_WORDS("file", "box", "array")) < 0)
    sw_read_fail(reader, node, "needs a 'file' (.msh or .geo) or a 'box'");
  sw_node *file = sw_node_child(node, "file"), *box = sw_node_child(node, "box");
  sw_node *array = sw_node_child(node, "array"), *origin = file ? file : box ? box : array;
  if (!sw_readable(reader, origin))
    return;
  mesh->place = mesh->periodic_place = origin->place;
  mesh->file = sw_read_input_file(reader, file);
  mesh->given = sw_read_given_mesh(reader, array);
  read_box(reader, box, mesh);
  mesh->scale = sw_read_number(reader, sw_read_default(reader, node, "scale", "1"), SW_POSITIVE);
  read_periodic(reader, sw_node_child(node, "periodic"), mesh);
  read_refine(reader, sw_node_child(node, "refine"), mesh);
}
