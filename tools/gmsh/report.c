/* Telling sipwave of failures and warnings. */
#include "io/mesh/wire.h"
#include "tools/gmsh/helper.h"

#include <gmshc.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void give_up(helper *h, long line) {
  if (line)
    sw_error_prefix(&h->error, "%s:%ld: ", h->path, line);
  else
    sw_error_prefix(&h->error, "%s: ", h->path);
  sw_wire_put_failure(h->wire, &h->error);
  fflush(h->wire);
  _exit((int)h->error.status);
}

void refuse(helper *h, long line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(h->error.message, sizeof h->error.message, format, arguments);
  va_end(arguments);
  h->error.status = SW_BAD_INPUT;
  give_up(h, line);
}

void warn(helper *h, const char *format, ...) {
  char message[SW_MESSAGE_SIZE];
  int length = snprintf(message, sizeof message, "%.1000s: ", h->path);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message + length, sizeof message - (size_t)length, format, arguments);
  va_end(arguments);
  sw_wire_put_warning(h->wire, message);
}

void check_gmsh(helper *h) {
  if (!h->status)
    return;
  char *message = NULL;
  gmshLoggerGetLastError(&message, &h->status);
  if (!message || !*message || strstr(message, "FaceClosureFull")) /* left from the start */
    refuse(h, 0,
           "Gmsh failed on it and gave no reason: it is damaged, or too large for the memory");
  /* An error in a script starts "'FILE', line N: ". */
  size_t length = strlen(h->opened);
  long line = 0;
  if (message[0] == '\'' && strncmp(message + 1, h->opened, length) == 0 &&
      strncmp(message + 1 + length, "', line ", 8) == 0) {
    line = strtol(message + length + 9, &message, 10);
    message += strspn(message, " :");
  }
  refuse(h, line, "Gmsh says: %s", message);
}
