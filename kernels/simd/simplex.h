/* Affine triangles and tetrahedra of uniform material, on modal coefficients alone.
 *
 * The neighbours of a batch lie in many other batches, so records are stored cell by cell: each
 * lane then reads whole cache lines, and a transposition brings them back into lanes. */
#ifndef SW_SIMPLEX_H
#define SW_SIMPLEX_H

#include "kernels/simd/flux.h"
#include "kernels/simd/mass.h"
#include "kernels/simd/simplex_products.h"

INLINE const simplex_products *products_of(const sw_kernel *kernel) {
  return &SIMD_NAME(sw_simplex_products)[kernel->dimension - 2][kernel->degree - 1];
}

/* The size of a side's records, which is a multiple of LANES. */
INLINE int side_stride(const sw_kernel *kernel) {
  return kernel->sides[1].record;
}

static void simplex_publish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const simplex_products *products = products_of(kernel);
  int stride = side_stride(kernel);
  int count = kernel->sides[0].count;
  int per_component = count + kernel->sides[0].traction_count;
  int gradient_size = kernel->dimension * kernel->interior.count;
  vec *records = task->scratch;
  vec *modes = records + kernel->slot_size;
  vec *fluxes = modes + kernel->size;
  for (int a = 0; a < kernel->components; a++) {
    mass_in(task, kernel->size, a, modes);
    products->gradient.apply(modes, fluxes + a * gradient_size, stride);
    products->trace.apply(modes, records + a * per_component, stride);
  }
  kernel->law_functions->stress(task, kernel->interior.count, fluxes);
  for (int a = 0; a < kernel->components; a++)
    products->traction.apply(fluxes + a * gradient_size, records + a * per_component + count,
                             stride);

  int blocks = stride / LANES;
  for (int s = 0; s < kernel->side_count; s++)
    for (int block = 0; block < blocks; block++) {
      vec rows[LANES];
      UNROLLED_FOR (int i = 0; i < LANES; i++)
        rows[i] = records[s * stride + block * LANES + i];
      transpose(rows);
      vec *out = (vec *)task->slot + s * stride + block;
      UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        out[lane * blocks] = rows[lane];
    }
}

static void simplex_differences(const sw_task *task, int side, vec *restrict differences) {
  static const real signs[2] = {1, -1};
  const sw_neighbour *neighbours = task->neighbours + side * LANES;
  int blocks = side_stride(task->kernel) / LANES;
  const vec *own = (const vec *)task->slot + side * blocks * LANES;
  const vec *other[LANES];
  real sign[LANES];
  UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
    other[lane] = (const vec *)task->slots[neighbours[lane].batch] + neighbours[lane].record;
    sign[lane] = signs[neighbours[lane].dirichlet];
  }
  for (int block = 0; block < blocks; block++) {
    vec rows[LANES];
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
      rows[lane] = own[lane * blocks + block] - sign[lane] * other[lane][block];
    transpose(rows);
    UNROLLED_FOR (int i = 0; i < LANES; i++)
      differences[block * LANES + i] = rows[i];
  }
}

static void simplex_finish(const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  const simplex_products *products = products_of(kernel);
  int stride = side_stride(kernel);
  int per_component = kernel->sides[0].count + kernel->sides[0].traction_count;
  int gradient_size = kernel->dimension * kernel->interior.count;
  vec *records = task->scratch;
  vec *modes = records + kernel->slot_size;
  vec *fluxes = modes + kernel->size;
  for (int s = 0; s < kernel->side_count; s++)
    simplex_differences(task, s, records + s * stride);
  /* C is constant, so the jumps can join the gradient before the law is applied. */
  for (int a = 0; a < kernel->components; a++) {
    mass_in(task, kernel->size, a, modes);
    products->gradient.apply(modes, fluxes + a * gradient_size, stride);
    products->traction_transposed.apply(records + a * per_component, fluxes + a * gradient_size,
                                        stride);
  }
  kernel->law_functions->stress(task, kernel->interior.count, fluxes);
  for (int s = 0; s < kernel->side_count; s++)
    penalise(task, &kernel->sides[s], records + s * stride);
  for (int a = 0; a < kernel->components; a++) {
    products->gradient_transposed.apply(fluxes + a * gradient_size, modes, stride);
    products->trace_transposed.apply(records + a * per_component, modes, stride);
    mass_out(task, kernel->size, a, modes);
  }
}

/* Only what is needed counts: the gradient once, though both halves compute it, and no padding. */
static double simplex_flops(const sw_kernel *kernel) {
  const simplex_products *p = products_of(kernel);
  const sw_site *side = &kernel->sides[0];
  int m = kernel->components;
  int products = p->gradient.flops + p->gradient_transposed.flops + p->trace.flops +
                 p->trace_transposed.flops + p->traction.flops + p->traction_transposed.flops;
  int across = kernel->side_count * (side->count * 2 * m + 2 * side->traction_count);
  return m * (products + across + 3 * kernel->size) +
         2 * kernel->interior.count * stress_flops(kernel);
}

#endif
