#include "io/report/spectra.h"

#include "io/report/samples.h"
#include "kernels/support/fourier.h"
#include "kernels/support/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum {
  MOST_READ = 1 << 25,
  MOST_KEPT = 1 << 21,
  MOST_LENGTH = 1 << 17,
  CHUNK_VALUES = 1 << 17,
  MOST_BINS = 2000
};

/* Each sample is the sum of `group` rows. */
typedef struct {
  int64_t columns, length, group;
  double spacing;  /* of the rows */
  double *samples; /* [columns][length], and then the sizes of their spectra */
  sw_fourier fourier;
} sums;

static double even_spacing(const sw_hdf *file, int64_t rows, sw_error *error) {
  double times[3] = {0};
  sw_hdf_read(file, "time", H5T_NATIVE_DOUBLE, (sw_hdf_rows[]){{0, 2}, {rows - 1, 1}}, 2, 1, times,
              error);
  return fabs(times[1] * (double)(rows - 1) - times[2]) < 1e-6 * times[2] ? times[1] : 0;
}

static void read_sums(const sw_hdf *file, const char *name, sw_hdf_shape shape,
                      const int64_t *receivers, const sums *own, sw_error *error) {
  int64_t width = shape.columns * shape.layers, chunk = CHUNK_VALUES / width + 1,
          total = own->length * own->group;
  double *rows = sw_new(double, chunk *width, error);
  for (sw_hdf_rows run = {0, 0}; rows && run.first < total; run.first += chunk) {
    run.count = total - run.first < chunk ? total - run.first : chunk;
    if (!sw_hdf_read(file, name, H5T_NATIVE_DOUBLE, &run, 1, width, rows, error))
      break;
    for (int64_t k = 0; k < run.count * own->columns; k++) {
      int64_t column = k % own->columns, row = k / own->columns;
      own->samples[column * own->length + (run.first + row) / own->group] +=
          rows[row * width + receivers[column / shape.layers] * shape.layers +
               column % shape.layers];
    }
  }
  free(rows);
}

/* Returns the number of bins up to the last that matters. The last tenth of a trace is faded. */
static int64_t transform(const sums *own, double *samples, double complex *work) {
  for (int64_t k = 0; k < own->fourier.count; k++)
    work[k] = k < own->length
                  ? samples[k] * own->spacing *
                        pow(sin(M_PI / 2 * fmin(10 * (1 - (double)k / (double)own->length), 1)), 2)
                  : 0;
  sw_fourier_transform(&own->fourier, false, work);
  int64_t bins = own->fourier.count / (own->group > 1 ? 4 : 2);
  bins = bins < own->length ? bins : own->length;
  double peak = 0;
  for (int64_t k = 0; k < bins; k++)
    peak = fmax(peak, samples[k] = cabs(work[k]));
  while (bins > 2 && !(samples[bins - 1] > 3e-3 * peak))
    bins--;
  return bins;
}

static int by_size(const void *a, const void *b) {
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

/* Columns that hold only noise would reach furthest, so most of them decide where the plot ends. */
static json_t *pack(const sums *own, int64_t most_values, sw_error *error) {
  double complex *work = sw_new(double complex, own->fourier.count, error);
  int64_t *reaches = sw_new(int64_t, own->columns, error);
  for (int64_t column = 0; work && reaches && column < own->columns; column++)
    reaches[column] = transform(own, own->samples + column * own->length, work);
  free(work);
  if (!reaches)
    return NULL;
  qsort(reaches, (size_t)own->columns, sizeof *reaches, by_size);
  int64_t reach =
      reaches[own->columns * 2 / 3] > 2 ? reaches[own->columns * 2 / 3] : reaches[own->columns - 1];
  int64_t pooled = (reach - 1) / (int64_t)fmin(fmax((double)most_values / (double)own->columns, 16),
                                               MOST_BINS) +
                   1,
          count = reach / pooled;
  free(reaches);
  json_t *columns = json_array();
  for (int64_t column = 0; column < own->columns && !sw_failed(error); column++) {
    float roots[MOST_BINS] = {0};
    for (int64_t k = 0; k < count * pooled; k++)
      roots[k / pooled] =
          fmaxf(roots[k / pooled], sw_signed_root(own->samples[column * own->length + k]));
    json_array_append_new(columns, sw_pack_roots(roots, count, 2, error));
  }
  double bin = 1 / ((double)(own->fourier.count * own->group) * own->spacing);
  return json_pack("{sf sf so}", "first", bin * (double)(pooled - 1) / 2, "spacing",
                   bin * (double)pooled, "columns", columns);
}

json_t *sw_report_spectra(const sw_hdf *file, const char *name, int count, const int64_t *receivers,
                          int64_t most_values, sw_error *error) {
  sw_hdf_shape shape;
  if (!sw_hdf_measure(file, name, &shape, error) || shape.rows < 16 || count == 0 ||
      receivers[count - 1] >= shape.columns ||
      (double)shape.rows * (double)shape.columns * (double)shape.layers > MOST_READ)
    return json_null();
  sums own = {count * shape.layers, .spacing = even_spacing(file, shape.rows, error)};
  own.group = (shape.rows - 1) /
                  (MOST_KEPT / own.columns < MOST_LENGTH ? MOST_KEPT / own.columns : MOST_LENGTH) +
              1;
  own.length = shape.rows / own.group;
  json_t *part = NULL;
  if (own.spacing > 0 && (own.samples = sw_new(double, own.columns *own.length, error)) &&
      sw_fourier_init(&own.fourier, 2 * own.length, error)) {
    read_sums(file, name, shape, receivers, &own, error);
    part = pack(&own, most_values, error);
  }
  free(own.samples);
  free(own.fourier.turns);
  return part ? part : json_null();
}
