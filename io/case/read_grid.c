#include "io/case/sections.h"

static const char *const coordinates[] = {"x", "y", "z"};

static void read_extent(sw_reader *reader, sw_node *node, sw_grid_axis *axis) {
  sw_case_vector ends = sw_read_vector(reader, node, SW_MAX_COMPONENTS);
  axis->first = ends.values[0];
  axis->last = ends.values[1];
  if (ends.count != 2 || axis->first == axis->last)
    sw_read_fail(reader, node, "needs two different values: where the first and last samples lie");
}

static void read_axes(sw_reader *reader, sw_node *map, sw_grid_source *source) {
  sw_node *axes = sw_read_list(reader, sw_node_child(map, "axes"), 3);
  if (!axes || axes->count == 0) {
    sw_read_fail(reader, map,
                 "a grid needs 'axes': the coordinate along each index of the array, slowest "
                 "first, such as [y, x]");
    return;
  }
  bool listed[3] = {false};
  for (sw_node *item = axes->first; item; item = item->next) {
    sw_grid_axis *axis = &source->axes[source->axis_count++];
    axis->coordinate = sw_read_choice(reader, item, coordinates, 3);
    if (listed[axis->coordinate])
      sw_read_fail(reader, axes, "names %s twice", coordinates[axis->coordinate]);
    listed[axis->coordinate] = true;
    read_extent(reader, sw_read_required(reader, map, coordinates[axis->coordinate]), axis);
  }
  for (int k = 0; k < 3; k++)
    if (!listed[k])
      sw_read_fail(reader, sw_node_child(map, coordinates[k]), "is not among the grid's axes");
}

static void read_shape(sw_reader *reader, sw_node *node, sw_grid_source *source) {
  if (!sw_read_list(reader, node, 3))
    return;
  if (node->count != source->axis_count)
    sw_read_fail(reader, node, "has %d values, but axes has %d", node->count, source->axis_count);
  sw_grid_axis *axis = source->axes;
  for (sw_node *item = node->first; item; item = item->next, axis++)
    axis->count = sw_read_integer(reader, item, 2, INT32_MAX);
}

static sw_grid_source read_source(sw_reader *reader, sw_node *map) {
  sw_grid_source source = {0};
  source.path = sw_read_input_file(reader, sw_read_required(reader, map, "file"));
  source.dataset = sw_read_text(reader, sw_node_child(map, "dataset"));
  if (!source.dataset && !sw_node_child(map, "shape"))
    sw_read_fail(reader, map, "a grid needs a 'dataset' in HDF5, or the 'shape' of raw float32");
  read_axes(reader, map, &source);
  read_shape(reader, sw_node_child(map, "shape"), &source);
  sw_read_one_of(reader, map, SW_WORDS("dataset", "byte_order"));
  source.big_endian =
      sw_read_choice(reader, sw_node_child(map, "byte_order"), SW_WORDS("little", "big"), 2);
  source.scale = sw_read_number(reader, sw_read_default(reader, map, "scale", "1"), SW_ANY_NUMBER);
  source.nearest = sw_read_choice(reader, sw_read_default(reader, map, "interpolation", "linear"),
                                  SW_WORDS("linear", "nearest"), 2);
  source.extend = sw_read_flag(reader, sw_read_default(reader, map, "extend", "false"));
  return source;
}

static void release_grid(void *grid) {
  sw_grid_free(grid);
}

const sw_grid *sw_read_grid(sw_reader *reader, sw_node *node) {
  sw_node *map = sw_read_map(reader, node,
                             SW_WORDS("file", "dataset", "shape", "axes", "x", "y", "z", "scale",
                                      "interpolation", "extend", "byte_order"));
  sw_grid_source source = read_source(reader, map);
  for (int k = 0; k < reader->grid_count && sw_readable(reader, map); k++)
    if (sw_node_equal(map, reader->grids[k].node))
      return reader->grids[k].grid;
  if (reader->grid_count == SW_MAX_GRIDS)
    sw_read_fail(reader, map, "the case has more grids than the limit of %d", SW_MAX_GRIDS);
  if (!sw_readable(reader, map))
    return NULL;
  const sw_grid *grid = sw_pool_keep(reader->spec->pool, sw_grid_load(&source, reader->error),
                                     release_grid, reader->error);
  sw_read_blame(reader, map);
  reader->grids[reader->grid_count].node = map;
  reader->grids[reader->grid_count++].grid = grid;
  return grid;
}
