#include "io/output/trace_journal.h"

#include <sys/mman.h>
#include <unistd.h>

bool sw_journal_open(sw_trace_journal *journal, const sw_folder *folder,
                     const sw_receiver_set *receivers, sw_error *error) {
  *journal = (sw_trace_journal){
      .receivers = *receivers,
      .columns = 1 + receivers->row.length,
      .path = sw_path_join(folder ? sw_folder_path(folder) : "memory", SW_TRACE_FILE)};
  if (!folder)
    return (journal->file = fdopen(memfd_create("traces", MFD_CLOEXEC), "w+")) ||
           sw_fail_writing(journal->path.text, error);
  sw_partial_discard(journal->path.text);
  journal->file = fopen(sw_path_partial(journal->path.text).text, "w+xe");
  if (!journal->file)
    return sw_fail_writing(journal->path.text, error);
  sw_partial_discard(journal->path.text);
  return true;
}

void sw_journal_close(sw_trace_journal *journal) {
  if (journal->file)
    fclose(journal->file);
}

bool sw_journal_add(sw_trace_journal *journal, const double *row, sw_error *error) {
  if (fwrite(row, (size_t)journal->columns * sizeof *row, 1, journal->file) != 1)
    return sw_fail_writing(journal->path.text, error);
  journal->rows++;
  return true;
}

bool sw_journal_read(const sw_trace_journal *journal, int64_t first, int64_t count, double *rows,
                     sw_error *error) {
  int64_t row_bytes = journal->columns * (int64_t)sizeof *rows;
  return (fflush(journal->file) == 0 &&
          pread(fileno(journal->file), rows, (size_t)(count * row_bytes), first * row_bytes) ==
              count * row_bytes) ||
         sw_fail_writing(journal->path.text, error);
}
