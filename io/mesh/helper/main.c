/* Usage: sipwave-gmsh plain|periodic FILE, with the result on descriptor 3. */
#include "io/mesh/helper/element.h"
#include "io/mesh/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <gmshc.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#if GMSH_RELEASE < 408
#error "sipwave needs Gmsh 4.8 or later"
#endif

/* AddressSanitizer reads this, in a build that has it. Gmsh pairs a new[] with a plain delete. */
__attribute__((visibility("default"))) const char *__asan_default_options(void) {
  return "alloc_dealloc_mismatch=0:detect_leaks=0";
}

static void start_gmsh(helper *h) {
#if GMSH_RELEASE < 409
  gmshInitialize(0, NULL, 0, &h->status);
#else
  gmshInitialize(0, NULL, 0, 0, &h->status);
#endif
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
  h.path = arguments[2];
  const char *ending = strrchr(h.path, '.');
  h.script = ending && strcasecmp(ending, ".geo") == 0;
  check_file(&h);
  start_gmsh(&h);
  (h.script ? run_script : load_mesh)(&h);
  read_model(&h);
  sw_wire_put_draft(h.wire, h.draft);
  _exit(fflush(h.wire) == 0 ? SW_OK : SW_SYSTEM); /* taking Gmsh's model apart would be slow */
}
