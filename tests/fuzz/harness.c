#include "tests/fuzz/harness.h"

#include "kernels/mesh/box.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerInitialize(const int *count, char ***arguments) {
  (void)count, (void)arguments;
  fuzz_prepare();
  return 0;
}

void fuzz_require(bool condition, const sw_error *error) {
  if (condition)
    return;
  fprintf(stderr, "a property failed: %s\n", error->message);
  abort();
}

void fuzz_write(const char *path, const void *data, size_t size) {
  remove(path);
  FILE *stream = fopen(path, "wb");
  if (!stream || fwrite(data, 1, size, stream) != size || fclose(stream) != 0)
    abort();
}

sw_draft *fuzz_box(sw_shape shape) {
  sw_error error = {0};
  sw_draft *draft = sw_box_draft(&(sw_box){shape, {0}, {1, 1, 1}, {2, 1, 1}}, &error);
  fuzz_require(draft, &error);
  return draft;
}
