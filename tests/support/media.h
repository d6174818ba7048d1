/* Seeded random cases with fluids, Q, poles and walls, and what must hold for each. */
#ifndef TESTS_SUPPORT_MEDIA_H
#define TESTS_SUPPORT_MEDIA_H

#include <stdint.h>

/* Seeds that differ by this have the same terms and scheme, on another shape of cell. */
enum { MEDIA_FAMILIES = 15 };

/* At the estimated step, the matrix that takes the whole state one step on has no eigenvalue
 * outside the unit circle. */
void check_amplification(uint64_t seed);

/* After a burst of noise, the energy stays positive and never rises, and its balance closes. */
void check_energy_falls(uint64_t seed, int64_t steps);

#endif
