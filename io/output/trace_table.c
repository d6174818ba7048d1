#include "io/output/trace_table.h"

#include "io/output/csv_reader.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* Quoted where CSV needs it, and never something that a spreadsheet would run. */
static void print_column(FILE *header, const char *name, const char *ending) {
  const char *quote = strpbrk(name, ",\"") ? "\"" : "";
  fprintf(header, ",%s%s", quote, name[0] && strchr("=+-@", name[0]) ? "'" : "");
  for (const char *c = name; *c; c++) {
    if (*c == '"')
      fputc('"', header);
    fputc((unsigned char)*c < ' ' ? '_' : *c, header);
  }
  fprintf(header, "%s%s", ending, quote);
}

static char *make_header(const sw_trace_journal *journal, sw_error *error) {
  const sw_row_layout *row = &journal->receivers.row;
  char *text = NULL;
  size_t size = 0;
  FILE *header = open_memstream(&text, &size);
  if (header) {
    fputc('t', header);
    for (const sw_row_part *part = row->parts; part < row->parts + row->count; part++)
      for (int64_t k = 0; k < row->receivers * part->components; k++)
        print_column(header, journal->receivers.names[k / part->components],
                     sw_column_ending(part, (int)(k % part->components)).text);
    fclose(header);
  }
  if (!text)
    sw_error_set(error, SW_SYSTEM, "out of memory when naming the receivers' columns");
  return text;
}

static bool refill(sw_trace_journal *journal, const sw_folder *folder, const char *header,
                   sw_error *error) {
  sw_csv_reader reader;
  if (sw_csv_reader_open(&reader, sw_folder_path(folder), SW_TRACE_TABLE_FILE, error) &&
      strcmp(reader.header, header) != 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s:1: these are not the case's receivers: " SW_MEND_START_AGAIN,
                 reader.path.text);
  reader.columns = journal->columns; /* a quoted name may hold commas */
  double *row = sw_new(double, journal->columns, error);
  while (!sw_failed(error) && sw_csv_reader_next(&reader, NULL, journal->columns, row, error))
    sw_journal_add(journal, row, error);
  free(row);
  sw_csv_reader_close(&reader);
  return !sw_failed(error);
}

sw_csv_writer *sw_trace_table_open(sw_folder *folder, sw_trace_journal *journal, int64_t kept_bytes,
                                   sw_error *error) {
  char *header = make_header(journal, error);
  sw_csv_writer *table = header ? sw_csv_writer_open(folder, SW_TRACE_TABLE_FILE, header,
                                                     journal->columns, kept_bytes, error)
                                : NULL;
  if (table && kept_bytes > 0 && !refill(journal, folder, header, error)) {
    sw_csv_writer_close(table);
    table = NULL;
  }
  free(header);
  return table;
}
