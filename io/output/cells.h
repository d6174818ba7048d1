/* How the writers get at data that belongs to cells. */
#ifndef SW_IO_OUTPUT_CELLS_H
#define SW_IO_OUTPUT_CELLS_H

#include "kernels/space/field.h"

typedef struct {
  sw_short_text name;
  sw_field_source source;
} sw_named_field;

/* What the estimators found. Each is [owned_count], or null on all ranks alike: a rank with no
 * cells still passes a pointer. */
typedef struct {
  const double *eta;
  const double *local_step;
  const uint8_t *level; /* of local time stepping */
} sw_cell_estimates;

#endif
