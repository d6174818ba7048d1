/* The start and the end of a call from a host, and from our own errors to those of sipwave.h. */
#ifndef SW_SOLVER_API_STATUS_H
#define SW_SOLVER_API_STATUS_H

#include "kernels/support/error.h"
#include "kernels/support/host.h"
#include "solver/sipwave.h"

#include <stdio.h>

/* Ends a call that began with sw_host_enter. */
static inline sipwave_status sw_api_leave(sw_host host, const sw_error *inner,
                                          sipwave_error *error) {
  sw_host_leave(host);
  if (error)
    snprintf(error->message, sizeof error->message, "%s", sw_failed(inner) ? inner->message : "");
  return (sipwave_status)inner->status;
}

static inline bool sw_api_given(const void *argument, const char *name, sw_error *error) {
  return argument || sw_fail(error, SW_BAD_INPUT, "`%s` is a null pointer", name);
}

static inline bool sw_api_sized(size_t given, size_t own, const char *name, sw_error *error) {
  return given == own ||
         sw_fail(error, SW_BAD_INPUT, "`%s` must have the size that this library's sipwave.h gives",
                 name);
}

#endif
