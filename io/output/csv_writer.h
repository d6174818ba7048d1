/* A CSV file of numbers that grows by whole rows. For rank 0. */
#ifndef SW_IO_OUTPUT_CSV_WRITER_H
#define SW_IO_OUTPUT_CSV_WRITER_H

#include "io/output/folder.h"

typedef struct sw_csv_writer sw_csv_writer;

/* Starts the file with its header, which has no newline. With `kept_bytes` above 0, it cuts the
 * existing file back to that length instead. */
sw_csv_writer *sw_csv_writer_open(sw_folder *folder, const char *name, const char *header,
                                  int64_t columns, int64_t kept_bytes, sw_error *error);

/* Rows that are not flushed are lost. */
void sw_csv_writer_close(sw_csv_writer *writer);

/* Rows are flushed now and then, so that the file can be watched. */
bool sw_csv_writer_add(sw_csv_writer *writer, const double *row, sw_error *error);
bool sw_csv_writer_flush(sw_csv_writer *writer, sw_error *error);

/* Flushes, waits for the disk and gives the file's length. */
bool sw_csv_writer_sync(sw_csv_writer *writer, int64_t *bytes, sw_error *error);

#endif
