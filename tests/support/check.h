/* cmocka, and the assertions that numerical tests add to it. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include "kernels/support/error.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Ends the test. Unlike cmocka's own, it tells the static analyser so. */
_Noreturn void fail_at(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#define require(condition, ...) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))

/* `call` returns true or a pointer; otherwise the test ends with the error's message. */
#define assert_ok(call, error) require(call, "%s", (error)->message)

/* Both fail on NaN. */
#define assert_near(value, expected, tolerance)                                                    \
  check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
#define assert_at_most(value, limit) check_at_most(value, limit, #value, __FILE__, __LINE__)

/* The error has this status, and its message holds these words. */
#define assert_error(error, status, words) check_error(error, status, words, __FILE__, __LINE__)

void check_near(double value, double expected, double tolerance, const char *what, const char *file,
                int line);
void check_at_most(double value, double limit, const char *what, const char *file, int line);
void check_error(const sw_error *error, sw_status status, const char *words, const char *file,
                 int line);

#endif
