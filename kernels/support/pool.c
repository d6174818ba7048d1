#include "kernels/support/pool.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  void *item;
  void (*release)(void *);
} pool_entry;

struct sw_pool {
  pool_entry *entries; /* [count] */
  int64_t count, capacity;
};

sw_pool *sw_pool_create(sw_error *error) {
  return sw_new(sw_pool, 1, error);
}

void sw_pool_free(sw_pool *pool) {
  if (!pool)
    return;
  for (int64_t k = 0; k < pool->count; k++)
    pool->entries[k].release(pool->entries[k].item);
  free(pool->entries);
  free(pool);
}

void *sw_pool_keep(sw_pool *pool, void *item, void (*release)(void *), sw_error *error) {
  if (!item)
    return NULL;
  if (!sw_reserve(&pool->entries, &pool->capacity, pool->count + 1, sizeof(pool_entry), error)) {
    release(item);
    return NULL;
  }
  pool->entries[pool->count++] = (pool_entry){item, release};
  return item;
}

void *sw_pool_alloc(sw_pool *pool, int64_t count, size_t size, sw_error *error) {
  return sw_pool_keep(pool, sw_alloc(count, size, error), free, error);
}

char *sw_pool_format(sw_pool *pool, sw_error *error, const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  if (length < 0) {
    sw_error_set(error, SW_SYSTEM, "out of memory while reading text");
    return NULL;
  }
  return sw_pool_keep(pool, text, free, error);
}
