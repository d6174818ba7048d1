#include "kernels/operator/backends.h"

#include <stdlib.h>
#include <strings.h>

extern const sw_backend sw_backend_baseline_double, sw_backend_baseline_float;
extern const sw_backend sw_backend_avx2_double, sw_backend_avx2_float;
extern const sw_backend sw_backend_avx512_double, sw_backend_avx512_float;

typedef struct {
  const char *name;
  const sw_backend *backends[2]; /* by precision */
} instruction_set;

/* Each needs all that those after it need. */
static const instruction_set sets[] = {
#ifdef __x86_64__
    {"avx512", {&sw_backend_avx512_double, &sw_backend_avx512_float}},
    {"avx2", {&sw_backend_avx2_double, &sw_backend_avx2_float}},
#endif
    {"baseline", {&sw_backend_baseline_double, &sw_backend_baseline_float}}};

enum { SET_COUNT = sizeof sets / sizeof *sets };

static int best_set(void) {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
    return 2;
  if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
      !__builtin_cpu_supports("avx512vl"))
    return 1;
#endif
  return 0;
}

const char *sw_instruction_set(int number) {
  return best_set() + number < SET_COUNT ? sets[best_set() + number].name : NULL;
}

const sw_backend *sw_find_backend(const char *wanted, sw_precision precision, const char **name,
                                  sw_error *error) {
  if (!wanted)
    wanted = getenv("SIPWAVE_ISA");
  for (int i = best_set(); i < SET_COUNT; i++)
    if (!wanted || !*wanted || strcasecmp(wanted, sets[i].name) == 0) {
      *name = sets[i].name;
      return sets[i].backends[precision];
    }
  sw_error_set(error, SW_BAD_INPUT,
               "SIPWAVE_ISA is '%s', which is not an instruction set that this machine runs: "
               "unset it, or choose among avx512, avx2 and baseline (the best here is %s)",
               wanted, sets[best_set()].name);
  return NULL;
}
