/* Affine triangles and tetrahedra of uniform material, on modal coefficients alone. */
#ifndef SW_KERNELS_SIMD_SIMPLEX_H
#define SW_KERNELS_SIMD_SIMPLEX_H

#include "kernels/simd/flux.h"
#include "kernels/simd/records.h"
#include "kernels/simd/simplex_products.h"

/* The compile-time sizes of a kernel. */
typedef struct {
  int m, side_count;
  int cell, flux;     /* of one component */
  int values, record; /* of one component on one side */
  record_shape stored;
  const simplex_products *products;
} simplex_sizes;

INLINE int modes(int d, int degree) {
  return (degree + 1) * (d > 1 ? degree + 2 : 2) * (d > 2 ? degree + 3 : 3) / 6;
}

INLINE simplex_sizes sizes_of(int d, int degree, int m) {
  int record = modes(d - 1, degree) + modes(d - 1, degree - 1);
  return (simplex_sizes){m,
                         d + 1,
                         modes(d, degree),
                         d * modes(d, degree - 1),
                         modes(d - 1, degree),
                         record,
                         shape_of_record(m * record),
                         &SIMD_NAME(sw_simplex_products)[d - 2][degree - 1]};
}

INLINE void simplex_publish(simplex_sizes n, const sw_task *task) {
  int stride = record_length(n.stored);
  vec mass = *(const vec *)task->coefficients;
  vec *records = task->scratch;
  vec *fluxes = records + n.side_count * stride;
  for (int a = 0; a < n.m; a++) {
    sw_fetch_some(task->queue);
    n.products->spread((vec *)task->input + a * n.cell, fluxes + a * n.flux, records + a * n.record,
                       stride, mass);
  }
  sw_fetch_some(task->queue);
  task->kernel->law_functions->stress(
      task, all_points(task, &task->kernel->interior, task->kernel->interior.count), fluxes);
  for (int a = 0; a < n.m; a++) {
    sw_fetch_some(task->queue);
    n.products->traction(NULL, fluxes + a * n.flux, records + a * n.record + n.values, stride,
                         mass);
  }
  for (int s = 0; task->kernel->weighted && s < n.side_count; s++)
    weigh_tractions(task, &task->kernel->sides[s], records + s * stride);
  for (int s = 0; s < n.side_count; s++)
    store_record(n.stored, records + s * stride, (vec *)task->slot + s * stride);
}

INLINE void simplex_finish(simplex_sizes n, const sw_task *task) {
  const sw_kernel *kernel = task->kernel;
  int stride = record_length(n.stored);
  vec mass = *(const vec *)task->coefficients;
  vec *records = task->scratch;
  vec *fluxes = records + n.side_count * stride;
  for (int s = 0; s < n.side_count; s++)
    record_differences(n.stored, task, s, records + s * stride);
  vec *jumps = kernel->weighted ? weighted_jumps(task) : records;
  for (int s = 0; kernel->weighted && s < n.side_count; s++)
    weigh_jumps(task, &kernel->sides[s], records + s * stride, jumps + s * stride);
  /* C is constant, so the jumps can join the gradient before the law is applied. */
  for (int a = 0; a < n.m; a++) {
    sw_fetch_some(task->queue);
    n.products->lift((vec *)task->input + a * n.cell, fluxes + a * n.flux, jumps + a * n.record,
                     stride, mass);
  }
  sw_fetch_some(task->queue);
  kernel->law_functions->stress(task, all_points(task, &kernel->interior, kernel->interior.count),
                                fluxes);
  for (int s = 0; s < n.side_count; s++)
    penalise_points(n.m, n.values, n.record - n.values, stream_at(task, kernel->sides[s].penalty),
                    0, records + s * stride);
  for (int a = 0; a < n.m; a++) {
    sw_fetch_some(task->queue);
    n.products->collect((vec *)task->result + a * n.cell, fluxes + a * n.flux,
                        records + a * n.record, stride, mass * (real)task->scale);
  }
}

/* Only what is needed counts: the gradient once, though both halves compute it, and no padding. */
static double simplex_flops(const sw_kernel *kernel) {
  simplex_sizes n = sizes_of(kernel->dimension, kernel->degree, kernel->components);
  int across = n.side_count * (n.values * 2 * n.m + 2 * (n.record - n.values));
  return n.m * (n.products->flops + across + 2 * n.cell) +
         2 * kernel->interior.count * stress_flops(kernel);
}

#endif
