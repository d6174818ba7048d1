#include "io/mesh/gmsh.h"

#include "io/mesh/wire.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char HELPER[] = "sipwave-gmsh";

/* Looks where a build tree and an installation have the helper, starting from bin/ or lib/. */
static bool find_near(const char *binary, char path[PATH_MAX]) {
  static const char *const folders[] = {".", "../libexec/sipwave", "../../libexec/sipwave"};
  char real[PATH_MAX];
  if (!binary || !realpath(binary, real))
    return false;
  int length = (int)(strrchr(real, '/') - real);
  for (size_t f = 0; f < sizeof folders / sizeof *folders; f++)
    if (snprintf(path, PATH_MAX, "%.*s/%s/%s", length, real, folders[f], HELPER) < PATH_MAX &&
        access(path, X_OK) == 0)
      return true;
  return false;
}

static bool find_helper(char path[PATH_MAX], sw_error *error) {
  const char *chosen = getenv("SIPWAVE_GMSH_HELPER");
  if (chosen && *chosen)
    return snprintf(path, PATH_MAX, "%s", chosen) > 0;
  /* For an executable, dladdr gives only the name by which it was called. */
  Dl_info library = {0};
  bool shared = dladdr(HELPER, &library) && strchr(library.dli_fname, '/');
  return (shared && find_near(library.dli_fname, path)) || find_near("/proc/self/exe", path) ||
         sw_fail(
             error, SW_SYSTEM,
             "cannot find %s, which reads meshes, beside sipwave or in libexec/sipwave: install "
             "sipwave again, or set SIPWAVE_GMSH_HELPER to its path",
             HELPER);
}

/* Returns 0 or an errno. */
static int spawn(char *const *arguments, int output, pid_t *child) {
  posix_spawn_file_actions_t actions;
  int problem = posix_spawn_file_actions_init(&actions);
  if (problem)
    return problem;
  problem = posix_spawn_file_actions_adddup2(&actions, output, SW_WIRE_DESCRIPTOR);
  for (int standard = 0; !problem && standard <= STDERR_FILENO; standard++)
    problem = posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
  if (!problem)
    problem = posix_spawn(child, arguments[0], &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  return problem;
}

static FILE *start_helper(const char *path, bool periodic, pid_t *child, sw_error *error) {
  char helper[PATH_MAX];
  if (!find_helper(helper, error))
    return NULL;
  char *const arguments[] = {helper, periodic ? "periodic" : "plain", (char *)path, NULL};
  int ends[2];
  FILE *stream = NULL;
  int problem = pipe2(ends, O_CLOEXEC) ? errno : 0;
  if (!problem) {
    stream = fdopen(ends[0], "r");
    problem = stream ? spawn(arguments, ends[1], child) : errno;
    close(ends[1]);
    if (problem && stream)
      fclose(stream);
    else if (problem)
      close(ends[0]);
  }
  if (problem)
    sw_error_set(error, SW_SYSTEM, "cannot start %s: %s", helper, strerror(problem));
  return problem ? NULL : stream;
}

/* For a helper that ended before it had said all. */
static void explain_end(const char *path, int status, sw_error *error) {
  int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (signal == SIGSEGV || signal == SIGABRT || signal == SIGFPE || signal == SIGBUS)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s: Gmsh crashed on this file (%s): it is damaged, or too large for the memory. "
                 "Write it again, as MSH 2.2 or 4.1",
                 path, strsignal(signal));
  else if (signal)
    sw_error_set(error, SW_SYSTEM, "%s: Gmsh was stopped (%s), perhaps for want of memory", path,
                 strsignal(signal));
  else if (WEXITSTATUS(status) == 127)
    sw_error_set(error, SW_SYSTEM,
                 "%s: %s could not load the Gmsh library: it is not installed, or memory is short",
                 path, HELPER);
  else
    sw_error_set(error, SW_SYSTEM, "%s: %s ended early, with status %d", path, HELPER,
                 WEXITSTATUS(status));
}

sw_draft *sw_gmsh_draft(const char *path, bool periodic, const sw_observer *observer,
                        sw_error *error) {
  pid_t child = 0;
  FILE *stream = start_helper(path, periodic, &child, error);
  if (!stream)
    return NULL;
  sw_error reading = {0};
  sw_draft *draft = sw_wire_get(stream, observer, &reading);
  bool ended = feof(stream);
  if (!draft && !ended)
    kill(child, SIGKILL);
  fclose(stream);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR)
    continue;
  if (!draft && ended)
    explain_end(path, status, error);
  else if (!draft)
    sw_error_set(error, reading.status, "%s", reading.message);
  return draft;
}
