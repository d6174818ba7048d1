#include "tests/support/check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void fail_at(const char *file, int line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vprint_error(format, arguments);
  va_end(arguments);
  print_error("\n");
  _fail(file, line);
  abort();
}

void check_near(double value, double expected, double tolerance, const char *what, const char *file,
                int line) {
  if (!(fabs(value - expected) <= tolerance))
    fail_at(file, line, "%s is %.17g, not %.17g within %.3g", what, value, expected, tolerance);
}

void check_at_most(double value, double limit, const char *what, const char *file, int line) {
  if (!(value <= limit))
    fail_at(file, line, "%s is %.17g, above %.17g", what, value, limit);
}

void check_error(const sw_error *error, sw_status status, const char *words, const char *file,
                 int line) {
  if (error->status != status || !strstr(error->message, words))
    fail_at(file, line, "expected status %d with \"%s\", not %d with \"%s\"", status, words,
            error->status, error->message);
}
