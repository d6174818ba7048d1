#include "kernels/support/store.h"

#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>
#include <string.h>

void *sw_store_find(const sw_store *store, const void *key) {
  int32_t number = sw_intern_find(&store->keys, key);
  return number < 0 ? NULL : store->arrays[number];
}

void *sw_store_require(sw_store *store, const void *key, size_t key_size, size_t bytes,
                       bool *is_new, sw_error *error) {
  store->keys.key_size = key_size;
  void *array = sw_store_find(store, key);
  *is_new = !array;
  if (array)
    return array;
  array = sw_alloc_aligned(1, bytes, error);
  if (!array ||
      !sw_reserve(&store->arrays, &store->capacity, store->keys.count + 1, sizeof array, error) ||
      sw_intern_add(&store->keys, key, error) < 0) {
    free(array);
    return NULL;
  }
  return store->arrays[store->keys.count - 1] = array;
}

typedef struct {
  uint64_t hash, bytes;
} content_key;

static content_key key_of(const char *data, size_t bytes) {
  content_key key = {0, bytes};
  for (size_t done = 0; done < bytes; done += 8) {
    uint64_t word = 0;
    memcpy(&word, data + done, bytes - done < 8 ? bytes - done : 8);
    key.hash = sw_mix(key.hash + word + 1);
  }
  return key;
}

/* Other bytes with the same hash pass the search on to the next. */
static const void *find_or_copy(sw_store *store, content_key key, const void *data,
                                sw_error *error) {
  for (;; key.hash++) {
    bool is_new = false;
    void *array = sw_store_require(store, &key, sizeof key, key.bytes, &is_new, error);
    if (array && is_new)
      return memcpy(array, data, key.bytes);
    if (!array || memcmp(array, data, key.bytes) == 0)
      return array;
  }
}

const void *sw_store_share(sw_store *store, const void *data, size_t bytes, sw_error *error) {
  content_key key = key_of(data, bytes);
  const void *shared = NULL;
#pragma omp critical(sw_store)
  shared = find_or_copy(store, key, data, error);
  return shared;
}

void sw_store_clear(sw_store *store) {
  for (int32_t number = 0; number < store->keys.count; number++)
    free(store->arrays[number]);
  free(store->arrays);
  sw_intern_clear(&store->keys);
  *store = (sw_store){0};
}
