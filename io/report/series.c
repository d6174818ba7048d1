#include "io/report/series.h"

#include "io/output/summary.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double MOST_NUMBERS = 1.5e6;
static const double MOST_BYTES = 2e8;
static const double NUMBER_BYTES = 24;

/* Makes two samples, which may be the first two of them, from `count` consecutive ones. */
static void keep_extremes(int64_t width, const double *samples, int count, double *kept) {
  for (int64_t column = 0; column < width; column++) {
    const double *values = samples + column;
    int least = 0;
    int greatest = 0;
    for (int i = 1; i < count; i++) {
      least = values[i * width] < values[least * width] ? i : least;
      greatest = values[i * width] > values[greatest * width] ? i : greatest;
    }
    double early = values[(least < greatest ? least : greatest) * width];
    double late = values[(least < greatest ? greatest : least) * width];
    kept[column] = early;
    kept[width + column] = late;
  }
}

/* `span` rows share a pair of samples; it doubles whenever the series is full. */
static void add_row(sw_series *series, int64_t capacity, const double *row, int64_t number,
                    int64_t *span) {
  int64_t width = series->width;
  if (series->count == capacity && number % *span == 0) {
    series->count /= 2;
    for (int64_t i = 0; i < series->count; i += 2)
      keep_extremes(width, series->values + 2 * i * width, 4, series->values + i * width);
    *span *= 2;
    series->thinned = true;
  }
  double *end = series->values + series->count * width;
  memcpy(end, row, (size_t)width * sizeof *row);
  if (number % *span < 2)
    series->count++;
  else
    keep_extremes(width, end - 2 * width, 3, end - 2 * width);
}

bool sw_series_read(sw_csv_reader *reader, const sw_series_request *request, sw_series *series,
                    sw_error *error) {
  int64_t width = request->column_count + (request->derive != NULL);
  *series =
      (sw_series){.width = width, .values = sw_new(double, (request->capacity + 1) * width, error)};
  double *first = sw_new(double, 2 * width, error);
  if (!series->values || !first) {
    free(first);
    return false;
  }
  double *row = first + width;
  double row_bytes = NUMBER_BYTES * (double)reader->columns;
  double most_rows = fmax(fmin(MOST_NUMBERS / (double)width, MOST_BYTES / row_bytes), 16);
  double stride = (double)reader->size / most_rows;
  int64_t span = 2;
  for (int64_t number = 0;
       sw_csv_reader_next(reader, request->columns, request->column_count, row, error); number++) {
    if (number == 0)
      memcpy(first, row, (size_t)width * sizeof *row);
    if (request->derive)
      row[width - 1] = request->derive(first, row);
    add_row(series, request->capacity, row, number, &span);
    if (stride > row_bytes) /* the last rows are always read: a blow-up is there */
      sw_csv_reader_skip_to(reader, (int64_t)fmin((double)(number + 1) * stride,
                                                  (double)reader->size - 3 * row_bytes));
  }
  free(first);
  return !sw_failed(error);
}

json_t *sw_series_json(const sw_series *series, int64_t column) {
  json_t *list = json_array();
  for (int64_t i = 0; i < series->count; i++)
    json_array_append_new(list, sw_json_number(series->values[i * series->width + column]));
  return list;
}
