#include "io/output/trace_reader.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK_VALUES = 1 << 23, CHUNK_VALUES = 1 << 17, STENCIL = 4 };

static bool read_columns(const sw_trace_journal *journal, int64_t first, int64_t count,
                         double *columns, sw_error *error) {
  int64_t chunk = CHUNK_VALUES / journal->columns + 1;
  double *rows = sw_new(double, chunk * journal->columns, error);
  for (int64_t start = 0; rows && start < journal->rows && !sw_failed(error); start += chunk) {
    int64_t taken = journal->rows - start < chunk ? journal->rows - start : chunk;
    sw_journal_read(journal, start, taken, rows, error);
    for (int64_t k = 0; k < taken * count; k++)
      columns[k / taken * journal->rows + start + k % taken] =
          rows[k % taken * journal->columns + first + k / taken];
  }
  free(rows);
  return !sw_failed(error);
}

static int64_t block_columns(const sw_trace_journal *journal) {
  int64_t most = BLOCK_VALUES / journal->rows + 1;
  return most < journal->columns ? most : journal->columns;
}

bool sw_trace_reader_init(sw_trace_reader *reader, const sw_trace_journal *journal,
                          sw_error *error) {
  *reader =
      (sw_trace_reader){journal, sw_new(double, journal->rows, error), INFINITY,
                        .columns = sw_new(double, block_columns(journal) * journal->rows, error)};
  if (!reader->times || !reader->columns || !read_columns(journal, 0, 1, reader->times, error))
    return false;
  reader->duration = reader->times[journal->rows - 1];
  /* Where a resumed run changes its interval, one gap is of any length. */
  double ends[2] = {reader->times[1], reader->duration - reader->times[journal->rows - 2]};
  reader->spacing = ends[1] < 0.999 * ends[0] ? ends[1] : ends[0];
  return true;
}

void sw_trace_reader_clear(sw_trace_reader *reader) {
  free(reader->times);
  free(reader->columns);
}

int64_t sw_multiples_until(double time, double spacing) {
  return (int64_t)fmin(time / spacing * (1 + 1e-12), 1e18) + 1;
}

static double interpolate(const double *times, const double *values, int64_t count, double time) {
  double sum = 0;
  for (int64_t k = 0; k < count; k++) {
    double term = values[k];
    for (int64_t j = 0; j < count; j++)
      term *= j == k ? 1 : (time - times[j]) / (times[k] - times[j]);
    sum += term;
  }
  return sum;
}

bool sw_trace_samples(sw_trace_reader *reader, int64_t column, double spacing, int64_t count,
                      double *samples, sw_error *error) {
  const sw_trace_journal *journal = reader->journal;
  int64_t rows = journal->rows, own = 1 + column, width = rows < STENCIL ? rows : STENCIL;
  if (own < reader->first || own >= reader->first + reader->count) {
    reader->first = own;
    reader->count = journal->columns - own < block_columns(journal) ? journal->columns - own
                                                                    : block_columns(journal);
    if (!read_columns(journal, own, reader->count, reader->columns, error))
      return false;
  }
  const double *values = reader->columns + (own - reader->first) * rows;
  for (int64_t k = 0, start = 0; k < count; k++) {
    double time = (double)k * spacing;
    while (start + width < rows && reader->times[start + 2] <= time)
      start++;
    samples[k] = interpolate(reader->times + start, values + start, width, time);
  }
  return true;
}
