#include "kernels/support/cpu.h"

#include <stdlib.h>
#include <strings.h>

const char *const sw_isa_names[SW_ISA_COUNT] = {"baseline", "avx2", "avx512"};

sw_isa sw_best_isa(void) {
#ifdef SIPWAVE_AVX
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                   __builtin_cpu_supports("avx512vl")
               ? SW_AVX512
               : SW_AVX2;
#endif
  return SW_BASELINE;
}

sw_isa sw_choose_isa(const char *name, sw_error *error) {
  sw_isa best = sw_best_isa();
  if (!name)
    name = getenv("SIPWAVE_ISA");
  if (!name || !*name)
    return best;
  for (sw_isa isa = SW_BASELINE; isa <= best; isa++)
    if (strcasecmp(name, sw_isa_names[isa]) == 0)
      return isa;
  sw_error_set(error, SW_BAD_INPUT,
               "SIPWAVE_ISA is '%s', which is not an instruction set that this machine runs: "
               "unset it, or choose among avx512, avx2 and baseline (the best here is %s)",
               sw_excerpt(name).text, sw_isa_names[best]);
  return best;
}
