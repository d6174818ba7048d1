#include "estimators/algebra/arrow.h"

#include "estimators/algebra/certify.h"

#include <math.h>
#include <string.h>

typedef struct {
  const sw_algebra *algebra;
  sw_view matrix;
  int size, count;  /* padded; kept */
  double threshold; /* the diagonal is above it in the kept unknowns */
  double *weights;  /* [size]: Gershgorin's, and 0 in the kept unknowns */
  double *discs;    /* [size]: the diagonal that bounds the others */
  sw_view columns;  /* size × kept: the matrix's */
  sw_view scaled;
} arrow;

static double diagonal(const arrow *a, int i) {
  return *sw_entry(a->matrix, i, i);
}

static int count_above(const arrow *a, double threshold) {
  int count = 0;
  for (int i = 0; i < a->size; i++)
    count += diagonal(a, i) > threshold;
  return count;
}

/* By thresholds, and not by sorting, so that mirror images keep the same unknowns. */
static void choose_kept(arrow *a, int most) {
  const double fall = 0.9371;
  for (int i = 0; i < a->size; i++)
    a->threshold = fmax(a->threshold, diagonal(a, i));
  for (int k = 0; k < 100 && count_above(a, fall * a->threshold) <= most; k++)
    a->threshold *= fall;
  a->count = count_above(a, a->threshold);
}

/* Returns the largest. */
static double find_discs(const arrow *a) {
  for (int i = 0; i < a->size; i++) {
    a->weights[i] =
        diagonal(a, i) > a->threshold ? 0 : sqrt(fmax(diagonal(a, i), 1e-6 * a->threshold));
    a->discs[i] = 0;
  }
  double largest = 0;
  for (int i = 0; i < a->size; i++) {
    const double *row = sw_entry(a->matrix, i, 0);
    double weight = a->weights[i], sum = a->discs[i] + fabs(row[i]) * weight;
    if (weight == 0)
      continue;
    int j = i + 1;
    for (; j % SW_PAD; j++) {
      sum += fabs(row[j]) * a->weights[j];
      a->discs[j] += fabs(row[j]) * weight;
    }
    sum += a->algebra->add_magnitudes(a->size - j, row + j, a->weights + j, weight, a->discs + j);
    a->discs[i] = sum / weight;
    largest = fmax(largest, a->discs[i]);
  }
  return largest;
}

static void gather_columns(const arrow *a) {
  memset(a->columns.data, 0, (size_t)(a->size * a->columns.stride) * sizeof(double));
  for (int j = 0, k = 0; j < a->size; j++) {
    for (int i = 0; a->weights[j] == 0 && i < a->size; i++)
      *sw_entry(a->columns, i, k) = i < j ? *sw_entry(a->matrix, i, j) : *sw_entry(a->matrix, j, i);
    k += a->weights[j] == 0;
  }
}

/* The largest eigenvalue of what is left of the kept unknowns, when the others are eliminated for
 * an eigenvalue at `level`. It falls as the level rises, so the larger of the two is a bound. */
static bool eliminate(const arrow *a, double level, int bits, sw_blocks *small, double *largest,
                      sw_error *error) {
  if (!sw_blocks_single(small, a->count, error))
    return false;
  int width = sw_padded(a->count), others = 0;
  sw_view rest = sw_block(small, 0, 0);
  for (int i = 0, k = 0; i < a->size; i++) {
    const double *row = sw_entry(a->columns, i, 0);
    if (a->weights[i] == 0)
      a->algebra->combine(width, sw_entry(rest, k++, 0), 1, row, 0, row);
    else if (isfinite(level))
      a->algebra->combine(width, sw_entry(a->scaled, others++, 0), 1 / sqrt(level - a->discs[i]),
                          row, 0, row);
  }
  a->algebra->add_product(width, width, others, 1, a->scaled, a->scaled, rest, true);
  return sw_certify_largest(small, bits, largest, error);
}

bool sw_arrow_bound(const sw_blocks *blocks, int kept, int bits, sw_blocks *small, sw_buffer *room,
                    double *bound, sw_error *error) {
  /* The kept unknowns alone give a lower bound, which the truth is usually this far above. */
  const double usual = 1.2, useless = 1.5;
  arrow a = {
      .algebra = blocks->algebra, .matrix = sw_block(blocks, 0, 0), .size = (int)blocks->length};
  *bound = 0;
  choose_kept(&a, kept);
  int width = sw_padded(a.count);
  if (a.count == 0 || !sw_buffer_fit(room, (int64_t)2 * a.size * (1 + width), error))
    return !sw_failed(error);
  a.weights = room->data;
  a.discs = a.weights + a.size;
  a.columns = (sw_view){a.discs + a.size, width};
  a.scaled = sw_view_from(a.columns, a.size, 0);
  double disc = find_discs(&a), lower = 0, found = 0;
  gather_columns(&a);
  if (!eliminate(&a, INFINITY, bits, small, &lower, error))
    return false;
  double level = sw_round_up(fmax(usual * lower, 1.04 * disc), bits);
  if (level > useless * lower || !eliminate(&a, level, bits, small, &found, error))
    return !sw_failed(error);
  *bound = fmax(level, found);
  if (fabs(found - level) > 0.03 * level &&
      (level = sw_round_up(fmax((level + 2 * found) / 3, 1.02 * disc), bits)) < *bound &&
      eliminate(&a, level, bits, small, &found, error))
    *bound = fmin(*bound, fmax(level, found));
  return !sw_failed(error);
}
