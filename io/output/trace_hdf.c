#include "io/output/trace_hdf.h"

#include "io/output/hdf.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_VALUES = 1 << 17 };

static size_t longest_name(const sw_receiver_set *receivers) {
  size_t longest = 1;
  for (int64_t i = 0; i < receivers->row.receivers; i++)
    if (strlen(receivers->names[i]) > longest)
      longest = strlen(receivers->names[i]);
  return longest;
}

static void add_receivers(const sw_trace_journal *journal, const sw_hdf *file, sw_error *error) {
  const sw_receiver_set *receivers = &journal->receivers;
  size_t size = longest_name(receivers);
  char *names = sw_alloc(receivers->row.receivers, size, error);
  double *points = sw_new(double, receivers->row.receivers * receivers->dimension, error);
  for (int64_t i = 0; names && points && i < receivers->row.receivers; i++) {
    strncpy(names + (size_t)i * size, receivers->names[i], size);
    memcpy(points + i * receivers->dimension, receivers->points[i],
           (size_t)receivers->dimension * sizeof(double));
  }
  sw_hdf_shape each = {.rows = receivers->row.receivers};
  hid_t text = sw_hdf_text_type(size);
  sw_hdf_add(file, "names", text, each, names, error);
  H5Tclose(text);
  sw_hdf_add(file, "line", H5T_NATIVE_INT32, each, receivers->lines, error);
  sw_hdf_add(file, "in_fluid", H5T_NATIVE_INT32, each, receivers->afloat, error);
  each.columns = receivers->dimension;
  sw_hdf_add(file, "coordinates", H5T_NATIVE_DOUBLE, each, points, error);
  free(points);
  free(names);
}

/* A dataset that takes some of the journal's columns. */
typedef struct {
  const char *name;
  int64_t first_column, width;
} journal_part;

static void copy_journal(const sw_trace_journal *journal, const sw_hdf *file, sw_error *error) {
  const sw_row_layout *row = &journal->receivers.row;
  journal_part parts[SW_QUANTITY_COUNT + 2] = {{"time", 0, 1}};
  int part_count = 1;
  sw_hdf_add(file, "time", H5T_NATIVE_DOUBLE, (sw_hdf_shape){.rows = journal->rows}, NULL, error);
  for (const sw_row_part *own = row->parts; own < row->parts + row->count; own++) {
    parts[part_count++] =
        (journal_part){own->name, 1 + own->first, row->receivers * own->components};
    sw_hdf_add(file, own->name, H5T_NATIVE_DOUBLE,
               (sw_hdf_shape){journal->rows, row->receivers,
                              own->quantity == SW_PRESSURE ? 0 : own->components},
               NULL, error);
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
      (double)journal->receivers.row.receivers * (double)(longest_name(&journal->receivers) + 40);
  sw_hdf file;
  sw_hdf_create(&file, folder, SW_TRACE_FILE, NULL, SW_TRACE_KIND, SW_TRACE_FORMAT, bytes, error);
  add_receivers(journal, &file, error);
  copy_journal(journal, &file, error);
  return sw_hdf_commit(&file, false, error);
}
