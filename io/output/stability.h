/* The one verdict on stability, which the console, the report, `energy` and `compare` all give. */
#ifndef SW_IO_OUTPUT_STABILITY_H
#define SW_IO_OUTPUT_STABILITY_H

#include <jansson.h>

typedef enum {
  SW_STABILITY_PROVEN,   /* the penalty and the step are both guaranteed */
  SW_STABILITY_UNPROVEN, /* one is not, but no mode is known to grow */
  SW_STABILITY_LOST      /* a mode grows, whether or not a run has lasted long enough to show it */
} sw_stability;

/* Of the summary of a run or an estimate, from the figures in it. */
sw_stability sw_stability_of(const json_t *summary);

/* Writes that into the summary, as "stability". A run's "stable" is made to agree. */
void sw_stability_record(json_t *summary);

#endif
