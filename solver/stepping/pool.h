/* Arrays that are stored once however often they come, so that congruent cells share theirs. */
#ifndef SW_POOL_H
#define SW_POOL_H

#include "kernels/support/intern.h"

/* Start it zeroed. */
typedef struct {
  sw_intern keys;
  void **arrays; /* [keys.count] */
  int64_t capacity;
} sw_pool;

/* The pool's copy of the bytes, aligned for any vector. Threads may call it at once. */
const void *sw_pool_share(sw_pool *pool, const void *data, size_t bytes, sw_error *error);

void sw_pool_clear(sw_pool *pool);

#endif
