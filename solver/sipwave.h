/* libsipwave: simulate a case from your own program, or get proven penalties and a time step for
 * a mesh of your own. docs/library.md has examples.
 *
 * No function prints or exits, and only sipwave_run can write files. All use the calling thread's
 * OpenMP threads, and no MPI. Any threads may call them at once, also inside a parallel region, but
 * one thread at a time may use a simulation.
 *
 * A program keeps working with later libraries: a struct whose first member is its own size may
 * gain members at its end, and the others never change. */
#ifndef SIPWAVE_H
#define SIPWAVE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/* Up to 3, the same as the command's exit statuses. */
typedef enum {
  SIPWAVE_OK = 0,
  SIPWAVE_SYSTEM = 1, /* such as too little memory */
  SIPWAVE_BAD_INPUT = 2,
  SIPWAVE_UNSTABLE = 3,
  SIPWAVE_STOPPED = 4 /* by your `progress` function */
} sipwave_status;

/* A function that fails puts the cause and the mend here, unless it is given null. */
typedef struct {
  char message[2048];
} sipwave_error;

/* Such as "0.2.0". */
const char *sipwave_version(void);

/* A case file, from its estimates to its fields ------------------------------------------------ */

typedef struct sipwave_simulation sipwave_simulation;

/* Reads a case. `settings` is null, or texts such as "degree=4" that end with a null pointer: they
 * act as the command's --set does. *simulation is null after a failure. */
sipwave_status sipwave_load(const char *case_path, const char *const *settings,
                            sipwave_simulation **simulation, sipwave_error *error);

/* Accepts null. */
void sipwave_free(sipwave_simulation *simulation);

typedef struct {
  int dimension, components;
  int64_t cells, unknowns, receivers;
  double eta_min, eta_max;
  double step_limit; /* as the summary's time_step.bound: `step` may follow a better proof */
  double step;       /* the one that is taken */
  int64_t steps;     /* to the case's end; 0 if it has none */
} sipwave_estimates;

/* Makes the mesh, and chooses the penalties and the time step. This happens once, and the functions
 * below do it if need be. */
sipwave_status sipwave_estimate(sipwave_simulation *simulation, sipwave_estimates *estimates,
                                sipwave_error *error);

/* The warnings so far, from number 0 on; null past the last. The simulation owns them. */
const char *sipwave_warning(const sipwave_simulation *simulation, int number);

/* Takes so many steps, also past the case's end. After SIPWAVE_UNSTABLE all can still be read. */
sipwave_status sipwave_step(sipwave_simulation *simulation, int64_t steps, sipwave_error *error);

/* The scheme's form of ½∫ ρ u'² + ∇u : C : ∇u. For elastic waves that is the mechanical energy. For
 * acoustic and electromagnetic ones it is the energy of the fields' time derivatives, in J/s² and
 * not in joules. total - initial - work + dissipated is round-off. */
typedef struct {
  int64_t step;
  double time;
  double kinetic, potential, total, initial, work, dissipated;
} sipwave_energies;

sipwave_status sipwave_energy(sipwave_simulation *simulation, sipwave_energies *energies,
                              sipwave_error *error);

/* The field now, from points[count][dimension] into values[count][components]. A point outside the
 * mesh gives NaN. Each call searches the mesh, so ask for many points at once. */
sipwave_status sipwave_field(sipwave_simulation *simulation, int64_t count, const double *points,
                             double *values, sipwave_error *error);

/* The field now at the case's receivers, into values[receivers][components]. It costs little. */
sipwave_status sipwave_receivers(sipwave_simulation *simulation, double *values,
                                 sipwave_error *error);

/* A case from memory --------------------------------------------------------------------------- */

/* A grid or a wavelet, which the case names as `array: NAME` in place of `file: PATH`. */
typedef struct {
  const char *name;
  int rank;              /* 1 to 3 */
  int64_t shape[3];      /* [rank], the slowest index first */
  const double *doubles; /* the values, or else … */
  const float *floats;
} sipwave_array;

/* Elements of one type, of order 1 or 2, with their nodes in the order of Gmsh or of VTK. Those of
 * the highest dimension are the cells. The others only carry groups. */
typedef struct {
  int dimension, nodes_each; /* such as 2 and 6 for curved triangles */
  int64_t count;
  const int64_t *nodes; /* [count][nodes_each], numbered from 0 */
} sipwave_block;

/* What `materials` and `boundaries` can name. */
typedef struct {
  const char *name; /* or null */
  int number;       /* or 0 */
  int64_t count;
  const int64_t *elements; /* [count], numbered from 0 through all blocks */
} sipwave_group;

/* A mesh, which the case names as `mesh: {array: NAME}`. */
typedef struct {
  const char *name;
  int coordinates; /* of a node. Those beyond the cells' dimension must not vary */
  int block_count, group_count;
  int64_t node_count;
  const double *nodes; /* [node_count][coordinates] */
  const sipwave_block *blocks;
  const sipwave_group *groups;
} sipwave_elements;

/* Start from all zeros. The library copies what it needs, and keeps only the last two members. */
typedef struct {
  size_t size; /* sizeof(sipwave_input) */
  /* The case's file. Beside a text it may be null: it then only names the case in messages, and
   * says where the case's own paths start from. */
  const char *path;
  const char *text;            /* the case as YAML or JSON, or null */
  const char *const *settings; /* as for sipwave_load */
  int array_count;
  const sipwave_array *arrays;
  const sipwave_elements *mesh; /* or null */
  /* Unless null, called on the calling thread as the work goes on, about ten times a second. A
   * result other than 0 ends the call with SIPWAVE_STOPPED. */
  int (*progress)(void *context, const char *phase, double share_done);
  void *context;
} sipwave_input;

/* As sipwave_load. A simulation that was stopped can go on. */
sipwave_status sipwave_load_input(const sipwave_input *input, sipwave_simulation **simulation,
                                  sipwave_error *error);

/* A whole run, and its results ----------------------------------------------------------------- */

typedef struct sipwave_result sipwave_result;

/* As the command's `run` without an option, with --overwrite, and with --resume. */
typedef enum { SIPWAVE_NEW, SIPWAVE_OVERWRITE, SIPWAVE_RESUME } sipwave_folder_mode;

typedef struct {
  size_t size;        /* sizeof(sipwave_run_options) */
  const char *folder; /* for the command's output files; with null, none is written */
  sipwave_folder_mode mode;
  int fields; /* non-zero: the result also has the fields at the end, and at output.frequencies */
} sipwave_run_options;

/* Does what the command's `run` does, shots included. Null options are all zeros. *result is null
 * only if no step could be taken: after a stop or an instability it has all so far. */
sipwave_status sipwave_run(const sipwave_input *input, const sipwave_run_options *options,
                           sipwave_result **result, sipwave_error *error);

/* What the command's `estimate` gives: the summary before the first step, and no tables. */
sipwave_status sipwave_estimate_input(const sipwave_input *input, sipwave_result **result,
                                      sipwave_error *error);

/* The same of a simulation, whose choices may differ since it cannot remove time dispersion. */
sipwave_status sipwave_summarise(sipwave_simulation *simulation, sipwave_result **result,
                                 sipwave_error *error);

/* The same, with the fields now: what a snapshot would hold. */
sipwave_status sipwave_state(sipwave_simulation *simulation, sipwave_result **result,
                             sipwave_error *error);

/* The text of summary.json. The result owns it, and its tables. */
const char *sipwave_result_summary(const sipwave_result *result);

/* docs/library.md lists the names. */
typedef struct {
  const char *name;
  int64_t rows, columns;
  const char *const *headings; /* [columns], or null */
  const double *values;        /* [rows][columns] */
} sipwave_table;

/* From number 0 on; null past the last. */
const sipwave_table *sipwave_result_table(const sipwave_result *result, int64_t number);

/* The table of this name, such as "traces", or null. */
const sipwave_table *sipwave_result_find(const sipwave_result *result, const char *name);

/* Accepts null. */
void sipwave_result_free(sipwave_result *result);

/* The estimators alone, on arrays -------------------------------------------------------------- */

/* The equation is ρ u'' = ∇·(C : ∇u). Each physics lists the numbers of a material. */
typedef enum {
  SIPWAVE_ACOUSTIC, /* density, velocity */
  SIPWAVE_ELASTIC,  /* density, λ, μ */
  SIPWAVE_MAXWELL,  /* ε, μ */
  SIPWAVE_GENERAL   /* ρ, then C as a dm × dm matrix, indexed by direction·m + component */
} sipwave_physics;

typedef enum { SIPWAVE_TRACTION, SIPWAVE_GRADIENT } sipwave_penalty_method;

/* Start from all zeros, which is the default of whatever may be left out. */
typedef struct {
  int dimension;
  int64_t node_count;
  const double *nodes; /* [node_count][dimension] */

  /* Lines, triangles, quadrilaterals, tetrahedra, pyramids, prisms and hexahedra, in any mix. Each
   * lists its vertices, numbered from 0, in the order of Gmsh, either way round. */
  int64_t cell_count;
  const int64_t *cell_vertices; /* cell after cell */
  int vertex_count;             /* of every cell, or else … */
  const int *vertex_counts;     /* … [cell_count] */

  int degree;         /* of every cell, or else … */
  const int *degrees; /* … [cell_count] */

  sipwave_physics physics;
  int components;          /* m, for SIPWAVE_GENERAL */
  int64_t material_count;  /* 1, or cell_count */
  const double *materials; /* [material_count][its numbers] */

  /* The boundary is Neumann, but for these. */
  int periodic[3]; /* non-zero joins the bounding box's two sides along that axis */
  int all_dirichlet;
  int64_t dirichlet_count;
  const int64_t *dirichlet_sides; /* [dirichlet_count][4]: vertices in any order, then -1 */

  sipwave_penalty_method method;
  double factor; /* η = factor·κ; at least 1, and 1.1 by default */
} sipwave_mesh;

typedef struct {
  double eigenvalue; /* at least the largest of M⁻¹A */
  double step_limit; /* leap-frog is stable below it */
  double place[3];   /* what limits the step, and … */
  int64_t cell;      /* … a cell there */
} sipwave_bound;

/* Fills in each cell's penalty, eta[cell_count], and own step limit, local_steps[cell_count]. Any
 * of the three results may be null. */
sipwave_status sipwave_estimate_mesh(const sipwave_mesh *mesh, double *eta, double *local_steps,
                                     sipwave_bound *bound, sipwave_error *error);

/* The paper's mean of a face's two sides, or their mean weighted by n·C·n. */
typedef enum { SIPWAVE_MEAN_FLUX, SIPWAVE_WEIGHTED_FLUX } sipwave_flux;

typedef struct {
  size_t size; /* sizeof(sipwave_options) */
  sipwave_flux flux;
} sipwave_options;

/* The same with options. Null gives all zeros, as the function above has. */
sipwave_status sipwave_estimate_mesh_with(const sipwave_mesh *mesh, const sipwave_options *options,
                                          double *eta, double *local_steps, sipwave_bound *bound,
                                          sipwave_error *error);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
