#include "io/output/drawn_cell.h"

#include <math.h>

enum { SIDE = SW_MAX_DEGREE + 1 };

/* VTK lists a cell's vertices, then the inner points of its edges, of its faces and of itself. */
typedef struct {
  int at[3];
} node;

typedef struct {
  int count;
  node nodes[SW_MAX_BASIS_SIZE];
} walk;

typedef struct {
  uint8_t type;
  int vertices[SW_MAX_VERTICES]; /* ours, in VTK's order; so are the edges and faces below */
  int edge_count, face_count;
  int edges[12][2];
  int faces[SW_MAX_SIDES][3]; /* a corner, and the ends of its fast and its slow axis */
} vtk_shape;

static const vtk_shape vtk_shapes[SW_SHAPE_COUNT] = {
    [SW_LINE] = {68, {0, 1}, 1, 0, {{0, 1}}, {{0}}},
    [SW_TRIANGLE] = {.type = 69},
    [SW_QUAD] = {70, {0, 1, 3, 2}, 4, 1, {{0, 1}, {1, 3}, {2, 3}, {0, 2}}, {{0, 1, 2}}},
    [SW_TET] = {71,
                {0, 1, 2, 3},
                6,
                4,
                {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
                {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}},
    [SW_HEX] = {72,
                {0, 1, 3, 2, 4, 5, 7, 6},
                12,
                6,
                {{0, 1},
                 {1, 3},
                 {2, 3},
                 {0, 2},
                 {4, 5},
                 {5, 7},
                 {6, 7},
                 {4, 6},
                 {0, 4},
                 {1, 5},
                 {3, 7},
                 {2, 6}},
                {{0, 2, 4}, {1, 3, 5}, {0, 1, 4}, {2, 3, 6}, {0, 1, 2}, {4, 5, 6}}},
};

/* `steps` of the `order` steps from `from` to `to`, taken from `start`. */
static node moved(node start, node from, node to, int steps, int order) {
  for (int i = 0; i < 3; i++)
    start.at[i] += (to.at[i] - from.at[i]) / order * steps;
  return start;
}

static void walk_edge(walk *path, node from, node to, int order) {
  for (int i = 1; i < order; i++)
    path->nodes[path->count++] = moved(from, from, to, i, order);
}

static void walk_rows(walk *path, const node corners[3], int order) {
  for (int j = 1; j < order; j++) {
    node row = moved(corners[0], corners[0], corners[2], j, order);
    for (int i = 1; i < order; i++)
      path->nodes[path->count++] = moved(row, corners[0], corners[1], i, order);
  }
}

static void walk_simplex(walk *path, const node *corners, int corner_count, int order);

/* The inner points of a triangle or a tetrahedron are a smaller one. */
static void walk_inside_simplex(walk *path, const node *corners, int corner_count, int order) {
  if (order < corner_count)
    return;
  node inner[4];
  for (int a = 0; a < corner_count; a++) {
    inner[a] = corners[a];
    for (int b = 0; b < corner_count; b++)
      inner[a] = moved(inner[a], corners[a], corners[b], 1, order);
  }
  walk_simplex(path, inner, corner_count, order - corner_count);
}

static void walk_simplex(walk *path, const node *corners, int corner_count, int order) {
  const vtk_shape *tet = &vtk_shapes[SW_TET];
  for (int a = 0; a < (order > 0 ? corner_count : 1); a++)
    path->nodes[path->count++] = corners[a];
  for (int e = 0; e < (corner_count == 3 ? 3 : 6); e++)
    walk_edge(path, corners[tet->edges[e][0]], corners[tet->edges[e][1]], order);
  for (int f = 0; corner_count == 4 && f < 4; f++) {
    node face[3] = {corners[tet->faces[f][0]], corners[tet->faces[f][1]],
                    corners[tet->faces[f][2]]};
    walk_inside_simplex(path, face, 3, order);
  }
  walk_inside_simplex(path, corners, corner_count, order);
}

static void walk_tensor(walk *path, sw_shape shape, const node *corners, int order) {
  const vtk_shape *vtk = &vtk_shapes[shape];
  for (int v = 0; v < sw_shapes[shape].vertex_count; v++)
    path->nodes[path->count++] = corners[vtk->vertices[v]];
  for (int e = 0; e < vtk->edge_count; e++)
    walk_edge(path, corners[vtk->edges[e][0]], corners[vtk->edges[e][1]], order);
  for (int f = 0; f < vtk->face_count; f++) {
    node face[3] = {corners[vtk->faces[f][0]], corners[vtk->faces[f][1]],
                    corners[vtk->faces[f][2]]};
    walk_rows(path, face, order);
  }
  for (int k = 1; sw_shapes[shape].dimension == 3 && k < order; k++) {
    node layer[3] = {{{0, 0, k}}, {{order, 0, k}}, {{0, order, k}}};
    walk_rows(path, layer, order);
  }
}

static node lattice_node(const double point[3], int order) {
  return (node){{(int)lround(point[0] * order), (int)lround(point[1] * order),
                 (int)lround(point[2] * order)}};
}

static void find_vtk_order(sw_drawn_cell *drawn) {
  const sw_shape_info *info = &sw_shapes[drawn->shape];
  node corners[SW_MAX_VERTICES];
  for (int v = 0; v < SW_MAX_VERTICES; v++)
    corners[v] = lattice_node(info->vertices[v], drawn->order);
  walk path = {0};
  if (info->simplex)
    walk_simplex(&path, corners, info->dimension == 2 ? 3 : 4, drawn->order);
  else
    walk_tensor(&path, drawn->shape, corners, drawn->order);

  int16_t numbers[SIDE][SIDE][SIDE] = {{{0}}};
  for (int i = 0; i < drawn->point_count; i++) {
    node n = lattice_node(drawn->reference[i], drawn->order);
    numbers[n.at[0]][n.at[1]][n.at[2]] = (int16_t)i;
  }
  for (int i = 0; i < path.count; i++) {
    const int *at = path.nodes[i].at;
    drawn->vtk_order[0][i] = numbers[at[0]][at[1]][at[2]];
    if (info->dimension == 1)
      drawn->vtk_order[1][i] = numbers[drawn->order - at[0]][0][0];
    else
      drawn->vtk_order[1][i] = numbers[at[1]][at[0]][at[2]];
  }
}

sw_shape sw_drawn_shape(sw_shape shape) {
  return shape == SW_PYRAMID || shape == SW_PRISM ? SW_HEX : shape;
}

/* How wide a reference cell is along an axis, at a point's other coordinates. */
static double collapsed_width(sw_shape shape, int axis, const double point[3]) {
  if (shape == SW_PYRAMID)
    return 1 - point[2];
  return shape == SW_PRISM && axis == 0 ? 1 - point[1] : 1;
}

void sw_drawn_cell_init(sw_drawn_cell *drawn, sw_shape shape, int order) {
  drawn->shape = sw_drawn_shape(shape);
  drawn->order = order;
  drawn->point_count = sw_shape_lattice(drawn->shape, order, drawn->reference);
  drawn->vtk_type = vtk_shapes[drawn->shape].type;
  find_vtk_order(drawn);
  for (int i = 0; i < drawn->point_count; i++)
    for (int axis = 0; axis < 2; axis++)
      drawn->reference[i][axis] *= collapsed_width(shape, axis, drawn->reference[i]);
}

void sw_drawn_point(sw_shape shape, double point[3]) {
  const double reach = 0.1; /* a point just outside a collapsed edge would land far outside */
  for (int axis = 0; axis < 2; axis++) {
    double width = collapsed_width(shape, axis, point);
    point[axis] = width > 0 ? fmax(fmin(point[axis] / width, 1 + reach), -reach) : 0;
  }
}

/* factors[a] has degree a, and is 0 at 0, 1/order, … and 1 at a/order. */
static void lagrange_factors(int order, double x, double *factors) {
  factors[0] = 1;
  for (int a = 1; a <= order; a++)
    factors[a] = factors[a - 1] * (order * x - (a - 1)) / a;
}

/* Each shape is a simplex in its first coordinates times a line in each of the others. A Lagrange
 * polynomial on a simplex is a product of one factor for each barycentric coordinate. */
int sw_drawn_weights(sw_shape shape, int order, const double point[3], double *weights) {
  int dimension = sw_shapes[shape].dimension;
  int simplex = sw_shapes[shape].simplex ? dimension : 1;
  double along[3][SIDE] = {{1}, {1}, {1}};
  double opposite[SIDE];
  double rest = 1;
  for (int axis = 0; axis < dimension; axis++) {
    lagrange_factors(order, point[axis], along[axis]);
    if (axis < simplex) {
      rest -= point[axis];
      continue;
    }
    lagrange_factors(order, 1 - point[axis], opposite);
    for (int a = 0; a <= order; a++)
      along[axis][a] *= opposite[order - a];
  }
  lagrange_factors(order, rest, opposite);
  int count = 0;
  for (int k = 0; k <= (dimension > 2 ? order : 0); k++)
    for (int j = 0; j <= (dimension > 1 ? order : 0); j++) {
      int left = order - (simplex > 1 ? j : 0) - (simplex > 2 ? k : 0);
      for (int i = 0; i <= left; i++)
        weights[count++] = along[2][k] * along[1][j] * along[0][i] * opposite[left - i];
    }
  return count;
}
