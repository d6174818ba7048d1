/* A model on its mesh, boiled down to what its error and its cost depend on. Predictions then take
 * no pass over the cells, so that many settings can be tried. It is the same on all ranks. */
#ifndef SW_SOLVER_ACCURACY_SURVEY_H
#define SW_SOLVER_ACCURACY_SURVEY_H

#include "estimators/extreme.h"
#include "solver/accuracy/content.h"
#include "solver/accuracy/roughness.h"

/* Cells of one shape and degree that the slowest wave takes about as long to cross. */
typedef struct {
  sw_shape shape;
  int degree; /* 0 where it is open */
  double crossing;
  double path;               /* their share of the waves' way */
  double sources, receivers; /* and of these */
} sw_wave_class;

/* Cells of one shape and degree with about the same step limit. */
typedef struct {
  sw_shape shape;
  int degree;
  double rate; /* the fastest speed squared, times the sum of ν² over the sides */
  double cells, plain, absorbing; /* counts */
} sw_step_class;

/* Receivers by their distance from the nearest source, from 2^(bin/4 - 3) widths of a cell on. */
enum { SW_DISTANCE_BINS = 32 };

typedef struct {
  const sw_model *model;
  const sw_physics *physics;
  sw_open_layer layer;     /* that is still to come */
  double extent[3], block; /* of the mesh, and the mean width of a block of its cells */
  int dimension, components;
  sw_content content;
  double duration;
  double travel;              /* the root mean square age of the waves in a trace */
  double lossy;               /* how far the traces feel absorbing faces or damping, from 0 to 1 */
  bool held;                  /* some face is no Neumann face */
  bool second_order, relaxes; /* see sw_cell_view */
  bool dispersive;            /* the medium has poles */
  bool plasmons;              /* a vector field meets a metal's surface */
  double work;                /* the cells' mean sw_cell_view.work */
  double slopes;              /* the share of the receivers that read a cell's own gradient */
  double surface_waves;       /* how strongly the sources drive them, from 0 to 1 */

  int wave_class_count, step_class_count;
  sw_wave_class *wave_classes;
  sw_step_class *step_classes;
  double distances[SW_DISTANCE_BINS]; /* shares of the receivers */
  int too_near;        /* receivers within half a wavelength of a source, which are left out */
  sw_extreme coarsest; /* the cell that takes longest to cross; its detail is its width */
  sw_roughness roughness;
} sw_survey;

/* Collective. The problem needs no space. A `duration` of 0 stands for two crossings of the mesh.
 */
sw_survey *sw_survey_create(const sw_problem *problem, double duration, sw_error *error);
void sw_survey_free(sw_survey *survey);

#endif
