/* The files that grow during a run: snapshots, energy.csv, traces and the checkpoint. */
#ifndef SW_IO_OUTPUT_OUTPUT_H
#define SW_IO_OUTPUT_OUTPUT_H

#include "io/output/checkpoint.h"
#include "io/output/energy.h"
#include "io/output/plan.h"
#include "io/output/trace_journal.h"

typedef struct sw_output sw_output;

/* Collective. Checks the free disk and starts the files. With a checkpoint, which may be closed
 * afterwards, it cuts them back to where they were then: read its fields first. Without a folder,
 * it only keeps the traces. */
sw_output *sw_output_create(sw_folder *folder, const sw_output_plan *plan,
                            const sw_checkpoint *resumed, sw_error *error);
void sw_output_free(sw_output *output);

/* These two add a row. They do nothing but on rank 0, so that they can fail there alone. */
bool sw_output_energy(sw_output *output, const sw_energy_row *row, sw_error *error);
bool sw_output_traces(sw_output *output, double time, const double *row, sw_error *error);

/* Null but on rank 0, and without receivers. */
const sw_trace_journal *sw_output_journal(const sw_output *output);

/* As sw_trace_files_row on rank 0, and null on the others. */
const double *sw_output_trace_row(sw_output *output, int64_t back, sw_error *error);

/* Collective. Adds the next snapshot. */
bool sw_output_snapshot(sw_output *output, int64_t step, double time, int count,
                        const sw_named_field *fields, sw_error *error);

/* Collective. As sw_snapshots_add_frequency. */
bool sw_output_frequency(sw_output *output, const sw_frequencies *frequencies, int number,
                         int count, const sw_named_field *fields, sw_error *error);

/* Collective. A resumed run goes on after the rows and snapshots added so far. */
bool sw_output_checkpoint(sw_output *output, const sw_run_mark *run, const sw_state *state,
                          sw_error *error);

/* Collective. Completes the files, also those of a run that stopped or was unstable. */
bool sw_output_finish(sw_output *output, sw_error *error);

/* Collective. For `estimate --out`: estimate.hdf, for ParaView, and the report's histograms. */
bool sw_output_estimate(sw_folder *folder, const sw_space *space,
                        const sw_cell_estimates *estimates, sw_error *error);

#endif
