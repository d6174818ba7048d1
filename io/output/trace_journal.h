/* All the rows of a run's traces so far, in a nameless file. Formats that cannot grow as the run
 * goes are written from it. A row is the time, and then as model/row.h says. */
#ifndef SW_IO_OUTPUT_TRACE_JOURNAL_H
#define SW_IO_OUTPUT_TRACE_JOURNAL_H

#include "io/output/files.h"
#include "io/output/folder.h"
#include "io/output/receiver_set.h"

#include <stdio.h>

typedef struct {
  sw_receiver_set receivers;
  int64_t columns, rows;
  sw_path path; /* for messages */
  FILE *file;
} sw_trace_journal;

/* Without a folder it is in memory. Close it after a failure too. */
bool sw_journal_open(sw_trace_journal *journal, const sw_folder *folder,
                     const sw_receiver_set *receivers, sw_error *error);
void sw_journal_close(sw_trace_journal *journal);

bool sw_journal_add(sw_trace_journal *journal, const double *row, sw_error *error);
bool sw_journal_read(const sw_trace_journal *journal, int64_t first, int64_t count, double *rows,
                     sw_error *error);

#endif
