/* Lanczos iteration proposes a value, which it approaches from below, and Cholesky decides. */
#include "estimators/algebra/certify.h"

#include "kernels/support/random.h"

#include <string.h>

enum { MOST_STEPS = 320 };

typedef struct {
  sw_blocks *blocks;
  double *previous, *current;
  int steps;
  bool finished;
  double radius; /* Gershgorin's, of the tridiagonal matrix */
  double diagonal[MOST_STEPS];
  double couplings[MOST_STEPS + 1]; /* [k] joins rows k - 1 and k */
} iteration;

static bool start(iteration *it, sw_blocks *blocks, sw_error *error) {
  int64_t length = blocks->length;
  if (!sw_buffer_fit(&blocks->vectors, 2 * length, error))
    return false;
  it->blocks = blocks;
  it->previous = blocks->vectors.data;
  it->current = it->previous + length;
  it->steps = 0;
  it->finished = false;
  it->radius = it->couplings[0] = 0;
  memset(it->previous, 0, (size_t)(2 * length) * sizeof(double));
  sw_random random = {1};
  for (int number = 0; number < blocks->count; number++) {
    const sw_block_row *row = &blocks->rows[number];
    sw_mirror(sw_padded(row->size), sw_block(blocks, number, number));
    for (int i = 0; i < row->size; i++)
      it->current[row->start + i] = sw_random_uniform(&random) - 0.5;
  }
  double norm = sqrt(blocks->algebra->dot(length, it->current, it->current));
  blocks->algebra->combine(length, it->current, 1 / norm, it->current, 0, it->current);
  return true;
}

static void step(iteration *it) {
  const sw_algebra *algebra = it->blocks->algebra;
  int64_t length = it->blocks->length;
  double before = it->couplings[it->steps];
  double *next = it->previous;
  algebra->combine(length, next, -before, next, 0, next);
  sw_blocks_apply(it->blocks, it->current, next);
  double diagonal = algebra->dot(length, next, it->current);
  algebra->combine(length, next, 1, next, -diagonal, it->current);
  double after = sqrt(algebra->dot(length, next, next));
  it->diagonal[it->steps++] = diagonal;
  it->couplings[it->steps] = after;
  double radius = before + fabs(diagonal) + after;
  if (!(radius <= it->radius))
    it->radius = radius;
  it->finished = !(after > 1e-14 * it->radius) || it->steps == MOST_STEPS;
  if (!it->finished)
    algebra->combine(length, next, 1 / after, next, 0, next);
  it->previous = it->current;
  it->current = next;
}

/* det(x - T) and its first two derivatives, times some positive number. */
typedef struct {
  double value, slope, bend;
} polynomial;

/* The value is 0 unless x lies above all eigenvalues of T, the tridiagonal matrix over its radius.
 */
static polynomial characteristic(const iteration *it, double x) {
  double unit = 1 / it->radius;
  polynomial before = {0, 0, 0};
  polynomial p = {1, 0, 0};
  for (int k = 0; k < it->steps; k++) {
    double shift = x - unit * it->diagonal[k];
    double square = (unit * it->couplings[k]) * (unit * it->couplings[k]);
    polynomial next = {shift * p.value - square * before.value,
                       shift * p.slope + (p.value - square * before.slope),
                       shift * p.bend + (2 * p.slope - square * before.bend)};
    if (!(next.value > 0))
      return (polynomial){0, 0, 0};
    before = p;
    p = next;
    if (p.value < 0x1p-300) {
      before = (polynomial){0x1p300 * before.value, 0x1p300 * before.slope, 0x1p300 * before.bend};
      p = (polynomial){0x1p300 * p.value, 0x1p300 * p.slope, 0x1p300 * p.bend};
    }
  }
  return p;
}

/* Laguerre's iteration, which falls steadily to the top root. */
static double largest_ritz_value(const iteration *it, double tolerance) {
  double n = it->steps;
  double x = 1;
  double change = 1;
  while (change > tolerance) {
    polynomial p = characteristic(it, x);
    if (p.value == 0)
      break;
    double sum = p.slope / p.value; /* of 1 / (x - root) */
    double squares = sum * sum - p.bend / p.value;
    change = n / (sum + sqrt(fabs((n - 1) * (n * squares - sum * sum))));
    x -= change;
  }
  return x * it->radius;
}

/* The bits of positive doubles ascend with them, so the leading ones number the grid's points. */
static int64_t point_above(double value, int bits) {
  value /= 1 + SW_GRID_STRETCH;
  int64_t all;
  memcpy(&all, &value, sizeof all);
  return (all >> (52 - bits)) + 1;
}

static double point_value(int64_t point, int bits) {
  int64_t all = point << (52 - bits);
  double value;
  memcpy(&value, &all, sizeof value);
  return value * (1 + SW_GRID_STRETCH);
}

double sw_round_up(double value, int bits) {
  return point_value(point_above(value, bits), bits);
}

static bool proves(sw_blocks *blocks, int64_t point, int bits) {
  return sw_blocks_definite(blocks, point_value(point, bits), -1);
}

/* For when Lanczos has nothing more to say: strides upwards from a point that failed, and bisects.
 */
static double search(sw_blocks *blocks, int64_t failed, int bits) {
  int64_t stride = 1;
  for (; !proves(blocks, failed + stride, bits); stride *= 2) {
    failed += stride;
    if (stride >> bits > 16)
      return NAN;
  }
  while ((stride /= 2) > 0)
    if (!proves(blocks, failed + stride, bits))
      failed += stride;
  return point_value(failed + 1, bits);
}

static double certify(iteration *it, int bits) {
  double spacing = ldexp(1, -bits);
  double last = 0;
  int64_t failed = 0;
  for (int target = 5 + bits / 2; !it->finished; target += 4 + target / 8) {
    while (it->steps < target && !it->finished)
      step(it);
    if (it->radius == 0 || !isfinite(it->radius))
      return it->radius;
    double ritz = fmax(largest_ritz_value(it, 1e-4 * spacing), 1e-12 * it->radius);
    bool settled = it->finished || ritz - last < 0.25 * spacing * ritz;
    last = ritz;
    if (!settled)
      continue;
    int64_t point = point_above(ritz, bits);
    failed = point > failed ? point : failed + 1;
    if (proves(it->blocks, failed, bits))
      return point_value(failed, bits);
    target += target / 2;
  }
  return search(it->blocks, failed, bits);
}

bool sw_certify_largest(sw_blocks *blocks, int bits, double *largest, sw_error *error) {
  iteration it;
  if (!start(&it, blocks, error))
    return false;
  *largest = certify(&it, bits);
  return isfinite(*largest) ||
         sw_fail(error, SW_BAD_INPUT,
                 "the cells' matrices overflow: check the units of the mesh and the materials");
}
