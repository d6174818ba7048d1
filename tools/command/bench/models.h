/* The meshes and materials that `sipwave bench` makes for itself. */
#ifndef SW_TOOLS_COMMAND_BENCH_MODELS_H
#define SW_TOOLS_COMMAND_BENCH_MODELS_H

#include "kernels/space/space.h"

typedef enum {
  MODEL_PLAIN,       /* a box of one isotropic material */
  MODEL_DEFORMED,    /* its vertices moved, so that only simplices stay affine */
  MODEL_CURVED,      /* every cell of geometric order 2 */
  MODEL_HANGING,     /* the middle of the box refined once */
  MODEL_ANISOTROPIC, /* C as a full matrix */
  MODEL_VARYING,     /* ρ and C vary inside every cell */
  MODEL_VARIANT_COUNT
} model_variant;

typedef struct {
  sw_shape shape;
  const sw_physics *physics;
  int degree;
  model_variant variant;
  double unknowns; /* at least about this many */
} model_recipe;

typedef struct {
  model_recipe recipe;
  sw_mesh *mesh;
  sw_space *space;
} bench_model;

/* The model must stay where it is until model_clear, which a failure needs too. */
bool model_init(bench_model *m, model_recipe recipe, sw_error *error);
void model_clear(bench_model *m);

#endif
