/* How the library reports a failure: a status, and a message that names the cause and the mend.
 *
 * A function that can fail takes an sw_error last and returns false or null. The first failure
 * stays, so a caller may make several calls and look once. */
#ifndef SW_KERNELS_SUPPORT_ERROR_H
#define SW_KERNELS_SUPPORT_ERROR_H

#include <stdbool.h>

/* The values are the command's exit statuses. */
typedef enum { SW_OK = 0, SW_SYSTEM = 1, SW_BAD_INPUT = 2, SW_UNSTABLE = 3 } sw_status;

enum { SW_MESSAGE_SIZE = 2048 };

typedef struct {
  sw_status status;
  char message[SW_MESSAGE_SIZE];
} sw_error;

/* Records a failure unless one is there already. Safe inside a parallel region. */
void sw_error_set(sw_error *error, sw_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* `return sw_fail(error, status, format, …);` records the failure and returns false. */
#define sw_fail(...) (sw_error_set(__VA_ARGS__), sw_false())

static inline bool sw_false(void) {
  return false;
}

static inline bool sw_failed(const sw_error *error) {
  return error->status != SW_OK;
}

/* Puts context, such as "case.yaml:12: ", before the message of a failure. */
void sw_error_prefix(sw_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A point as "(x, y)", for messages: `sw_point_text(x, d).text`. */
typedef struct {
  char text[80];
} sw_short_text;
sw_short_text sw_point_text(const double *x, int dimension);

/* A user's text for a message: cut short, and without control characters. */
sw_short_text sw_excerpt(const char *text);

#endif
