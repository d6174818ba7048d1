#include "kernels/support/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

static void *checked(void *memory, int64_t count, size_t size, sw_error *error) {
  if (!memory)
    sw_error_set(error, SW_SYSTEM,
                 "out of memory when asking for %.3g GB: use fewer cells, a lower degree or "
                 "more MPI ranks",
                 (double)count * (double)size * 1e-9);
  return memory;
}

/* At least 1, so that an empty array is not mistaken for a failure; 0 on overflow. */
static size_t byte_count(int64_t count, size_t size) {
  size_t bytes = 0;
  if (count < 0 || __builtin_mul_overflow((size_t)count, size, &bytes) || bytes > PTRDIFF_MAX)
    return 0;
  return bytes ? bytes : 1;
}

void *sw_alloc(int64_t count, size_t size, sw_error *error) {
  size_t bytes = byte_count(count, size);
  return checked(bytes ? calloc(1, bytes) : NULL, count, size, error);
}

void *sw_alloc_aligned(int64_t count, size_t size, sw_error *error) {
  size_t bytes = byte_count(count, size);
  size_t alignment = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
  bytes = (bytes + alignment - 1) / alignment * alignment;
  void *memory = bytes ? aligned_alloc(alignment, bytes) : NULL;
  if (memory) {
    if (alignment == HUGE_PAGE)
      madvise(memory, bytes, MADV_HUGEPAGE);
    memset(memory, 0, bytes);
  }
  return checked(memory, count, size, error);
}

bool sw_reserve(void *array_address, int64_t *capacity, int64_t count, size_t size,
                sw_error *error) {
  if (count <= *capacity)
    return true;
  int64_t wanted = *capacity + *capacity / 2 + 8;
  if (wanted < count)
    wanted = count;
  size_t bytes = byte_count(wanted, size);
  void *array = NULL;
  memcpy(&array, array_address, sizeof array);
  array = checked(bytes ? realloc(array, bytes) : NULL, wanted, size, error);
  if (!array)
    return false;
  memcpy(array_address, &array, sizeof array);
  *capacity = wanted;
  return true;
}

char *sw_copy_text(const char *text, sw_error *error) {
  return checked(strdup(text), 1, strlen(text), error);
}

char *sw_format(sw_error *error, const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  return checked(length < 0 ? NULL : text, 1, strlen(format), error);
}
