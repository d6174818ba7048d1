/* Reads back, row by row, what csv_writer.h wrote. Files of any length take the same memory. */
#ifndef SW_IO_OUTPUT_CSV_READER_H
#define SW_IO_OUTPUT_CSV_READER_H

#include "io/output/files.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
  sw_path path;
  FILE *file;
  char *header; /* without its line end */
  int64_t columns;
  int64_t size, offset; /* of the file, and of the next row */
  int64_t line_number;  /* of the last row read, unless rows were skipped */
  char *line;
  size_t line_capacity;
} sw_csv_reader;

/* Close the reader after a failure too. */
bool sw_csv_reader_open(sw_csv_reader *reader, const char *directory, const char *name,
                        sw_error *error);
void sw_csv_reader_close(sw_csv_reader *reader);

/* Fills values[count] from the next row's `columns`, which ascend; null takes them all. False at
 * the end or on failure. A last line that a kill has cut short counts as the end. */
bool sw_csv_reader_next(sw_csv_reader *reader, const int64_t *columns, int64_t count,
                        double *values, sw_error *error);

/* Goes on to the first row that starts at `offset` or later. */
void sw_csv_reader_skip_to(sw_csv_reader *reader, int64_t offset);

#endif
