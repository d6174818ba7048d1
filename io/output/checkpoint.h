/* checkpoint.h5. Functions are collective unless they say otherwise. */
#ifndef SW_IO_OUTPUT_CHECKPOINT_H
#define SW_IO_OUTPUT_CHECKPOINT_H

#include "io/output/folder.h"
#include "kernels/model/state.h"
#include "kernels/space/space.h"

/* Where a run stands. Rank 0's counts. */
typedef struct {
  int64_t step;
  double time;
  const char *notes; /* any text, such as what identifies the case */
} sw_run_mark;

/* How far the other files had come. */
typedef struct {
  int64_t energy_bytes, trace_bytes;
  int64_t snapshot_count;
  const double *snapshot_times; /* [snapshot_count] */
} sw_output_marks;

typedef struct {
  sw_run_mark run;
  sw_output_marks marks;
  sw_state stored; /* whose fields have only their names */
  struct sw_hdf *file;
  char *contents;
  double *numbers;
} sw_checkpoint;

/* A run calls sw_output_checkpoint, which first secures the files that the marks point into. */
bool sw_checkpoint_write(sw_folder *folder, const sw_space *space, const sw_run_mark *run,
                         const sw_state *state, const sw_output_marks *marks, sw_error *error);

/* Reads all but the fields from the checkpoint in a folder. Refuses a damaged or foreign file. */
sw_checkpoint *sw_checkpoint_open(const char *directory, const sw_comm *comm, sw_error *error);

/* Not collective. The numbers of this name, or null. */
const sw_state_numbers *sw_checkpoint_numbers(const sw_checkpoint *checkpoint, const char *name);

/* Fills in all that `state` lists. Refuses another mesh or degree, other fields, and damage. */
bool sw_checkpoint_restore(const sw_checkpoint *checkpoint, const sw_space *space,
                           const sw_state *state, sw_error *error);

/* Not collective. */
void sw_checkpoint_close(sw_checkpoint *checkpoint);

#endif
