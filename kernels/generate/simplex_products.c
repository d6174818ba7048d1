/* Prints the functions of kernels/simd/simplex_products.h, at build time: straight-line code with
 * the reference matrices' entries as constants and their zeros left out.
 *
 * A product is a graph of weighted sums. Run backwards, the same graph gives the transpose. */
#include "kernels/element/basis.h"
#include "kernels/element/quadrature.h"
#include "kernels/simd/kernel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_MODES = 165, MAX_NODES = 1024 };

typedef double matrix[MAX_MODES][MAX_MODES];

typedef enum { INNER, INPUT, OUTPUT } role;

typedef struct {
  int count;
  struct {
    role role;
    int side, index; /* in its array */
  } nodes[MAX_NODES];
  double weights[MAX_NODES][MAX_NODES]; /* [node][earlier node] */
} graph;

typedef struct {
  sw_shape shape;
  int dimension, degree;
  int modes, lower_modes, side_modes, lower_side_modes;
  matrix derivatives[3], traces[4];
} simplex;

static void tabulate_derivatives(simplex *cell, const sw_rule *rule) {
  for (int q = 0; q < rule->count; q++) {
    double values[MAX_MODES];
    double gradients[MAX_MODES][3];
    sw_basis_at(cell->shape, cell->degree, rule->points[q], values, gradients);
    for (int r = 0; r < cell->dimension; r++)
      for (int j = 0; j < cell->modes; j++) {
        double slope = 0;
        for (int axis = 0; axis < cell->dimension; axis++)
          slope += sw_simplex_directions[r][axis] * gradients[j][axis];
        for (int i = 0; i < cell->lower_modes; i++)
          cell->derivatives[r][i][j] += rule->weights[q] * values[i] * slope;
      }
  }
}

static void tabulate_trace(simplex *cell, int side, const sw_rule *rule) {
  sw_side_map map = sw_side_map_whole(cell->shape, side);
  for (int q = 0; q < rule->count; q++) {
    double point[3];
    double values[MAX_MODES];
    double side_values[MAX_MODES];
    sw_side_map_at(&map, rule->points[q], point);
    sw_basis_at(cell->shape, cell->degree, point, values, NULL);
    if (cell->dimension == 2)
      sw_legendre_at(cell->degree, rule->points[q][0], side_values);
    else
      sw_basis_at(SW_TRIANGLE, cell->degree, rule->points[q], side_values, NULL);
    for (int i = 0; i < cell->side_modes; i++)
      for (int j = 0; j < cell->modes; j++)
        cell->traces[side][i][j] += rule->weights[q] * side_values[i] * values[j];
  }
}

static void describe(simplex *cell, int dimension, int degree) {
  sw_shape shape = dimension == 2 ? SW_TRIANGLE : SW_TET;
  sw_shape side_shape = sw_shapes[shape].sides[0].shape;
  *cell = (simplex){.shape = shape,
                    .dimension = dimension,
                    .degree = degree,
                    .modes = sw_basis_size(shape, degree),
                    .lower_modes = sw_basis_size(shape, degree - 1),
                    .side_modes = sw_basis_size(side_shape, degree),
                    .lower_side_modes = sw_basis_size(side_shape, degree - 1)};
  sw_error error = {0};
  sw_rule rule;
  sw_rule side_rule;
  if (!sw_rule_init(&rule, shape, degree + 1, &error) ||
      !sw_rule_init(&side_rule, side_shape, degree + 1, &error))
    exit(1);
  tabulate_derivatives(cell, &rule);
  for (int side = 0; side <= dimension; side++)
    tabulate_trace(cell, side, &side_rule);
  sw_rule_clear(&rule);
  sw_rule_clear(&side_rule);
}

/* Adds a node and returns its weights, which are all zero. */
static double *add_node(graph *g, role node_role, int side, int index) {
  g->nodes[g->count].role = node_role;
  g->nodes[g->count].side = side;
  g->nodes[g->count].index = index;
  return memset(g->weights[g->count++], 0, sizeof g->weights[0]);
}

static void start(graph *g, int inputs) {
  g->count = 0;
  for (int i = 0; i < inputs; i++)
    add_node(g, INPUT, 0, i);
}

static void gradient_graph(const simplex *cell, graph *g) {
  start(g, cell->modes);
  for (int r = 0; r < cell->dimension; r++)
    for (int i = 0; i < cell->lower_modes; i++)
      memcpy(add_node(g, OUTPUT, 0, r * cell->lower_modes + i), cell->derivatives[r][i],
             (size_t)cell->modes * sizeof(double));
}

static void trace_graph(const simplex *cell, graph *g) {
  start(g, cell->modes);
  /* Sides 0 and 1 are mirror images, so they share the even and the odd modes' sums. */
  for (int i = 0; i < cell->side_modes; i++) {
    int even = g->count;
    for (int sign = 1; sign >= -1; sign -= 2) {
      double *weights = add_node(g, INNER, 0, 0);
      for (int j = 0; j < cell->modes; j++)
        weights[j] = (cell->traces[0][i][j] + sign * cell->traces[1][i][j]) / 2;
    }
    for (int side = 0; side < 2; side++) {
      double *weights = add_node(g, OUTPUT, side, i);
      weights[even] = 1;
      weights[even + 1] = side ? -1 : 1;
    }
  }
  for (int side = 2; side <= cell->dimension; side++)
    for (int i = 0; i < cell->side_modes; i++)
      memcpy(add_node(g, OUTPUT, side, i), cell->traces[side][i],
             (size_t)cell->modes * sizeof(double));
}

static void traction_graph(const simplex *cell, graph *g) {
  int d = cell->dimension;
  start(g, d * cell->lower_modes);
  for (int side = 0; side <= d; side++) {
    double normal[3] = {0};
    for (int r = 0; r < d; r++)
      for (int axis = 0; axis < d; axis++)
        normal[r] -=
            sw_simplex_directions[r][axis] * sw_shapes[cell->shape].sides[side].normal[axis] / 2;
    /* The last component is never zero. Taking it out saves a multiplication. */
    int first = g->count;
    for (int j = 0; j < cell->lower_modes; j++) {
      double *weights = add_node(g, INNER, 0, 0);
      for (int r = 0; r < d; r++)
        weights[r * cell->lower_modes + j] = normal[r] / normal[d - 1];
    }
    for (int i = 0; i < cell->lower_side_modes; i++) {
      double *weights = add_node(g, OUTPUT, side, i);
      for (int j = 0; j < cell->lower_modes; j++)
        weights[first + j] = normal[d - 1] * cell->traces[side][i][j];
    }
  }
}

static bool near(double a, double b) {
  return fabs(a - b) < 1e-10;
}

/* How a graph is printed. */
typedef struct {
  bool backwards, add, straight;
} manner;

static double weight_of(const graph *g, manner how, int node, int other) {
  double weight = how.backwards ? g->weights[other][node] : g->weights[node][other];
  return near(weight, 0) ? 0 : weight;
}

static int node_at(const graph *g, manner how, int position) {
  return how.backwards ? g->count - 1 - position : position;
}

static bool is_read(const graph *g, manner how, int node) {
  return g->nodes[node].role == (how.backwards ? OUTPUT : INPUT);
}

/* Prints one node's sum after `terms` others, terms of weight 1 first, and returns its flops. */
static int print_sum(const graph *g, manner how, int node, int terms) {
  int flops = 0;
  for (int pass = 0; pass < 2; pass++)
    for (int other = 0; other < g->count; other++) {
      double weight = weight_of(g, how, node, other);
      bool unit = near(fabs(weight), 1);
      if (weight == 0 || unit != (pass == 0))
        continue;
      if (unit)
        printf(" %c v[%d]", weight > 0 ? '+' : '-', other);
      else
        printf(" + (real)%.17g * v[%d]", weight, other);
      flops += !unit + (terms++ > 0);
    }
  printf(terms ? ";\n" : " (vec){0};\n");
  return flops;
}

static void print_terms(const graph *g, manner how) {
  printf("  static const simplex_term terms[] = {\n");
  for (int position = 0; position < g->count; position++) {
    int node = node_at(g, how, position);
    if (is_read(g, how, node))
      continue;
    int last = node_at(g, how, 0); /* an empty sum is zero times this */
    for (int other = 0; other < g->count; other++)
      last = weight_of(g, how, node, other) != 0 ? other : last;
    for (int other = 0; other <= last; other++)
      if (other == last || weight_of(g, how, node, other) != 0)
        printf("{(real)%.17g, %d, %d},", weight_of(g, how, node, other), other,
               other == last ? node + 1 : 0);
    printf("\n");
  }
  printf("  };\n  sum_terms(terms, sizeof terms / sizeof *terms, v);\n");
}

static void print_place(const graph *g, const char *format, int node) {
  char place[64];
  snprintf(place, sizeof place, "[%d * stride + %d]", g->nodes[node].side, g->nodes[node].index);
  printf(format, place, place);
}

static int print_body(const graph *g, manner how) {
  int flops = 0;
  printf("  vec v[%d];\n", g->count);
  for (int node = 0; node < g->count; node++)
    if (is_read(g, how, node)) {
      printf("  v[%d] =", node);
      print_place(g, " in%s;\n", node);
    }
  if (!how.straight)
    print_terms(g, how);
  for (int position = 0; position < g->count; position++) {
    int node = node_at(g, how, position);
    bool inner = g->nodes[node].role == INNER;
    if (is_read(g, how, node) || (inner && !how.straight))
      continue;
    if (inner)
      printf("  v[%d] =", node);
    else
      print_place(g, how.add ? "  out%s = out%s" : "  out%s =", node);
    if (how.straight)
      flops += print_sum(g, how, node, how.add && !inner);
    else
      printf(" + v[%d];\n", node);
  }
  return flops;
}

/* Steps are numbered in the order of the fields of simplex_products. */
static int print_function(const simplex *cell, const graph *g, int step) {
  manner how = {.backwards = step % 2, .add = step % 2 && step > 1, .straight = true};
  printf("static void product_%d_%d_%d(const vec *restrict in, vec *restrict out, int stride) {\n",
         cell->dimension, cell->degree, step);
  printf("#if %d <= SIMD_STRAIGHT_DEGREE\n", cell->dimension == 2 ? 1 : cell->degree);
  int flops = print_body(g, how);
  printf("#else\n");
  how.straight = false;
  print_body(g, how);
  printf("#endif\n}\n");
  return flops;
}

int main(void) {
  static simplex cell;
  static graph g;
  void (*const builders[3])(const simplex *, graph *) = {gradient_graph, trace_graph,
                                                         traction_graph};
  int flops[2][SW_MAX_DEGREE][6];
  printf("#include \"kernels/simd/simplex_products.h\"\n");
  for (int d = 2; d <= 3; d++)
    for (int degree = 1; degree <= SW_MAX_DEGREE; degree++) {
      describe(&cell, d, degree);
      for (int step = 0; step < 6; step++) {
        builders[step / 2](&cell, &g);
        flops[d - 2][degree - 1][step] = print_function(&cell, &g, step);
      }
    }
  printf("const simplex_products SIMD_NAME(sw_simplex_products)[2][SW_MAX_DEGREE] = {\n");
  for (int d = 2; d <= 3; d++)
    for (int degree = 1; degree <= SW_MAX_DEGREE; degree++) {
      printf("  [%d][%d] = {", d - 2, degree - 1);
      for (int step = 0; step < 6; step++)
        printf("{product_%d_%d_%d, %d}, ", d, degree, step, flops[d - 2][degree - 1][step]);
      printf("},\n");
    }
  printf("};\n");
  return 0;
}
