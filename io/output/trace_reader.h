/* A journal's traces, column by column and at even times. */
#ifndef SW_IO_OUTPUT_TRACE_READER_H
#define SW_IO_OUTPUT_TRACE_READER_H

#include "io/output/trace_journal.h"

typedef struct {
  const sw_trace_journal *journal;
  double *times;            /* [rows] */
  double spacing, duration; /* between rows, at the least; the last one's time */
  int64_t first, count;     /* the columns at hand */
  double *columns;          /* [count][rows] */
} sw_trace_reader;

/* The journal needs two rows. Clear the reader after a failure too. */
bool sw_trace_reader_init(sw_trace_reader *reader, const sw_trace_journal *journal,
                          sw_error *error);
void sw_trace_reader_clear(sw_trace_reader *reader);

/* How many multiples of a spacing, from 0 on, are not after a time. */
int64_t sw_multiples_until(double time, double spacing);

/* Fills in `count` samples of a column of the row's layout, from t = 0 on. Between rows they come
 * from a cubic. Ascending columns are the quickest to read. */
bool sw_trace_samples(sw_trace_reader *reader, int64_t column, double spacing, int64_t count,
                      double *samples, sw_error *error);

#endif
