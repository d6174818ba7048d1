/* The receivers, as the trace files describe them. */
#ifndef SW_IO_OUTPUT_RECEIVER_SET_H
#define SW_IO_OUTPUT_RECEIVER_SET_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int64_t count;
  const char *const *names;  /* [count] */
  const double (*points)[3]; /* [count] */
  /* [count] or null: from 1 up, the same for the receivers of one line; 0 for the others. */
  const int32_t *lines;
  bool rates; /* ∂u/∂t is recorded too */
  bool pressures;
} sw_receiver_set;

#endif
