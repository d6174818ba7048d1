#include "solver/stepping/pool.h"

#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  uint64_t hash, bytes;
} key;

static key key_of(const char *data, size_t bytes) {
  key result = {0, bytes};
  for (size_t done = 0; done < bytes; done += 8) {
    uint64_t word = 0;
    memcpy(&word, data + done, bytes - done < 8 ? bytes - done : 8);
    result.hash = sw_mix(result.hash + word + 1);
  }
  return result;
}

static const void *find_or_add(sw_pool *pool, key wanted, const void *data, sw_error *error) {
  pool->keys.key_size = sizeof wanted;
  for (int32_t number; (number = sw_intern_find(&pool->keys, &wanted)) >= 0; wanted.hash++)
    if (memcmp(pool->arrays[number], data, wanted.bytes) == 0)
      return pool->arrays[number];
  void *copy = sw_alloc_aligned(1, wanted.bytes, error);
  if (!copy ||
      !sw_reserve(&pool->arrays, &pool->capacity, pool->keys.count + 1, sizeof copy, error) ||
      sw_intern_add(&pool->keys, &wanted, error) < 0) {
    free(copy);
    return NULL;
  }
  return pool->arrays[pool->keys.count - 1] = memcpy(copy, data, wanted.bytes);
}

const void *sw_pool_share(sw_pool *pool, const void *data, size_t bytes, sw_error *error) {
  key wanted = key_of(data, bytes);
  const void *shared = NULL;
#pragma omp critical(sw_pool)
  shared = find_or_add(pool, wanted, data, error);
  return shared;
}

void sw_pool_clear(sw_pool *pool) {
  for (int32_t number = 0; number < pool->keys.count; number++)
    free(pool->arrays[number]);
  free(pool->arrays);
  sw_intern_clear(&pool->keys);
}
