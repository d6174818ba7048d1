/* energy.csv, and the balance that its rows show. */
#ifndef SW_IO_OUTPUT_ENERGY_H
#define SW_IO_OUTPUT_ENERGY_H

#include "io/output/csv_reader.h"

#include <stdint.h>

#define SW_ENERGY_HEADER "t,kinetic,potential,total,work,dissipated"
enum { SW_ENERGY_COLUMNS = 6 };

typedef struct {
  double time, kinetic, potential, total, work, dissipated;
} sw_energy_row;

/* E - E₀ - work + dissipated, since the first row. */
double sw_energy_imbalance(sw_energy_row first, sw_energy_row row);

static inline sw_energy_row sw_energy_row_of(const double v[SW_ENERGY_COLUMNS]) {
  return (sw_energy_row){v[0], v[1], v[2], v[3], v[4], v[5]};
}

/* Opens a folder's energy.csv and checks its header. Close the reader after a failure too. */
bool sw_energy_open(sw_csv_reader *reader, const char *directory, sw_error *error);

typedef struct {
  int64_t rows;
  sw_energy_row first, last;
  double largest;       /* |E| */
  double drift;         /* the largest |E - E₀| over the largest |E| */
  double balance_error; /* the same with work and dissipation; infinite if a row is not finite */
  double worst_time;    /* of that error */
} sw_energy_audit;

/* Reads all of a folder's energy.csv. */
bool sw_energy_audit_read(const char *directory, sw_energy_audit *audit, sw_error *error);

#endif
