#include "solver/api/node_order.h"

#include <math.h>
#include <string.h>

int sw_listed_vertex(sw_shape shape, int vertex) {
  bool round = shape == SW_QUAD || shape == SW_HEX || shape == SW_PYRAMID;
  return round && (vertex & 2) ? vertex ^ 1 : vertex;
}

/* The nodes after the vertices: a word each, of the vertices around it. Gmsh's, and then VTK's. */
static const char *const words[SW_SHAPE_COUNT][2] = {
    [SW_POINT] = {"", ""},
    [SW_LINE] = {"01", "01"},
    [SW_TRIANGLE] = {"01 12 02", "01 12 02"},
    [SW_QUAD] = {"01 12 23 03 0123", "01 12 23 03 0123"},
    [SW_TET] = {"01 12 02 03 23 13", "01 12 02 03 13 23"},
    [SW_HEX] = {"01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567",
                "01 12 23 03 45 56 67 47 04 15 26 37 0347 1256 0145 2367 0123 4567 01234567"},
    [SW_PRISM] = {"01 02 03 12 14 25 34 35 45 0134 0235 1245",
                  "01 12 02 34 45 35 03 14 25 0134 1245 0235"},
    [SW_PYRAMID] = {"01 03 04 12 14 23 24 34 0123", "01 12 23 03 04 14 24 34 0123"}};

/* Returns the number of nodes on vertices and edges. */
static int list_all(sw_node_order *order, bool vtk) {
  for (order->count = 0; order->count < sw_shapes[order->shape].vertex_count; order->count++)
    order->spans[order->count] = 1U << order->count;
  int on_edges = order->count;
  for (const char *c = words[order->shape][vtk]; *c; c += *c == ' ') {
    unsigned span = 0;
    for (; *c > ' '; c++)
      span |= 1U << (*c - '0');
    on_edges += __builtin_popcount(span) == 2;
    order->spans[order->count++] = span;
  }
  return on_edges;
}

static bool lies_amid(sw_shape shape, unsigned span, const double x[3]) {
  double off = 0;
  for (int i = 0; i < 3; i++) {
    double sum = 0;
    for (int v = 0; v < sw_shapes[shape].vertex_count; v++)
      sum += span >> sw_listed_vertex(shape, v) & 1 ? sw_shapes[shape].vertices[v][i] - x[i] : 0;
    off += fabs(sum);
  }
  return off < 1e-9;
}

static void list_lattice(sw_node_order *order) {
  double lattice[SW_MAX_LISTED_NODES][3];
  order->lattice_count = sw_shape_lattice(order->shape, order->order, lattice);
  for (int n = 0; n < order->lattice_count; n++)
    for (int k = 0; k < order->count; k++)
      if (lies_amid(order->shape, order->spans[k], lattice[n]))
        order->lattice[n] = order->spans[k];
}

bool sw_node_order_find(sw_node_order *order, int dimension, int count, bool vtk) {
  for (sw_shape shape = SW_POINT; shape < SW_SHAPE_COUNT; shape++) {
    *order =
        (sw_node_order){.shape = shape, .order = count == sw_shapes[shape].vertex_count ? 1 : 2};
    int on_edges = list_all(order, vtk);
    if (sw_shapes[shape].dimension != dimension ||
        (order->order == 2 && count != on_edges && count != order->count))
      continue;
    list_lattice(order);
    order->count = count;
    return true;
  }
  return false;
}
