/* A quantity all over a cell, from the forms of the cell's own unknown. */
#ifndef SW_KERNELS_SPACE_DERIVED_H
#define SW_KERNELS_SPACE_DERIVED_H

#include "kernels/space/field.h"

/* Gives an owned cell's own unknowns in one form. Threads call it at once. */
typedef struct {
  void (*get)(const void *context, sw_time_form form, sw_index cell, double *unknowns);
  const void *context;
} sw_form_source;

typedef struct {
  const sw_space *space;
  sw_space *relaxing; /* a copy that shows that part of the stiffness; null without a Q */
  double
      *slopes[SW_SHAPE_COUNT][SW_MAX_DEGREE + 1]; /* [axis][size][size]; a line's on tensor cells */
} sw_deriver;

/* For the gradients in fluid cells, or in all. Clear it after a failure too. */
bool sw_deriver_init(sw_deriver *deriver, const sw_space *space, bool everywhere, sw_error *error);
void sw_deriver_clear(sw_deriver *deriver);

typedef struct {
  const sw_deriver *deriver;
  sw_form_source forms;
  sw_quantity quantity;
} sw_derived;

/* The quantity's projection onto each cell's basis. `derived` must outlive it. */
sw_field_source sw_derived_field(const sw_derived *derived);

#endif
