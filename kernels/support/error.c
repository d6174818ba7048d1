#include "kernels/support/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void sw_error_set(sw_error *error, sw_status status, const char *format, ...) {
  char message[SW_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
#pragma omp critical(sw_error)
  if (!sw_failed(error)) {
    memcpy(error->message, message, strlen(message) + 1);
    error->status = status;
  }
}

void sw_error_prefix(sw_error *error, const char *format, ...) {
  if (!sw_failed(error))
    return;
  char message[SW_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  strncat(message, error->message, sizeof message - strlen(message) - 1);
  memcpy(error->message, message, strlen(message) + 1);
}

sw_short_text sw_point_text(const double *x, int dimension) {
  sw_short_text point;
  if (dimension == 1)
    snprintf(point.text, sizeof point.text, "(%.9g)", x[0]);
  else if (dimension == 2)
    snprintf(point.text, sizeof point.text, "(%.9g, %.9g)", x[0], x[1]);
  else
    snprintf(point.text, sizeof point.text, "(%.9g, %.9g, %.9g)", x[0], x[1], x[2]);
  return point;
}

sw_short_text sw_excerpt(const char *text) {
  sw_short_text excerpt = {{0}};
  size_t length = strnlen(text, sizeof excerpt.text);
  if (length == sizeof excerpt.text) {
    length -= sizeof "...";
    while (length > 0 && (text[length] & 0xC0) == 0x80)
      length--;
    memcpy(excerpt.text + length, "...", sizeof "...");
  }
  memcpy(excerpt.text, text, length);
  for (size_t k = 0; k < length; k++)
    if ((unsigned char)text[k] < ' ' || text[k] == 0x7F)
      excerpt.text[k] = ' ';
  return excerpt;
}
