/* Seeded random numbers (SplitMix64): the same on every machine, thread count and rank count. */
#ifndef SW_KERNELS_SUPPORT_RANDOM_H
#define SW_KERNELS_SUPPORT_RANDOM_H

#include <math.h>
#include <stdint.h>

/* Any value is a good seed: `sw_random random = {7};` */
typedef struct {
  uint64_t state;
} sw_random;

/* Spreads every bit of `bits` over the result. */
static inline uint64_t sw_mix(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

/* In (0, 1). */
static inline double sw_random_uniform(sw_random *random) {
  random->state += 0x9e3779b97f4a7c15U;
  return ((double)(sw_mix(random->state) >> 12) + 0.5) * 0x1p-52;
}

static inline double sw_random_normal(sw_random *random) {
  double radius = sqrt(-2 * log(sw_random_uniform(random)));
  return radius * cos(2 * M_PI * sw_random_uniform(random));
}

#endif
