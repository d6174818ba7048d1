/* A row of the traces: parts that follow each other, each as [receiver][component]. */
#ifndef SW_KERNELS_MODEL_ROW_H
#define SW_KERNELS_MODEL_ROW_H

#include "kernels/model/model.h"

typedef struct {
  sw_quantity quantity;
  bool rate; /* it is that of SW_FIELD */
  const char *name;
  int components;
  const char *suffixes[SW_MAX_COMPONENTS]; /* such as ".x" */
  int places[SW_MAX_COMPONENTS];           /* among the quantity's own components */
  bool centred;  /* it takes the mean of two half steps; see simulation/history.c */
  int64_t first; /* in the row */
} sw_row_part;

/* First u, then any rates, then the other quantities in their order. */
typedef struct {
  int64_t receivers, length;
  int count;
  sw_row_part parts[SW_QUANTITY_COUNT + 1];
} sw_row_layout;

/* `quantities` has a bit for each. */
sw_row_layout sw_row_of(sw_setting setting, int64_t receivers, bool rates, unsigned quantities);
sw_row_layout sw_model_row(const sw_model *model, int dimension);

/* What follows a receiver's name in that of a column, such as ".velocity.x". */
sw_short_text sw_column_ending(const sw_row_part *part, int component);

#endif
