/* The sparse reference products on simplices that kernels/generate/simplex_products.c writes.
 *
 * Each works on one component. `cell` has the modes of the degree, and is scaled on its way in or
 * out. `flux` is [direction][modes of the degree below]. Side s of `sides` starts at s·stride. */
#ifndef SW_KERNELS_SIMD_SIMPLEX_PRODUCTS_H
#define SW_KERNELS_SIMD_SIMPLEX_PRODUCTS_H

#include "kernels/element/basis.h"
#include "kernels/simd/lanes.h"

typedef void simplex_product(vec *restrict cell, vec *restrict flux, vec *restrict sides,
                             int stride, vec scale);

typedef struct {
  simplex_product *spread;   /* from the cell to its gradient and its sides' values */
  simplex_product *traction; /* from the flux to the sides */
  simplex_product *lift;     /* the cell's gradient plus the transpose of `traction` */
  simplex_product *collect;  /* the transpose of `spread` */
  int flops;                 /* of all four, with the gradient counted once */
} simplex_products;

/* Above SIMD_STRAIGHT_DEGREE, straight-line code for tetrahedra would take too long to compile.
 * There a product is lists of what to load, sum and store, over numbered values. */
typedef struct {
  uint16_t value, array, side, index; /* array: 0 is the cell, 1 the flux, 2 the sides */
} simplex_port;

typedef struct {
  real weight;
  uint16_t from, store; /* store is 0 while a sum goes on, and at its end its value's number + 1 */
} simplex_term;

typedef struct {
  const simplex_port *loads, *stores;
  const simplex_term *terms;
  int load_count, store_count, term_count;
} simplex_lists;

static inline void run_lists(const simplex_lists *lists, vec *const arrays[3], int stride,
                             vec scale, vec *values) {
  for (const simplex_port *port = lists->loads; port < lists->loads + lists->load_count; port++) {
    vec value = arrays[port->array][port->side * stride + port->index];
    values[port->value] = port->array ? value : scale * value;
  }
  for (const simplex_term *term = lists->terms; term < lists->terms + lists->term_count; term++) {
    vec sum = term->weight * values[term->from];
    while (!term->store) {
      term++;
      sum += term->weight * values[term->from];
    }
    values[term->store - 1] = sum;
  }
  for (const simplex_port *port = lists->stores; port < lists->stores + lists->store_count; port++)
    arrays[port->array][port->side * stride + port->index] =
        port->array ? values[port->value] : scale * values[port->value];
}

/* [dimension - 2][degree - 1] */
extern const simplex_products SIMD_NAME(sw_simplex_products)[2][SW_MAX_DEGREE];

#endif
