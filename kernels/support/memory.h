/* Allocation that reports failure through an sw_error. Release everything with free(). */
#ifndef SW_KERNELS_SUPPORT_MEMORY_H
#define SW_KERNELS_SUPPORT_MEMORY_H

#include "kernels/support/error.h"

#include <stddef.h>
#include <stdint.h>

/* Zeroed memory. Null means failure, also for a count of zero. */
void *sw_alloc(int64_t count, size_t size, sw_error *error);
#define sw_new(type, count, error) ((type *)sw_alloc((count), sizeof(type), (error)))

/* The same, aligned for any vector, and on huge pages where it is large. */
void *sw_alloc_aligned(int64_t count, size_t size, sw_error *error);

/* Makes room for `count` items in the growing array whose pointer is at `array_address`. On
 * failure the array stays as it was. New room is not zeroed. */
bool sw_reserve(void *array_address, int64_t *capacity, int64_t count, size_t size,
                sw_error *error);

char *sw_copy_text(const char *text, sw_error *error);
char *sw_format(sw_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
