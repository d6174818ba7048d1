/* Tables with a source in each row, such as the patches of a finite fault. */
#ifndef SW_IO_CASE_SOURCE_TABLE_H
#define SW_IO_CASE_SOURCE_TABLE_H

#include "io/case/mechanism.h"

/* With `has_wavelet`, the case gives their time function. Release the array with free(); its texts
 * are the pool's. */
sw_listed_source *sw_source_table_load(const char *path, const sw_model *model, bool has_wavelet,
                                       sw_pool *pool, int *count, sw_error *error);

#endif
