#include "kernels/support/observer.h"

#include "kernels/support/error.h"
#include "kernels/support/host.h"

#include <stdarg.h>
#include <stdio.h>

void sw_progress(const sw_observer *observer, const char *phase, double share_done) {
  if (observer && observer->progress && sw_thread_number() == 0)
    observer->progress(observer->context, phase, share_done);
}

void sw_warn(const sw_observer *observer, const char *format, ...) {
  if (!observer || !observer->warning)
    return;
  char message[SW_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  observer->warning(observer->context, message);
}
