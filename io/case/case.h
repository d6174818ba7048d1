/* A case file, read and checked as far as that is possible without its mesh. The rest is done when
 * its model is bound to a mesh: only then are the lengths of fields and vectors known to be right.
 */
#ifndef SW_IO_CASE_CASE_H
#define SW_IO_CASE_CASE_H

#include "io/text/formula.h"
#include "kernels/model/model.h"

enum { SW_MAX_SNAPSHOTS = 100000, SW_MAX_RECEIVERS = 1000000, SW_MAX_REFINEMENTS = 30 };

/* The names in case files. */
extern const char *const sw_case_condition_names[3]; /* by sw_condition */
extern const char *const sw_case_penalty_names[3];   /* by sw_penalty_method */
extern const char *const sw_case_flux_names[2];      /* by sw_flux */
extern const char *const sw_case_search_names[3];    /* by sw_penalty_search */
extern const char *const sw_case_layer_names[2];     /* by sw_layer_kind, from 1 */
extern const char *const sw_case_fluid_names[2];     /* by sw_model.potential */
extern const char *const sw_case_sampling_names[2];  /* by sw_model.projected */

typedef struct {
  int count; /* 0 if the case leaves it out, which means zero */
  bool list; /* else its one formula stands for every component */
  const sw_formula *formulas[SW_MAX_COMPONENTS]; /* [count] */
  unsigned uses;                                 /* SW_USES_…, of all the formulas together */
  bool zero;                                     /* left out, or 0 in every component */
  const char *key, *place;
} sw_case_field;

typedef struct {
  int count;
  double values[SW_MAX_COMPONENTS]; /* zero beyond count */
  const char *place;
} sw_case_vector;

typedef struct {
  const char *file;             /* it exists; null for a box or for arrays */
  const struct sw_draft *given; /* from arrays; else null */
  struct {
    int dimension;
    double lower[3], upper[3]; /* before `scale` */
    int64_t cells[3];
    sw_shape shape;
    int surface_count; /* 0 for a plain box */
    struct sw_property
        *surfaces; /* [surface_count]: the top, which may be left out, and the horizons */
  } box;
  double scale;
  bool periodic[3], periodic_from_file;
  int refine_count;
  sw_case_field *refine; /* [refine_count], in order: one formula each, non-zero where it holds */
  /* With open sides, the mesh is made twice. Unless null, it keeps a file's draft in between. */
  struct sw_draft **kept;
  const char *place, *periodic_place;
} sw_case_mesh;

static inline bool sw_case_mesh_is_box(const sw_case_mesh *mesh) {
  return !mesh->file && !mesh->given;
}

/* What an entry of `materials`, `boundaries`, `degree` or `penalty.value` applies to. */
typedef struct {
  const char *name; /* or number; null for the default */
  const char *place;
  const struct sw_node *node;
} sw_case_group;

typedef struct {
  sw_case_group group;
  double value;
} sw_case_number;

typedef struct {
  sw_case_group group;
  sw_condition condition;
  bool open;
  sw_case_field value; /* u on a Dirichlet face, the traction on a Neumann face */
  const sw_wall *wall; /* null unless it is an absorbing one with an impedance */
} sw_case_boundary;

typedef struct sw_case_material sw_case_material; /* see material.h */

/* A damping layer inside the bounding box. The binding's medium includes it. */
typedef struct {
  bool sides[6]; /* xmin, xmax, ymin, … */
  bool all;      /* every side that is not periodic */
  double width;  /* 0 if there is no sponge */
  double strength;
  const char *place;
} sw_case_sponge;

/* A source's lists as written, whose lengths the mesh must suit. */
typedef struct {
  sw_case_vector at, direction, voigt;
  bool buried;  /* the last of `at` is a depth under the mesh's top */
  bool doubted; /* the others may be degrees */
} sw_case_source;

/* Lines and station files come as their single receivers. */
typedef struct {
  sw_receiver receiver;
  int dimension; /* how many coordinates were given */
  bool flat;     /* from a table whose z column is zero, so it suits a 2D mesh too */
  /* A row of SPECFEM's has two numbers, which `receiver.at` holds, and then this one. What they are
   * depends on the mesh's dimension. */
  bool specfem, buried;
  double last;
  const char *guess; /* what its table left open, to say if `dimension` does not fit; else null */
} sw_case_receiver;

typedef struct {
  const char *directory; /* usable from the working directory */
  int snapshots;
  double checkpoint_minutes; /* 0: only on a signal and at the end */
  double trace_interval;     /* in the case's time; 0 for every step */
  bool segy, wav, room;
  int wav_rate;
  const char *files_place; /* of a key that asks for a folder or its files; else null */
  const char *place, *formats_place, *room_place; /* the last is null unless it was asked for */
} sw_case_output;

/* Where the faces of one of the model's surfaces are. */
typedef struct {
  const struct sw_node *faces, *region; /* maps whose keys name groups; or null */
  sw_case_field inside;                 /* else this */
  sw_case_vector direction;
} sw_case_surface;

/* Its sources and its own receivers, among those of all shots. */
typedef struct {
  int first_source, source_count, first_receiver, receiver_count;
  struct sw_node *sources, *receivers; /* the second may be null */
} sw_case_shot;

typedef struct {
  const char *path;
  sw_model model; /* whose mesh and binding come from the rest */
  bool si_units;
  bool script_options_unknown; /* it follows a checkpoint that has no checksum of .opt files */
  sw_case_mesh mesh;

  int degree_count, eta_count, material_count, boundary_count;
  sw_case_number *degrees;      /* [degree_count]: 0 for the default, which is the model's */
  sw_case_number *etas;         /* [eta_count]: set by hand */
  sw_case_material *materials;  /* [material_count] */
  sw_case_boundary *boundaries; /* [boundary_count] */
  sw_case_source *sources;      /* [model.source_count] */
  sw_case_receiver *receivers;  /* [model.receiver_count] */

  sw_attenuation_choice attenuation; /* with 0 mechanisms if no material has a Q */
  sw_case_vector incident_direction;
  sw_case_sponge sponge;
  sw_case_field initial_value, initial_rate, forcing, exact;
  sw_case_output output;
  sw_case_surface surfaces[SW_MAX_SURFACES]; /* [model.watch.surface_count] */

  /* Until one is selected, the model has the sources and receivers of all; see shots.h. */
  int shot_count;
  sw_case_shot *shots; /* [shot_count] */
  const char *shots_place;
  struct sw_shot_stock *stock;

  struct sw_node *document; /* as resolved */
  struct sw_pool *pool;     /* owns all of the above */
} sw_case;

/* Fills values[components], or fails with the place and the point where one is not finite.
 * Threads may call it at once. */
bool sw_case_field_at(const sw_case_field *field, int dimension, int components, const double x[3],
                      double t, double *values, sw_error *error);

#endif
