#include "kernels/mesh/geometry.h"

#include "kernels/element/quadrature.h"
#include "kernels/mesh/lattice.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double AFFINE_TOLERANCE = 1e-10;

/* A function of one variable at a point. */
typedef struct {
  double value, slope;
} factor;

typedef factor factors[SW_MAX_GEOMETRY_ORDER + 1];

/* Silvester's polynomials: number n is 1 at x = n / order, and 0 at the lattice points below. */
static void silvester(int order, double x, factors result) {
  result[0] = (factor){1, 0};
  result[1] = (factor){order * x, order};
  for (int n = 2; n <= order; n++) {
    double share = 1.0 / n, term = (order * x - (n - 1)) * share;
    result[n] = (factor){result[n - 1].value * term,
                         result[n - 1].slope * term + result[n - 1].value * order * share};
  }
}

static void lagrange(int order, double x, factors result) {
  factors down;
  silvester(order, x, result);
  silvester(order, 1 - x, down);
  for (int n = 0; n <= order; n++)
    result[n] =
        (factor){result[n].value * down[order - n].value,
                 result[n].slope * down[order - n].value - result[n].value * down[order - n].slope};
}

static void add_term(const double coefficient[3], double value, const double slope[3],
                     sw_mapped_point *point) {
  for (int i = 0; i < 3; i++) {
    point->x[i] += coefficient[i] * value;
    for (int r = 0; r < 3; r++)
      point->jacobian[i][r] += coefficient[i] * slope[r];
  }
}

/* The nodes from 0 to `last` along the first axis, which share their other factors. On a simplex
 * they have a `closing` one too. Returns the next node. */
static const double *add_row(const double *node, int last, const factor *x, const factor *closing,
                             factor y, factor z, int simplex_axes, sw_mapped_point *point) {
  double values[3] = {0}, slopes[3] = {0}, closings[3] = {0};
  for (int n = 0; n <= last; n++, node += 3) {
    factor rest = closing ? closing[last - n] : (factor){1, 0};
    double value = x[n].value * rest.value, slope = x[n].slope * rest.value,
           fall = x[n].value * rest.slope;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
      values[i] += value * node[i];
      slopes[i] += slope * node[i];
      closings[i] += fall * node[i];
    }
  }
  double both = y.value * z.value;
  for (int i = 0; i < 3; i++) {
    point->x[i] += both * values[i];
    point->jacobian[i][0] += both * (slopes[i] - closings[i]);
    point->jacobian[i][1] += y.slope * z.value * values[i] - both * closings[i];
    point->jacobian[i][2] +=
        y.value * z.slope * values[i] - (simplex_axes == 3 ? both * closings[i] : 0);
  }
  return node;
}

/* Lagrange interpolation of the nodes, on a simplex in the first axes times lines in the rest. */
static void add_polynomial(const sw_cell_map *map, const double reference[3],
                           sw_mapped_point *point) {
  const sw_shape_info *info = &sw_shapes[map->shape];
  int simplex_axes = info->tensor ? 0 : info->simplex ? info->dimension : 2;
  factors along[3] = {{{1, 0}}, {{1, 0}}, {{1, 0}}};
  factors closing;
  double rest = 1;
  for (int axis = 0; axis < 3 && axis < info->dimension; axis++) {
    (axis < simplex_axes ? silvester : lagrange)(map->order, reference[axis], along[axis]);
    rest -= axis < simplex_axes ? reference[axis] : 0;
  }
  silvester(map->order, rest, closing);
  int order = map->order, layers = info->dimension > 2 ? order : 0;
  const double *node = map->coefficients[0];
  for (int k = 0; k <= layers; k++) {
    int rows = info->dimension < 2 ? 0 : simplex_axes == 3 ? order - k : order;
    for (int j = 0; j <= rows; j++) {
      int left = simplex_axes ? rows - j : order;
      node = add_row(node, left, along[0], simplex_axes ? closing : NULL, along[1][j], along[2][k],
                     simplex_axes, point);
    }
  }
}

/* The same for a straight-edged hexahedron, at a tenth of the work. */
static void set_trilinear(const sw_cell_map *map, const double at[3], sw_mapped_point *point) {
  for (int i = 0; i < 3; i++) {
    double edges[4], lines[4];
    for (int k = 0; k < 4; k++) {
      edges[k] = map->coefficients[2 * k + 1][i] - map->coefficients[2 * k][i];
      lines[k] = map->coefficients[2 * k][i] + at[0] * edges[k];
    }
    double low = lines[1] - lines[0], high = lines[3] - lines[2];
    double bottom = lines[0] + at[1] * low, top = lines[2] + at[1] * high;
    double near = edges[0] + at[1] * (edges[1] - edges[0]),
           far = edges[2] + at[1] * (edges[3] - edges[2]);
    point->x[i] = bottom + at[2] * (top - bottom);
    point->jacobian[i][0] = near + at[2] * (far - near);
    point->jacobian[i][1] = low + at[2] * (high - low);
    point->jacobian[i][2] = top - bottom;
  }
}

/* Bergot's space in Newton's form: each layer of nodes adds a function that vanishes on the layers
 * below it, and is a polynomial in x / (1 - z) and y / (1 - z) on its own. */
static void add_pyramid_layers(const sw_cell_map *map, int layers, const double reference[3],
                               sw_mapped_point *point) {
  double width = 1 - reference[2];
  bool apex = fabs(width) < 1e-14; /* where the slope depends on the way there: take the axis */
  double a = apex ? 0.5 : reference[0] / width;
  double b = apex ? 0.5 : reference[1] / width;
  factors height;
  silvester(map->order, reference[2], height);
  for (int k = 0, n = 0; k < layers; k++) {
    int order = map->order - k;
    factors x;
    factors y;
    lagrange(order, a, x);
    lagrange(order, b, y);
    double per_width = order ? (double)map->order / order : 0; /* of the narrowing */
    for (int power = 1; power < order; power++)
      per_width *= width * map->order / order;
    double narrowing = order ? per_width * width : 1;
    for (int j = 0; j <= order; j++)
      for (int i = 0; i <= order; i++, n++) {
        double section = x[i].value * y[j].value;
        double scale = per_width * height[k].value;
        double slope[3] = {scale * x[i].slope * y[j].value, scale * x[i].value * y[j].slope};
        slope[2] =
            a * slope[0] + b * slope[1] + section * (narrowing * height[k].slope - order * scale);
        add_term(map->coefficients[n], section * narrowing * height[k].value, slope, point);
      }
  }
}

/* Takes from each node what the layers below it already give. */
static void to_newton_form(sw_cell_map *map, int count, int (*places)[3]) {
  for (int n = 0; n < count; n++) {
    double reference[3];
    for (int i = 0; i < 3; i++)
      reference[i] = (double)places[n][i] / map->order;
    sw_mapped_point below = {0};
    add_pyramid_layers(map, places[n][2], reference, &below);
    for (int i = 0; i < 3; i++)
      map->coefficients[n][i] -= below.x[i];
  }
}

static double length(const double v[3]) {
  return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

double sw_distance(const double a[3], const double b[3]) {
  return length((const double[3]){a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

static double rounding_of(double coordinate) {
  return 16 * DBL_EPSILON * fabs(coordinate);
}

double sw_rounding_at(const double x[3]) {
  return rounding_of(length(x));
}

static bool is_affine(const sw_cell_map *map, double size, int count, int (*places)[3]) {
  for (int n = 1; n < count; n++)
    for (int i = 0; i < 3; i++) {
      const double *row = map->jacobian[i];
      double straight = row[0] * places[n][0] + row[1] * places[n][1] + row[2] * places[n][2];
      if (!(fabs(map->coefficients[n][i] - straight / map->order) <=
            AFFINE_TOLERANCE * size + rounding_of(map->origin[i])))
        return false;
    }
  return true;
}

void sw_cell_map_init(sw_cell_map *map, const sw_mesh *mesh, sw_index cell) {
  const sw_cell *c = &mesh->cells[cell];
  const sw_index *nodes = &mesh->cell_nodes[c->first_node];
  map->shape = c->shape;
  map->order = c->order;
  int places[SW_MAX_CELL_NODES][3];
  int count = sw_lattice_places(map->shape, map->order, places);
  memcpy(map->origin, mesh->nodes[nodes[0]], sizeof map->origin);
  for (int n = 0; n < count; n++)
    for (int i = 0; i < 3; i++)
      map->coefficients[n][i] = mesh->nodes[nodes[n]][i] - map->origin[i];

  memset(map->jacobian, 0, sizeof map->jacobian);
  double lengths[3] = {0};
  double size = 0;
  for (int r = 0; r < mesh->dimension; r++) {
    const double *end = mesh->nodes[sw_cell_vertex(mesh, cell, sw_axis_vertex(map->shape, r))];
    for (int i = 0; i < 3; i++)
      map->jacobian[i][r] = end[i] - map->origin[i];
    lengths[r] = sw_distance(end, map->origin);
    size = lengths[r] > size ? lengths[r] : size;
  }
  map->affine = count == mesh->dimension + 1 || is_affine(map, size, count, places);
  for (int r = 0; r < mesh->dimension; r++)
    for (int i = 0; i < 3; i++)
      if (fabs(map->jacobian[i][r]) <= AFFINE_TOLERANCE * lengths[r] + rounding_of(map->origin[i]))
        map->jacobian[i][r] = 0;
  for (int r = mesh->dimension; r < 3; r++)
    map->jacobian[r][r] = 1;
  if (!map->affine && map->shape == SW_PYRAMID)
    to_newton_form(map, count, places);
}

double sw_invert_matrix(double matrix[3][3], double inverse[3][3]) {
  static const int next[4] = {1, 2, 0, 1};
  double determinant = 0;
  for (int i = 0; i < 3; i++)
    for (int r = 0; r < 3; r++)
      inverse[r][i] = matrix[next[i]][next[r]] * matrix[next[i + 1]][next[r + 1]] -
                      matrix[next[i]][next[r + 1]] * matrix[next[i + 1]][next[r]];
  for (int r = 0; r < 3; r++)
    determinant += matrix[0][r] * inverse[r][0];
  double scale = 1 / determinant;
  for (int r = 0; r < 3; r++)
    for (int i = 0; i < 3; i++)
      inverse[r][i] *= scale;
  return determinant;
}

/* As sw_cell_map_at, with x relative to the map's origin. */
static void map_from_origin(const sw_cell_map *map, const double reference[3],
                            sw_mapped_point *point) {
  int dimension = sw_shapes[map->shape].dimension;
  memset(point->x, 0, sizeof point->x);
  if (map->affine) {
    memcpy(point->jacobian, map->jacobian, sizeof point->jacobian);
    for (int i = 0; i < dimension; i++)
      for (int r = 0; r < dimension; r++)
        point->x[i] += map->jacobian[i][r] * reference[r];
  } else {
    memset(point->jacobian, 0, sizeof point->jacobian);
    if (map->shape == SW_PYRAMID)
      add_pyramid_layers(map, map->order + 1, reference, point);
    else if (map->shape == SW_HEX && map->order == 1)
      set_trilinear(map, reference, point);
    else
      add_polynomial(map, reference, point);
    for (int r = dimension; r < 3; r++)
      point->jacobian[r][r] = 1;
  }
  point->determinant = sw_invert_matrix(point->jacobian, point->inverse);
}

void sw_cell_map_at(const sw_cell_map *map, const double reference[3], sw_mapped_point *point) {
  map_from_origin(map, reference, point);
  for (int i = 0; i < 3; i++)
    point->x[i] += map->origin[i];
}

/* How far a reference point's image is from the target, and Newton's step towards it. */
static double newton_step(const sw_cell_map *map, const double target[3], const double reference[3],
                          double step[3]) {
  sw_mapped_point point;
  map_from_origin(map, reference, &point);
  for (int r = 0; r < 3; r++) {
    step[r] = 0;
    for (int i = 0; i < 3; i++)
      step[r] += point.inverse[r][i] * (target[i] - point.x[i]);
  }
  return sw_distance(target, point.x);
}

/* Newton's method, with steps halved until they bring the image nearer. */
static bool descend(const sw_cell_map *map, const double target[3], double reference[3]) {
  double step[3];
  double miss = newton_step(map, target, reference, step);
  double enough = 1e-14 * (miss + length(target));
  double damping = 1;
  for (int round = 0; round < 60 && miss > enough && damping > 1e-3; round++) {
    double trial[3];
    double next_step[3];
    for (int r = 0; r < 3; r++)
      trial[r] = reference[r] + damping * step[r];
    double trial_miss = newton_step(map, target, trial, next_step);
    damping = trial_miss < miss ? 1 : damping / 2;
    if (trial_miss < miss) {
      miss = trial_miss;
      memcpy(reference, trial, sizeof trial);
      memcpy(step, next_step, sizeof step);
    }
  }
  return miss <= 100 * enough || length(step) < 1e-11;
}

bool sw_cell_map_invert(const sw_cell_map *map, const double x[3], double reference[3]) {
  const sw_shape_info *info = &sw_shapes[map->shape];
  double target[3] = {0};
  for (int i = 0; i < info->dimension; i++)
    target[i] = x[i] - map->origin[i];
  /* A curved map may take a point beyond the cell to x too, so try from near each vertex. */
  double least = INFINITY;
  for (int start = -1; start < (map->affine ? 0 : info->vertex_count) && least > 1e-6; start++) {
    double found[3];
    for (int r = 0; r < 3; r++)
      found[r] =
          info->centre[r] + (start < 0 ? 0 : 0.8 * (info->vertices[start][r] - info->centre[r]));
    if (descend(map, target, found) && sw_shape_excess(map->shape, found) < least) {
      least = sw_shape_excess(map->shape, found);
      memcpy(reference, found, sizeof found);
    }
  }
  return least < INFINITY;
}

double sw_side_centre(const sw_cell_map *map, int side, sw_mapped_point *point, double normal[3]) {
  sw_side_map whole = sw_side_map_whole(map->shape, side);
  double middle[3];
  sw_side_map_at(&whole, sw_shapes[whole.face_shape].centre, middle);
  sw_cell_map_at(map, middle, point);
  const double *reference = sw_shapes[map->shape].sides[side].normal;
  for (int i = 0; i < 3; i++)
    normal[i] = point->inverse[0][i] * reference[0] + point->inverse[1][i] * reference[1] +
                point->inverse[2][i] * reference[2];
  double size = length(normal);
  for (int i = 0; i < 3; i++)
    normal[i] /= size;
  return length(reference) / size;
}

double sw_shortest_span(const sw_mesh *mesh, sw_index cell, int side) {
  const sw_shape_side *info = &sw_shapes[mesh->cells[cell].shape].sides[side];
  double span = INFINITY;
  for (int k = 1; k < sw_shapes[info->shape].vertex_count; k++)
    for (int l = 0; l < k; l++)
      span = fmin(span, sw_distance(mesh->nodes[sw_cell_vertex(mesh, cell, info->vertices[k])],
                                    mesh->nodes[sw_cell_vertex(mesh, cell, info->vertices[l])]));
  return span;
}

void sw_cell_centre(const sw_mesh *mesh, sw_index cell, double x[3]) {
  sw_cell_map map;
  sw_mapped_point point;
  sw_cell_map_init(&map, mesh, cell);
  sw_cell_map_at(&map, sw_shapes[map.shape].centre, &point);
  memcpy(x, point.x, sizeof point.x);
}

/* The mean of det J, by a product rule on the cube that collapses onto the shape. */
static double mean_determinant(const sw_cell_map *map) {
  const sw_shape_info *info = &sw_shapes[map->shape];
  bool narrows_with_y = info->simplex || map->shape == SW_PRISM;
  bool narrows_with_z = map->shape == SW_TET || map->shape == SW_PYRAMID;
  int alphas[3] = {0, narrows_with_y, 2 * narrows_with_z};
  int counts[3] = {1, 1, 1};
  double points[3][SW_MAX_RULE_POINTS] = {{0}};
  double weights[3][SW_MAX_RULE_POINTS] = {{1}, {1}, {1}};
  for (int axis = 0; axis < 3 && axis < info->dimension; axis++) {
    counts[axis] = (info->dimension * map->order + 1) / 2;
    sw_gauss_points(counts[axis], alphas[axis], points[axis], weights[axis]);
  }
  double sum = 0;
  for (int k = 0; k < counts[2]; k++)
    for (int j = 0; j < counts[1]; j++)
      for (int i = 0; i < counts[0]; i++) {
        double width = narrows_with_z ? 1 - points[2][k] : 1;
        double reference[3] = {points[0][i] * width * (narrows_with_y ? 1 - points[1][j] : 1),
                               points[1][j] * width, points[2][k]};
        sw_mapped_point point;
        map_from_origin(map, reference, &point);
        sum += weights[0][i] * weights[1][j] * weights[2][k] * point.determinant;
      }
  return sum;
}

double sw_cell_measure(const sw_mesh *mesh, sw_index cell) {
  sw_cell_map map;
  double inverse[3][3];
  sw_cell_map_init(&map, mesh, cell);
  double determinant =
      map.affine ? sw_invert_matrix(map.jacobian, inverse) : mean_determinant(&map);
  return fabs(determinant) * sw_shapes[map.shape].measure;
}

double sw_cell_width(const sw_cell_map *map) {
  const sw_shape_info *shape = &sw_shapes[map->shape];
  sw_mapped_point centre;
  sw_cell_map_at(map, shape->centre, &centre);
  double longest = 0;
  double sum = 0;
  for (int r = 0; r < shape->dimension; r++)
    for (int s = 0; s <= r; s++) {
      double edge[3];
      for (int i = 0; i < 3; i++)
        edge[i] = centre.jacobian[i][r] - (s < r ? centre.jacobian[i][s] : 0);
      sum += length(edge);
      longest = s == r ? fmax(longest, length(edge)) : longest;
    }
  return shape->simplex ? 2 * sum / (shape->dimension * (shape->dimension + 1)) : longest;
}
