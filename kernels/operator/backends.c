#include "kernels/operator/backends.h"

extern const sw_backend sw_backend_baseline_double, sw_backend_baseline_float;
extern const sw_backend sw_backend_avx2_double, sw_backend_avx2_float;
extern const sw_backend sw_backend_avx512_double, sw_backend_avx512_float;

const sw_backend *sw_backend_for(sw_isa isa, sw_precision precision) {
  static const sw_backend *const backends[SW_ISA_COUNT][2] = {
      [SW_BASELINE] = {&sw_backend_baseline_double, &sw_backend_baseline_float},
#ifdef SIPWAVE_AVX
      [SW_AVX2] = {&sw_backend_avx2_double, &sw_backend_avx2_float},
      [SW_AVX512] = {&sw_backend_avx512_double, &sw_backend_avx512_float},
#endif
  };
  return backends[isa][precision];
}
