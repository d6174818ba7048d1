/* The files that a script makes Gmsh read. Gmsh stops at a byte-order mark, and runs only the first
 * statement of a last line that has no line end. A script may compute the names that it includes,
 * and they count from its own folder, so no copy made beforehand could serve. Instead the helper
 * has an fopen of its own, which Gmsh's library then calls, and which mends such text. */
#include "io/mesh/helper/helper.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char MARK[] = "\xef\xbb\xbf";
enum { MARK_SIZE = sizeof MARK - 1 };

static helper *watcher; /* null unless a script is being read */

void watch_script_files(helper *h) {
  watcher = h;
}

static bool starts_with_mark(FILE *file) {
  char start[MARK_SIZE];
  return pread(fileno(file), start, MARK_SIZE, 0) == MARK_SIZE && !memcmp(start, MARK, MARK_SIZE);
}

static bool lacks_line_end(FILE *file) {
  struct stat status;
  char last = 0;
  return fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0 &&
         pread(fileno(file), &last, 1, status.st_size - 1) == 1 && last != '\n';
}

/* The file itself if it is sound, or binary. Otherwise closes it, and gives a copy. */
static FILE *mended(helper *h, FILE *file) {
  size_t skipped = starts_with_mark(file) ? MARK_SIZE : 0;
  if (!skipped && !lacks_line_end(file))
    return file;
  FILE *copy = memory_file(h);
  char block[4096];
  for (size_t size = 0; (size = fread(block, 1, sizeof block, file)) > 0; skipped = 0) {
    if (memchr(block, 0, size)) {
      fclose(copy);
      rewind(file);
      return file;
    }
    fwrite(block + skipped, 1, size - skipped, copy);
  }
  if (ferror(file))
    refuse(h, 0, "cannot read all of it, or of a file that it names");
  if (lacks_line_end(file))
    fputc('\n', copy);
  finish_copy(h, copy);
  rewind(copy);
  fclose(file);
  return copy;
}

/* Gmsh runs NAME.opt after NAME, unasked. It opens each file twice. */
static void tell_of_options(helper *h, const char *path) {
  static char last[PATH_MAX];
  const char *ending = strrchr(path, '.');
  if (!ending || strcmp(ending, ".opt") != 0 || strcmp(path, last) == 0)
    return;
  snprintf(last, sizeof last, "%.*s", (int)(ending - path), path);
  if (access(last, F_OK) == 0)
    warn(h,
         "Gmsh also ran %s, as it does any such file beside one that it reads. The options there "
         "may change the mesh: remove the file if they are not meant",
         path);
  snprintf(last, sizeof last, "%s", path);
}

/* The symbols are named outright, as <stdio.h> may turn the one name into the other. */
#pragma GCC visibility push(default)
FILE *open_for_gmsh(const char *path, const char *mode) __asm__("fopen");
FILE *open_large_for_gmsh(const char *path, const char *mode) __asm__("fopen64");
#pragma GCC visibility pop

FILE *open_for_gmsh(const char *path, const char *mode) {
  FILE *(*real)(const char *, const char *) = NULL;
  *(void **)&real = dlsym(RTLD_NEXT, "fopen64");
  FILE *file = real(path, mode);
  if (!file || !watcher || strcmp(mode, "rb") != 0) /* the mode of Gmsh's parser */
    return file;
  tell_of_options(watcher, path);
  return mended(watcher, file);
}

FILE *open_large_for_gmsh(const char *path, const char *mode) {
  return open_for_gmsh(path, mode);
}
