/* Many values in little text: their signed roots as 8-bit or 16-bit integers, in base64. Roots
 * keep weak waves visible beside strong ones, and fit a float whatever the amplitude. */
#ifndef SW_IO_REPORT_SAMPLES_H
#define SW_IO_REPORT_SAMPLES_H

#include "kernels/support/error.h"

#include <jansson.h>
#include <stdint.h>

/* NaN stays NaN, and stands for a gap. */
float sw_signed_root(double value);

/* {"peak", "bytes", "data"}, which page/format.js unpacks. */
json_t *sw_pack_roots(const float *roots, int64_t count, int bytes, sw_error *error);

#endif
