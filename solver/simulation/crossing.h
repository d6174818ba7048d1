/* What power through a face is made of, at the points of its rule: a motion, which is sw_power_form
 * of u, and a traction, of the form before that. The power out of side 0 is minus their product.
 *
 * They are the mean of the sides and the scheme's own flux, whose product is far more exact than
 * either side's gradient. On a shore they are the potential's rate and the solid's normal velocity.
 */
#ifndef SW_SOLVER_SIMULATION_CROSSING_H
#define SW_SOLVER_SIMULATION_CROSSING_H

#include "kernels/space/derived.h"
#include "kernels/support/store.h"
#include "solver/loads/face_tests.h"
#include "solver/problem/problem.h"

/* What one form of one side adds. */
typedef struct {
  int side, readings; /* as for sw_read_face */
  sw_time_form form;
  const sw_face_tests *tables;
  double *matrices; /* [point][motion, then traction][reading][the side's component] */
} sw_crossing_part;

typedef struct {
  sw_index face;
  int points, components;
  int part_count; /* of owned sides */
  sw_crossing_part parts[6];
} sw_crossing;

/* Its values are [point][motion, then traction][component]. */
static inline int sw_crossing_length(const sw_crossing *crossing) {
  return 2 * crossing->points * crossing->components;
}

/* The store keeps the tables, and the pool the rest. */
bool sw_crossing_init(sw_crossing *crossing, const sw_problem *problem, sw_index face,
                      sw_store *store, sw_pool *pool, sw_error *error);

/* Where a point is, as side 0 sees it. Returns its ds. */
double sw_crossing_point(const sw_space *space, sw_index face, int point, sw_sample *sample);

/* Adds what the owned sides give to the values. Threads may call it at once. */
void sw_crossing_add(const sw_crossing *crossing, const sw_space *space,
                     const sw_form_source *forms, double *values);

#endif
