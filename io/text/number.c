#include "io/text/number.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LENGTH = 400 };

static size_t count_digits(const char *text) {
  return strspn(text, "0123456789");
}

/* A program that links the library may have chosen a locale with decimal commas. */
static locale_t enter_plain_locale(void) {
  return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_plain_locale(locale_t earlier) {
  freelocale(uselocale(earlier));
}

size_t sw_number_scan(const char *text, double *value) {
  size_t mantissa = count_digits(text);
  if (text[mantissa] == '.')
    mantissa += 1 + count_digits(text + mantissa + 1);
  if (mantissa == 0 || (mantissa == 1 && text[0] == '.'))
    return 0;

  size_t length = mantissa;
  if (text[mantissa] && strchr("eEdD", text[mantissa])) {
    size_t digits = mantissa + 1 + (text[mantissa + 1] == '+' || text[mantissa + 1] == '-');
    if (count_digits(text + digits) > 0)
      length = digits + count_digits(text + digits);
  }
  if (length > MAX_LENGTH)
    return 0;

  char copy[MAX_LENGTH + 1];
  memcpy(copy, text, length);
  copy[mantissa] = 'e';
  copy[length] = '\0';
  locale_t earlier = enter_plain_locale();
  *value = strtod(copy, NULL);
  leave_plain_locale(earlier);
  return length;
}

bool sw_number_parse(const char *text, double *value) {
  bool negative = *text == '-';
  text += negative || *text == '+';
  size_t length = sw_number_scan(text, value);
  if (length == 0 || text[length])
    return false;
  if (negative)
    *value = -*value;
  return isfinite(*value);
}

sw_short_text sw_number_text(double value) {
  sw_short_text number;
  locale_t earlier = enter_plain_locale();
  snprintf(number.text, sizeof number.text, "%.15g", value);
  if (strtod(number.text, NULL) != value)
    snprintf(number.text, sizeof number.text, "%.17g", value);
  leave_plain_locale(earlier);
  return number;
}
