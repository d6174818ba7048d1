/* energy.csv, and the balance that its rows show. */
#ifndef SW_OUTPUT_ENERGY_H
#define SW_OUTPUT_ENERGY_H

#include "kernels/support/error.h"

#include <stdint.h>

#define SW_ENERGY_HEADER "t,kinetic,potential,total,work,dissipated"
enum { SW_ENERGY_COLUMNS = 6 };

typedef struct {
  double time, kinetic, potential, total, work, dissipated;
} sw_energy_row;

/* E - E₀ - work + dissipated, since the first row. */
double sw_energy_imbalance(const sw_energy_row *first, const sw_energy_row *row);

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
