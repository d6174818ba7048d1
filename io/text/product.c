#include "io/text/product.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The length of the factor that starts the text; 0 if an operator weaker than * follows. */
static size_t factor_length(const char *text) {
  int depth = 0;
  size_t i = strspn(text, " +-");
  while (text[i] && (depth > 0 || !strchr("*/", text[i]))) {
    if (depth == 0 && strchr("+-<>=!&|?:", text[i]))
      return 0;
    depth += (text[i] == '(') - (text[i] == ')');
    char *next = NULL;
    bool in_name = i > 0 && (isalnum((unsigned char)text[i - 1]) || text[i - 1] == '_');
    if (isdigit((unsigned char)text[i]) && !in_name)
      strtod(text + i, &next); /* passes the sign of an exponent */
    i = next ? (size_t)(next - text) : i + 1;
  }
  return i;
}

/* Any failure here means only that the formula is used whole. */
static sw_formula *parse(const char *text, unsigned allowed) {
  sw_error ignored = {0};
  return sw_formula_create(text, NULL, allowed, &ignored);
}

/* Appends the factor, with the operator before it, to the first product that can take it. */
static bool sort_factor(char sign, const char *text, size_t length, char *products[2]) {
  static const unsigned variables[2] = {SW_USES_SPACE, SW_USES_TIME};
  for (int p = 0; p < 2; p++) {
    char *end = products[p] + strlen(products[p]);
    sprintf(end, "%c(%.*s)", sign, (int)length, text);
    sw_formula *factor = parse(end + 1, variables[p]);
    sw_formula_free(factor);
    if (factor)
      return true;
    *end = 0;
  }
  return false;
}

static bool sort_factors(const char *text, char *products[2]) {
  if (sort_factor('*', text, strlen(text), products))
    return true;
  for (char sign = '*'; sign;) {
    size_t length = factor_length(text);
    if (length == 0 || !sort_factor(sign, text, length, products))
      return false;
    sign = text[length];
    text += length + 1;
  }
  return true;
}

bool sw_formula_separate(const sw_formula *formula, sw_formula **in_space, sw_formula **in_time) {
  const char *text = sw_formula_text(formula);
  size_t room = 3 * strlen(text) + 8;
  char *both = calloc(2, room);
  *in_space = *in_time = NULL;
  if (both) {
    char *products[2] = {both, both + room};
    products[0][0] = products[1][0] = '1';
    if (sort_factors(text, products)) {
      *in_space = parse(products[0], SW_USES_SPACE);
      *in_time = parse(products[1], SW_USES_TIME);
    }
  }
  free(both);
  if (*in_space && *in_time)
    return true;
  sw_formula_free(*in_space);
  sw_formula_free(*in_time);
  *in_space = *in_time = NULL;
  return false;
}
