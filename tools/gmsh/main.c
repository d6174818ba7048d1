/* Usage: sipwave-gmsh plain|periodic FILE, with the result on descriptor 3. */
#include "io/mesh/wire.h"
#include "kernels/support/machine.h"
#include "tools/gmsh/element.h"

#include <errno.h>
#include <fcntl.h>
#include <gmshc.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_WARNINGS = 5 };

/* AddressSanitizer reads this, in a build that has it. Gmsh pairs a new[] with a plain delete. */
__attribute__((visibility("default"))) const char *__asan_default_options(void) {
  return "alloc_dealloc_mismatch=0:detect_leaks=0";
}

/* So that a false count, or a script with a tiny cell size, fails before it fills the machine. */
static void limit_growth(double bytes) {
  char line[200] = "";
  FILE *sizes = fopen("/proc/self/statm", "r");
  struct rlimit limit;
  if (sizes && fgets(line, sizeof line, sizes) && getrlimit(RLIMIT_AS, &limit) == 0) {
    double present = strtod(line, NULL) * (double)sysconf(_SC_PAGESIZE);
    limit.rlim_cur = (rlim_t)(present + fmin(bytes, sw_machine_free_memory(1)));
    setrlimit(RLIMIT_AS, &limit);
  }
  if (sizes)
    fclose(sizes);
}

static void start_gmsh(helper *h) {
  gmshInitialize(0, NULL, 0, &h->status);
  gmshOptionSetNumber("General.Terminal", 0, &h->status);
  check_gmsh(h);
  prepare_prisms(h);
}

/* Gmsh would run a file that is no mesh as a script, and a NAME.opt beside it too. The copy has a
 * mesh's header, and nothing lies beside it. */
static void load_mesh(helper *h) {
  limit_growth(1e9 + 100 * (double)screen_mesh_file(h));
  gmshMerge(h->copy_path, &h->status);
  check_gmsh(h);
  insist(h,
         truncate(h->copy_path, 0) == 0 || sw_fail(&h->error, SW_SYSTEM, "cannot free its copy"));
}

/* Gmsh stops at a byte-order mark. A copy without it serves, unless the script names other files,
 * which Gmsh would look for beside the copy. */
static void drop_byte_order_mark(helper *h) {
  size_t size = 0;
  char *text = read_whole(h, &size);
  if (strncmp(text, "\xef\xbb\xbf", 3) == 0) {
    if (strstr(text, "Include") || strstr(text, "Merge") || strstr(text, "ShapeFromFile"))
      refuse(h, 1,
             "Gmsh cannot read a script that starts with a byte-order mark: save it as UTF-8 "
             "without BOM");
    FILE *copy = start_copy(h);
    fwrite(text + 3, 1, size - 3, copy);
    finish_copy(h, copy);
  }
  free(text);
}

/* But for one about how Gmsh was built, which every periodic script draws. */
static void pass_on_warnings(helper *h) {
  static const char start[] = "Warning: ";
  char **log = NULL;
  size_t count = 0;
  gmshLoggerGet(&log, &count, &h->status);
  for (size_t i = 0, passed = 0; i < count && passed < MOST_WARNINGS; i++)
    if (strncmp(log[i], start, strlen(start)) == 0 && !strstr(log[i], "ANN support")) {
      warn(h, "Gmsh says: %s", log[i] + strlen(start));
      passed++;
    }
}

static void refuse_exit(int status, void *h) {
  (void)status;
  refuse(h, 0, "Gmsh ended before it gave a mesh: remove any `Exit;` from the script");
}

static void run_script(helper *h) {
  on_exit(refuse_exit, h);
  limit_growth(INFINITY);
  gmshLoggerStart(&h->status);
  drop_byte_order_mark(h);
  gmshOpen(h->opened, &h->status);
  check_gmsh(h);
  int dimension = gmshModelGetDimension(&h->status);
  int *types = NULL;
  size_t type_count = 0;
  gmshModelMeshGetElementTypes(&types, &type_count, dimension, -1, &h->status);
  if (dimension > 0 && type_count == 0) /* or else the script has meshed itself */
    gmshModelMeshGenerate(dimension, &h->status);
  check_gmsh(h);
  pass_on_warnings(h);
}

static void check_file(helper *h) {
  struct stat status;
  if (stat(h->path, &status) != 0 || access(h->path, R_OK) != 0)
    refuse(h, 0, "cannot read it: %s", strerror(errno));
  if (!S_ISREG(status.st_mode))
    refuse(h, 0, "this is not a regular file: name a .msh or a .geo file");
  if (status.st_size == 0)
    refuse(h, 0, "the file is empty");
}

int main(int count, char **arguments) {
  static helper h = {.nodes = {.key_size = sizeof(size_t)}};
  h.wire = count == 3 ? fdopen(SW_WIRE_DESCRIPTOR, "w") : NULL;
  if (!h.wire) {
    fputs("sipwave-gmsh reads meshes for sipwave, which starts it by itself.\n", stderr);
    return SW_BAD_INPUT;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  fcntl(SW_WIRE_DESCRIPTOR, F_SETFD, FD_CLOEXEC);
  sw_wire_put_start(h.wire);
  h.periodic = strcmp(arguments[1], "periodic") == 0;
  h.path = h.opened = arguments[2];
  const char *ending = strrchr(h.path, '.');
  h.script = ending && strcasecmp(ending, ".geo") == 0;
  check_file(&h);
  start_gmsh(&h);
  (h.script ? run_script : load_mesh)(&h);
  read_model(&h);
  sw_wire_put_draft(h.wire, h.draft);
  _exit(fflush(h.wire) == 0 ? SW_OK : SW_SYSTEM); /* taking Gmsh's model apart would be slow */
}
