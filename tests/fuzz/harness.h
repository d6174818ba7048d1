/* What the fuzz targets share. Each runs in a folder of its own, with its inputs in corpus/. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include "kernels/mesh/draft.h"

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerInitialize(const int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Each target's own: makes what it needs for all inputs, and any seeds that are not text. */
void fuzz_prepare(void);

/* Aborts with the error's message, which libFuzzer takes as a finding. */
void fuzz_require(bool condition, const sw_error *error);

void fuzz_write(const char *path, const void *data, size_t size);

/* The unit square or cube, in 2 blocks along x. */
sw_draft *fuzz_box(sw_shape shape);

#endif
