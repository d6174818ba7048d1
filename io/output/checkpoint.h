/* checkpoint.h5. Fields are stored cell by cell in the order of the whole mesh, so any number of
 * ranks can read them. All functions but sw_checkpoint_close are collective. */
#ifndef SW_CHECKPOINT_H
#define SW_CHECKPOINT_H

#include "io/output/cells.h"
#include "io/output/folder.h"

/* The solver's part, which comes back bit for bit. Rank 0's counts. */
typedef struct {
  int64_t step;
  double time;
  const char *notes; /* any text, such as what identifies the case */
  int64_t number_count;
  const double *numbers; /* [number_count] */
  int field_count;
} sw_run_state;

/* How far the other files had come. */
typedef struct {
  int64_t energy_bytes, trace_bytes;
  int64_t snapshot_count;
  const double *snapshot_times; /* [snapshot_count] */
} sw_output_marks;

typedef struct {
  sw_run_state state;
  sw_output_marks marks;
  struct sw_hdf *file;
} sw_checkpoint;

/* A run calls sw_output_checkpoint, which first secures the files that the marks point into. */
bool sw_checkpoint_write(sw_folder *folder, const sw_space *space, const sw_run_state *state,
                         const sw_field_source *fields, const sw_output_marks *marks,
                         sw_error *error);

/* Reads all but the fields from the checkpoint in a folder. Refuses a damaged or foreign file. */
sw_checkpoint *sw_checkpoint_open(const char *directory, const sw_comm *comm, sw_error *error);

/* Fills targets[state.field_count]. Refuses another mesh or degree, and damaged values. */
bool sw_checkpoint_read(const sw_checkpoint *checkpoint, const sw_space *space,
                        const sw_field_target *targets, sw_error *error);

void sw_checkpoint_close(sw_checkpoint *checkpoint);

#endif
