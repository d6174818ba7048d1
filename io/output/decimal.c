/* The value is scaled to a 17-digit integer in long double. Two roundings to 64 bits put that
 * within 0.011 of the truth, while the neighbouring doubles are at least 1.11 away. */
#include "io/output/decimal.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS = 17 };
static const uint64_t TEN_TO_16 = 10000000000000000U;

typedef struct {
  uint64_t digits; /* 17 of them */
  int exponent;    /* of the first */
} decimal;

void sw_powers_init(sw_powers *powers) {
  for (int power = SW_LEAST_POWER; power <= SW_GREATEST_POWER; power++) {
    char text[16];
    snprintf(text, sizeof text, "1e%d", power);
    powers->of_ten[power - SW_LEAST_POWER] = strtold(text, NULL); /* powl may round wrongly */
  }
}

/* For a positive, normal value. Prefers 15 digits, so that 0.1 stays 0.1. */
static decimal round_to_decimal(const sw_powers *powers, double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  int exponent = (int)(((int)(bits >> 52) - 1023) * 0.30102999566398120 + 400) - 400;
  const long double *scale = &powers->of_ten[DIGITS - 1 - exponent - SW_LEAST_POWER];
  int higher = (double)(value * scale[0]) >= 1e17;
  long double scaled = value * scale[-higher];
  if (scaled < 1e16L) { /* the test above rounded up */
    higher--;
    scaled = value * scale[-higher];
  }

  /* In two parts, since converting a long double to an integer is slow. */
  double leading = (double)scaled;
  double rest = (double)(scaled - leading);
  int64_t whole = (int64_t)leading;
  int64_t digits = whole + (int64_t)(rest + 16.5) - 16;
  int64_t shorter = (digits + 50) / 100 * 100;

  uint64_t fraction = bits & ((UINT64_C(1) << 52) - 1);
  double gap_below = leading / (fraction ? (double)(int64_t)fraction + 0x1p52 : 0x1p53);
  if (fabs((double)(shorter - whole) - rest) < gap_below / 2 - 0.02)
    digits = shorter;
  if ((uint64_t)digits == 10 * TEN_TO_16)
    return (decimal){TEN_TO_16, exponent + higher + 1};
  return (decimal){(uint64_t)digits, exponent + higher};
}

static void write_four_digits(uint32_t number, char *text) {
  uint32_t high = number / 100;
  uint32_t low = number % 100;
  text[0] = (char)('0' + high / 10);
  text[1] = (char)('0' + high % 10);
  text[2] = (char)('0' + low / 10);
  text[3] = (char)('0' + low % 10);
}

/* Returns how many are left without the zeros at the end. */
static int write_digits(uint64_t digits, char *text) {
  uint32_t high = (uint32_t)(digits / 100000000 % 100000000);
  uint32_t low = (uint32_t)(digits % 100000000);
  text[0] = (char)('0' + digits / TEN_TO_16);
  write_four_digits(high / 10000, text + 1);
  write_four_digits(high % 10000, text + 5);
  write_four_digits(low / 10000, text + 9);
  write_four_digits(low % 10000, text + 13);
  int count = DIGITS;
  while (text[count - 1] == '0')
    count--;
  return count;
}

/* With a point after the first `whole` digits, unless only zeros follow. */
static char *write_pointed(uint64_t digits, int whole, char *text) {
  int count = write_digits(digits, text + 1);
  for (int i = 0; i < whole; i++)
    text[i] = text[i + 1];
  text[whole] = '.';
  return text + (count > whole ? count + 1 : whole);
}

static char *write_exponent(int exponent, char *text) {
  int size = abs(exponent);
  *text++ = 'e';
  *text++ = exponent < 0 ? '-' : '+';
  if (size >= 100)
    *text++ = (char)('0' + size / 100);
  *text++ = (char)('0' + size / 10 % 10);
  *text++ = (char)('0' + size % 10);
  return text;
}

char *sw_decimal(const sw_powers *powers, double value, char *text) {
  if (value == 0) {
    *text = '-';
    text += signbit(value) != 0;
    *text = '0';
    return text + 1;
  }
  if (!isnormal(value) || LDBL_MANT_DIG < 64 || LDBL_MAX_10_EXP < SW_GREATEST_POWER)
    return text + snprintf(text, SW_DECIMAL_SIZE, "%.17g", isnan(value) ? NAN : value);
  *text = '-';
  text += value < 0;
  decimal number = round_to_decimal(powers, fabs(value));
  if (number.exponent < -4 || number.exponent > 14)
    return write_exponent(number.exponent, write_pointed(number.digits, 1, text));
  if (number.exponent >= 0)
    return write_pointed(number.digits, number.exponent + 1, text);
  memset(text, '0', 5);
  text[1] = '.';
  text += 1 - number.exponent;
  return text + write_digits(number.digits, text);
}
