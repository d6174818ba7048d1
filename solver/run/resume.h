/* Whether and how a case goes on from a checkpoint. */
#ifndef SW_SOLVER_RUN_RESUME_H
#define SW_SOLVER_RUN_RESUME_H

#include "io/case/case.h"
#include "io/output/checkpoint.h"

/* Among a checkpoint's numbers. */
#define SW_STEP_NAME "time_step"

/* Collective. The checkpoint in a folder, whose choices the case takes over. Refuses it unless the
 * case continues that run. */
sw_checkpoint *sw_resume_open(const sw_folder *folder, sw_case *spec, sw_error *error);

/* The time step of the run that wrote it. */
double sw_resume_step(const sw_checkpoint *checkpoint);

/* For a checkpoint that lacks some of a run's state. */
bool sw_refuse_foreign(const sw_folder *folder, sw_error *error);

#endif
