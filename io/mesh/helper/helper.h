/* sipwave-gmsh reads one mesh with the Gmsh library, hands it to sipwave and ends. Gmsh changes
 * its process's settings, takes much memory and may crash, so it gets a process of its own.
 *
 * Any failure ends the helper, which therefore frees only what is large. */
#ifndef SW_IO_MESH_HELPER_HELPER_H
#define SW_IO_MESH_HELPER_HELPER_H

#include "kernels/mesh/draft.h"
#include "kernels/support/intern.h"

#include <stdio.h>
#include <sys/types.h>

/* 413 for Gmsh 4.13, wherever gmshc.h is included. */
#define GMSH_RELEASE (100 * GMSH_API_VERSION_MAJOR + GMSH_API_VERSION_MINOR)

#define FEWER_CELLS "Make its mesh sizes larger, and check that they are in its coordinates' units"

/* An entity that is periodic with another. */
typedef struct {
  int dimension, entity, master;
  size_t count;
  size_t *tags[2]; /* [count] each: its nodes, and the master's */
} periodic_link;

/* What a mesh says of its partitions, which count from 1. */
typedef struct {
  int highest;  /* that it mentions */
  int owner;    /* of some of its cells, or 0 */
  bool several; /* own cells */
} partitions;

typedef struct {
  const char *path;
  char copy_path[40];
  bool periodic;      /* the pairings are wanted */
  bool script;        /* a .geo file */
  bool repeats_cells; /* the format lists a cell once for each of its groups */
  bool guessing;      /* this is the forecast's process, whose failures mean nothing */
  FILE *wire;
  sw_error error;
  int status;           /* of the last call to Gmsh */
  sw_draft *draft;      /* its nodes have three coordinates until it is flattened */
  sw_intern nodes;      /* Gmsh's tags, numbered as in the draft */
  int *element_numbers; /* [element_count]: the file's own, where the copy counts 1, 2, … instead */
  int64_t element_count, element_capacity;
  periodic_link *links; /* [link_count] */
  int64_t link_count, link_capacity;
  partitions partitions;
} helper;

/* Tells sipwave that the file is at fault, at a line unless that is 0, and ends. */
_Noreturn void refuse(helper *h, long line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void warn(helper *h, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Ends with h->error, at a line unless that is 0. */
_Noreturn void give_up(helper *h, long line);

static inline void insist(helper *h, bool ok) {
  if (!ok)
    give_up(h, 0);
}

/* Ends with Gmsh's own message if its last call failed. */
void check_gmsh(helper *h);

/* Ends with a message of Gmsh's. */
_Noreturn void refuse_as_gmsh(helper *h, const char *message);

/* From now on a crash ends as a refusal of the script, with its cause if that is known. An
 * exception in a loop of Gmsh's threads is one such crash. */
void explain_crashes(helper *h);

/* Null if there has been none. Meshing forgets the earlier ones. */
const char *last_gmsh_error(void);

double gmsh_option(helper *h, const char *name);

/* Of one entity, or of any of that dimension if `entity` is -1. */
bool has_elements(int dimension, int entity);

/* So that a false count, or a script with a tiny cell size, fails before it fills the machine. */
void limit_growth(double bytes);

/* Between these two, a second process refuses the script if its mesh would be far too large. */
pid_t start_forecast(helper *h, int dimension);
void end_forecast(pid_t child);

/* Makes Gmsh's model from the script. */
void run_script(helper *h);

/* Until it is called with null, mends the text that Gmsh reads, and warns of .opt files. */
void watch_script_files(helper *h);

/* The whole file, with a zero after it. */
char *read_whole(helper *h, size_t *size);

FILE *memory_file(helper *h);

/* A file in memory for Gmsh to read in place of the real one. It stays open. */
FILE *start_copy(helper *h);
void finish_copy(helper *h, FILE *copy);

/* Checks a mesh file, and copies what Gmsh is to read of it. Returns the file's size. */
size_t screen_mesh_file(helper *h);

void note_partition(helper *h, int partition, bool owns_cells);

/* Refuses a model whose cells, of this dimension, are one partition out of several. */
void check_partitions(helper *h, int dimension);

/* Makes the draft from Gmsh's model. */
void read_model(helper *h);

void add_link(helper *h, periodic_link link);

/* Adds the links of Gmsh's model, and makes pairings of all that join sides of cells. */
void read_pairings(helper *h);

/* With all three coordinates. */
sw_index add_node(helper *h, const double x[3]);

/* The draft's numbers for Gmsh's node tags. */
void number_nodes(helper *h, const size_t *tags, size_t count, sw_index *nodes);

/* Gives the nodes of a 1D or 2D mesh coordinates within its own line or plane. */
void flatten(helper *h);

#endif
