/* The operator's data, and the stages that fill them in. For kernels/operator alone. */
#ifndef SW_KERNELS_OPERATOR_INTERNAL_H
#define SW_KERNELS_OPERATOR_INTERNAL_H

#include "kernels/operator/kind.h"
#include "kernels/operator/layout.h"
#include "kernels/simd/backend.h"
#include "kernels/space/penalty.h"
#include "kernels/support/store.h"

/* What the sweep needs of a batch, beyond sw_batch. */
typedef struct {
  int64_t coefficients; /* where they start, in vectors */
  int64_t first_link;   /* in neighbours for the simplex family, else in sources */
  uint64_t position;    /* along the space-filling curve */
  int32_t kernel;
  uint8_t source_counts[SW_MAX_SIDES];
  uint8_t tier;
  bool idle; /* the operator is zero there */
} sw_batch_plan;

/* A batch of faces whose two sides cannot exchange records as they are: hanging or rotated ones,
 * and those between degrees or families. Their cells' own kernels treat them as free. Instead each
 * side is a batch of its own, with a kernel for that side alone, whose result is added on. */
typedef struct {
  sw_index face; /* the first; the others have its rotation */
  uint8_t tier;  /* the higher of its sides' */
  bool has_ghosts;
} sw_seam;

/* One lane of a seam's result, to be added to a lane of an owned batch. */
typedef struct {
  int64_t offset; /* among the seams' results */
  int lane;
} sw_addition;

struct sw_operator {
  const sw_space *space;
  sw_sorting sorting;
  const sw_backend *backend;
  const char *instruction_set;
  double unit; /* B over what the kernels compute, whose coefficients are kept near 1 */

  double blend[2]; /* of the whole stiffness, and of what relaxes */
  struct sw_operator
      *relaxing; /* or null. It has its own plans and coefficients, and shares the rest */

  /* Batches: owned cells, then ghosts up to cell_batch_count, then both sides of each seam. */
  sw_layout layout;
  int32_t cell_batch_count, total_batch_count;
  sw_batch_plan *plans;

  sw_intern kinds;    /* of sw_kind */
  sw_kernel *kernels; /* [kinds.count] */
  sw_store tables;    /* of the reference cells, in the operator's precision */
  void *coefficients;

  sw_neighbour *neighbours;
  sw_lane_source *sources;
  void *patterns;
  sw_intern permutations;

  int32_t seam_count;
  sw_seam *seams;
  int64_t seam_length;     /* of all the seams' results, in scalars */
  int64_t *first_addition; /* [layout.batch_count + 1] */
  sw_addition *additions;
};

static inline const sw_kind *sw_batch_kind(const sw_operator *op, int32_t batch) {
  return (const sw_kind *)op->kinds.keys + op->plans[batch].kernel;
}

static inline const sw_kernel *sw_batch_kernel(const sw_operator *op, int32_t batch) {
  return &op->kernels[op->plans[batch].kernel];
}

static inline size_t sw_row_bytes(const sw_operator *op) {
  return (size_t)op->layout.lanes * op->layout.scalar_size;
}

static inline void sw_set_scalar(sw_precision precision, void *array, int64_t index, double value) {
  if (precision == SW_SINGLE)
    ((float *)array)[index] = (float)value;
  else
    ((double *)array)[index] = value;
}

/* The stages, in order. `tiers` has the ghosts' too. seam_places[face] is the place of a seam's
 * side 0, a batch before that of its side 1; it is SW_NONE for other faces. */
bool sw_form_batches(sw_operator *op, const uint8_t *tiers, sw_error *error);
bool sw_form_seams(sw_operator *op, const uint8_t *tiers, int32_t *seam_places, sw_error *error);
bool sw_make_kernels(sw_operator *op, sw_error *error);
bool sw_link_batches(sw_operator *op, sw_error *error);
bool sw_fill_coefficients(sw_operator *op, const sw_penalty *penalty, const int32_t *seam_places,
                          sw_error *error);

/* A kernel's sizes and offsets, without tables or functions. */
sw_kernel sw_lay_out_kernel(const sw_space *space, const sw_kind *kind, int lanes);

/* A task for a batch, which lacks only its input, slots, scratch, scale and result. */
static inline sw_task sw_batch_task(const sw_operator *op, int32_t batch) {
  const sw_batch_plan *plan = &op->plans[batch];
  const sw_kernel *kernel = &op->kernels[plan->kernel];
  bool simplex = sw_of_simplices(kernel->family);
  return (sw_task){.kernel = kernel,
                   .coefficients =
                       (char *)op->coefficients + (size_t)plan->coefficients * sw_row_bytes(op),
                   .neighbours = op->neighbours + (simplex ? plan->first_link : 0),
                   .sources = op->sources + (simplex ? 0 : plan->first_link),
                   .source_counts = plan->source_counts,
                   .patterns = op->patterns,
                   .permutations = op->permutations.keys};
}

#endif
