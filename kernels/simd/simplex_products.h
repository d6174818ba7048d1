/* The sparse reference products on simplices that kernels/generate/simplex_products.c writes.
 *
 * Each works on one component. `cell` has the modes of the degree, and is scaled on its way in or
 * out. `flux` is [direction][modes of the degree below]. Side s of `sides` starts at s·stride. */
#ifndef SW_SIMPLEX_PRODUCTS_H
#define SW_SIMPLEX_PRODUCTS_H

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
 * There a product is a list of terms: each adds to a sum, and the last of a sum stores it. */
typedef struct {
  real weight;
  uint16_t from, store; /* in `values`; store is 0 while the sum goes on, else its place + 1 */
} simplex_term;

static inline void sum_terms(const simplex_term *terms, int count, vec *values) {
  for (const simplex_term *end = terms + count; terms < end; terms++) {
    vec sum = terms->weight * values[terms->from];
    while (!terms->store) {
      terms++;
      sum += terms->weight * values[terms->from];
    }
    values[terms->store - 1] = sum;
  }
}

/* [dimension - 2][degree - 1] */
extern const simplex_products SIMD_NAME(sw_simplex_products)[2][SW_MAX_DEGREE];

#endif
