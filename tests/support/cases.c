#include "tests/support/cases.h"

#include "io/case/load.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int enter_scratch_folder(void **state) {
  char *folder = NULL;
  const char *parent = getenv("TMPDIR");
  if (asprintf(&folder, "%s/sipwave-test-XXXXXX", parent ? parent : "/tmp") < 0)
    return -1;
  *state = folder;
  return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
  (void)status, (void)kind, (void)walk;
  return remove(path);
}

int leave_scratch_folder(void **state) {
  int status = nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  free(*state);
  return status;
}

void write_bytes(const char *path, const void *data, size_t size) {
  FILE *stream = fopen(path, "wb");
  require(stream, "cannot create %s", path);
  size_t written = fwrite(data, 1, size, stream);
  require(fclose(stream) == 0 && written == size, "cannot write %s", path);
}

void write_text(const char *path, const char *text) {
  write_bytes(path, text, strlen(text));
}

sw_case *try_case(const char *text, const char *const *overrides, sw_error *error) {
  int count = 0;
  while (overrides && overrides[count])
    count++;
  write_text("case.yaml", text);
  return sw_case_load("case.yaml", overrides, count, error);
}

sw_case *good_case(const char *text, const char *const *overrides) {
  sw_error error = {0};
  sw_case *spec = try_case(text, overrides, &error);
  assert_ok(spec, &error);
  return spec;
}

void check_refused(const char *text, const char *const *overrides, const char *words) {
  sw_error error = {0};
  require(!try_case(text, overrides, &error), "accepted, but should say \"%s\":\n%.999s", words,
          text);
  assert_error(&error, SW_BAD_INPUT, words);
}

sw_binding *try_bind(const sw_case *spec, const sw_mesh *mesh, sw_error *error) {
  sw_binding *binding = sw_pool_new(spec->pool, sw_binding, 1, error);
  return binding && spec->model.bind(spec, mesh, NULL, spec->pool, binding, error) ? binding : NULL;
}
