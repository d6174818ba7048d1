#include "io/output/csv_writer.h"

#include "io/output/decimal.h"
#include "io/output/files.h"
#include "kernels/support/memory.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { FLUSH_BYTES = 1 << 18 };

struct sw_csv_writer {
  sw_path path;
  int descriptor;
  int64_t columns;
  int64_t length; /* of the file */
  char *buffer;   /* FLUSH_BYTES and one row */
  size_t buffered;
  time_t flushed_at;
  sw_powers powers;
};

static bool append(sw_csv_writer *writer, const char *text, size_t bytes, sw_error *error) {
  if (sw_write_all(writer->descriptor, text, bytes)) {
    writer->length += (int64_t)bytes;
    return true;
  }
  sw_fail_writing(writer->path.text, error);
  if (ftruncate(writer->descriptor, writer->length) != 0) /* leave no half row */
    sw_fail_writing(writer->path.text, error);
  return false;
}

static bool start(sw_csv_writer *writer, const char *header, sw_error *error) {
  unlink(writer->path.text);
  writer->descriptor =
      open(writer->path.text, O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
  if (writer->descriptor < 0)
    return sw_fail_writing(writer->path.text, error);
  return append(writer, header, strlen(header), error) && append(writer, "\n", 1, error);
}

static bool cut_back(sw_csv_writer *writer, int64_t length, sw_error *error) {
  writer->descriptor = open(writer->path.text, O_RDWR | O_APPEND | O_CLOEXEC);
  if (writer->descriptor < 0 && sw_file_exists(writer->path.text))
    return sw_fail_writing(writer->path.text, error);
  char last = 0;
  if (pread(writer->descriptor, &last, 1, length - 1) != 1 || last != '\n')
    return sw_fail(
        error, SW_BAD_INPUT,
        "%s has been changed or removed since the checkpoint: put it back, or " SW_MEND_START_AGAIN,
        writer->path.text);
  writer->length = length;
  return ftruncate(writer->descriptor, length) == 0 || sw_fail_writing(writer->path.text, error);
}

sw_csv_writer *sw_csv_writer_open(sw_folder *folder, const char *name, const char *header,
                                  int64_t columns, int64_t kept_bytes, sw_error *error) {
  sw_csv_writer *writer = sw_new(sw_csv_writer, 1, error);
  if (!writer)
    return NULL;
  writer->path = sw_path_join(sw_folder_path(folder), name);
  writer->descriptor = -1;
  writer->columns = columns;
  writer->buffer = sw_new(char, FLUSH_BYTES + (columns + 1) * SW_DECIMAL_SIZE, error);
  sw_powers_init(&writer->powers);
  if (writer->buffer && sw_folder_claim(folder, name, error) &&
      (kept_bytes > 0 ? cut_back(writer, kept_bytes, error) : start(writer, header, error)))
    return writer;
  sw_csv_writer_close(writer);
  return NULL;
}

void sw_csv_writer_close(sw_csv_writer *writer) {
  if (!writer)
    return;
  if (writer->descriptor >= 0)
    close(writer->descriptor);
  free(writer->buffer);
  free(writer);
}

bool sw_csv_writer_add(sw_csv_writer *writer, const double *row, sw_error *error) {
  char *end = writer->buffer + writer->buffered;
  for (int64_t i = 0; i < writer->columns; i++) {
    end = sw_decimal(&writer->powers, row[i], end);
    *end++ = ',';
  }
  end[-1] = '\n';
  writer->buffered = (size_t)(end - writer->buffer);
  bool due = writer->buffered >= FLUSH_BYTES || time(NULL) != writer->flushed_at;
  return !due || sw_csv_writer_flush(writer, error);
}

bool sw_csv_writer_flush(sw_csv_writer *writer, sw_error *error) {
  size_t bytes = writer->buffered;
  writer->buffered = 0;
  writer->flushed_at = time(NULL);
  return append(writer, writer->buffer, bytes, error);
}

bool sw_csv_writer_sync(sw_csv_writer *writer, int64_t *bytes, sw_error *error) {
  bool ok = sw_csv_writer_flush(writer, error) && sw_file_sync(writer->path.text, error);
  *bytes = writer->length;
  return ok;
}
