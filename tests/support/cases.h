/* Case files for tests, in a folder of their own. */
#ifndef TESTS_SUPPORT_CASES_H
#define TESTS_SUPPORT_CASES_H

#include "io/case/load.h"
#include "tests/support/check.h"

/* Group set-up and tear-down: an empty working directory, which is then removed. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

void write_bytes(const char *path, const void *data, size_t size);
void write_text(const char *path, const char *text);

/* `OVERRIDES("degree=2")` is a list that ends in null. */
#define OVERRIDES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Writes case.yaml and loads it. The overrides may be null. */
sw_case *try_case(const char *text, const char *const *overrides, sw_error *error);

/* The same, but a failure ends the test. */
sw_case *good_case(const char *text, const char *const *overrides);

/* The case is refused, with these words in the message. */
void check_refused(const char *text, const char *const *overrides, const char *words);

/* Three lines: the unit square, in 2 × 2 cells. */
#define SQUARE_MESH "mesh: {box: {lower: [0, 0], upper: [1, 1], cells: [2, 2], shape: quad}}\n"
#define ACOUSTIC_SQUARE "physics: acoustic\n" SQUARE_MESH "materials: {default: {velocity: 1}}\n"
#define ELASTIC_SQUARE                                                                             \
  "physics: elastic\n" SQUARE_MESH "materials: {default: {density: 1, vp: 2, vs: 1}}\n"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Null on failure. It is freed with the case. */
sw_binding *try_bind(const sw_case *spec, const sw_mesh *mesh, sw_error *error);

#endif
