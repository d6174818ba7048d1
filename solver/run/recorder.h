/* What a run writes at which step, and what its checkpoint holds. All functions are collective. */
#ifndef SW_SOLVER_RUN_RECORDER_H
#define SW_SOLVER_RUN_RECORDER_H

#include "io/output/checkpoint.h"
#include "solver/run/destination.h"

typedef struct sw_recorder sw_recorder;

/* Starts the folder's files, or takes them back to the checkpoint if there is one. */
sw_recorder *sw_recorder_create(const sw_destination *to, const sw_simulation *simulation,
                                const sw_checkpoint *resumed, sw_error *error);
void sw_recorder_free(sw_recorder *recorder);

/* Writes what is due at the simulation's present step, or everything if it is the `last`. It may
 * fail on rank 0 alone. */
bool sw_recorder_record(sw_recorder *recorder, bool last, sw_error *error);

bool sw_recorder_checkpoint(sw_recorder *recorder, sw_error *error);

/* At the plan's last step, adds what belongs to a run that has come so far. */
bool sw_recorder_conclude(sw_recorder *recorder, sw_error *error);

/* Completes the outputs, however far the run has come. */
bool sw_recorder_finish(sw_recorder *recorder, sw_error *error);

#endif
