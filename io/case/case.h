/* A case file, read and checked as far as that is possible without its mesh. binding.h does the
 * rest: only after sw_case_bind are the lengths of fields and vectors known to be right.
 *
 * Each `place` is text such as "case.yaml:12", to put before a message about its item. */
#ifndef SW_CASE_H
#define SW_CASE_H

#include "io/case/wavelet.h"
#include "io/text/formula.h"
#include "kernels/element/shape.h"
#include "kernels/physics/material.h"
#include "kernels/space/flux.h"

#include <stdint.h>

#define SW_MAX_STEPS INT64_C(10000000000)
enum { SW_MAX_SNAPSHOTS = 100000, SW_MAX_RECEIVERS = 1000000, SW_MAX_REFINEMENTS = 30 };

/* The names in case files, by sw_physics and by sw_condition. */
extern const char *const sw_case_physics_names[4];
extern const char *const sw_case_condition_names[3];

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
  const char *file; /* it exists; null for a box */
  struct {
    int dimension;
    double lower[3], upper[3]; /* before `scale` */
    int64_t cells[3];
    sw_shape shape;
  } box;
  double scale;
  bool periodic[3], periodic_from_file;
  int refine_count;
  sw_case_field *refine; /* [refine_count], in order: one formula each, non-zero where it holds */
  const char *place, *periodic_place;
} sw_case_mesh;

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
  sw_case_field value; /* u on a Dirichlet face, the traction on a Neumann face */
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

/* Adds direction · s(t) · δ(x - at) to f, or for a moment -tensor·∇δ(x - at) · s(t), where s is
 * sw_source_signal. */
typedef struct {
  bool moment;
  bool current; /* a Maxwell dipole: s = -amplitude · w', not amplitude · w */
  sw_case_vector at;
  sw_case_vector direction; /* [components], as written; 1 for a scalar field */
  sw_case_vector voigt;     /* a moment as written */
  double tensor[3][3];      /* the same as a symmetric matrix */
  double amplitude;
  sw_wavelet wavelet;
  const char *place;
} sw_case_source;

/* Lines and station files come as their single receivers. Names are distinct and safe. */
typedef struct {
  const char *name;
  const char *line; /* the name of its line, whose receivers are consecutive; else null */
  int dimension;    /* how many coordinates were given */
  bool flat;        /* from a table whose z column is zero, so it suits a 2D mesh too */
  double at[3];
  const char *place;
  const char *guess; /* what its table left open, to say if `dimension` does not fit; else null */
} sw_case_receiver;

typedef enum { SW_CASE_TRACTION, SW_CASE_GRADIENT, SW_CASE_CLASSIC } sw_case_penalty_method;
extern const char *const sw_case_penalty_names[3];
extern const char *const sw_case_flux_names[2];     /* by sw_flux */
extern const char *const sw_case_sampling_names[2]; /* by sw_case.projected */

/* η = scale · (the region's hand-set value, or else the method's, with its factor). */
typedef struct {
  sw_case_penalty_method method;
  double factor; /* 1.1 unless given; 1 for the classic penalty */
  double scale;
  int value_count;        /* 0 unless some η is set by hand */
  sw_case_number *values; /* [value_count] */
  sw_flux flux;
  bool flux_given;
  const char *place;
} sw_case_penalty;

typedef enum { SW_CASE_STEP_AUTO, SW_CASE_STEP_SHARP, SW_CASE_STEP_GIVEN } sw_case_step_method;
typedef enum { SW_CASE_LEAPFROG, SW_CASE_LAX_WENDROFF } sw_case_scheme;

/* At most one of `end` and `steps` is positive. A case that is only estimated needs neither. */
typedef struct {
  double end;
  int64_t steps;
  sw_case_step_method method;
  double step; /* if given */
  double safety;
  sw_case_scheme scheme;
  bool local;
  const char *place;
} sw_case_time;

typedef struct {
  const char *directory; /* usable from the working directory */
  int snapshots;
  double checkpoint_minutes; /* 0: only on a signal and at the end */
  double trace_interval;     /* in the case's time; 0 for every step */
  bool trace_rate;           /* receivers record ∂u/∂t too */
  const char *place;
} sw_case_output;

typedef struct {
  const char *path;
  sw_physics physics;
  int components; /* 0 where it is the mesh's dimension; the binding has the number */
  bool si_units;
  bool single_precision;
  bool projected; /* materials that vary are projected onto the cells, not read at points */
  bool sampling_given;
  bool script_options_unknown; /* it follows a checkpoint that has no checksum of .opt files */
  sw_case_mesh mesh;

  int degree_count, material_count, boundary_count, source_count, receiver_count;
  sw_case_number *degrees;      /* [degree_count] */
  sw_case_material *materials;  /* [material_count] */
  sw_case_boundary *boundaries; /* [boundary_count] */
  sw_case_source *sources;      /* [source_count] */
  sw_case_receiver *receivers;  /* [receiver_count] */
  const char *materials_place;

  sw_case_sponge sponge;
  sw_case_field initial_value, initial_rate, forcing, exact;
  sw_case_penalty penalty;
  sw_case_time time;
  sw_case_output output;

  struct sw_node *document; /* as resolved */
  struct sw_pool *pool;     /* owns all of the above */
} sw_case;

/* Each override is "KEY.PATH=YAML_VALUE"; they apply in order. One that sets a key drops the keys
 * that rival it, as `time.steps` does `time.end`. The value `null` removes a key or list item. */
sw_case *sw_case_load(const char *path, const char *const *overrides, int override_count,
                      sw_error *error);
void sw_case_free(sw_case *spec);

/* Fills values[components], or fails with the place and the point where one is not finite.
 * Threads may call it at once. */
bool sw_case_field_at(const sw_case_field *field, int dimension, int components, const double x[3],
                      double t, double *values, sw_error *error);

/* YAML that repeats the run from any folder: with overrides and defaults filled in, full paths,
 * and no output.directory. Release it with free(). */
char *sw_case_resolved_text(const sw_case *spec, sw_error *error);

/* Lines of text that hold all that decides a run's results but for its length, with checksums of
 * the files that the case names. Release it with free(). */
char *sw_case_fingerprint(const sw_case *spec, sw_error *error);

static inline bool sw_case_has_hand_values(const sw_case *spec) {
  return spec->penalty.value_count > 0 || spec->time.method == SW_CASE_STEP_GIVEN;
}

/* Takes the paper's mean flux, unless the case names another. */
void sw_case_prefer_mean_flux(sw_case *spec);

/* Has materials read at points, unless the case names a sampling. */
void sw_case_prefer_pointwise(sw_case *spec);

/* Where the case leaves the discretisation open, takes that of the run with this fingerprint. */
void sw_case_follow(sw_case *spec, const char *fingerprint);

/* Fails, naming the first difference, unless two fingerprints are the same. */
bool sw_case_check_same(const char *earlier, const char *now, sw_error *error);

#endif
