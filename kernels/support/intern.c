#include "kernels/support/intern.h"

#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>
#include <string.h>

static uint64_t hash(const char *key, size_t size) {
  uint64_t result = size;
  size_t done = 0;
  for (; done + 8 <= size; done += 8) {
    uint64_t word = 0;
    memcpy(&word, key + done, 8);
    result = sw_mix(result ^ word);
  }
  uint64_t rest = 0;
  memcpy(&rest, key + done, size - done);
  return sw_mix(result ^ rest);
}

static char *key_at(const sw_intern *set, int32_t number) {
  return (char *)set->keys + (size_t)number * set->key_size;
}

/* The bucket that holds the key, or the empty one where it belongs. */
static int32_t *bucket_of(const sw_intern *set, const void *key) {
  uint64_t mask = (uint64_t)set->bucket_count - 1;
  uint64_t at = hash(key, set->key_size) & mask;
  while (set->buckets[at] && memcmp(key_at(set, set->buckets[at] - 1), key, set->key_size) != 0)
    at = (at + 1) & mask;
  return &set->buckets[at];
}

static bool grow(sw_intern *set, sw_error *error) {
  int64_t bucket_count = set->bucket_count ? 2 * set->bucket_count : 64;
  int32_t *buckets = sw_new(int32_t, bucket_count, error);
  if (!buckets)
    return false;
  free(set->buckets);
  set->buckets = buckets;
  set->bucket_count = bucket_count;
  for (int32_t number = 0; number < set->count; number++)
    *bucket_of(set, key_at(set, number)) = number + 1;
  return true;
}

int32_t sw_intern_add(sw_intern *set, const void *key, sw_error *error) {
  if (2 * (int64_t)set->count >= set->bucket_count && !grow(set, error))
    return -1;
  int32_t *bucket = bucket_of(set, key);
  if (!*bucket) {
    if (!sw_reserve(&set->keys, &set->key_capacity, (int64_t)set->count + 1, set->key_size, error))
      return -1;
    memcpy(key_at(set, set->count), key, set->key_size);
    *bucket = ++set->count;
  }
  return *bucket - 1;
}

int32_t sw_intern_find(const sw_intern *set, const void *key) {
  return set->count ? *bucket_of(set, key) - 1 : -1;
}

void sw_intern_clear(sw_intern *set) {
  free(set->keys);
  free(set->buckets);
  *set = (sw_intern){.key_size = set->key_size};
}
