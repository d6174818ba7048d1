#include "estimators/algebra/algebra.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

extern const sw_algebra sw_algebra_avx512, sw_algebra_avx2, sw_algebra_baseline;

const sw_algebra *sw_algebra_for(sw_isa isa) {
  static const sw_algebra *const algebras[SW_ISA_COUNT] = {
      [SW_BASELINE] = &sw_algebra_baseline,
#ifdef __x86_64__
      [SW_AVX2] = &sw_algebra_avx2,
      [SW_AVX512] = &sw_algebra_avx512,
#endif
  };
  return algebras[isa];
}

void sw_zero_upper(int rows, sw_view a) {
  for (int i = 0; i < rows; i++) {
    int first = i / SW_PAD * SW_PAD;
    memset(sw_entry(a, i, first), 0, (size_t)(rows - first) * sizeof(double));
  }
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
