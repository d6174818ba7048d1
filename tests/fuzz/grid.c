/* Each input is a grid file, which is read with and without help from the case. HDF5 and NetCDF
 * files are left out: their libraries have fuzzers of their own. */
#include "tests/fuzz/harness.h"

#include "io/case/binding.h"
#include "io/case/load.h"

#include <string.h>

static sw_mesh *mesh;

void fuzz_prepare(void) {
  const char *text = "physics: acoustic\nmesh: {box: {lower: [0, 0], upper: [1, 1], cells: 1}}\n"
                     "materials: {default: {velocity: {file: model}}}\n";
  fuzz_write("case.yaml", text, strlen(text));
  sw_error error = {0};
  mesh = sw_mesh_build(fuzz_box(SW_QUAD), NULL, &error);
  fuzz_require(mesh, &error);

  static const char npy[] =
      "\x93NUMPY\1\0\x39\0{'descr': '|u1', 'fortran_order': False, 'shape': (2, 2)}abcd";
  fuzz_write("corpus/npy", npy, sizeof npy - 1);
  const float record[] = {0x1p-145F, 1, 2, 3, 4, 0x1p-145F}; /* its markers' bits say 16 */
  fuzz_write("corpus/record", record, sizeof record);
  unsigned char segy[3600 + 2 * 242] = {[3221] = 2, [3225] = 8, [3840] = 1, 2, [4082] = 3, 4};
  fuzz_write("corpus/segy", segy, sizeof segy);
  text = "x,depth,vp\n0,0,1\n1,0,2\n0,1,3\n1,1,4\n";
  fuzz_write("corpus/table", text, strlen(text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
#define PLACED "materials.default.velocity={file: model, axes: [y, x], x: [0, 1], y: [0, 1]"
  static const char *const uses[] = {"materials.default.velocity.extend=true",
                                     PLACED ", fill: neighbours}", PLACED ", shape: [2, 2]}"};
  if (memmem(data, size, "\x89HDF", 4) || (size >= 3 && !memcmp(data, "CDF", 3)))
    return 0;
  fuzz_write("model", data, size);
  for (int k = 0; k < 3; k++) {
    sw_error error = {0};
    sw_material material;
    sw_case *spec = sw_case_load("case.yaml", &uses[k], 1, &error);
    sw_binding bound;
    sw_binding *binding =
        spec && sw_case_bind(spec, mesh, NULL, spec->pool, &bound, &error) ? &bound : NULL;
    bool read = binding && binding->medium.at(binding->medium.context, 0, (double[3]){0.3, 0.9},
                                              &material, &error);
    fuzz_require(read || error.status == SW_BAD_INPUT, &error);
    sw_case_free(spec);
  }
  return 0;
}
