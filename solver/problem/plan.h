/* The choice of time step for a problem, and where it stands against what is proven. */
#ifndef SW_SOLVER_PROBLEM_PLAN_H
#define SW_SOLVER_PROBLEM_PLAN_H

#include "estimators/bound.h"
#include "solver/incident/background.h"
#include "solver/problem/problem.h"
#include "solver/stepping/local/levels.h"

typedef struct {
  bool exact;  /* also find the true limit */
  double step; /* if positive, the step of an earlier run that this one continues */
} sw_plan_options;

/* Limits are those of the model's scheme and precision, before `safety`. */
typedef struct {
  const sw_scheme *scheme;
  sw_precision precision;
  sw_bound *bound;
  double proven; /* the best limit from `bound` */
  double limit;  /* that of `sharp`, or else from bound->eigenvalue */
  double exact;  /* the true limit; 0 if nobody needed it */
  double growth; /* if positive, the penalty is too small, and a mode grows as exp(growth·t) */
  /* Checked if the model asks for local steps, else a prediction. */
  sw_levels *levels;
  bool local;                /* the run takes local steps */
  double step;               /* then the coarse one */
  int64_t steps;             /* 0 if the model gives no length */
  sw_band band;              /* the highest frequencies of any source */
  sw_background *background; /* of an incident wave; or null */
  bool removes_dispersion;
  double top_angle; /* band.highest in radians a step */
  double seconds;
} sw_plan;

/* Collective. `options` may be null. Warns of values that are outside the guarantee. */
sw_plan *sw_plan_create(const sw_problem *problem, const sw_plan_options *options,
                        const sw_observer *observer, sw_error *error);
void sw_plan_free(sw_plan *plan);

/* Collective. After the model has been given other sources. */
bool sw_plan_find_band(sw_plan *plan, const sw_problem *problem, sw_error *error);

/* The time over which sources are judged: the run's, but at least some thousand steps, since a
 * trial run sees only their onset. */
double sw_judged_duration(const sw_plan *plan);

/* The last step that a run takes. It is past `steps` if its last traces need later ones. */
int64_t sw_last_step(const sw_plan *plan);

/* What an estimated global step is `safety` times. */
static inline double sw_best_limit(const sw_plan *plan) {
  return fmax(plan->limit, plan->proven);
}

/* Null if time dispersion can be removed from the traces of leap-frog's global steps; else what
 * that needs. */
const char *sw_against_removal(const sw_model *model, const sw_binding *binding,
                               const sw_mesh *mesh);

/* Whether the step was estimated, or checked, or is below the proven limit. */
bool sw_step_guaranteed(const sw_model *model, const sw_plan *plan);

/* Whether a mode is known to grow. */
bool sw_plan_unstable(const sw_model *model, const sw_plan *plan);

/* Whether penalties with this sw_penalties.margin are proven to do. */
static inline bool sw_margin_proven(double margin) {
  return margin > 1 - 1e-12;
}

#endif
