/* Instantiates the kernels. It is compiled once for each instruction set and precision. */
#include "kernels/simd/backend.h"

#include "kernels/simd/algebra.h"
#include "kernels/simd/box.h"
#include "kernels/simd/outer.h"
#include "kernels/simd/simplex.h"
#include "kernels/simd/table.h"
#include "kernels/simd/tensor.h"

#define EACH_LINE(X, family, d)                                                                    \
  X(family, d, 2)                                                                                  \
  X(family, d, 3)                                                                                  \
  X(family, d, 4) X(family, d, 5) X(family, d, 6) X(family, d, 7) X(family, d, 8) X(family, d, 9)  \
      X(family, d, 10)
#define EACH_SIZE(X, family) EACH_LINE(X, family, 1) EACH_LINE(X, family, 2) EACH_LINE(X, family, 3)

#define INSTANCE(family, d, n)                                                                     \
  static void family##_publish_##d##_##n(const sw_task *task) {                                    \
    family##_publish(d, n, task);                                                                  \
  }                                                                                                \
  static void family##_finish_##d##_##n(const sw_task *task) {                                     \
    family##_finish(d, n, task);                                                                   \
  }
#define ENTRY(family, d, n) [d][n] = {family##_publish_##d##_##n, family##_finish_##d##_##n},

EACH_SIZE(INSTANCE, box)
EACH_SIZE(INSTANCE, tensor)

typedef struct {
  void (*publish)(const sw_task *task);
  void (*finish)(const sw_task *task);
} halves;

static const halves boxes[4][MAX_LINE + 1] = {EACH_SIZE(ENTRY, box)};
static const halves tensors[4][MAX_LINE + 1] = {EACH_SIZE(ENTRY, tensor)};

static void bind(sw_kernel *kernel) {
  halves chosen = {table_publish, table_finish};
  if (kernel->family == SW_BOX) {
    chosen = boxes[kernel->dimension][kernel->points];
  } else if (kernel->family == SW_TENSOR) {
    chosen = tensors[kernel->dimension][kernel->points];
  } else if (kernel->family == SW_SIMPLEX) {
    chosen = (halves){simplex_publish, simplex_finish};
    kernel->flops = simplex_flops(kernel);
  }
  kernel->publish = chosen.publish;
  kernel->finish = chosen.finish;
  kernel->law_functions = choose_law(kernel);
  /* Enough for any family: values and gradients, inside and on two sides, and all the records. */
  int points = kernel->size + padded(kernel->interior.count) + 2 * padded(kernel->sides[0].count);
  kernel->scratch_size = kernel->slot_size + kernel->components * (kernel->dimension + 2) * points;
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

const sw_backend SIMD_NAME(sw_backend) = {
    LANES,
    sizeof(real),
    bind,
    {combine, multiply, dot, leap, symmetric, add_outer, add_mixed},
    spin};
