/* What a run is going to write. */
#ifndef SW_IO_OUTPUT_PLAN_H
#define SW_IO_OUTPUT_PLAN_H

#include "io/output/cells.h"
#include "io/output/receiver_set.h"

typedef struct {
  const sw_space *space; /* it and the receivers must outlive the output */
  sw_cell_estimates estimates;
  sw_receiver_set receivers;
  bool single; /* snapshots in single precision */
  int source_count;
  const sw_source *sources; /* for the report, whose slice of a 3D mesh goes through the first */
  unsigned drawn;           /* a bit for each sw_quantity that snapshots have beside u */
  int frequency_count;

  /* About so many are still to come. With no snapshots or frequencies, there is no geometry file
   * either. */
  int64_t snapshot_count, energy_rows, trace_rows;
  int64_t checkpoint_values; /* in all the fields of one */
} sw_output_plan;

#endif
