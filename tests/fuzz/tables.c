/* Each input is read as a station file, as a wavelet with and without times, and as a file of
 * sources. */
#include "tests/fuzz/harness.h"

#include "io/case/case.h"
#include "io/case/load.h"

#include <string.h>

void fuzz_prepare(void) {
  const char *text = "physics: acoustic\nmesh: {box: {lower: 0, upper: 1, cells: 1}}\n"
                     "materials: {default: {velocity: 1}}\n";
  fuzz_write("case.yaml", text, strlen(text));
  text = "physics: elastic\nmesh: {box: {lower: 0, upper: 1, cells: 1}}\n"
         "materials: {default: {density: 1, vp: 2, vs: 1}}\n";
  fuzz_write("solid.yaml", text, strlen(text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const uses[] = {
      "receivers={file: table.csv}", "sources={at: 0, wavelet: {file: table.csv}}",
      "sources={at: 0, wavelet: {file: table.csv, interval: 1}}", "sources={file: table.csv}",
      "sources={file: table.csv, wavelet: {type: ricker, frequency: 1}}"};
  fuzz_write("table.csv", data, size);
  for (int k = 0; k < 7; k++) {
    sw_error error = {0};
    sw_case *spec =
        sw_case_load(k < 5 ? "case.yaml" : "solid.yaml", &uses[k < 5 ? k : k - 2], 1, &error);
    fuzz_require(spec || error.status == SW_BAD_INPUT, &error);
    sw_band band;
    if (spec && spec->model.source_count)
      fuzz_require(sw_wavelet_band(&spec->model.sources[0].wavelet, 10, &band, &error), &error);
    sw_case_free(spec);
  }
  return 0;
}
