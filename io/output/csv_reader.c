#include "io/output/csv_reader.h"

#include "kernels/support/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* False unless a whole line came. */
static bool read_line(sw_csv_reader *reader) {
  ssize_t length = getline(&reader->line, &reader->line_capacity, reader->file);
  if (length <= 0 || reader->line[length - 1] != '\n')
    return false;
  reader->offset += length;
  reader->line_number++;
  reader->line[length - 1 - (length > 1 && reader->line[length - 2] == '\r')] = 0;
  return true;
}

bool sw_csv_reader_open(sw_csv_reader *reader, const char *directory, const char *name,
                        sw_error *error) {
  *reader = (sw_csv_reader){.path = sw_path_join(directory, name), .columns = 1};
  reader->file = fopen(reader->path.text, "re");
  struct stat status;
  if (!reader->file || fstat(fileno(reader->file), &status) != 0)
    return sw_fail_reading(reader->path.text, error);
  reader->size = status.st_size;
  if (!S_ISREG(status.st_mode) || !read_line(reader))
    return sw_fail(error, SW_BAD_INPUT, "%s has no header line", reader->path.text);
  for (const char *c = reader->line; *c; c++)
    reader->columns += *c == ',';
  reader->header = sw_copy_text(reader->line, error);
  return reader->header != NULL;
}

void sw_csv_reader_close(sw_csv_reader *reader) {
  if (reader->file)
    fclose(reader->file);
  free(reader->header);
  free(reader->line);
}

static bool parse_row(const sw_csv_reader *reader, const int64_t *columns, int64_t count,
                      double *values) {
  const char *cell = reader->line;
  int64_t column = 0;
  for (int64_t i = 0; i < count; i++) {
    for (; column < (columns ? columns[i] : i); column++) {
      cell = strchr(cell, ',');
      if (!cell)
        return false;
      cell++;
    }
    char *end = NULL;
    values[i] = strtod(cell, &end);
    if (end == cell || *end != (column == reader->columns - 1 ? 0 : ','))
      return false;
  }
  return true;
}

bool sw_csv_reader_next(sw_csv_reader *reader, const int64_t *columns, int64_t count,
                        double *values, sw_error *error) {
  do {
    if (!read_line(reader))
      return ferror(reader->file) && sw_fail_reading(reader->path.text, error);
  } while (!reader->line[0]);
  return parse_row(reader, columns, count, values) ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s:%" PRId64 ": this is not a row of %" PRId64 " numbers: the file is damaged",
                 reader->path.text, reader->line_number, reader->columns);
}

void sw_csv_reader_skip_to(sw_csv_reader *reader, int64_t offset) {
  if (offset > reader->offset && fseeko(reader->file, offset - 1, SEEK_SET) == 0) {
    reader->offset = offset - 1;
    read_line(reader);
  }
}
