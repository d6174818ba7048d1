/* Names that users choose or misspell. */
#ifndef SW_IO_TEXT_NAMES_H
#define SW_IO_TEXT_NAMES_H

#include "kernels/support/error.h"

enum { SW_MAX_NAME_LENGTH = 100 };

/* Fails unless the name is safe as a file name, in markup and in a spreadsheet's cell. `what` is
 * for the message: "receiver", "variant". */
bool sw_name_check(const char *what, const char *name, sw_error *error);

/* Equal but for letter case, and `-` or a space in place of `_`. */
bool sw_name_matches(const char *name, const char *other);

/* The first match in a list that ends in null; or null. */
const char *sw_name_among(const char *name, const char *const *names);

typedef struct {
  char text[800];
} sw_advice;

/* "Did you mean 'b'? The choices are: a, b, c", with the question only if a choice is close. */
sw_advice sw_name_advice(const char *name, const char *const *choices, int count);

#endif
