/* A fluid cell's displacement, from the integral of its potential over time. */
#ifndef SW_KERNELS_SPACE_FLUID_FIELD_H
#define SW_KERNELS_SPACE_FLUID_FIELD_H

#include "kernels/space/space.h"

/* The reference derivatives that a space's fluid cells need. */
typedef struct {
  const sw_space *space;
  double
      *slopes[SW_SHAPE_COUNT][SW_MAX_DEGREE + 1]; /* [axis][size][size]; a line's on tensor cells */
} sw_fluid_field;

/* Clear it after a failure too. */
bool sw_fluid_field_init(sw_fluid_field *field, const sw_space *space, sw_error *error);
void sw_fluid_field_clear(sw_fluid_field *field);

/* Replaces the cell's unknowns by the projection of their gradient over the density. Threads may
 * call it at once. */
void sw_fluid_displacement(const sw_fluid_field *field, sw_index cell, double *unknowns);

#endif
