/* Reading the user's file, and the copy of it that Gmsh gets. */
#include "io/mesh/helper/helper.h"
#include "kernels/support/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

char *read_whole(helper *h, size_t *size) {
  struct stat status;
  FILE *file = fopen(h->path, "rb");
  if (!file || fstat(fileno(file), &status) != 0)
    refuse(h, 0, "cannot read it: %s", strerror(errno));
  *size = (size_t)status.st_size;
  char *text = sw_alloc(status.st_size + 1, 1, &h->error);
  insist(h, text);
  if (fread(text, 1, *size, file) != *size)
    refuse(h, 0, "cannot read all of it");
  fclose(file);
  return text;
}

FILE *memory_file(helper *h) {
  int descriptor = memfd_create("mesh", MFD_CLOEXEC);
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
  insist(h, file || sw_fail(&h->error, SW_SYSTEM, "cannot copy it: %s", strerror(errno)));
  return file;
}

FILE *start_copy(helper *h) {
  FILE *copy = memory_file(h);
  snprintf(h->copy_path, sizeof h->copy_path, "/proc/self/fd/%d", fileno(copy));
  return copy;
}

void finish_copy(helper *h, FILE *copy) {
  insist(h, (fflush(copy) == 0 && !ferror(copy)) ||
                sw_fail(&h->error, SW_SYSTEM, "cannot copy it: %s", strerror(errno)));
}
