#include "io/output/energy.h"

#include <math.h>
#include <string.h>

double sw_energy_imbalance(sw_energy_row first, sw_energy_row row) {
  return (row.total - first.total) - (row.work - first.work) + (row.dissipated - first.dissipated);
}

bool sw_energy_open(sw_csv_reader *reader, const char *directory, sw_error *error) {
  return sw_csv_reader_open(reader, directory, SW_ENERGY_FILE, error) &&
         (strcmp(reader->header, SW_ENERGY_HEADER) == 0 ||
          sw_fail(error, SW_BAD_INPUT, "%s:1: the header is not " SW_ENERGY_HEADER,
                  reader->path.text));
}

/* Leaves the drift and the error absolute. */
static void add_row(sw_energy_audit *audit, sw_energy_row row) {
  if (audit->rows++ == 0) {
    audit->first = row;
    audit->worst_time = row.time;
  }
  audit->last = row;
  double imbalance = fabs(sw_energy_imbalance(audit->first, row));
  if (!isfinite(imbalance) || !isfinite(row.kinetic) || !isfinite(row.potential))
    imbalance = INFINITY;
  if (imbalance > audit->balance_error) {
    audit->balance_error = imbalance;
    audit->worst_time = row.time;
  }
  if (isfinite(row.total))
    audit->largest = fmax(audit->largest, fabs(row.total));
  audit->drift = fmax(audit->drift, fabs(row.total - audit->first.total));
}

bool sw_energy_audit_read(const char *directory, sw_energy_audit *audit, sw_error *error) {
  *audit = (sw_energy_audit){0};
  sw_csv_reader reader;
  sw_energy_open(&reader, directory, error);
  double v[SW_ENERGY_COLUMNS];
  while (!sw_failed(error) && sw_csv_reader_next(&reader, NULL, SW_ENERGY_COLUMNS, v, error))
    add_row(audit, sw_energy_row_of(v));
  if (audit->rows == 0)
    sw_error_set(error, SW_BAD_INPUT, "%s has no rows: the run took no step", reader.path.text);
  sw_csv_reader_close(&reader);
  if (audit->drift > 0)
    audit->drift /= audit->largest;
  if (audit->balance_error > 0)
    audit->balance_error /= audit->largest;
  return !sw_failed(error);
}
