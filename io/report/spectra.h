/* The amplitude spectra of traces. */
#ifndef SW_IO_REPORT_SPECTRA_H
#define SW_IO_REPORT_SPECTRA_H

#include "io/output/hdf.h"

#include <jansson.h>

/* {"first", "spacing", "columns"} for each component of these receivers in a dataset of
 * receivers.h5, in about `most_values` in all. It is JSON's null if the rows are too few, too many
 * or uneven. */
json_t *sw_report_spectra(const sw_hdf *file, const char *name, int count, const int64_t *receivers,
                          int64_t most_values, sw_error *error);

#endif
