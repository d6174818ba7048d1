/* Running a .geo script, and meshing what it describes. */
#include "io/mesh/helper/helper.h"

#include <errno.h>
#include <gmshc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WARNINGS = 5 };

/* What follows `start` in a line of Gmsh's log, or null. */
static const char *after(const char *start, const char *line) {
  return strncmp(line, start, strlen(start)) == 0 ? line + strlen(start) : NULL;
}

/* Refuses with the first error, from which any others follow, unless errors are `tolerated`. Passes
 * on warnings, but for one about how Gmsh was built, which every periodic script draws. */
static void read_log(helper *h, bool tolerated) {
  char **log = NULL;
  size_t count = 0;
  gmshLoggerGet(&log, &count, &(int){0});
  for (size_t i = 0; i < count && !tolerated; i++)
    if (after("Error: ", log[i]))
      refuse_as_gmsh(h, after("Error: ", log[i]));
  h->status |= !tolerated && last_gmsh_error(); /* a script can silence the log */
  check_gmsh(h);
  for (size_t i = 0, passed = 0; i < count && passed < MOST_WARNINGS; i++) {
    const char *text =
        after("Error: ", log[i]) ? after("Error: ", log[i]) : after("Warning: ", log[i]);
    if (text && !strstr(text, "ANN support")) {
      warn(h, "Gmsh says: %s", text);
      passed++;
    }
  }
}

static void refuse_exit(int status, void *h) {
  (void)status;
  refuse(h, 0, "Gmsh ended before it gave a mesh: remove any `Exit;` from the script");
}

/* From 4.13 on, Gmsh rates the cells that it has made, and aborts at an incomplete pyramid of order
 * 3 or more. Such cells would be completed here anyway. */
static void avoid_incomplete_pyramids(helper *h, int dimension) {
  if (GMSH_RELEASE >= 413 && dimension == 3 && gmsh_option(h, "Mesh.ElementOrder") >= 3)
    gmshOptionSetNumber("Mesh.SecondOrderIncomplete", 0, &h->status);
}

/* An error must stop the meshing but not throw, which Gmsh 4.8 cannot do in its threads' loops. */
static void generate(helper *h, int dimension, bool tolerated) {
  gmshOptionSetNumber("General.AbortOnError", !tolerated, &h->status);
  avoid_incomplete_pyramids(h, dimension);
  pid_t forecast = start_forecast(h, dimension);
  errno = 0;
  gmshModelMeshGenerate(dimension, &h->status);
  end_forecast(forecast);
}

void run_script(helper *h) {
  on_exit(refuse_exit, h);
  explain_crashes(h);
  limit_growth(INFINITY);
  gmshLoggerStart(&h->status);
  watch_script_files(h);
  gmshOpen(h->path, &h->status);
  watch_script_files(NULL);
  check_gmsh(h);
  bool tolerated = gmsh_option(h, "General.AbortOnError") == 0;
  int dimension = gmshModelGetDimension(&h->status);
  if (dimension > 0 && !has_elements(dimension, -1)) /* or else the script has meshed itself */
    generate(h, dimension, tolerated);
  read_log(h, tolerated);
  gmshOptionSetNumber("General.AbortOnError", 2, &h->status);
}
