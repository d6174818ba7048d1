/* The builds of the kernels. */
#ifndef SW_KERNELS_OPERATOR_BACKENDS_H
#define SW_KERNELS_OPERATOR_BACKENDS_H

#include "kernels/simd/backend.h"
#include "kernels/support/cpu.h"
#include "kernels/support/precision.h"

const sw_backend *sw_backend_for(sw_isa isa, sw_precision precision);

#endif
