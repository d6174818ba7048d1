/* Wavelets from files: times and values, or values alone. */
#ifndef SW_IO_CASE_WAVELET_TABLE_H
#define SW_IO_CASE_WAVELET_TABLE_H

#include "kernels/model/wavelet.h"
#include "kernels/support/pool.h"

/* Fills in the samples and the peak from a table, whose rows have times unless `interval` is set.
 * The samples are the pool's. */
bool sw_wavelet_load(const char *path, sw_pool *pool, sw_wavelet *wavelet, sw_error *error);

#endif
