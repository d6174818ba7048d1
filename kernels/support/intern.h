/* A hash set that numbers distinct keys 0, 1, 2, … in the order in which they first come. */
#ifndef SW_KERNELS_SUPPORT_INTERN_H
#define SW_KERNELS_SUPPORT_INTERN_H

#include "kernels/support/error.h"

#include <stddef.h>
#include <stdint.h>

/* Start as `sw_intern set = {.key_size = sizeof key};`. Keys are compared as bytes, so zero a
 * struct's padding, and add 0.0 to a double that may be -0. */
typedef struct {
  size_t key_size;
  int32_t count;
  void *keys; /* [count], by number */
  int64_t key_capacity;
  int32_t *buckets; /* [bucket_count]: a key's number + 1, or 0 */
  int64_t bucket_count;
} sw_intern;

/* The key's number, new or old; -1 if memory ran out. */
int32_t sw_intern_add(sw_intern *set, const void *key, sw_error *error);

/* The key's number, or -1. */
int32_t sw_intern_find(const sw_intern *set, const void *key);

/* Frees the set's memory and leaves it empty. */
void sw_intern_clear(sw_intern *set);

#endif
