#include "io/report/samples.h"

#include "kernels/support/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

float sw_signed_root(double value) {
  double root = sqrt(fabs(value));
  return (float)copysign(root > FLT_MAX ? FLT_MAX : root, value);
}

/* `data` has room for two bytes more, which are 0. */
static void write_base64(const uint8_t *data, int64_t size, char *text) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
  for (int64_t i = 0; i < size; i += 3) {
    int group = data[i] << 16 | data[i + 1] << 8 | data[i + 2];
    for (int k = 0; k < 4; k++)
      *text++ = digits[i + k <= size ? group >> (18 - 6 * k) & 63 : 64];
  }
}

json_t *sw_pack_roots(const float *roots, int64_t count, int bytes, sw_error *error) {
  double peak = 0;
  for (int64_t i = 0; i < count; i++)
    peak = fabsf(roots[i]) > peak ? fabsf(roots[i]) : peak;
  int gap = 1 << (8 * bytes - 1);
  double scale = peak > 0 ? (gap - 1) / peak : 0;
  int64_t size = count * bytes;
  uint8_t *data = sw_new(uint8_t, size + 2, error);
  char *text = sw_new(char, size / 3 * 4 + 5, error);
  json_t *packed = NULL;
  if (data && text) {
    for (int64_t i = 0; i < count; i++) {
      unsigned level = isnan(roots[i]) ? 0 : (unsigned)(roots[i] * scale + gap + 0.5);
      for (int byte = 0; byte < bytes; byte++)
        data[i * bytes + byte] = (uint8_t)(level >> 8 * byte);
    }
    write_base64(data, size, text);
    packed = json_pack("{sf si ss}", "peak", peak * peak, "bytes", bytes, "data", text);
  }
  free(text);
  free(data);
  return packed;
}
