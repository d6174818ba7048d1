/* Arrays that are made once, however often they are asked for. Each is aligned for any vector. */
#ifndef SW_KERNELS_SUPPORT_STORE_H
#define SW_KERNELS_SUPPORT_STORE_H

#include "kernels/support/intern.h"

/* Start it zeroed. One store serves either keys of one size or sw_store_share. */
typedef struct {
  sw_intern keys;
  void **arrays; /* [keys.count] */
  int64_t capacity;
} sw_store;

/* The array of a key, or null. Keys are compared as in sw_intern. */
void *sw_store_find(const sw_store *store, const void *key);

/* The same, but it makes one of so many zero bytes if there is none, and then sets *is_new. */
void *sw_store_require(sw_store *store, const void *key, size_t key_size, size_t bytes,
                       bool *is_new, sw_error *error);

/* The store's copy of these bytes. Threads may call it at once. */
const void *sw_store_share(sw_store *store, const void *data, size_t bytes, sw_error *error);

void sw_store_clear(sw_store *store);

#endif
