#include "estimators/algebra/algebra.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

extern const sw_algebra sw_algebra_avx512, sw_algebra_avx2, sw_algebra_baseline;

const sw_algebra *sw_algebra_get(int number) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && number-- == 0)
    return &sw_algebra_avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && number-- == 0)
    return &sw_algebra_avx2;
#endif
  return number == 0 ? &sw_algebra_baseline : NULL;
}

void sw_mirror(int rows, sw_view a) {
  for (int first = 0; first < rows; first += SW_PAD)
    for (int i = first; i < rows; i++)
      for (int j = first; j < first + SW_PAD && j < i; j++)
        *sw_entry(a, i, j) = *sw_entry(a, j, i);
}

bool sw_buffer_fit(sw_buffer *buffer, int64_t count, sw_error *error) {
  if (count <= buffer->capacity)
    return true;
  free(buffer->data);
  buffer->data = sw_alloc_aligned(count, sizeof(double), error);
  buffer->capacity = buffer->data ? count : 0;
  return buffer->data != NULL;
}
