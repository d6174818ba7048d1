/* A model made discrete: its mesh, its space and its penalties. All functions are collective. */
#ifndef SW_SOLVER_PROBLEM_PROBLEM_H
#define SW_SOLVER_PROBLEM_PROBLEM_H

#include "estimators/penalties.h"
#include "kernels/mesh/locate.h"
#include "kernels/model/model.h"
#include "solver/problem/open_sides.h"

typedef struct {
  const sw_model *model;
  sw_mesh *mesh;
  sw_pool *pool; /* of the binding */
  sw_binding binding;
  sw_locations *locations;       /* of the sources and then the receivers; null if there are none */
  struct sw_phases *phases;      /* null unless fluid cells have a potential */
  int64_t *fluid_hits;           /* then by source and receiver: its hits in those, on all ranks */
  const char *against_potential; /* why they have none, though the model would; or null */
  sw_open_sides open;            /* while the mesh has no layer */
  sw_space *space;
  sw_penalties *penalties; /* with penalty.scale applied */
  struct {
    double space, penalty;
  } seconds;
} sw_problem;

/* The model must outlive the problem. `comm` and `observer` may be null. */
sw_problem *sw_problem_create(const sw_model *model, const sw_comm *comm,
                              const sw_observer *observer, sw_error *error);

/* The same on a given mesh. It takes over the mesh, even if it fails; a null mesh gives null. */
sw_problem *sw_problem_on_mesh(const sw_model *model, sw_mesh *mesh, const sw_observer *observer,
                               sw_error *error);

/* Its two halves. Between them the problem has no space, and the model's settings may change. */
sw_problem *sw_problem_bind(const sw_model *model, sw_mesh *mesh, const sw_observer *observer,
                            sw_error *error);
bool sw_problem_discretise(sw_problem *problem, const sw_observer *observer, sw_error *error);

/* After the model has been given other sources or receivers. */
bool sw_problem_relocate(sw_problem *problem, sw_error *error);

void sw_problem_free(sw_problem *problem);

/* Not collective. A hit's share of its source or receiver. On a shore, the solid cells stand for
 * the point alone, or else the fluid ones. */
double sw_share_of_hit(const sw_problem *problem, const sw_hit *hit, bool fluid_first);

#endif
