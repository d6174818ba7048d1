/* The receivers, as the trace files describe them. */
#ifndef SW_IO_OUTPUT_RECEIVER_SET_H
#define SW_IO_OUTPUT_RECEIVER_SET_H

#include "kernels/model/row.h"

typedef struct {
  int dimension;
  sw_row_layout row;        /* with their number */
  const char *const *names; /* by receiver, as the rest are */
  const double (*points)[3];
  const int32_t *lines;  /* from 1 up, the same for the receivers of one line; 0 for the others */
  const int32_t *afloat; /* 1 in a fluid of an elastic medium, else 0 */
} sw_receiver_set;

#endif
