/* The vector instructions that this machine runs. The kernels and the estimators are built for
 * each. */
#ifndef SW_KERNELS_SUPPORT_CPU_H
#define SW_KERNELS_SUPPORT_CPU_H

#include "kernels/support/error.h"

/* Each needs all that those before it need. */
typedef enum { SW_BASELINE, SW_AVX2, SW_AVX512, SW_ISA_COUNT } sw_isa;

extern const char *const sw_isa_names[SW_ISA_COUNT];

sw_isa sw_best_isa(void);

/* The one of this name; for null, the one that SIPWAVE_ISA names, or else the best. A name that
 * this machine does not run records a failure, and gives the best. */
sw_isa sw_choose_isa(const char *name, sw_error *error);

#endif
