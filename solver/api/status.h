/* From the library's own errors to those of sipwave.h. */
#ifndef SW_API_STATUS_H
#define SW_API_STATUS_H

#include "kernels/support/error.h"
#include "solver/sipwave.h"

#include <stdio.h>

static inline sipwave_status sw_api_status(const sw_error *inner, sipwave_error *error) {
  if (error)
    snprintf(error->message, sizeof error->message, "%s", sw_failed(inner) ? inner->message : "");
  return (sipwave_status)inner->status;
}

static inline bool sw_api_given(const void *argument, const char *name, sw_error *error) {
  return argument || sw_fail(error, SW_BAD_INPUT, "`%s` is a null pointer", name);
}

#endif
