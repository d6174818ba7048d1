/* What a run writes at which step, and what its checkpoint holds. All functions are collective. */
#ifndef SW_SOLVER_RUN_RECORDER_H
#define SW_SOLVER_RUN_RECORDER_H

#include "io/case/case.h"
#include "io/output/checkpoint.h"
#include "solver/setup/setup.h"
#include "solver/simulation/simulation.h"

typedef struct sw_recorder sw_recorder;

/* The checkpoint in a folder; refuses it unless this case continues that run. */
sw_checkpoint *sw_resume_open(const sw_folder *folder, sw_case *spec, sw_error *error);

/* The time step of the run that wrote it. */
double sw_resume_step(const sw_checkpoint *checkpoint);

/* Starts the folder's files, or takes them back to the checkpoint if there is one. */
sw_recorder *sw_recorder_create(const sw_case *spec, const sw_setup *setup,
                                const sw_simulation *simulation, sw_folder *folder,
                                const sw_checkpoint *resumed, sw_error *error);
void sw_recorder_free(sw_recorder *recorder);

/* Writes what is due at the simulation's present step, or everything if it is the `last`. It may
 * fail on rank 0 alone. */
bool sw_recorder_record(sw_recorder *recorder, bool last, sw_error *error);

bool sw_recorder_checkpoint(sw_recorder *recorder, sw_error *error);
bool sw_recorder_finish(sw_recorder *recorder, sw_error *error);

#endif
