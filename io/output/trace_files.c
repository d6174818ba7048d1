#include "io/output/trace_files.h"

#include "io/output/trace_hdf.h"
#include "io/output/trace_table.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

struct sw_trace_files {
  sw_folder *folder;
  sw_trace_journal journal;
  sw_csv_writer *table;
  double *row; /* [journal.columns] */
};

double sw_trace_files_bytes(const sw_receiver_set *receivers, int64_t rows) {
  const double text = 24;
  const double journal_and_hdf = 16;
  if (receivers->row.length == 0)
    return 0;
  return (double)rows * (double)(1 + receivers->row.length) * (text + journal_and_hdf);
}

bool sw_trace_files_finish(sw_trace_files *traces, sw_error *error) {
  return !traces->folder || (sw_csv_writer_flush(traces->table, error) &&
                             sw_trace_hdf_write(traces->folder, &traces->journal, error));
}

sw_trace_files *sw_trace_files_create(sw_folder *folder, const sw_receiver_set *receivers,
                                      int64_t kept_bytes, sw_error *error) {
  sw_trace_files *traces = sw_new(sw_trace_files, 1, error);
  if (!traces)
    return NULL;
  traces->folder = folder;
  traces->row = sw_new(double, 1 + receivers->row.length, error);
  if (traces->row && sw_journal_open(&traces->journal, folder, receivers, error) && folder)
    traces->table = sw_trace_table_open(folder, &traces->journal, kept_bytes, error);
  /* A new run's receivers.h5 has no rows, but tells a report where the receivers are. */
  if (!sw_failed(error) && (kept_bytes > 0 || sw_trace_files_finish(traces, error)))
    return traces;
  sw_trace_files_free(traces);
  return NULL;
}

void sw_trace_files_free(sw_trace_files *traces) {
  if (!traces)
    return;
  sw_journal_close(&traces->journal);
  sw_csv_writer_close(traces->table);
  free(traces->row);
  free(traces);
}

const sw_trace_journal *sw_trace_files_journal(const sw_trace_files *traces) {
  return &traces->journal;
}

bool sw_trace_files_add(sw_trace_files *traces, double time, const double *row, sw_error *error) {
  sw_trace_journal *journal = &traces->journal;
  traces->row[0] = time;
  memcpy(traces->row + 1, row, (size_t)(journal->columns - 1) * sizeof *row);
  return (!traces->table || sw_csv_writer_add(traces->table, traces->row, error)) &&
         sw_journal_add(journal, traces->row, error);
}

const double *sw_trace_files_row(sw_trace_files *traces, int64_t back, sw_error *error) {
  int64_t number = traces->journal.rows - 1 - back;
  return number >= 0 && sw_journal_read(&traces->journal, number, 1, traces->row, error)
             ? traces->row
             : NULL;
}

bool sw_trace_files_sync(sw_trace_files *traces, int64_t *bytes, sw_error *error) {
  return sw_csv_writer_sync(traces->table, bytes, error);
}
