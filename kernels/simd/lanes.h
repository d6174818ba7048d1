/* The scalar and vector types of this build of the kernels. The build defines SIMD_REAL,
 * SIMD_INTEGER (as wide), SIMD_BYTES, and SIMD_SUFFIX for the few names that are not static. */
#ifndef SW_KERNELS_SIMD_LANES_H
#define SW_KERNELS_SIMD_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#if SIMD_BYTES > 16
#include <immintrin.h>
#endif

typedef SIMD_REAL real;
typedef real vec __attribute__((vector_size(SIMD_BYTES)));
typedef SIMD_INTEGER lane_numbers __attribute__((vector_size(SIMD_BYTES)));

enum { LANES = SIMD_BYTES / sizeof(real) };

#define SIMD_JOIN(name, suffix) name##_##suffix
#define SIMD_EXPAND(name, suffix) SIMD_JOIN(name, suffix)
#define SIMD_NAME(name) SIMD_EXPAND(name, SIMD_SUFFIX)

/* A body whose first arguments are compile-time sizes, and a loop over such a size. SHORT_FOR is
 * for directions and components, whose number is not always known at compile time. */
#ifdef __SANITIZE_ADDRESS__
#define INLINE static inline /* one instrumented copy of each body is enough */
#else
#define INLINE static inline __attribute__((always_inline))
#endif
#define UNROLLED_FOR(...) _Pragma("GCC unroll 16") for (__VA_ARGS__)
#define SHORT_FOR(...) _Pragma("GCC unroll 3") for (__VA_ARGS__)

/* Lane l takes entry pattern[l] of a and b laid end to end. */
INLINE vec shuffle(vec a, vec b, lane_numbers pattern) {
#ifdef __clang__
  vec result = a;
  for (int lane = 0; lane < LANES; lane++)
    result[lane] = pattern[lane] < LANES ? a[pattern[lane]] : b[pattern[lane] - LANES];
  return result;
#else
  return __builtin_shuffle(a, b, pattern);
#endif
}

INLINE lane_numbers each_lane(void) {
  lane_numbers numbers = {0};
  UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
    numbers[lane] = lane;
  return numbers;
}

/* Swaps the off-diagonal blocks of each size in turn. */
INLINE void transpose(vec rows[LANES]) {
  UNROLLED_FOR (int stage = 0; stage < __builtin_ctz(LANES); stage++) {
    int block = 1 << stage;
    lane_numbers low = each_lane() + (((each_lane() & block) != 0) & (LANES - block));
    UNROLLED_FOR (int i = 0; i < LANES; i++)
      if (!(i & block)) {
        vec upper = rows[i];
        rows[i] = shuffle(upper, rows[i + block], low);
        rows[i + block] = shuffle(upper, rows[i + block], low + block);
      }
  }
}

INLINE vec absolute(vec x) {
  return (vec)((lane_numbers)x & ~(lane_numbers)(-(vec){0}));
}

INLINE vec square_root(vec x) {
#if SIMD_BYTES == 64
  return sizeof(real) == 4 ? (vec)_mm512_sqrt_ps((__m512)x) : (vec)_mm512_sqrt_pd((__m512d)x);
#elif SIMD_BYTES == 32
  return sizeof(real) == 4 ? (vec)_mm256_sqrt_ps((__m256)x) : (vec)_mm256_sqrt_pd((__m256d)x);
#else
  for (int lane = 0; lane < LANES; lane++)
    x[lane] = (real)sqrt((double)x[lane]);
  return x;
#endif
}

INLINE double lane_sum(vec x) {
  UNROLLED_FOR (int stage = 1; stage <= __builtin_ctz(LANES); stage++)
    x += shuffle(x, x, each_lane() ^ (LANES >> stage));
  return x[0];
}

#endif
