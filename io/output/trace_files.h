/* A run's traces, in each of their formats. For rank 0. */
#ifndef SW_IO_OUTPUT_TRACE_FILES_H
#define SW_IO_OUTPUT_TRACE_FILES_H

#include "io/output/trace_journal.h"

typedef struct sw_trace_files sw_trace_files;

double sw_trace_files_bytes(const sw_receiver_set *receivers, int64_t rows);

/* With `kept_bytes` above 0, it goes on after so much of receivers.csv. With no folder it keeps the
 * journal alone. */
sw_trace_files *sw_trace_files_create(sw_folder *folder, const sw_receiver_set *receivers,
                                      int64_t kept_bytes, sw_error *error);
void sw_trace_files_free(sw_trace_files *traces);

const sw_trace_journal *sw_trace_files_journal(const sw_trace_files *traces);

/* The row is as in trace_journal.h, without its time. */
bool sw_trace_files_add(sw_trace_files *traces, double time, const double *row, sw_error *error);

/* The row that lies `back` rows before the last one, which stays valid until the next call: its
 * time, and the rest. Null if there is none. */
const double *sw_trace_files_row(sw_trace_files *traces, int64_t back, sw_error *error);

/* Waits for the disk, and gives the length of receivers.csv. */
bool sw_trace_files_sync(sw_trace_files *traces, int64_t *bytes, sw_error *error);

bool sw_trace_files_finish(sw_trace_files *traces, sw_error *error);

#endif
