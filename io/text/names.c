#include "io/text/names.h"

#include "io/text/decode.h"

#include <stdio.h>
#include <string.h>

enum { MAX_COMPARED = 40 };

static bool is_word_character(unsigned char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
         c >= 0x80;
}

bool sw_name_check(const char *what, const char *name, sw_error *error) {
  if (strstr(name, SW_UNREADABLE))
    return sw_fail(error, SW_BAD_INPUT,
                   "this %s's name is in an unknown encoding: save the file as UTF-8", what);
  size_t length = strlen(name);
  if (length == 0 || length > SW_MAX_NAME_LENGTH)
    return sw_fail(error, SW_BAD_INPUT, "a %s's name needs 1 to %d characters, and '%s' has %zu",
                   what, SW_MAX_NAME_LENGTH, sw_excerpt(name).text, length);
  bool safe = is_word_character((unsigned char)name[0]) && !strstr(name, "..");
  for (const char *c = name; *c; c++)
    safe = safe && (is_word_character((unsigned char)*c) || strchr(" -+.()", *c));
  return safe || sw_fail(error, SW_BAD_INPUT,
                         "'%s' cannot be a %s's name: start with a letter, a digit or _, and go on "
                         "with those, spaces, single dots and - + ( )",
                         sw_excerpt(name).text, what);
}

static int folded(char c) {
  if (c == '-' || c == ' ')
    return '_';
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool sw_name_matches(const char *name, const char *other) {
  for (; *name && folded(*name) == folded(*other); name++)
    other++;
  return !*name && !*other;
}

const char *sw_name_among(const char *name, const char *const *names) {
  while (*names && !sw_name_matches(name, *names))
    names++;
  return *names;
}

static int least(int a, int b) {
  return a < b ? a : b;
}

/* The fewest insertions, deletions, replacements and swaps that turn one name into the other. */
static int edit_distance(const char *a, const char *b) {
  int rows = (int)strnlen(a, MAX_COMPARED), columns = (int)strnlen(b, MAX_COMPARED);
  int distance[MAX_COMPARED + 1][MAX_COMPARED + 1] = {{0}};
  for (int i = 0; i <= rows; i++)
    for (int j = 0; j <= columns; j++) {
      int best = i + j;
      if (i > 0 && j > 0)
        best = least(least(distance[i - 1][j], distance[i][j - 1]) + 1,
                     distance[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
      if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
          folded(a[i - 2]) == folded(b[j - 1]))
        best = least(best, distance[i - 2][j - 2] + 1);
      distance[i][j] = best;
    }
  return distance[rows][columns];
}

static const char *closest(const char *name, const char *const *choices, int count) {
  const char *best = NULL;
  int length = (int)strlen(name), limit = least(length - 1, 1 + length / 4);
  for (int k = 0; k < count; k++) {
    int distance = edit_distance(name, choices[k]);
    bool abbreviates = length >= 3 && strcasestr(choices[k], name) == choices[k];
    if (distance <= limit || (abbreviates && !best)) {
      best = choices[k];
      limit = least(limit, distance - 1);
    }
  }
  return best;
}

sw_advice sw_name_advice(const char *name, const char *const *choices, int count) {
  sw_advice advice = {"There are none to choose from"};
  const char *guess = closest(name, choices, count);
  int used = 0, size = (int)sizeof advice.text;
  if (guess)
    used = snprintf(advice.text, sizeof advice.text, "Did you mean '%s'? ", sw_excerpt(guess).text);
  for (int k = 0; k < count; k++) {
    char *end = advice.text + used;
    size_t room = (size_t)(size - used);
    if (room < 2 * sizeof(sw_short_text)) {
      snprintf(end, room, " and %d more", count - k);
      break;
    }
    used +=
        snprintf(end, room, "%s%s", k ? ", " : "The choices are: ", sw_excerpt(choices[k]).text);
  }
  return advice;
}
