#include "io/mesh/helper/element.h"

#include "kernels/mesh/geometry.h"
#include "kernels/support/memory.h"

#include <gmshc.h>
#include <string.h>

/* Gmsh 4.8 reports a harmless error whenever it sets up a prism of order 3 or more. */
static void heed_errors(helper *h, bool heed) {
  gmshOptionSetNumber("General.AbortOnError", heed ? 2 : 0, &h->status);
}

void prepare_prisms(helper *h) {
  static const int types[] = {90, 91, 111, 112};
  heed_errors(h, false);
  for (size_t i = 0; i < sizeof types / sizeof *types; i++)
    gmshModelMeshGetBasisFunctions(types[i], (double[3]){0}, 3, "Lagrange", &(int){0},
                                   &(double *){NULL}, &(size_t){0}, &(int){0}, NULL, 0, &h->status);
  heed_errors(h, true);
}

const gmsh_type *look_up_type(helper *h, int64_t type) {
  enum { TYPE_COUNT = 141 };
  static gmsh_type known[TYPE_COUNT];
  gmsh_type *t = &known[type > 0 && type < TYPE_COUNT ? type : 0];
  if (t != known && !t->name) {
    heed_errors(h, false);
    gmshModelMeshGetElementProperties((int)type, &t->name, &t->dimension, &t->order, &t->node_count,
                                      &t->places, &(size_t){0}, &t->vertex_count, &h->status);
    heed_errors(h, true);
  }
  return t;
}

/* Gmsh's lines run from -1 to 1, and its pyramid has the apex above the base's centre. */
static void to_gmsh_reference(sw_shape shape, double x[3]) {
  const sw_shape_info *info = &sw_shapes[shape];
  for (int i = 0; i < info->dimension; i++)
    if (info->tensor || (shape == SW_PRISM && i == 2))
      x[i] = 2 * x[i] - 1;
    else if (shape == SW_PYRAMID && i < 2)
      x[i] = 2 * x[i] - (1 - x[2]);
}

static int node_at(const gmsh_type *type, const double x[3]) {
  for (int n = 0; n < type->node_count; n++) {
    double place[3] = {0};
    for (int i = 0; i < type->dimension; i++)
      place[i] = type->places[n * type->dimension + i];
    if (sw_distance(place, x) < 1e-9)
      return n;
  }
  return SW_NONE;
}

/* The node n steps from vertex a towards vertex b, or SW_NONE. */
static int edge_node(const gmsh_type *type, int a, int b, int n) {
  double place[3] = {0};
  for (int i = 0, d = type->dimension; i < d; i++)
    place[i] =
        (type->places[d * a + i] * (type->order - n) + type->places[d * b + i] * n) / type->order;
  return node_at(type, place);
}

/* An edge's bulge fades linearly across a quadrilateral, and quadratically across a triangle. */
static double fading(sw_shape shape, const double *linear, int a, int b) {
  double sum = linear[a] + linear[b];
  if (sw_shapes[shape].tensor || (shape == SW_PRISM && b - a == 3))
    return sum;
  if (shape == SW_PRISM)
    return sum * (sum + linear[(a + 3) % 6] + linear[(b + 3) % 6]);
  return sum * (shape == SW_PYRAMID && b < 4 ? 1 - linear[4] : sum);
}

/* Adds to the straight cell what each edge leaves its chord by. Up to order 2 this equals Gmsh's
 * shape functions. Beyond, those leave gaps at triangular faces, and a pyramid's are plain wrong.
 */
static void blend_edges(const gmsh_type *type, sw_shape shape, const double *linear,
                        double *weights) {
  memcpy(weights, linear, (size_t)type->vertex_count * sizeof *weights);
  for (int b = 1; b < type->vertex_count; b++)
    for (int a = 0; a < b; a++) {
      if (edge_node(type, a, b, 1) == SW_NONE || linear[a] + linear[b] < 1e-9)
        continue;
      double t = linear[b] / (linear[a] + linear[b]);
      double share = fading(shape, linear, a, b);
      for (int n = 0; n <= type->order; n++) {
        double lagrange = 1;
        for (int m = 0; m <= type->order; m++)
          lagrange *= m == n ? 1 : (t * type->order - m) / (n - m);
        weights[edge_node(type, a, b, n)] += share * lagrange;
      }
      weights[a] -= share * (1 - t);
      weights[b] -= share * t;
    }
}

static void find_weights(helper *h, const gmsh_type *given, element_type *t, double (*lattice)[3]) {
  t->weights = sw_new(double, t->lattice_count * t->node_count, &h->error);
  insist(h, t->weights);
  for (int n = 0; n < t->lattice_count; n++) {
    if (t->sources[n] != SW_NONE)
      continue;
    double *linear = NULL; /* Gmsh numbers its first-order types as sw_shape does */
    gmshModelMeshGetBasisFunctions((int)t->shape, lattice[n], 3, "Lagrange", &(int){0}, &linear,
                                   &(size_t){0}, &(int){0}, NULL, 0, &h->status);
    check_gmsh(h);
    blend_edges(given, t->shape, linear, &t->weights[n * t->node_count]);
    gmshFree(linear);
  }
}

element_type describe_type(helper *h, int type) {
  const gmsh_type *given = look_up_type(h, type);
  element_type t = {.shape = sw_shape_with(given->dimension, given->vertex_count),
                    .order = given->dimension == 0 ? 1 : given->order,
                    .node_count = given->node_count};
  if (t.shape == SW_SHAPE_COUNT || t.order < 1 || t.order > SW_MAX_GEOMETRY_ORDER)
    refuse(h, 0,
           "it has elements of the type '%s', of order %d: mesh it with an order from 1 to %d",
           given->name, t.order, SW_MAX_GEOMETRY_ORDER);
  double lattice[SW_MAX_CELL_NODES][3];
  t.lattice_count = sw_shape_lattice(t.shape, t.order, lattice);
  for (int n = 0; n < t.lattice_count; n++) {
    to_gmsh_reference(t.shape, lattice[n]);
    t.sources[n] = node_at(given, lattice[n]);
  }
  if (t.node_count < t.lattice_count)
    find_weights(h, given, &t, lattice);
  return t;
}

void to_lattice(helper *h, const element_type *type, const sw_index *given, sw_index *nodes) {
  for (int n = 0; n < type->lattice_count; n++) {
    if (type->sources[n] != SW_NONE) {
      nodes[n] = given[type->sources[n]];
      continue;
    }
    double(*x)[3] = h->draft->mesh->nodes;
    double place[3] = {0};
    for (int i = 0; i < 3; i++) {
      for (int k = 1; k < type->node_count; k++)
        place[i] += type->weights[n * type->node_count + k] * (x[given[k]][i] - x[given[0]][i]);
      place[i] += x[given[0]][i];
    }
    nodes[n] = add_node(h, place);
  }
}
