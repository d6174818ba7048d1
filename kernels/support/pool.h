/* Owns many small things that end together. Each function returns null if memory runs out. */
#ifndef SW_KERNELS_SUPPORT_POOL_H
#define SW_KERNELS_SUPPORT_POOL_H

#include "kernels/support/memory.h"

typedef struct sw_pool sw_pool;

sw_pool *sw_pool_create(sw_error *error);
void sw_pool_free(sw_pool *pool);

/* Takes over `item`, which may be null, and returns it. On failure it releases the item. */
void *sw_pool_keep(sw_pool *pool, void *item, void (*release)(void *), sw_error *error);

/* Zeroed. */
void *sw_pool_alloc(sw_pool *pool, int64_t count, size_t size, sw_error *error);
#define sw_pool_new(pool, type, count, error)                                                      \
  ((type *)sw_pool_alloc(pool, count, sizeof(type), error))

char *sw_pool_format(sw_pool *pool, sw_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
