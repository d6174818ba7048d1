/* The sparse reference products on simplices that kernels/generate/simplex_products.c writes.
 *
 * Each works on one component. A cell's values have the modes of the degree, its gradients and
 * fluxes [direction][modes of the degree below]. Side s of an array starts at s·stride. */
#ifndef SW_SIMPLEX_PRODUCTS_H
#define SW_SIMPLEX_PRODUCTS_H

#include "kernels/element/basis.h"
#include "kernels/simd/lanes.h"

typedef void simplex_product(const vec *restrict in, vec *restrict out, int stride);

typedef struct {
  simplex_product *apply;
  int flops;
} simplex_step;

typedef struct {
  simplex_step gradient, gradient_transposed; /* values to gradients */
  simplex_step trace, trace_transposed;       /* values to the sides; the transpose is added */
  simplex_step traction, traction_transposed; /* fluxes to the sides; the transpose is added */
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
