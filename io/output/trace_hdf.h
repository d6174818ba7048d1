/* receivers.h5. An HDF5 file that grows does not survive a kill, so it is written whole. */
#ifndef SW_IO_OUTPUT_TRACE_HDF_H
#define SW_IO_OUTPUT_TRACE_HDF_H

#include "io/output/trace_journal.h"

#define SW_TRACE_KIND "trace file"
enum { SW_TRACE_FORMAT = 1 };

bool sw_trace_hdf_write(sw_folder *folder, const sw_trace_journal *journal, sw_error *error);

#endif
