#include "io/output/trace_hdf.h"

#include "io/output/hdf.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_VALUES = 1 << 17 };

static size_t longest_name(const sw_receiver_set *receivers) {
  size_t longest = 1;
  for (int64_t i = 0; i < receivers->count; i++)
    if (strlen(receivers->names[i]) > longest)
      longest = strlen(receivers->names[i]);
  return longest;
}

static void add_receivers(const sw_trace_journal *journal, const sw_hdf *file, sw_error *error) {
  const sw_receiver_set *receivers = &journal->receivers;
  size_t size = longest_name(receivers);
  char *names = sw_alloc(receivers->count, size, error);
  double *points = sw_new(double, receivers->count * journal->dimension, error);
  int32_t *lines = sw_new(int32_t, receivers->count, error);
  for (int64_t i = 0; names && points && lines && i < receivers->count; i++) {
    strncpy(names + (size_t)i * size, receivers->names[i], size);
    memcpy(points + i * journal->dimension, receivers->points[i],
           (size_t)journal->dimension * sizeof(double));
    lines[i] = receivers->lines ? receivers->lines[i] : 0;
  }
  sw_hdf_shape each = {.rows = receivers->count};
  hid_t text = sw_hdf_text_type(size);
  sw_hdf_add(file, "names", text, each, names, error);
  H5Tclose(text);
  sw_hdf_add(file, "line", H5T_NATIVE_INT32, each, lines, error);
  each.columns = journal->dimension;
  sw_hdf_add(file, "coordinates", H5T_NATIVE_DOUBLE, each, points, error);
  free(lines);
  free(points);
  free(names);
}

/* A dataset that takes some of the journal's columns. */
typedef struct {
  const char *name;
  int64_t first_column, width;
} journal_part;

static void copy_journal(const sw_trace_journal *journal, const sw_hdf *file, sw_error *error) {
  int64_t receivers = journal->receivers.count;
  journal_part parts[4] = {{"time", 0, 1}, {"u", 1, journal->width}};
  int part_count = 2;
  if (journal->receivers.rates)
    parts[part_count++] = (journal_part){"rate", 1 + journal->width, journal->width};
  sw_hdf_shape by_receiver = {journal->rows, receivers, journal->components};
  for (int p = 0; p < part_count; p++)
    sw_hdf_add(file, parts[p].name, H5T_NATIVE_DOUBLE,
               p == 0 ? (sw_hdf_shape){.rows = journal->rows} : by_receiver, NULL, error);
  if (journal->receivers.pressures) {
    parts[part_count++] = (journal_part){"pressure", journal->columns - receivers, receivers};
    sw_hdf_add(file, "pressure", H5T_NATIVE_DOUBLE,
               (sw_hdf_shape){.rows = journal->rows, .columns = receivers}, NULL, error);
  }
  int64_t chunk = CHUNK_VALUES / journal->columns + 1;
  size_t row_bytes = (size_t)journal->columns * sizeof(double);
  double *rows = sw_alloc(chunk, row_bytes, error);
  double *part = sw_alloc(chunk, row_bytes, error);
  for (int64_t first = 0; rows && part && first < journal->rows && !sw_failed(error);
       first += chunk) {
    int64_t count = journal->rows - first < chunk ? journal->rows - first : chunk;
    sw_journal_read(journal, first, count, rows, error);
    for (int p = 0; p < part_count; p++) {
      for (int64_t r = 0; r < count; r++)
        memcpy(part + r * parts[p].width, rows + r * journal->columns + parts[p].first_column,
               (size_t)parts[p].width * sizeof(double));
      sw_hdf_write(file, parts[p].name, H5T_NATIVE_DOUBLE, (sw_hdf_rows){first, count}, part,
                   error);
    }
  }
  free(part);
  free(rows);
}

bool sw_trace_hdf_write(sw_folder *folder, const sw_trace_journal *journal, sw_error *error) {
  double bytes =
      (double)journal->rows * (double)journal->columns * sizeof(double) +
      (double)journal->receivers.count * (double)(longest_name(&journal->receivers) + 32);
  sw_hdf file;
  sw_hdf_create(&file, folder, SW_TRACE_FILE, NULL, SW_TRACE_KIND, SW_TRACE_FORMAT, bytes, error);
  add_receivers(journal, &file, error);
  copy_journal(journal, &file, error);
  return sw_hdf_commit(&file, false, error);
}
