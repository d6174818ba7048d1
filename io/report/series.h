/* Columns of a CSV file of any length, thinned for a plot. Each stretch of rows gives two samples:
 * a column's least and greatest values, in their order. So peaks survive. */
#ifndef SW_IO_REPORT_SERIES_H
#define SW_IO_REPORT_SERIES_H

#include "io/output/csv_reader.h"

#include <jansson.h>

/* Of a curve on the page of a run, and of a comparison. */
enum { SW_MOST_SAMPLES = 3000, SW_BRIEF_SAMPLES = 1000 };

typedef struct {
  const int64_t *columns; /* [column_count], ascending; null for the first ones */
  int64_t column_count;
  int64_t capacity; /* of samples; a multiple of 4 */
  /* Unless null, works out one more column from the row and the first row. */
  double (*derive)(const double *first, const double *row);
} sw_series_request;

typedef struct {
  int64_t width, count;
  double *values; /* [count][width]; release them with free(), after a failure too */
  bool thinned;
} sw_series;

/* Of a very long file it reads evenly spread rows only. */
bool sw_series_read(sw_csv_reader *reader, const sw_series_request *request, sw_series *series,
                    sw_error *error);

json_t *sw_series_json(const sw_series *series, int64_t column);

#endif
