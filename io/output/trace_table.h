/* receivers.csv, which grows as the run goes. Its numbers read back exactly. */
#ifndef SW_IO_OUTPUT_TRACE_TABLE_H
#define SW_IO_OUTPUT_TRACE_TABLE_H

#include "io/output/csv_writer.h"
#include "io/output/trace_journal.h"

/* With `kept_bytes` above 0, it goes on after so much of the file, whose rows it adds to the
 * journal. */
sw_csv_writer *sw_trace_table_open(sw_folder *folder, sw_trace_journal *journal, int64_t kept_bytes,
                                   sw_error *error);

#endif
