/* What is to be simulated, and how: plain data that a case file or a caller fills in.
 *
 * Each `place` is text such as "case.yaml:12", to put before a message about its item. */
#ifndef SW_KERNELS_MODEL_MODEL_H
#define SW_KERNELS_MODEL_MODEL_H

#include "kernels/model/binding.h"
#include "kernels/model/scheme.h"
#include "kernels/model/watch.h"
#include "kernels/model/wavelet.h"
#include "kernels/space/penalty.h"
#include "kernels/support/precision.h"

#define SW_MAX_STEPS INT64_C(10000000000)

enum { SW_DEGREE_WITH_FLUIDS = 4 };

/* Adds direction · s(t) · δ(x - at) to f, or for a moment -tensor·∇δ(x - at) · s(t). The signal s
 * is amplitude · wavelet, or minus the rate of that for a current. */
typedef struct {
  bool moment, current;
  double at[3];
  double direction[SW_MAX_COMPONENTS];
  double tensor[3][3]; /* symmetric */
  double amplitude;
  sw_wavelet wavelet;
  const char *place;
} sw_source;

/* A plane wave that comes in through the open sides: polarization · s(t - direction·(x -
 * origin)/c). */
typedef struct {
  sw_source signal; /* its amplitude, wavelet and place */
  double direction[3],
      polarization[3]; /* of length 1. In a solid, one along the direction makes a P wave */
  double origin[3];
  bool has_origin; /* else it is where the wave first meets the mesh's bounding box */
} sw_incident;

typedef struct {
  const char *name; /* distinct, and safe as the name of a column */
  const char *line; /* the name of its line, whose receivers are consecutive; else null */
  double at[3];
  const char *place;
} sw_receiver;

/* η = scale · (the binding's hand-set value, or else the method's times its factor). */
typedef struct {
  sw_penalty_method method;
  double factor, scale;
  bool by_hand; /* somewhere */
  sw_flux flux;
  sw_penalty_search search;
  bool flux_given; /* else it is a default */
} sw_penalty_choice;

typedef enum { SW_STEP_AUTO, SW_STEP_SHARP, SW_STEP_GIVEN } sw_step_method;

/* At most one of `end` and `steps` is positive. A model that is only estimated needs neither. */
typedef struct {
  double end;
  int64_t steps;
  sw_step_method method;
  double step; /* if given */
  double safety;
  const sw_scheme *scheme;
  bool local;
  bool remove_dispersion; /* from the traces; see stepping/dispersion.h */
  double longest_step;    /* if positive, an estimated step is no longer */
  const char *place;
} sw_time_choice;

/* What a model asks of the layer beyond its open sides. Zeros leave it to the set-up. */
typedef struct {
  sw_layer_kind kind;
  int cells;
  double width; /* of the first */
  const char *place;
} sw_layer_choice;

/* What is known of the mesh before it is made. All zeros will do. */
typedef struct {
  double cells;   /* at least; 0 if that is not known */
  sw_shape shape; /* of those cells */
  int lowest_degree;
  int dimension; /* of a box, whose extent and blocks along each axis follow; else 0 */
  double extent[3];
  int64_t blocks[3]; /* `make_mesh` takes them from here */
  bool regular;      /* its cells are alike */
  bool scaled;       /* its coordinates are not those of its file */
  const char *place;
} sw_mesh_outline;

/* What a model may leave for the set-up to choose. */
typedef enum {
  SW_OPEN_DEGREE = 1,
  SW_OPEN_CELLS = 2,
  SW_OPEN_PRECISION = 4,
  SW_OPEN_SCHEME = 8,
  SW_OPEN_METHOD = 16, /* of the step */
  SW_OPEN_LOCAL = 32,
  SW_OPEN_DISPERSION = 64,
  SW_OPEN_SEARCH = 128
} sw_opening;

typedef struct {
  const sw_physics *physics;
  int components; /* for SW_FREE_COMPONENTS */

  /* Both are collective, and fail on all ranks together. The first gives this rank's part of the
   * mesh. The second may come again for another part, and allocates what it needs in the pool. */
  sw_mesh *(*make_mesh)(const void *context, const sw_comm *comm, const sw_observer *observer,
                        sw_error *error);
  bool (*bind)(const void *context, const sw_mesh *mesh, const sw_observer *observer, sw_pool *pool,
               sw_binding *binding, sw_error *error);
  const void *context;
  sw_mesh_outline mesh;
  const char *materials_place;

  int source_count, receiver_count;
  sw_source *sources;          /* [source_count] */
  sw_receiver *receivers;      /* [receiver_count] */
  bool in_shots;               /* they are those of several runs together */
  bool receiver_rates;         /* they record ∂u/∂t too */
  const sw_incident *incident; /* or null */
  sw_watch watch;

  sw_layer_choice open_sides;
  sw_open_layer layer;         /* the set-up fills it in, and `make_mesh` then adds it */
  const char *against_matched; /* why it is stretched, though the physics would allow otherwise */

  const char *fluids_place; /* null if `potential` is a default, which gives way where it must */
  bool potential;           /* fluid cells have one; see space/phases.h */
  int wall_count;
  const sw_wall **walls; /* [wall_count]: those that the binding may use */

  bool projected;      /* materials are projected onto the cells, if the medium has a `spacing` */
  bool sampling_given; /* else that is a default */
  sw_penalty_choice penalty;
  sw_time_choice time;
  sw_precision precision;

  double accuracy;        /* the relative error wanted in the traces, or 0 */
  unsigned open;          /* the sw_opening of each setting that is still to be chosen for it */
  unsigned chosen;        /* the same of those that were */
  int degree;             /* where the binding gives 0 */
  bool degree_by_default; /* nobody gave it */
  /* The set-up finds these. Lax-Wendroff may refuse the media of the second. */
  bool has_fluids, prefers_leapfrog;
  bool draws; /* the field is wanted too, and not the traces alone */
  const char *accuracy_place;
} sw_model;

/* The sources, and then any incident wave: all that has a wavelet. */
static inline int sw_sender_count(const sw_model *model) {
  return model->source_count + (model->incident != NULL);
}

static inline const sw_source *sw_sender(const sw_model *model, int number) {
  return number < model->source_count ? &model->sources[number] : &model->incident->signal;
}

/* Whether a sender's wavelet is that of the first, and no earlier, as on a fault. Its band
 * then adds nothing. */
static inline bool sw_repeats_wavelet(const sw_model *model, int number) {
  const sw_wavelet *own = &sw_sender(model, number)->wavelet;
  return number > 0 && sw_wavelets_alike(own, &sw_sender(model, 0)->wavelet) &&
         own->delay >= sw_sender(model, 0)->wavelet.delay;
}

static inline bool sw_model_has_hand_values(const sw_model *model) {
  return model->penalty.by_hand || model->time.method == SW_STEP_GIVEN;
}

#endif
