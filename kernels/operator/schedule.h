/* The order of a sweep's work, and the slot of each batch.
 *
 * A thread publishes a batch just before the first batch that reads it is finished, and takes the
 * slot back after the last. So records mostly live and die in the cache, and a batch's input is
 * free once it is finished. Only batches that several threads read are published ahead. */
#ifndef SW_KERNELS_OPERATOR_SCHEDULE_H
#define SW_KERNELS_OPERATOR_SCHEDULE_H

#include "kernels/operator/internal.h"

/* Some batches that need no ghost run while the ghosts are on their way; the others run after. */
enum { SW_INNER, SW_OUTER, SW_PHASES };

typedef struct {
  int32_t *items;
  int64_t count, capacity;
} sw_list;

typedef struct {
  int thread_count;
  sw_list ahead[SW_PHASES]; /* batches to publish at the start of the phase */
  sw_list seams[SW_PHASES];
  sw_list *tasks; /* [phase·thread_count + thread]: 2·batch to publish it, + 1 to finish it */
  void **slots;   /* [cell_batch_count]; those of lower tiers share one that stays zero */
  void *slot_memory;
} sw_schedule;

bool sw_schedule_init(sw_schedule *schedule, const sw_operator *op, int first_tier,
                      int first_input_tier, sw_error *error);
void sw_schedule_clear(sw_schedule *schedule);

#endif
