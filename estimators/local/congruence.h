/* Hashes, by which cells and patches that are translates of each other share one result. */
#ifndef SW_ESTIMATORS_LOCAL_CONGRUENCE_H
#define SW_ESTIMATORS_LOCAL_CONGRUENCE_H

#include "kernels/space/penalty.h"
#include "kernels/support/random.h"

#include <string.h>

/* Cells with one hash differ by at most 1.5e-11 of their thickness. Results are raised by
 * this factor, which covers that. */
#define SW_CONGRUENCE_MARGIN (1 + 1e-8)

/* A 128-bit hash. Start as {0}. */
typedef struct {
  uint64_t words[2];
} sw_hash;

static inline void sw_hash_integer(sw_hash *hash, uint64_t bits) {
  hash->words[0] = sw_mix((hash->words[0] ^ bits) + 0x9e3779b97f4a7c15U);
  hash->words[1] = sw_mix(hash->words[1] + hash->words[0]) + bits;
}

static inline void sw_hash_number(sw_hash *hash, double number) {
  uint64_t bits;
  number += 0.0;
  memcpy(&bits, &number, sizeof bits);
  sw_hash_integer(hash, bits);
}

/* The map, rounded to what a hash holds of it. */
void sw_canonical_map(const sw_cell_map *map, sw_cell_map *canonical);

/* Collective. [cell_count]: all that a cell's own matrices depend on, but for η. `face_nu` is that
 * of sw_penalty. Release the result with free(). */
sw_hash *sw_cell_hashes(const sw_space *space, const double *face_nu, sw_error *error);

/* Adds all that a face's matrix depends on, given the cells' hashes. */
void sw_hash_face(sw_hash *hash, const sw_space *space, const sw_penalty *penalty,
                  const sw_hash *cells, sw_index face);

static inline void sw_hash_cell(sw_hash *hash, const sw_hash *cells, sw_index cell) {
  sw_hash_integer(hash, cells[cell].words[0]);
  sw_hash_integer(hash, cells[cell].words[1]);
}

#endif
