/* A run's whole state, as named parts. A checkpoint stores whatever is listed, and gives it back
 * bit for bit, on any number of ranks. */
#ifndef SW_KERNELS_MODEL_STATE_H
#define SW_KERNELS_MODEL_STATE_H

#include "kernels/mesh/mesh.h"

enum { SW_MAX_STATE_PARTS = 64 };

/* Numbers that are the same on all ranks. A name has no white space. */
typedef struct {
  const char *name;
  int64_t count;
  double *values; /* [count] */
} sw_state_numbers;

/* Numbers that belong to cells. Each function takes `context` and an owned cell. */
typedef struct {
  const char *name;
  int (*length)(const void *context, sw_index cell);
  void (*get)(const void *context, sw_index cell, double *values);
  void (*set)(void *context, sw_index cell, const double *values);
  void *context;
} sw_state_field;

typedef struct {
  int list_count, field_count;
  sw_state_numbers lists[SW_MAX_STATE_PARTS];
  sw_state_field fields[SW_MAX_STATE_PARTS];
} sw_state;

#endif
