/* An input is a case, and then overrides, each after a line "%%". A case that loads must resolve to
 * one that means the same, and must be safe to bind and evaluate. */
#include "tests/fuzz/harness.h"

#include "io/case/binding.h"
#include "io/case/fingerprint.h"
#include "io/case/load.h"

#include <stdlib.h>
#include <string.h>

enum { MESH_COUNT = 3, MOST_OVERRIDES = 8 };

static sw_mesh *meshes[MESH_COUNT];

void fuzz_prepare(void) {
  static const sw_shape shapes[MESH_COUNT] = {SW_LINE, SW_QUAD, SW_HEX};
  sw_error error = {0};
  for (int k = 0; k < MESH_COUNT; k++)
    meshes[k] = sw_mesh_build(fuzz_box(shapes[k]), NULL, &error);
  fuzz_require(!sw_failed(&error), &error);
  fuzz_write("grid.bin", (float[]){1, 2, 3, 4, 5, 6}, 6 * sizeof(float));
  fuzz_write("pulse.csv", "0,0\n1,1\n", 8);
  fuzz_write("stations.csv", "A,0,0\nB,1,1\n", 12);
  fuzz_write("STATIONS", "A N 0 1 0 0\n", 12);
  fuzz_write("fault.csv", "x depth fx fz\n0 0 1 1\n", 22);
}

static void check_resolved(const sw_case *spec) {
  sw_error error = {0};
  char *text = sw_case_resolved_text(spec, &error);
  fuzz_require(text, &error);
  fuzz_write("resolved.yaml", text, strlen(text));
  sw_case *again = sw_case_load("resolved.yaml", NULL, 0, &error);
  fuzz_require(again, &error);
  char *first = sw_case_fingerprint(spec, &error), *second = sw_case_fingerprint(again, &error);
  fuzz_require(first && second && sw_case_check_same(first, second, &error), &error);
  free(second);
  free(first);
  sw_case_free(again);
  free(text);
}

static void evaluate(const sw_case *spec, const sw_mesh *mesh) {
  sw_error error = {0};
  sw_binding bound;
  sw_binding *binding = sw_case_bind(spec, mesh, NULL, spec->pool, &bound, &error) ? &bound : NULL;
  if (!binding)
    return;
  double x[3] = {0.3, 0.9, 0.1}, values[SW_MAX_COMPONENTS];
  sw_material material;
  binding->medium.at(binding->medium.context, mesh->cells[0].label, x, &material, &error);
  sw_case_field_at(&spec->forcing, mesh->dimension, binding->medium.components, x, 1, values,
                   &error);
  for (int k = 0; k < spec->model.source_count; k++)
    values[0] = sw_wavelet_at(&spec->model.sources[k].wavelet, 0.5);
}

/* Keeps the files that an input names inside the working folder. */
static bool may_leave_folder(const char *text) {
  for (const char *c = strchr(text, '/'); c; c = strchr(c + 1, '/'))
    if (c == text || !strchr("0123456789)", c[-1]))
      return true;
  return strchr(text, '\\');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *text = strndup((const char *)data, size);
  if (!text || may_leave_folder(text)) {
    free(text);
    return 0;
  }
  const char *overrides[MOST_OVERRIDES];
  int count = 0;
  for (char *mark = text; count < MOST_OVERRIDES && (mark = strstr(mark, "\n%%\n")); mark += 4) {
    *mark = '\0';
    overrides[count++] = mark + 4;
  }
  fuzz_write("case.yaml", text, strlen(text));
  sw_error error = {0};
  sw_case *spec = sw_case_load("case.yaml", overrides, count, &error);
  fuzz_require(spec || error.status == SW_BAD_INPUT, &error);
  for (int k = 0; spec && k < MESH_COUNT; k++)
    evaluate(spec, meshes[k]);
  if (spec)
    check_resolved(spec);
  sw_case_free(spec);
  free(text);
  return 0;
}
