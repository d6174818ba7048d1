#include "kernels/support/fourier.h"

#include "kernels/support/memory.h"

#include <complex.h>
#include <math.h>

bool sw_fourier_init(sw_fourier *fourier, int64_t least, sw_error *error) {
  for (fourier->count = 2; fourier->count < least;)
    fourier->count *= 2;
  fourier->turns = sw_new(double complex, fourier->count / 2, error);
  for (int64_t k = 0; fourier->turns && k < fourier->count / 2; k++)
    fourier->turns[k] = cexp(-2 * M_PI * I * (double)k / (double)fourier->count);
  return fourier->turns != NULL;
}

static void reverse_bits(int64_t count, double complex *values) {
  for (int64_t k = 1, reversed = 0; k < count; k++) {
    int64_t bit = count / 2;
    for (; reversed & bit; bit /= 2)
      reversed ^= bit;
    reversed ^= bit;
    double complex own = values[k];
    if (k < reversed) {
      values[k] = values[reversed];
      values[reversed] = own;
    }
  }
}

void sw_fourier_transform(const sw_fourier *fourier, bool back, double complex *values) {
  int64_t count = fourier->count;
  reverse_bits(count, values);
  for (int64_t half = 1, stride = count / 2; half < count; half *= 2, stride /= 2)
    for (double complex *block = values; block < values + count; block += 2 * half)
      for (int64_t k = 0; k < half; k++) {
        double complex turn = fourier->turns[k * stride],
                       odd = (back ? conj(turn) : turn) * block[half + k];
        block[half + k] = block[k] - odd;
        block[k] += odd;
      }
  for (int64_t k = 0; back && k < count; k++)
    values[k] /= (double)count;
}
