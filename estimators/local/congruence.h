/* Fingerprints, by which cells and patches that are translates of each other share one result. */
#ifndef SW_CONGRUENCE_H
#define SW_CONGRUENCE_H

#include "kernels/space/penalty.h"
#include "kernels/support/random.h"

#include <string.h>

/* Cells with one fingerprint differ by at most 1.5e-11 of their thickness. Results are raised by
 * this factor, which covers that. */
#define SW_CONGRUENCE_MARGIN (1 + 1e-8)

/* A 128-bit hash. Start as {0}. */
typedef struct {
  uint64_t words[2];
} sw_fingerprint;

static inline void sw_print_integer(sw_fingerprint *print, uint64_t bits) {
  print->words[0] = sw_mix((print->words[0] ^ bits) + 0x9e3779b97f4a7c15U);
  print->words[1] = sw_mix(print->words[1] + print->words[0]) + bits;
}

static inline void sw_print_number(sw_fingerprint *print, double number) {
  uint64_t bits;
  number += 0.0;
  memcpy(&bits, &number, sizeof bits);
  sw_print_integer(print, bits);
}

/* The map, rounded to what a fingerprint holds of it. */
void sw_canonical_map(const sw_cell_map *map, sw_cell_map *canonical);

/* Collective. [cell_count]: all that a cell's own matrices depend on, but for η. `face_nu` is that
 * of sw_penalty. Release the result with free(). */
sw_fingerprint *sw_cell_fingerprints(const sw_space *space, const double *face_nu, sw_error *error);

/* Adds all that a face's matrix depends on, given the cells' fingerprints. */
void sw_print_face(sw_fingerprint *print, const sw_space *space, const sw_penalty *penalty,
                   const sw_fingerprint *cells, sw_index face);

static inline void sw_print_cell(sw_fingerprint *print, const sw_fingerprint *cells,
                                 sw_index cell) {
  sw_print_integer(print, cells[cell].words[0]);
  sw_print_integer(print, cells[cell].words[1]);
}

#endif
