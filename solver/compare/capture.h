/* A run's field at one time, kept so that it can be set against another run's. */
#ifndef SW_SOLVER_COMPARE_CAPTURE_H
#define SW_SOLVER_COMPARE_CAPTURE_H

#include "solver/problem/fields.h"
#include "solver/simulation/simulation.h"

typedef struct {
  const sw_space *space;
  double position;    /* the time over the step */
  int64_t last_level; /* that it needs */
  bool complete;
  int64_t *offsets; /* [cell_count + 1], in unknowns */
  double *unknowns;
} sw_capture;

/* Collective. The time need not be that of a step. The space must outlive the capture. */
sw_capture *sw_capture_create(const sw_space *space, const sw_plan *plan, double time,
                              sw_error *error);
void sw_capture_free(sw_capture *capture);

/* Call it at each step. */
void sw_capture_visit(sw_capture *capture, const sw_simulation *simulation);

/* Collective. The two may differ in degree and in mesh; only where both meshes lie counts. */
bool sw_capture_difference(const sw_capture *capture, const sw_capture *reference, sw_norms *norms,
                           sw_error *error);

#endif
