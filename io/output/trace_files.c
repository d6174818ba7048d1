/* An HDF5 file that grows does not survive a kill. So rows gather in a nameless journal, which a
 * resumed run fills again from receivers.csv: its numbers read back exactly. */
#include "io/output/trace_files.h"

#include "io/output/csv_reader.h"
#include "io/output/csv_writer.h"
#include "io/output/hdf.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_VALUES = 1 << 17 };

struct sw_trace_files {
  sw_folder *folder;
  sw_receiver_set receivers;
  int dimension, components;
  int64_t width;   /* values of all receivers at one time */
  int64_t columns; /* the time, the values, and perhaps their rates */
  int64_t rows;
  double *row; /* [columns] */
  sw_csv_writer *table;
  sw_path journal_path;
  FILE *journal;
};

static int64_t column_count(const sw_receiver_set *receivers, int components) {
  return 1 + receivers->count * components * (receivers->rates ? 2 : 1);
}

double sw_trace_files_bytes(const sw_receiver_set *receivers, int components, int64_t rows) {
  const double text = 24;
  const double journal_and_hdf = 16;
  if (receivers->count == 0)
    return 0;
  return (double)rows * (double)column_count(receivers, components) * (text + journal_and_hdf);
}

/* Quoted where CSV needs it, and never something that a spreadsheet would run. */
static void print_column(FILE *header, const char *name, const char *component, const char *rate) {
  const char *quote = strpbrk(name, ",\"") ? "\"" : "";
  fprintf(header, ",%s%s", quote, name[0] && strchr("=+-@", name[0]) ? "'" : "");
  for (const char *c = name; *c; c++) {
    if (*c == '"')
      fputc('"', header);
    fputc((unsigned char)*c < ' ' ? '_' : *c, header);
  }
  fprintf(header, "%s%s%s", component, rate, quote);
}

static char *make_header(const sw_trace_files *traces, sw_error *error) {
  static const char *const axes[] = {".x", ".y", ".z"};
  static const char *const numbers[] = {".1", ".2", ".3", ".4", ".5", ".6"};
  int m = traces->components;
  char *text = NULL;
  size_t size = 0;
  FILE *header = open_memstream(&text, &size);
  if (header) {
    fputc('t', header);
    for (int64_t i = 0; i < traces->columns - 1; i++) {
      const char *component = m > 3 ? numbers[i % m] : axes[i % m];
      print_column(header, traces->receivers.names[i % traces->width / m], m == 1 ? "" : component,
                   i < traces->width ? "" : ".rate");
    }
    fclose(header);
  }
  if (!text)
    sw_error_set(error, SW_SYSTEM, "out of memory when naming the receivers' columns");
  return text;
}

static bool open_journal(sw_trace_files *traces, sw_error *error) {
  traces->journal_path = sw_path_join(sw_folder_path(traces->folder), SW_TRACE_FILE);
  sw_partial_discard(traces->journal_path.text);
  traces->journal = fopen(sw_path_partial(traces->journal_path.text).text, "w+xe");
  if (!traces->journal)
    return sw_fail_writing(traces->journal_path.text, error);
  sw_partial_discard(traces->journal_path.text);
  return true;
}

static bool journal_row(sw_trace_files *traces, sw_error *error) {
  if (fwrite(traces->row, sizeof(double), (size_t)traces->columns, traces->journal) !=
      (size_t)traces->columns)
    return sw_fail_writing(traces->journal_path.text, error);
  traces->rows++;
  return true;
}

static bool refill_journal(sw_trace_files *traces, const char *header, sw_error *error) {
  sw_csv_reader reader;
  if (sw_csv_reader_open(&reader, sw_folder_path(traces->folder), SW_TRACE_TABLE_FILE, error) &&
      strcmp(reader.header, header) != 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s:1: these are not the case's receivers: start again with --overwrite",
                 reader.path.text);
  reader.columns = traces->columns; /* a quoted name may hold commas */
  while (!sw_failed(error) &&
         sw_csv_reader_next(&reader, NULL, traces->columns, traces->row, error))
    journal_row(traces, error);
  sw_csv_reader_close(&reader);
  return !sw_failed(error);
}

static size_t longest_name(const sw_receiver_set *receivers) {
  size_t longest = 1;
  for (int64_t i = 0; i < receivers->count; i++)
    if (strlen(receivers->names[i]) > longest)
      longest = strlen(receivers->names[i]);
  return longest;
}

static void add_receivers(const sw_trace_files *traces, const sw_hdf *file, sw_error *error) {
  const sw_receiver_set *receivers = &traces->receivers;
  size_t size = longest_name(receivers);
  char *names = sw_alloc(receivers->count, size, error);
  double *points = sw_new(double, receivers->count * traces->dimension, error);
  int32_t *lines = sw_new(int32_t, receivers->count, error);
  for (int64_t i = 0; names && points && lines && i < receivers->count; i++) {
    strncpy(names + (size_t)i * size, receivers->names[i], size);
    memcpy(points + i * traces->dimension, receivers->points[i],
           (size_t)traces->dimension * sizeof(double));
    lines[i] = receivers->lines ? receivers->lines[i] : 0;
  }
  sw_hdf_shape each = {.rows = receivers->count};
  hid_t text = sw_hdf_text_type(size);
  sw_hdf_add(file, "names", text, each, names, error);
  H5Tclose(text);
  sw_hdf_add(file, "line", H5T_NATIVE_INT32, each, lines, error);
  each.columns = traces->dimension;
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

static void copy_journal(const sw_trace_files *traces, const sw_hdf *file, sw_error *error) {
  const journal_part parts[3] = {
      {"time", 0, 1}, {"u", 1, traces->width}, {"rate", 1 + traces->width, traces->width}};
  int part_count = traces->receivers.rates ? 3 : 2;
  sw_hdf_shape by_receiver = {traces->rows, traces->receivers.count, traces->components};
  for (int p = 0; p < part_count; p++)
    sw_hdf_add(file, parts[p].name, H5T_NATIVE_DOUBLE,
               p == 0 ? (sw_hdf_shape){.rows = traces->rows} : by_receiver, NULL, error);

  int64_t chunk = CHUNK_VALUES / traces->columns + 1;
  size_t row_bytes = (size_t)traces->columns * sizeof(double);
  double *rows = sw_alloc(chunk, row_bytes, error);
  double *part = sw_alloc(chunk, row_bytes, error);
  rewind(traces->journal);
  for (int64_t first = 0; rows && part && first < traces->rows && !sw_failed(error);
       first += chunk) {
    int64_t count = traces->rows - first < chunk ? traces->rows - first : chunk;
    if (fread(rows, row_bytes, (size_t)count, traces->journal) != (size_t)count)
      sw_fail_writing(traces->journal_path.text, error);
    for (int p = 0; p < part_count; p++) {
      for (int64_t r = 0; r < count; r++)
        memcpy(part + r * parts[p].width, rows + r * traces->columns + parts[p].first_column,
               (size_t)parts[p].width * sizeof(double));
      sw_hdf_write(file, parts[p].name, H5T_NATIVE_DOUBLE, (sw_hdf_rows){first, count}, part,
                   error);
    }
  }
  fseeko(traces->journal, 0, SEEK_END);
  free(part);
  free(rows);
}

bool sw_trace_files_finish(sw_trace_files *traces, sw_error *error) {
  if (!sw_csv_writer_flush(traces->table, error) ||
      (fflush(traces->journal) != 0 && !sw_fail_writing(traces->journal_path.text, error)))
    return false;
  double bytes = (double)traces->rows * (double)traces->columns * sizeof(double) +
                 (double)traces->receivers.count * (double)(longest_name(&traces->receivers) + 32);
  sw_hdf file;
  sw_hdf_create(&file, traces->folder, SW_TRACE_FILE, NULL, SW_TRACE_KIND, SW_TRACE_FORMAT, bytes,
                error);
  add_receivers(traces, &file, error);
  copy_journal(traces, &file, error);
  return sw_hdf_commit(&file, false, error);
}

sw_trace_files *sw_trace_files_create(sw_folder *folder, const sw_receiver_set *receivers,
                                      int dimension, int components, int64_t kept_bytes,
                                      sw_error *error) {
  sw_trace_files *traces = sw_new(sw_trace_files, 1, error);
  if (!traces)
    return NULL;
  *traces = (sw_trace_files){.folder = folder,
                             .receivers = *receivers,
                             .dimension = dimension,
                             .components = components,
                             .width = receivers->count * components,
                             .columns = column_count(receivers, components)};
  traces->row = sw_new(double, traces->columns, error);
  char *header = make_header(traces, error);
  if (header && traces->row)
    traces->table =
        sw_csv_writer_open(folder, SW_TRACE_TABLE_FILE, header, traces->columns, kept_bytes, error);
  /* A new run's receivers.h5 has no rows, but tells a report where the receivers are. */
  bool ok = traces->table && open_journal(traces, error) &&
            (kept_bytes > 0 ? refill_journal(traces, header, error)
                            : sw_trace_files_finish(traces, error));
  free(header);
  if (ok)
    return traces;
  sw_trace_files_free(traces);
  return NULL;
}

void sw_trace_files_free(sw_trace_files *traces) {
  if (!traces)
    return;
  if (traces->journal)
    fclose(traces->journal);
  sw_csv_writer_close(traces->table);
  free(traces->row);
  free(traces);
}

bool sw_trace_files_add(sw_trace_files *traces, double time, const double *values,
                        const double *rates, sw_error *error) {
  size_t bytes = (size_t)traces->width * sizeof(double);
  traces->row[0] = time;
  memcpy(traces->row + 1, values, bytes);
  if (traces->receivers.rates)
    memcpy(traces->row + 1 + traces->width, rates, bytes);
  return sw_csv_writer_add(traces->table, traces->row, error) && journal_row(traces, error);
}

const double *sw_trace_files_row(sw_trace_files *traces, int64_t back, sw_error *error) {
  if (back >= traces->rows)
    return NULL;
  int64_t bytes = traces->columns * (int64_t)sizeof(double);
  if (fflush(traces->journal) == 0 && pread(fileno(traces->journal), traces->row, (size_t)bytes,
                                            (traces->rows - 1 - back) * bytes) == bytes)
    return traces->row;
  sw_fail_writing(traces->journal_path.text, error);
  return NULL;
}

bool sw_trace_files_sync(sw_trace_files *traces, int64_t *bytes, sw_error *error) {
  return sw_csv_writer_sync(traces->table, bytes, error);
}
