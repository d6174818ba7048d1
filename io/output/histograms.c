#include "io/output/histograms.h"

#include "io/output/files.h"

#include <math.h>

enum { FORMAT = 1, BINS = 36 };

/* Bins of equal ratio, for the positive and finite values. Values that differ by round-off alone
 * get a single bin. */
static json_t *histogram(const sw_mesh *mesh, const double *values) {
  double range[2] = {-INFINITY, 0}; /* minus the least, and the greatest */
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++)
    if (values[cell] > 0 && isfinite(values[cell])) {
      range[0] = fmax(range[0], -values[cell]);
      range[1] = fmax(range[1], values[cell]);
    }
  sw_comm_reduce(mesh->comm, SW_MAX, range, 2);
  double least = -range[0];
  if (range[1] == 0)
    return json_null();
  double span = log(range[1]) - log(least);
  int bins = span > 1e-4 ? BINS : 1;
  int64_t counts[BINS] = {0};
  for (sw_index cell = 0; cell < sw_inner_count(mesh); cell++)
    if (values[cell] > 0 && isfinite(values[cell]))
      counts[bins == 1 ? 0 : (int)fmin((log(values[cell]) - log(least)) / span * bins, bins - 1)]++;
  sw_comm_reduce_integers(mesh->comm, SW_SUM, counts, bins);
  json_t *list = json_array();
  for (int bin = 0; bin < bins; bin++)
    json_array_append_new(list, json_integer(counts[bin]));
  return json_pack("{sfsfso}", "min", least, "max", range[1], "counts", list);
}

bool sw_histograms_write(sw_folder *folder, const sw_mesh *mesh, const sw_cell_estimates *estimates,
                         sw_error *error) {
  json_t *all = json_pack("{si}", "format", FORMAT);
  if (estimates->eta)
    json_object_set_new(all, "eta", histogram(mesh, estimates->eta));
  if (estimates->local_step)
    json_object_set_new(all, "dt", histogram(mesh, estimates->local_step));
  bool ok = sw_json_write(folder, SW_HISTOGRAM_FILE, all, error);
  json_decref(all);
  return ok;
}

json_t *sw_histograms_read(const char *directory, sw_error *error) {
  return sw_json_read_ours(directory, SW_HISTOGRAM_FILE, FORMAT, error);
}
