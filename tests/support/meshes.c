#include "tests/support/meshes.h"

#include "kernels/mesh/box.h"
#include "kernels/mesh/geometry.h"
#include "kernels/mesh/groups.h"
#include "kernels/mesh/lattice.h"
#include "kernels/mesh/refine.h"
#include "kernels/support/random.h"
#include "tests/support/check.h"

#include <stdlib.h>

typedef struct {
  mesh_recipe recipe;
  int dimension;
  sw_random random;
  sw_error error;
} kitchen;

static int random_below(sw_random *random, int count) {
  return (int)(sw_random_uniform(random) * count);
}

/* A new draft with another's nodes. */
static sw_draft *with_nodes_of(kitchen *k, const sw_mesh *mesh) {
  sw_draft *draft = sw_draft_create(k->dimension, &k->error);
  assert_ok(draft, &k->error);
  for (sw_index n = 0; n < mesh->node_count; n++)
    sw_draft_add_node(draft, mesh->nodes[n], &k->error);
  return draft;
}

typedef struct {
  sw_shape shape;
  int nodes[SW_MAX_VERTICES]; /* of the block; 8 is its centre */
} piece;

/* The first two have quadrilaterals at top and bottom, and the other two have triangles. */
static const piece solid_blocks[4][9] = {
    {{SW_HEX, {0, 1, 2, 3, 4, 5, 6, 7}}},
    {{SW_PYRAMID, {0, 2, 4, 6, 8}},
     {SW_PYRAMID, {1, 3, 5, 7, 8}},
     {SW_PYRAMID, {0, 1, 4, 5, 8}},
     {SW_PYRAMID, {2, 3, 6, 7, 8}},
     {SW_PYRAMID, {0, 1, 2, 3, 8}},
     {SW_PYRAMID, {4, 5, 6, 7, 8}}},
    {{SW_PRISM, {0, 1, 3, 4, 5, 7}}, {SW_PRISM, {0, 2, 3, 4, 6, 7}}},
    {{SW_PYRAMID, {0, 2, 4, 6, 8}},
     {SW_PYRAMID, {1, 3, 5, 7, 8}},
     {SW_PYRAMID, {0, 1, 4, 5, 8}},
     {SW_PYRAMID, {2, 3, 6, 7, 8}},
     {SW_TET, {0, 1, 3, 8}},
     {SW_TET, {0, 2, 3, 8}},
     {SW_TET, {4, 5, 7, 8}},
     {SW_TET, {4, 6, 7, 8}}}};
static const piece flat_blocks[2][3] = {{{SW_QUAD, {0, 1, 2, 3}}},
                                        {{SW_TRIANGLE, {0, 1, 3}}, {SW_TRIANGLE, {0, 2, 3}}}};

static sw_draft *mix(kitchen *k, sw_draft *blocks) {
  sw_draft *draft = with_nodes_of(k, blocks->mesh);
  for (sw_index b = 0; b < blocks->mesh->cell_count; b++) {
    double centre[3];
    sw_index block[9] = {0};
    sw_cell_centre(blocks->mesh, b, centre);
    for (int v = 0; v < 1 << k->dimension; v++)
      block[v] = sw_cell_vertex(blocks->mesh, b, v);
    block[8] = sw_draft_add_node(draft, centre, &k->error);
    int column = ((int)centre[0] + (int)centre[1]) % 2;
    int layer = ((int)centre[1] + (int)centre[2]) % 2;
    const piece *p = k->dimension == 2 ? flat_blocks[column] : solid_blocks[2 * column + layer];
    for (; p->shape != SW_POINT; p++) {
      sw_index nodes[SW_MAX_VERTICES];
      for (int v = 0; v < SW_MAX_VERTICES; v++)
        nodes[v] = block[p->nodes[v]];
      sw_draft_add_cell(draft, p->shape, 1, nodes, 0, 0, &k->error);
    }
  }
  sw_draft_free(blocks);
  return draft;
}

/* Coordinates are in blocks. Periodic images move alike, and the box's sides stay in place. */
static void distort(const kitchen *k, double x[3]) {
  sw_random random = {k->recipe.seed};
  for (int i = 0; i < k->dimension; i++) {
    long half_blocks = lround(2 * x[i]) % (2 * k->recipe.cells[i] + !k->recipe.periodic[i]);
    random.state = sw_mix(random.state + (uint64_t)half_blocks + 1);
  }
  for (int i = 0; i < k->dimension; i++) {
    double shift = 0.12 * k->recipe.distortion * (2 * sw_random_uniform(&random) - 1);
    x[i] += x[i] > 0 && x[i] < k->recipe.cells[i] ? shift : 0;
  }
}

/* A smooth warp that is periodic, and moves the box's sides within themselves. */
static void bend(const kitchen *k, double x[3]) {
  double phases[3] = {0};
  for (int i = 0; i < k->dimension; i++)
    phases[i] = 2 * M_PI * x[i] / k->recipe.cells[i];
  for (int i = 0; i < k->dimension; i++) {
    double across = phases[(i + 1) % 3] + phases[(i + 2) % 3] + (double)(k->recipe.seed % 7) + i;
    double reach = x[i] > 1e-9 && x[i] < k->recipe.cells[i] - 1e-9 ? sin(phases[i] / 2) : 0;
    x[i] += 0.02 * reach * (0.5 + sin(across));
  }
}

static void shuffle(kitchen *k, sw_mesh *mesh, sw_index cell) {
  sw_shape shape = mesh->cells[cell].shape;
  int ends[4] = {0, 1, 2, sw_axis_vertex(shape, 2)};
  int first = sw_shapes[shape].simplex || shape == SW_PRISM ? 0 : 1;
  int last = shape == SW_PRISM || shape == SW_PYRAMID ? 2 : k->dimension;
  for (int i = last; i > first; i--) {
    int j = first + random_below(&k->random, i - first + 1);
    int moved = ends[i];
    ends[i] = ends[j];
    ends[j] = moved;
  }
  if (shape == SW_PRISM) {
    int top = 3 * random_below(&k->random, 2);
    ends[3] = ends[0] + 3 - top;
    for (int i = 0; i < 3; i++)
      ends[i] += top;
  } else if (!sw_shapes[shape].simplex) {
    int flips = random_below(&k->random, 1 << last);
    for (int i = 0; i <= last; i++)
      ends[i] ^= flips;
  }
  sw_cell_renumber(mesh, cell, ends);
}

/* The same cells with the recipe's order, regions and numbering. */
static sw_draft *dress(kitchen *k, sw_draft *straight) {
  sw_draft *draft = with_nodes_of(k, straight->mesh);
  int order = k->recipe.order;
  for (int region = 1; region <= k->recipe.regions; region++)
    sw_label_with(draft->mesh, 0,
                  sw_mesh_add_group(draft->mesh, NULL, region, k->dimension, &k->error), &k->error);
  for (sw_index cell = 0; cell < straight->mesh->cell_count; cell++) {
    sw_cell_map map;
    double lattice[SW_MAX_CELL_NODES][3];
    sw_index nodes[SW_MAX_CELL_NODES];
    sw_cell_map_init(&map, straight->mesh, cell);
    for (int n = 0, count = sw_shape_lattice(map.shape, order, lattice); n < count; n++) {
      sw_mapped_point point;
      sw_cell_map_at(&map, lattice[n], &point);
      nodes[n] = SW_NONE;
      for (int v = 0; v < sw_shapes[map.shape].vertex_count; v++)
        if (sw_distance(lattice[n], sw_shapes[map.shape].vertices[v]) == 0)
          nodes[n] = sw_cell_vertex(straight->mesh, cell, v);
      if (nodes[n] == SW_NONE)
        nodes[n] = sw_draft_add_node(draft, point.x, &k->error);
    }
    int32_t label = k->recipe.regions ? 1 + random_below(&k->random, k->recipe.regions) : 0;
    assert_ok(sw_draft_add_cell(draft, map.shape, order, nodes, cell + 1, label, &k->error),
              &k->error);
    if (k->recipe.shuffled)
      shuffle(k, draft->mesh, cell);
  }
  sw_draft_free(straight);
  return draft;
}

/* Each round splits a child of the last round's first choice, and now and then another cell. */
static sw_mesh *refine(kitchen *k, sw_mesh *mesh) {
  sw_index chosen = random_below(&k->random, mesh->cell_count);
  for (int round = 0; round < k->recipe.refinements; round++) {
    bool *marks = calloc((size_t)mesh->cell_count, sizeof *marks);
    require(marks, "out of memory");
    marks[chosen] = true;
    for (sw_index cell = chosen + 1; cell < mesh->cell_count; cell++)
      marks[cell] = sw_random_uniform(&k->random) < (round ? 0.02 : 0.1);
    mesh = sw_mesh_refine(mesh, marks, &k->error);
    free(marks);
    assert_ok(mesh, &k->error);
    chosen += random_below(&k->random, 1 << k->dimension);
  }
  return mesh;
}

sw_mesh *test_mesh(mesh_recipe recipe) {
  kitchen k = {recipe, sw_shapes[recipe.shape].dimension, {sw_mix(recipe.seed + 1)}, {0}};
  bool mixed = recipe.mixed && k.dimension > 1;
  sw_box box = {.shape = !mixed ? recipe.shape : k.dimension == 2 ? SW_QUAD : SW_HEX};
  k.recipe.order += !recipe.order;
  for (int i = 0; i < k.dimension; i++) {
    k.recipe.cells[i] = recipe.cells[i] ? recipe.cells[i] : 2;
    box.upper[i] = (double)(box.cells[i] = k.recipe.cells[i]);
  }
  sw_draft *draft = sw_box_draft(&box, &k.error);
  assert_ok(draft, &k.error);
  draft = mixed ? mix(&k, draft) : draft;
  for (sw_index n = 0; n < draft->mesh->node_count; n++)
    distort(&k, draft->mesh->nodes[n]);
  draft = dress(&k, draft);
  for (sw_index n = 0; n < draft->mesh->node_count; n++) {
    double *x = draft->mesh->nodes[n];
    if (recipe.order > 1)
      bend(&k, x);
    for (int i = 0; i < k.dimension; i++)
      x[i] = recipe.offset[i] + x[i] / k.recipe.cells[i] * (recipe.size[i] ? recipe.size[i] : 1);
  }
  for (int i = 0; i < k.dimension; i++)
    draft->periodic[i] = recipe.periodic[i];
  sw_mesh *mesh = sw_mesh_build(draft, NULL, &k.error);
  assert_ok(mesh, &k.error);
  return refine(&k, mesh);
}

mesh_recipe random_mesh_recipe(uint64_t seed, int dimension, double aspect_ratio) {
  static const sw_shape first_shapes[] = {SW_POINT, SW_LINE, SW_TRIANGLE, SW_TET, SW_SHAPE_COUNT};
  sw_random random = {sw_mix(seed)};
  int shape_count = (int)(first_shapes[dimension + 1] - first_shapes[dimension]);
  mesh_recipe recipe = {.seed = seed};
  recipe.shape = first_shapes[dimension] + (unsigned)random_below(&random, shape_count);
  recipe.mixed = random_below(&random, 4) == 0;
  recipe.distortion = random_below(&random, 5) ? sw_random_uniform(&random) : 0;
  recipe.order = random_below(&random, 4) ? 1 : 2 + random_below(&random, 3);
  recipe.shuffled = random_below(&random, 2);
  recipe.refinements = random_below(&random, 3) ? 0 : 1 + random_below(&random, 2);
  recipe.regions = 1 + random_below(&random, 3);
  bool crowded =
      dimension == 3 && (recipe.mixed || recipe.shape == SW_TET || recipe.shape == SW_PYRAMID);
  for (int i = 0; i < dimension; i++) {
    recipe.cells[i] = 1 + random_below(&random, dimension == 1 ? 6 : 5 - dimension);
    if (recipe.mixed && i < 2)
      recipe.cells[i] = 2;
    if (crowded && i == 2)
      recipe.cells[i] = 1;
    recipe.size[i] = pow(aspect_ratio, -sw_random_uniform(&random));
    recipe.periodic[i] = random_below(&random, 3) == 0;
  }
  return recipe;
}
