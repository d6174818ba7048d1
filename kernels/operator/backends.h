/* Chooses among the builds of the kernels. */
#ifndef SW_BACKENDS_H
#define SW_BACKENDS_H

#include "kernels/operator/operator.h"
#include "kernels/simd/backend.h"

/* `wanted` is as sw_operator_options.instruction_set; *name gets the one that was taken. */
const sw_backend *sw_find_backend(const char *wanted, sw_precision precision, const char **name,
                                  sw_error *error);

#endif
