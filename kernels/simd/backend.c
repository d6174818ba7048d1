/* Instantiates the kernels. It is compiled once for each instruction set and precision. */
#include "kernels/simd/backend.h"

#include "kernels/simd/box.h"
#include "kernels/simd/collapsed.h"
#include "kernels/simd/simplex.h"
#include "kernels/simd/solid.h"
#include "kernels/simd/table.h"
#include "kernels/simd/tensor.h"

typedef struct {
  void (*publish)(const sw_task *task);
  void (*finish)(const sw_task *task);
} halves;

#define HALVES(family, name, ...)                                                                  \
  static void name##_publish(const sw_task *task) {                                                \
    family##_publish(__VA_ARGS__, task);                                                           \
  }                                                                                                \
  static void name##_finish(const sw_task *task) {                                                 \
    family##_finish(__VA_ARGS__, task);                                                            \
  }
#define PAIR(name)                                                                                 \
  { name##_publish, name##_finish }

/* Tensor cells go by dimension and points a direction. */
/* clang-format off */
#define EACH_LINE(X, d) X(d, 2) X(d, 3) X(d, 4) X(d, 5) X(d, 6) X(d, 7) X(d, 8) X(d, 9) X(d, 10)
#define TENSORS(d, n) HALVES(box, box_##d##_##n, d, n) HALVES(tensor, tensor_##d##_##n, d, n)
#define TENSOR_ENTRY(d, n) [d][n] = {PAIR(box_##d##_##n), PAIR(tensor_##d##_##n)},
EACH_LINE(TENSORS, 1) EACH_LINE(TENSORS, 2) EACH_LINE(TENSORS, 3)
static const halves tensors[4][MAX_LINE + 1][2] = {
    EACH_LINE(TENSOR_ENTRY, 1) EACH_LINE(TENSOR_ENTRY, 2) EACH_LINE(TENSOR_ENTRY, 3)};

/* Solids have as many points as their basis has. */
#define EACH_BASIS(X, d) X(d, 2) X(d, 3) X(d, 4) X(d, 5) X(d, 6) X(d, 7) X(d, 8) X(d, 9)
#define SOLIDS(d, n) HALVES(solid, solid_##d##_##n, d, n)
#define SOLID_ENTRY(d, n) [d][n] = PAIR(solid_##d##_##n),
EACH_BASIS(SOLIDS, 2) EACH_BASIS(SOLIDS, 3)
static const halves solids[4][MAX_LINE] = {EACH_BASIS(SOLID_ENTRY, 2) EACH_BASIS(SOLID_ENTRY, 3)};

/* Simplices go by dimension and degree, for a scalar or a vector, up to degree 4. */
#define EACH_DEGREE(X, d) X(d, 1) X(d, 2) X(d, 3) X(d, 4)
#define SIMPLICES(d, p) HALVES(simplex, scalar_##d##_##p, sizes_of(d, p, 1)) \
                        HALVES(simplex, vector_##d##_##p, sizes_of(d, p, d))
#define SIMPLEX_ENTRY(d, p) [d][p] = {PAIR(scalar_##d##_##p), PAIR(vector_##d##_##p)},
EACH_DEGREE(SIMPLICES, 2) EACH_DEGREE(SIMPLICES, 3)
HALVES(simplex, any_simplex,
       sizes_of(task->kernel->dimension, task->kernel->degree, task->kernel->components))
static const halves simplices[4][SW_MAX_DEGREE + 1][2] = {
    EACH_DEGREE(SIMPLEX_ENTRY, 2) EACH_DEGREE(SIMPLEX_ENTRY, 3)};
/* clang-format on */

static void bind_tensor(sw_kernel *kernel, halves *chosen) {
  int d = kernel->dimension;
  int m = kernel->components;
  int n = kernel->points;
  *chosen = tensors[d][n][kernel->family == SW_TENSOR];
  kernel->pauses = 1 + 2 * d * power(n, d - 2);
  if (kernel->family == SW_TENSOR)
    kernel->pauses = d * (7 * m + 2) + (kernel->trilinear ? n * (n + 12) : 0);
  if (kernel->aligned_solid) {
    *chosen = solids[d][n];
    kernel->pauses = d * (d * (2 + power(n, d - 2)) + 8 * (d - 1) + 2);
    kernel->law_functions = d == 2 ? &solid_law_2 : &solid_law_3;
  }
}

static void bind_simplex(sw_kernel *kernel, halves *chosen) {
  int m = kernel->components;
  *chosen = simplices[kernel->dimension][kernel->degree][m > 1];
  if (!chosen->publish || (m > 1 && m != kernel->dimension))
    *chosen = (halves)PAIR(any_simplex);
  kernel->pauses = 4 * m + 2;
  kernel->flops = simplex_flops(kernel);
}

static void bind_table(sw_kernel *kernel, halves *chosen) {
  int d = kernel->dimension;
  *chosen = (halves)PAIR(table);
  kernel->pauses = 2 * (kernel->interior.tables.layers ? kernel->components : 1) *
                   (d + kernel->side_count * (d + 1));
}

static void bind_collapsed(sw_kernel *kernel, halves *chosen) {
  int d = kernel->dimension;
  *chosen = (halves)PAIR(collapsed);
  kernel->pauses = kernel->components * (1 + 2 * d * (d + 2 + power(kernel->points, d - 2)));
}

static void bind(sw_kernel *kernel) {
  halves chosen;
  kernel->law_functions = choose_law(kernel);
  if (kernel->family == SW_SIMPLEX)
    bind_simplex(kernel, &chosen);
  else if (kernel->family == SW_COLLAPSED)
    bind_collapsed(kernel, &chosen);
  else if (kernel->family == SW_TABLE)
    bind_table(kernel, &chosen);
  else
    bind_tensor(kernel, &chosen);
  kernel->publish = chosen.publish;
  kernel->finish = chosen.finish;
  /* Enough for any family: values and gradients, inside and on two sides, and all the records. */
  int points = kernel->size + padded(kernel->interior.count) + 2 * padded(kernel->sides[0].count);
  kernel->scratch_size = kernel->slot_size + kernel->components * (kernel->dimension + 3) * points;
  if (kernel->family == SW_COLLAPSED)
    kernel->scratch_size += kernel->components * 4 * kernel->sides[0].count + LANES;
  if (kernel->trilinear)
    kernel->scratch_size += 12 * kernel->sides[0].count;
  if (kernel->weighted)
    kernel->scratch_size += kernel->slot_size;
}

static double spin(int64_t rounds) {
  enum { CHAINS = 12 };
  vec sums[CHAINS];
  UNROLLED_FOR (int i = 0; i < CHAINS; i++)
    sums[i] = (vec){0} + (real)(i + 2);
  for (int64_t round = 0; round < rounds; round++)
    UNROLLED_FOR (int i = 0; i < CHAINS; i++)
      sums[i] = sums[i] * (real)0.75 + (real)0.3;
  double total = 0;
  UNROLLED_FOR (int i = 0; i < CHAINS; i++)
    total += lane_sum(sums[i]);
  return total > 0 ? 2.0 * CHAINS * LANES * (double)rounds : 0; /* the test keeps the loop alive */
}

extern const struct sw_batch_algebra SIMD_NAME(sw_batch_algebra);

const sw_backend SIMD_NAME(sw_backend) = {LANES, sizeof(real), bind, &SIMD_NAME(sw_batch_algebra),
                                          spin};
