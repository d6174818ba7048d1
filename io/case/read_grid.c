#include "io/case/sections.h"

#include "io/case/inputs.h"
#include "io/grid/conventions.h"
#include "io/text/names.h"

#include <math.h>

enum { MAX_LISTED_POSITIONS = 100000 };

static const char *const coordinates[] = {"x", "y", "z"};

static sw_grid_range read_range(sw_reader *reader, sw_node *node) {
  if (!sw_read_list(reader, node, MAX_LISTED_POSITIONS))
    return (sw_grid_range){0};
  double *values = sw_read_new(reader, double, node->count);
  int count = 0;
  bool ordered = node->count >= 2;
  for (sw_node *item = node->first; sw_readable(reader, item); item = item->next, count++) {
    values[count] = sw_read_number(reader, item, SW_ANY_NUMBER);
    if (count > 0)
      ordered &= isfinite(values[count] - values[0]) && values[count] != values[count - 1] &&
                 (values[count] > values[count - 1]) == (values[1] > values[0]);
  }
  if (!ordered)
    sw_read_fail(reader, node,
                 "needs two different values: where the first and last samples lie. For uneven "
                 "samples, list all of them in order");
  return (sw_grid_range){count, values};
}

static void read_axes(sw_reader *reader, sw_node *node, sw_grid_source *source) {
  if (!sw_read_list(reader, node, 3))
    return;
  if (node->count == 0)
    sw_read_fail(reader, node,
                 "needs the coordinate along each index of the array, such as [y, x]");
  bool listed[3] = {false};
  for (sw_node *item = node->first; item; item = item->next) {
    int coordinate = sw_read_choice(reader, item, coordinates, 3);
    if (listed[coordinate])
      sw_read_fail(reader, node, "names %s twice", coordinates[coordinate]);
    listed[source->coordinates[source->axis_count++] = coordinate] = true;
  }
}

static void read_shape(sw_reader *reader, sw_node *node, sw_grid_source *source) {
  if (!sw_read_list(reader, node, 3))
    return;
  if (source->axis_count && node->count != source->axis_count)
    sw_read_fail(reader, node, "has %d values, but axes has %d", node->count, source->axis_count);
  for (sw_node *item = node->first; item; item = item->next)
    source->shape[source->shape_count++] = sw_read_integer(reader, item, 2, INT32_MAX);
}

static void read_placing(sw_reader *reader, sw_node *map, sw_grid_source *source) {
  read_axes(reader, sw_node_child(map, "axes"), source);
  read_shape(reader, sw_node_child(map, "shape"), source);
  for (int k = 0; k < 3; k++)
    source->ranges[k] = read_range(reader, sw_node_child(map, coordinates[k]));
  source->overrules =
      sw_read_choice(reader, sw_node_child(map, "coordinates"), SW_WORDS("file", "case"), 2);
  const char *const *units = SW_WORDS("m", "km", "cm", "mm", "um", "nm", "ft");
  sw_node *unit = sw_node_child(map, "mesh_unit");
  if (unit)
    source->mesh_unit = sw_length_unit(units[sw_read_choice(reader, unit, units, 7)]);
}

static void read_layout(sw_reader *reader, sw_node *map, sw_grid_source *source) {
  static const char *const names[] = {"float32", "float64", "int8",   "int16",
                                      "int32",   "uint8",   "uint16", "uint32"};
  static const int sizes[] = {4, 8, 1, 2, 4, 1, 2, 4};
  sw_node *type = sw_node_child(map, "type"), *order = sw_node_child(map, "byte_order");
  int k = sw_read_choice(reader, type, names, 8);
  if (type)
    source->type = (sw_sample_type){names[k][0], sizes[k]};
  if (order)
    source->byte_order = sw_read_choice(reader, order, SW_WORDS("little", "big"), 2)
                             ? SW_ORDER_BIG
                             : SW_ORDER_LITTLE;
  sw_read_one_of(reader, map, SW_WORDS("header", "record"));
  source->header = sw_read_integer(reader, sw_node_child(map, "header"), 0, INT64_C(1) << 50);
  source->record = sw_read_integer(reader, sw_node_child(map, "record"), 1, INT32_MAX);
}

static void read_gaps(sw_reader *reader, sw_node *map, sw_grid_source *source) {
  sw_node *missing = sw_node_child(map, "missing"), *fill = sw_node_child(map, "fill");
  source->has_missing = missing;
  source->missing = sw_read_number(reader, missing, SW_ANY_NUMBER);
  if (fill && sw_name_among(fill->text, SW_WORDS("neighbours", "neighbors"))) {
    fill->text = "neighbours";
    source->fill = SW_FILL_NEIGHBOURS;
  } else if (fill) {
    source->fill = SW_FILL_NUMBER;
    source->fill_value = sw_read_number(reader, fill, SW_ANY_NUMBER);
  }
}

/* Only the last three keys are given defaults: more would change old cases' fingerprints. */
static sw_grid_source read_source(sw_reader *reader, sw_node *map) {
  sw_grid_source source = {0};
  if (sw_read_one_of(reader, map, SW_WORDS("file", "array")) < 1)
    source.path = sw_read_input_file(reader, sw_read_required(reader, map, "file"));
  else if ((source.array = sw_read_array(reader, sw_node_child(map, "array"))))
    source.path = sw_pool_format(reader->spec->pool, reader->error, "'%s'",
                                 sw_excerpt(source.array->name).text);
  source.dataset = sw_read_text(reader, sw_node_child(map, "dataset"));
  source.member = sw_read_text(reader, sw_node_child(map, "member"));
  source.column = sw_read_text(reader, sw_node_child(map, "column"));
  read_placing(reader, map, &source);
  read_layout(reader, map, &source);
  read_gaps(reader, map, &source);
  source.scale = sw_read_number(reader, sw_read_default(reader, map, "scale", "1"), SW_ANY_NUMBER);
  source.nearest = sw_read_choice(reader, sw_read_default(reader, map, "interpolation", "linear"),
                                  SW_WORDS("linear", "nearest"), 2);
  source.extend = sw_read_flag(reader, sw_read_default(reader, map, "extend", "false"));
  return source;
}

const sw_grid *sw_read_grid(sw_reader *reader, sw_node *node) {
  sw_node *map =
      sw_read_map(reader, node,
                  SW_WORDS("file", "dataset", "member", "column", "shape", "axes", "x", "y", "z",
                           "coordinates", "mesh_unit", "type", "byte_order", "header", "record",
                           "missing", "fill", "scale", "interpolation", "extend", "array"));
  sw_grid_source source = read_source(reader, map);
  for (int k = 0; k < reader->grid_count && sw_readable(reader, map); k++)
    if (sw_node_equal(map, reader->grids[k].node))
      return reader->grids[k].grid;
  if (reader->grid_count == SW_MAX_GRIDS)
    sw_read_fail(reader, map, "the case has more grids than the limit of %d", SW_MAX_GRIDS);
  if (!sw_readable(reader, map))
    return NULL;
  const sw_grid *grid = sw_grid_open(&source, reader->spec->pool, reader->error);
  sw_read_blame(reader, map);
  reader->grids[reader->grid_count].node = map;
  reader->grids[reader->grid_count++].grid = grid;
  return grid;
}
