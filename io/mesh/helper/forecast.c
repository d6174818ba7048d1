/* Keeping Gmsh within the machine. It cannot say how many cells a script will give, and would take
 * an hour over a mistaken size before the memory ends. So while it meshes, a second process meshes
 * the same model with far larger cells, halves them step by step, and extrapolates. */
#include "io/mesh/helper/helper.h"
#include "kernels/support/machine.h"

#include <errno.h>
#include <gmshc.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* In fewer cells than ENOUGH_CELLS, the geometry's details hide how the count grows. */
enum { MOST_HALVINGS = 24, ENOUGH_CELLS = 20000 };

void limit_growth(double bytes) {
  char line[200] = "";
  FILE *sizes = fopen("/proc/self/statm", "r");
  struct rlimit limit;
  if (sizes && fgets(line, sizeof line, sizes) && getrlimit(RLIMIT_AS, &limit) == 0) {
    double present = strtod(line, NULL) * (double)sysconf(_SC_PAGESIZE);
    rlim_t wanted = (rlim_t)(present + fmin(bytes, sw_machine_free_memory(1)));
    limit.rlim_cur = wanted < limit.rlim_cur ? wanted : limit.rlim_cur;
    setrlimit(RLIMIT_AS, &limit);
  }
  if (sizes)
    fclose(sizes);
}

/* 0 if meshing fails, as it may with cells too large for the geometry. */
static double cells_at(helper *h, int dimension, double factor) {
  gmshOptionSetNumber("Mesh.MeshSizeFactor", factor, &h->status);
  gmshModelMeshGenerate(1, &h->status); /* or else it would keep the curves' last mesh */
  gmshModelMeshGenerate(dimension, &h->status);
  int *types = NULL;
  size_t type_count = 0;
  size_t *counts = NULL;
  if (!h->status && !last_gmsh_error())
    gmshModelMeshGetElements(&types, &type_count, &(size_t **){NULL}, &counts, &(size_t){0},
                             &(size_t **){NULL}, &(size_t *){NULL}, &(size_t){0}, dimension, -1,
                             &h->status);
  double count = 0;
  for (size_t t = 0; t < type_count; t++)
    count += (double)counts[t];
  return count;
}

static bool fits(double count) {
  return sw_check_cell_count(count, &(sw_error){0});
}

static void refuse_if_too_many(helper *h, int dimension) {
  double factor = gmsh_option(h, "Mesh.MeshSizeFactor");
  double coarser[2] = {INFINITY, INFINITY}; /* the last two counts, the finer first */
  for (int halvings = MOST_HALVINGS; halvings > 0; halvings--) {
    double count = cells_at(h, dimension, ldexp(factor, halvings));
    if (count > 0 && fits(ldexp(count, dimension * halvings)))
      return;
    /* The lesser of two growths, as one may come from a part that the coarser mesh lacked. */
    double growth = fmin(fmin(count / coarser[0], coarser[0] / coarser[1]), 1 << dimension);
    double expected = count < ENOUGH_CELLS ? 0 : count * pow(growth, halvings);
    h->guessing = fits(expected / 2);
    if (!h->guessing)
      refuse(h, 0, "the script asks for some %.1g cells or more, beyond what %s. " FEWER_CELLS,
             expected, expected > SW_MAX_CELLS ? "a mesh may have" : "the memory can hold");
    coarser[1] = coarser[0];
    coarser[0] = count > 0 ? count : INFINITY;
  }
}

pid_t start_forecast(helper *h, int dimension) {
  static const struct {
    const char *name;
    double value;
  } options[] = {{"General.NumThreads", 1},   {"Mesh.MaxNumThreads1D", 1},
                 {"Mesh.MaxNumThreads2D", 1}, {"Mesh.MaxNumThreads3D", 1},
                 {"General.AbortOnError", 1}, {"Mesh.FlexibleTransfinite", 1},
                 {"Mesh.ElementOrder", 1},    {"Mesh.Optimize", 0}};
  fflush(h->wire);
  pid_t parent = getpid();
  pid_t child = fork();
  if (child != 0)
    return child;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  h->guessing = true;
  if (getppid() == parent) {
    sleep(1); /* most scripts are done by then, and pay nothing */
    limit_growth(1e9);
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
      gmshOptionSetNumber(options[i].name, options[i].value, &h->status);
    refuse_if_too_many(h, dimension);
  }
  _exit(0);
}

void end_forecast(pid_t child) {
  int problem = errno;
  if (child > 0 && kill(child, SIGKILL) == 0)
    waitpid(child, NULL, 0);
  errno = problem;
}
