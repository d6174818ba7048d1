#include "io/text/spelling.h"

#include "io/text/functions.h"
#include "io/text/names.h"
#include "io/text/number.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_BRACKETS = 100 };

const char *const sw_variable_names[4] = {"x", "y", "z", "t"};

typedef struct {
  const char *next;
  const sw_constants *constants;
  sw_spelling *result;
  int64_t length, capacity;
  bool after_value;
  unsigned small, capital; /* the variables seen in each letter case */
  int depth;
  struct {
    bool call, compared;
  } brackets[MAX_BRACKETS + 1];
  sw_error *error;
} speller;

static bool append(speller *s, const char *text) {
  size_t length = strlen(text);
  if (!sw_reserve(&s->result->text, &s->capacity, s->length + (int64_t)length + 1, 1, s->error))
    return false;
  memcpy(s->result->text + s->length, text, length + 1);
  s->length += (int64_t)length;
  return true;
}

static bool append_number(speller *s, double value) {
  if (!isfinite(value))
    return sw_fail(s->error, SW_BAD_INPUT, "a number is too large");
  s->after_value = true;
  bool negative = signbit(value);
  return append(s, negative ? "(" : "") && append(s, sw_number_text(value).text) &&
         append(s, negative ? ")" : "");
}

static bool expect_value(const speller *s) {
  return !s->after_value ||
         sw_fail(s->error, SW_BAD_INPUT,
                 "an operator such as * is missing before '%s' (numbers take no units or spaces)",
                 sw_excerpt(s->next).text);
}

static bool open_bracket(speller *s, bool call) {
  if (s->depth == MAX_BRACKETS)
    return sw_fail(s->error, SW_BAD_INPUT, "brackets nest deeper than the limit of %d",
                   MAX_BRACKETS);
  s->next++;
  s->depth++;
  s->brackets[s->depth].call = call;
  s->brackets[s->depth].compared = false;
  return append(s, "(");
}

static void skip_spaces(speller *s) {
  s->next += strspn(s->next, " \t\n\r");
}

static bool spell_call(speller *s, const char *name) {
  const char *names[SW_FUNCTION_COUNT];
  for (int k = 0; k < SW_FUNCTION_COUNT; k++) {
    names[k] = sw_formula_functions[k].name;
    if (sw_name_matches(name, names[k])) {
      s->result->functions |= UINT64_C(1) << k;
      return append(s, names[k]) && open_bracket(s, true);
    }
  }
  return sw_fail(s->error, SW_BAD_INPUT, "there is no function '%s' (a product needs its *). %s",
                 name, sw_name_advice(name, names, SW_FUNCTION_COUNT).text);
}

static bool spell_variable(speller *s, int variable, bool capital) {
  *(capital ? &s->capital : &s->small) |= 1U << variable;
  /* In sin(t/T), T is a constant that was forgotten. */
  if (s->capital & s->small)
    return sw_fail(s->error, SW_BAD_INPUT,
                   "it has both %s and %c: define %c under constants, or write them alike",
                   sw_variable_names[variable], "XYZT"[variable], "XYZT"[variable]);
  s->after_value = true;
  return append(s, sw_variable_names[variable]);
}

/* A constant of exactly this name comes first, so that T can be a period. */
static bool spell_value(speller *s, const char *name) {
  const sw_constants *constants = s->constants;
  int alike = 0, last_alike = 0;
  for (int k = 0; k < constants->count; k++) {
    if (!strcmp(name, constants->names[k]))
      return append_number(s, constants->values[k]);
    if (sw_name_matches(name, constants->names[k])) {
      alike++;
      last_alike = k;
    }
  }
  for (int k = 0; k < 4; k++)
    if (sw_name_matches(name, sw_variable_names[k]))
      return spell_variable(s, k, name[0] != sw_variable_names[k][0]);
  if (sw_name_matches(name, "pi") || sw_name_matches(name, "_pi"))
    return append_number(s, M_PI);
  if (!strcmp(name, "e") || !strcmp(name, "_e"))
    return append_number(s, M_E);
  if (alike == 1)
    return append_number(s, constants->values[last_alike]);
  if (constants->count == 0)
    return sw_fail(s->error, SW_BAD_INPUT,
                   "'%s' is not a number or a known name: define it first, under constants", name);
  return sw_fail(s->error, SW_BAD_INPUT,
                 "'%s' is not a number or one of the constants defined so far. %s", name,
                 sw_name_advice(name, constants->names, constants->count).text);
}

static bool append_operator(speller *s, const char *symbol) {
  bool *compared = &s->brackets[s->depth].compared;
  if (strchr("&|", symbol[0]) && !s->after_value)
    return sw_fail(s->error, SW_BAD_INPUT, "a value is missing before %s", symbol);
  if (strchr("<>=!", symbol[0])) {
    if (*compared)
      return sw_fail(s->error, SW_BAD_INPUT,
                     "comparisons do not chain: write a < x && x < b, not a < x < b");
    *compared = true;
  } else if (strchr("&|?:,", symbol[0])) {
    *compared = false;
  }
  s->after_value = false;
  return append(s, symbol);
}

static bool spell_name(speller *s, int length) {
  sw_short_text name;
  snprintf(name.text, sizeof name.text, "%.*s", length, s->next);
  bool both = sw_name_matches(name.text, "and"), either = sw_name_matches(name.text, "or");
  if (!both && !either && !expect_value(s))
    return false;
  s->next += length;
  skip_spaces(s);
  if (both || either)
    return append_operator(s, both ? "&&" : "||");
  return *s->next == '(' ? spell_call(s, name.text) : spell_value(s, name.text);
}

static bool spell_symbol(speller *s) {
  static const char *const operators[] = {"**", "<=", ">=", "==", "!=", "&&", "||", "+", "-",
                                          "*",  "/",  "^",  "<",  ">",  "?",  ":",  ","};
  char symbol = *s->next;
  if (symbol == '(')
    return expect_value(s) && open_bracket(s, false);
  if (symbol == ')') {
    if (s->depth == 0)
      return sw_fail(s->error, SW_BAD_INPUT, "a ) has no ( before it");
    s->depth--;
    s->next++;
    s->after_value = true;
    return append(s, ")");
  }
  if (symbol == ',' && !s->brackets[s->depth].call)
    return sw_fail(s->error, SW_BAD_INPUT,
                   "a comma can only part a function's arguments: write decimals with a point "
                   "(1.5), thousands without a mark, and lists in [ ]");
  for (size_t k = 0; k < sizeof operators / sizeof *operators; k++)
    if (!strncmp(s->next, operators[k], strlen(operators[k]))) {
      s->next += strlen(operators[k]);
      return append_operator(s, k == 0 ? "^" : operators[k]);
    }
  if (symbol == '=')
    return sw_fail(s->error, SW_BAD_INPUT, "a formula cannot assign: compare with ==");
  return sw_fail(s->error, SW_BAD_INPUT,
                 "it cannot be read from '%s' on: the operators are + - * / ^ < <= > >= == != && "
                 "|| ?: and the brackets ( )",
                 sw_excerpt(s->next).text);
}

static bool spell_token(speller *s) {
  double value = 0;
  size_t digits = sw_number_scan(s->next, &value);
  if (digits > 0) {
    if (!expect_value(s))
      return false;
    s->next += digits;
    return append_number(s, value);
  }
  int letters = sw_identifier_length(s->next);
  return letters > 0 ? spell_name(s, letters) : spell_symbol(s);
}

int sw_identifier_length(const char *text) {
  if (*text >= '0' && *text <= '9')
    return 0;
  return (int)strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
}

bool sw_spell(const char *text, const sw_constants *constants, sw_spelling *spelling,
              sw_error *error) {
  static const sw_constants none = {0};
  *spelling = (sw_spelling){0};
  speller s = {
      .next = text, .constants = constants ? constants : &none, .result = spelling, .error = error};
  if (strlen(text) > SW_MAX_FORMULA_LENGTH)
    return sw_fail(error, SW_BAD_INPUT, "it is longer than the limit of %d characters",
                   SW_MAX_FORMULA_LENGTH);
  for (skip_spaces(&s); *s.next; skip_spaces(&s))
    if (!spell_token(&s))
      return false;
  if (s.depth > 0)
    return sw_fail(error, SW_BAD_INPUT, "a ( is never closed");
  if (!s.after_value)
    return sw_fail(error, SW_BAD_INPUT, "it ends where a value is needed");
  spelling->variables = s.small | s.capital;
  return true;
}
