#include "io/mesh/helper/section.h"

#include "io/text/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

long line_of(const section *s, const char *place) {
  long line = 1;
  for (const char *c = s->text; c < place; c++)
    line += *c == '\n';
  return s->binary ? 0 : line;
}

static void skip_blank_lines(section *s) {
  s->line = s->next + strspn(s->next, " \t\r\n");
}

void read_numbers(section *s, int least, int most, const char *what) {
  skip_blank_lines(s);
  if (s->line >= s->end)
    refuse(s->helper, line_of(s, s->end),
           "$%s ends where %s should come: it holds less than it announces", s->name, what);
  s->next = s->line;
  for (s->count = 0; s->next < s->end && *s->next != '\n' && s->count < MOST_NUMBERS_A_LINE;
       s->count++) {
    char *after = NULL;
    s->numbers[s->count] = strtod(s->next, &after);
    if (after == s->next || !*after || !strchr(" \t\r\n", *after) ||
        !isfinite(s->numbers[s->count])) {
      char word[40];
      snprintf(word, sizeof word, "%.*s", (int)strcspn(s->next, " \t\r\n"), s->next);
      for (char *c = word; *c; c++)
        if (*c & 0x80)
          *c = '?';
      refuse(s->helper, line_of(s, s->line), "'%s' in %s is not a finite number, such as 1.5e3",
             sw_excerpt(word).text, what);
    }
    s->next = after + strspn(after, " \t\r");
  }
  if (s->count < least || s->count > most)
    refuse(s->helper, line_of(s, s->line), "this should be %s, with %s%d number%s, but it has %d",
           what, least < most && s->count < least ? "at least " : "",
           s->count < least ? least : most, most == 1 ? "" : "s", s->count);
}

int64_t whole_number(section *s, int index, double most, const char *what) {
  double value = s->numbers[index];
  if (value < 0 || value > most || value != floor(value))
    refuse(s->helper, line_of(s, s->line), "%s is %.17g, which cannot be right in this file", what,
           value);
  return (int64_t)value;
}

int64_t read_count(section *s) {
  read_numbers(s, 1, 1, "the count");
  return whole_number(s, 0, (double)(s->end - s->start) / 2, "the count");
}

void expect_end(section *s) {
  skip_blank_lines(s);
  if (s->line < s->end)
    refuse(s->helper, line_of(s, s->line), "$%s goes on here: it holds more than it announces",
           s->name);
}

void copy_as_it_is(section *s) {
  fwrite(s->start, 1, (size_t)(s->end - s->start), s->copy);
}
