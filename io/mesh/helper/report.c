/* Telling sipwave of failures and warnings. */
#include "io/mesh/helper/helper.h"
#include "io/mesh/wire.h"

#include <errno.h>
#include <gmshc.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void give_up(helper *h, long line) {
  if (h->guessing)
    _exit(0);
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

const char *last_gmsh_error(void) {
  char *message = NULL;
  gmshLoggerGetLastError(&message, &(int){0});
  bool harmless = message && strstr(message, "FaceClosureFull"); /* left by prepare_prisms */
  return message && *message && !harmless ? message : NULL;
}

static const char *gmsh_version(void) {
  char *version = NULL;
  gmshOptionGetString("General.Version", &version, &(int){0});
  return version ? version : GMSH_API_VERSION;
}

/* Gmsh writes three types of element that it cannot read, and ends its message with the number. */
static void refuse_unreadable_type(helper *h, const char *message) {
  static const char *const types[][2] = {{" 100", "hexahedra of order 4"},
                                         {" 125", "pyramids of order 3"},
                                         {" 126", "pyramids of order 4"}};
  const char *number = strrchr(message, ' ');
  for (size_t i = 0; number && i < sizeof types / sizeof *types; i++)
    if (strstr(message, "type") && strcmp(number, types[i][0]) == 0)
      refuse(h, 0,
             "it has incomplete %s (element type%s), which Gmsh %s cannot read: mesh it with "
             "Mesh.SecondOrderIncomplete = 0",
             types[i][1], number, gmsh_version());
}

void refuse_as_gmsh(helper *h, const char *message) {
  if (!h->script) {
    refuse_unreadable_type(h, message);
    refuse(h, 0, "Gmsh says: %s", message);
  }
  /* An error in a script starts "'FILE', line N: ". */
  size_t length = strlen(h->path);
  long line = 0;
  if (message[0] == '\'' && strncmp(message + 1, h->path, length) == 0 &&
      strncmp(message + 1 + length, "', line ", 8) == 0) {
    char *rest = NULL;
    line = strtol(message + length + 9, &rest, 10);
    message = rest + strspn(rest, " :");
  }
  refuse(h, line,
         "Gmsh says: %s. That is Gmsh %s: if the script works in another version, mesh it there "
         "and name the .msh file instead",
         message, gmsh_version());
}

/* Returns only if no cause is known. */
static void refuse_by_cause(helper *h) {
  if (h->script && errno == ENOMEM)
    refuse(h, 0, "Gmsh ran out of memory, as the script asks for too many cells. " FEWER_CELLS);
  const char *message = last_gmsh_error();
  if (message)
    refuse_as_gmsh(h, message);
}

void check_gmsh(helper *h) {
  if (!h->status)
    return;
  refuse_by_cause(h);
  refuse(h, 0, "Gmsh failed on it and gave no reason: %s",
         h->script ? "open the script in Gmsh to see why"
                   : "it is damaged, or too large for the memory");
}

static helper *crashing;

/* None of this is safe in a handler, but the process is lost anyway, and sipwave reports a second
 * fault or the alarm. */
static void explain_crash(int signal) {
  alarm(10);
  refuse_by_cause(crashing);
  refuse(crashing, 0,
         "Gmsh %s crashed on this script (%s): open it in Gmsh to see how far it comes. If another "
         "version meshes it, name that one's .msh file instead",
         gmsh_version(), strsignal(signal));
}

void explain_crashes(helper *h) {
  static const int signals[] = {SIGABRT, SIGSEGV, SIGBUS, SIGFPE};
  static char room[1 << 17]; /* a script that includes itself fills the ordinary stack */
  crashing = h;
  sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, NULL);
  struct sigaction action = {.sa_handler = explain_crash,
                             .sa_flags = (int)(SA_RESETHAND | SA_ONSTACK)};
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
    sigaction(signals[i], &action, NULL);
}
