#include "io/output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

sw_short_text sw_run_folder(int number) {
  sw_short_text name;
  snprintf(name.text, sizeof name.text, "run-%d", number);
  return name;
}

sw_short_text sw_shot_folder(int number) {
  sw_short_text name;
  snprintf(name.text, sizeof name.text, "shot-%04d", number + 1);
  return name;
}

sw_path sw_path_join(const char *directory, const char *name) {
  sw_path path;
  if (snprintf(path.text, sizeof path.text, "%s/%s", directory, name) >= PATH_MAX)
    path.text[0] = 0;
  return path;
}

sw_path sw_path_partial(const char *path) {
  const char *slash = strrchr(path, '/');
  const char *name = slash ? slash + 1 : path;
  sw_path partial;
  if (snprintf(partial.text, PATH_MAX, "%.*s.%s.part", (int)(name - path), path, name) >= PATH_MAX)
    partial.text[0] = 0;
  return partial;
}

bool sw_file_exists(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0;
}

bool sw_fail_writing(const char *path, sw_error *error) {
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)
    return sw_fail(
        error, SW_SYSTEM,
        "cannot write %s: the disk is full or a limit on files is reached (%s). "
        "Finished snapshots and the last checkpoint are kept: make room, then " SW_MEND_RESUME,
        path, strerror(errno));
  return sw_fail(error, SW_SYSTEM, "cannot write %s: %s", path, strerror(errno));
}

bool sw_fail_reading(const char *path, sw_error *error) {
  sw_status status = errno == EIO || errno == ENOMEM ? SW_SYSTEM : SW_BAD_INPUT;
  return sw_fail(error, status, "cannot read %s: %s", path, strerror(errno));
}

bool sw_check_format(const char *path, double version, int known, sw_error *error) {
  return version <= known ||
         sw_fail(error, SW_BAD_INPUT,
                 "%s has format %g, and this sipwave reads formats up to %d: use a newer sipwave",
                 path, version, known);
}

bool sw_write_all(int descriptor, const void *data, size_t bytes) {
  for (const char *rest = data; bytes > 0;) {
    ssize_t written = write(descriptor, rest, bytes);
    if (written < 0 && errno != EINTR)
      return false;
    if (written > 0) {
      rest += written;
      bytes -= (size_t)written;
    }
  }
  return true;
}

bool sw_file_sync(const char *path, sw_error *error) {
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) /* a snapshot that the user has moved away needs no syncing */
    return errno == ENOENT || sw_fail_writing(path, error);
  bool ok = fsync(descriptor) == 0 || errno == EINVAL || sw_fail_writing(path, error);
  close(descriptor);
  return ok;
}

void sw_file_start_sync(const char *path) {
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return;
  sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
  close(descriptor);
}

/* Where a file system cannot do this, posix_fallocate would write to every block instead. */
static bool reserve_room(int descriptor, double bytes) {
  while (bytes > 0 && fallocate(descriptor, 0, 0, (off_t)bytes) != 0)
    if (errno != EINTR)
      return errno == EOPNOTSUPP || errno == ENOSYS || errno == EINVAL;
  return true;
}

bool sw_partial_write(const char *path, const void *data, size_t bytes, double reserve,
                      sw_error *error) {
  sw_partial_discard(path);
  int descriptor = open(sw_path_partial(path).text, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0)
    return sw_fail_writing(path, error);
  bool ok = (sw_write_all(descriptor, data, bytes) && reserve_room(descriptor, reserve)) ||
            sw_fail_writing(path, error);
  if (close(descriptor) != 0)
    ok = sw_fail_writing(path, error);
  if (!ok)
    sw_partial_discard(path);
  return ok;
}

bool sw_partial_commit(const char *path, bool durable, sw_error *error) {
  sw_path partial = sw_path_partial(path);
  bool ok = (!durable || sw_file_sync(partial.text, error)) &&
            (rename(partial.text, path) == 0 || sw_fail_writing(path, error));
  if (!ok)
    sw_partial_discard(path);
  return ok && (!durable || sw_file_sync(dirname(partial.text), error));
}

void sw_partial_discard(const char *path) {
  unlink(sw_path_partial(path).text);
}
