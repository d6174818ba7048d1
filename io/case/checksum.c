#include "io/case/checksum.h"

#include "io/text/decode.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_SCRIPT_MEGABYTES = 64, MAX_FILES = 200 };

/* The way through a script's files. */
typedef struct {
  int files_left;
  bool with_options;
} search;

uint64_t sw_bytes_checksum(uint64_t sum, const void *bytes, size_t size) {
  for (size_t at = 0; at < size; at += sizeof sum) {
    uint64_t word = 0;
    memcpy(&word, (const char *)bytes + at, size - at < sizeof word ? size - at : sizeof word);
    sum = sw_mix(sum + word + 1);
  }
  return sw_mix(sum + size);
}

static bool add_bytes(const char *path, uint64_t *sum, sw_error *error) {
  FILE *stream = fopen(path, "rb");
  if (!stream)
    return sw_fail(error, SW_BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
  char bytes[4096];
  while (!feof(stream) && !ferror(stream))
    *sum = sw_bytes_checksum(*sum, bytes, fread(bytes, 1, sizeof bytes, stream));
  if (ferror(stream))
    sw_error_set(error, SW_SYSTEM, "cannot read %s: %s", path, strerror(errno));
  fclose(stream);
  return !sw_failed(error);
}

static bool add_file(const char *path, search *way, uint64_t *sum, sw_error *error);

static void add_if_present(const char *path, search *way, uint64_t *sum, sw_error *error) {
  struct stat status;
  if (path && way->files_left > 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode))
    add_file(path, way, sum, error);
}

/* `text` follows a word that reads a file, as in Include "name" or ShapeFromFile("name"). */
static void add_named_file(const char *script, const char *text, search *way, uint64_t *sum,
                           sw_error *error) {
  text += strspn(text, " \t(");
  if (*text++ != '"' || way->files_left == 0)
    return;
  const char *slash = strrchr(script, '/');
  int folder = slash && *text != '/' ? (int)(slash + 1 - script) : 0;
  char *path = sw_format(error, "%.*s%.*s", folder, script, (int)strcspn(text, "\"\n"), text);
  add_if_present(path, way, sum, error);
  free(path);
}

static bool add_file(const char *path, search *way, uint64_t *sum, sw_error *error) {
  static const char *const readers[] = {"Include", "Merge", "ShapeFromFile"};
  --way->files_left;
  const char *extension = strrchr(path, '.');
  if (!add_bytes(path, sum, error))
    return false;
  /* Whether a script can be read is for Gmsh to say. */
  char *script = extension && !strcasecmp(extension, ".geo")
                     ? sw_text_load(path, MAX_SCRIPT_MEGABYTES, &(sw_error){0})
                     : NULL;
  for (size_t k = 0; script && k < sizeof readers / sizeof *readers; k++)
    for (const char *at = strstr(script, readers[k]); at; at = strstr(at + 1, readers[k]))
      add_named_file(path, at + strlen(readers[k]), way, sum, error);
  /* Gmsh runs NAME.opt after a script, unasked. */
  char *options = script && way->with_options ? sw_format(error, "%s.opt", path) : NULL;
  add_if_present(options, way, sum, error);
  free(options);
  free(script);
  return !sw_failed(error);
}

bool sw_file_checksum(const char *path, bool with_options, uint64_t *sum, sw_error *error) {
  *sum = 0;
  return add_file(path, &(search){MAX_FILES, with_options}, sum, error);
}
