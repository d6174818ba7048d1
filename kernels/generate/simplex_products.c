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

enum { MAX_MODES = 165, MAX_NODES = 1200 };

typedef double matrix[MAX_MODES][MAX_MODES];

/* The arguments of a product, and what lies between them. */
typedef enum { CELL, FLUX, SIDES, INNER } array;

typedef struct {
  int count;
  struct {
    array array;
    int side, index;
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
  static double along_axes[3 * MAX_MODES * MAX_MODES];
  memset(along_axes, 0, sizeof along_axes);
  sw_gradient_modes(cell->shape, cell->degree, rule, along_axes);
  const double *entry = along_axes;
  for (int axis = 0; axis < cell->dimension; axis++)
    for (int i = 0; i < cell->lower_modes; i++)
      for (int j = 0; j < cell->modes; j++, entry++)
        for (int r = 0; r < cell->dimension; r++)
          cell->derivatives[r][i][j] += sw_simplex_directions[r][axis] * *entry;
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
static double *add_node(graph *g, array where, int side, int index) {
  g->nodes[g->count].array = where;
  g->nodes[g->count].side = side;
  g->nodes[g->count].index = index;
  return memset(g->weights[g->count++], 0, sizeof g->weights[0]);
}

static void start(graph *g, array where, int count) {
  g->count = 0;
  for (int i = 0; i < count; i++)
    add_node(g, where, 0, i);
}

/* The cell's modes must be the first nodes, for add_traces too. */
static void add_gradient(const simplex *cell, graph *g) {
  for (int r = 0; r < cell->dimension; r++)
    for (int i = 0; i < cell->lower_modes; i++)
      memcpy(add_node(g, FLUX, 0, r * cell->lower_modes + i), cell->derivatives[r][i],
             (size_t)cell->modes * sizeof(double));
}

static void add_traces(const simplex *cell, graph *g) {
  /* Sides 0 and 1 are mirror images, so they share the even and the odd modes' sums. */
  for (int i = 0; i < cell->side_modes; i++) {
    int even = g->count;
    for (int sign = 1; sign >= -1; sign -= 2) {
      double *weights = add_node(g, INNER, 0, 0);
      for (int j = 0; j < cell->modes; j++)
        weights[j] = (cell->traces[0][i][j] + sign * cell->traces[1][i][j]) / 2;
    }
    for (int side = 0; side < 2; side++) {
      double *weights = add_node(g, SIDES, side, i);
      weights[even] = 1;
      weights[even + 1] = side ? -1 : 1;
    }
  }
  for (int side = 2; side <= cell->dimension; side++)
    for (int i = 0; i < cell->side_modes; i++)
      memcpy(add_node(g, SIDES, side, i), cell->traces[side][i],
             (size_t)cell->modes * sizeof(double));
}

/* The flux must be the first nodes. */
static void add_tractions(const simplex *cell, graph *g) {
  int d = cell->dimension;
  for (int side = 0; side <= d; side++) {
    double normal[3] = {0};
    for (int r = 0; r < 3; r++)
      for (int axis = 0; axis < 3; axis++)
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
      double *weights = add_node(g, SIDES, side, i);
      for (int j = 0; j < cell->lower_modes; j++)
        weights[first + j] = normal[d - 1] * cell->traces[side][i][j];
    }
  }
}

/* Turns a graph into that of the transposed product. */
static void reverse(graph *g) {
  static graph forward;
  forward = *g;
  int last = g->count - 1;
  for (int node = 0; node <= last; node++) {
    g->nodes[node] = forward.nodes[last - node];
    for (int earlier = 0; earlier < node; earlier++)
      g->weights[node][earlier] = forward.weights[last - earlier][last - node];
  }
}

static void spread(const simplex *cell, graph *g) {
  start(g, CELL, cell->modes);
  add_gradient(cell, g);
  add_traces(cell, g);
}

static void traction(const simplex *cell, graph *g) {
  start(g, FLUX, cell->dimension * cell->lower_modes);
  add_tractions(cell, g);
}

/* Backwards, this gives the gradient of the cell plus the transposed traction of the sides. */
static void lift(const simplex *cell, graph *g) {
  traction(cell, g);
  for (int j = 0; j < cell->modes; j++) {
    double *weights = add_node(g, CELL, 0, j);
    for (int r = 0; r < cell->dimension; r++)
      for (int i = 0; i < cell->lower_modes; i++)
        weights[r * cell->lower_modes + i] = cell->derivatives[r][i][j];
  }
  reverse(g);
}

static void collect(const simplex *cell, graph *g) {
  spread(cell, g);
  reverse(g);
}

static double weight_of(const graph *g, int node, int earlier) {
  return fabs(g->weights[node][earlier]) < 1e-10 ? 0 : g->weights[node][earlier];
}

static bool is_unit(double weight) {
  return fabs(fabs(weight) - 1) < 1e-10;
}

static bool is_among(const graph *g, unsigned arrays, int node) {
  return arrays >> g->nodes[node].array & 1;
}

/* Counts the flops of the terms that come from the nodes outside `skipped`. */
static int count_flops(const graph *g, unsigned skipped) {
  int flops = 0;
  for (int node = 0; node < g->count; node++) {
    int terms = 0;
    for (int earlier = 0; earlier < node; earlier++)
      if (weight_of(g, node, earlier) != 0 && !is_among(g, skipped, earlier))
        flops += !is_unit(weight_of(g, node, earlier)) + (terms++ > 0);
  }
  return flops;
}

static void print_place(const graph *g, int node) {
  const char *names[] = {[CELL] = "cell", [FLUX] = "flux", [SIDES] = "sides"};
  printf("%s[%d * stride + %d]", names[g->nodes[node].array], g->nodes[node].side,
         g->nodes[node].index);
}

static void print_load(const graph *g, int node) {
  printf("  v[%d] = %s", node, g->nodes[node].array == CELL ? "scale * " : "");
  print_place(g, node);
  printf(";\n");
}

static void print_store(const graph *g, int node) {
  if (g->nodes[node].array == INNER)
    return;
  printf("  ");
  print_place(g, node);
  printf(" = %sv[%d];\n", g->nodes[node].array == CELL ? "scale * " : "", node);
}

/* A term of weight 1 goes first, where it needs no multiplication. */
static void print_sum(const graph *g, int node) {
  bool empty = true;
  printf("  v[%d] =", node);
  for (int units = 1; units >= 0; units--)
    for (int earlier = 0; earlier < node; earlier++) {
      double weight = weight_of(g, node, earlier);
      if (weight == 0 || is_unit(weight) != units)
        continue;
      if (units)
        printf(" %c v[%d]", weight > 0 ? '+' : '-', earlier);
      else
        printf(" + (real)%.17g * v[%d]", weight, earlier);
      empty = false;
    }
  printf(empty ? " (vec){0};\n" : ";\n");
}

static void print_straight(const graph *g, unsigned inputs) {
  for (int node = 0; node < g->count; node++)
    if (is_among(g, inputs, node)) {
      print_load(g, node);
    } else {
      print_sum(g, node);
      print_store(g, node);
    }
}

/* These return how many entries they print. */
static int print_ports(const graph *g, const char *name, unsigned arrays) {
  int count = 0;
  printf("  static const simplex_port %s[] = {", name);
  for (int node = 0; node < g->count; node++)
    if (is_among(g, arrays, node)) {
      printf("{%d, %d, %d, %d},\n", node, (int)g->nodes[node].array, g->nodes[node].side,
             g->nodes[node].index);
      count++;
    }
  printf("  };\n");
  return count;
}

static int print_terms(const graph *g, unsigned inputs) {
  int count = 0;
  printf("  static const simplex_term terms[] = {");
  for (int node = 0; node < g->count; node++) {
    int last = 0; /* an empty sum is zero times the first input */
    for (int earlier = 0; earlier < node; earlier++)
      last = weight_of(g, node, earlier) != 0 ? earlier : last;
    for (int earlier = 0; earlier <= last && !is_among(g, inputs, node); earlier++)
      if (earlier == last || weight_of(g, node, earlier) != 0) {
        printf("{(real)%.17g, %d, %d},\n", weight_of(g, node, earlier), earlier,
               earlier == last ? node + 1 : 0);
        count++;
      }
  }
  printf("  };\n");
  return count;
}

static void print_listed(const graph *g, unsigned inputs) {
  int loads = print_ports(g, "loads", inputs);
  int stores = print_ports(g, "stores", ~inputs & ~(1U << INNER));
  int terms = print_terms(g, inputs);
  printf("  run_lists(&(simplex_lists){loads, stores, terms, %d, %d, %d},\n"
         "            (vec *[]){cell, flux, sides}, stride, scale, v);\n",
         loads, stores, terms);
}

/* In the order of the fields of simplex_products. */
static const struct {
  void (*build)(const simplex *cell, graph *g);
  unsigned inputs, uncounted; /* sets of arrays */
} products[4] = {{spread, 1 << CELL, 0},
                 {traction, 1 << FLUX, 0},
                 {lift, 1 << CELL | 1 << SIDES, 1 << CELL},
                 {collect, 1 << FLUX | 1 << SIDES, 0}};

static int print_products(int dimension, int degree) {
  static simplex cell;
  static graph g;
  int flops = 0;
  describe(&cell, dimension, degree);
  for (int i = 0; i < 4; i++) {
    products[i].build(&cell, &g);
    flops += count_flops(&g, products[i].uncounted);
    printf("static void product_%d_%d_%d(vec *restrict cell, vec *restrict flux,\n"
           "    vec *restrict sides, int stride, vec scale) {\n"
           "  (void)cell, (void)scale;\n  vec v[%d];\n#if %d <= SIMD_STRAIGHT_DEGREE\n",
           dimension, degree, i, g.count, dimension == 2 ? 1 : degree);
    print_straight(&g, products[i].inputs);
    printf("#else\n");
    print_listed(&g, products[i].inputs);
    printf("#endif\n}\n");
  }
  return flops;
}

int main(void) {
  int flops[2][SW_MAX_DEGREE];
  printf("#include \"kernels/simd/simplex_products.h\"\n");
  for (int d = 2; d <= 3; d++)
    for (int degree = 1; degree <= SW_MAX_DEGREE; degree++)
      flops[d - 2][degree - 1] = print_products(d, degree);
  printf("const simplex_products SIMD_NAME(sw_simplex_products)[2][SW_MAX_DEGREE] = {\n");
  for (int d = 2; d <= 3; d++)
    for (int degree = 1; degree <= SW_MAX_DEGREE; degree++) {
      printf("  [%d][%d] = {", d - 2, degree - 1);
      for (int i = 0; i < 4; i++)
        printf("product_%d_%d_%d, ", d, degree, i);
      printf("%d},\n", flops[d - 2][degree - 1]);
    }
  printf("};\n");
  return 0;
}
