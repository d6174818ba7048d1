#include "io/output/output.h"

#include "io/output/csv_writer.h"
#include "io/output/histograms.h"
#include "io/output/inventory.h"
#include "io/output/snapshots.h"
#include "io/output/trace_files.h"
#include "io/output/vtk_grid.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

struct sw_output {
  sw_folder *folder;
  const sw_space *space;
  sw_snapshots *snapshots;
  sw_csv_writer *energy;  /* on rank 0 */
  sw_trace_files *traces; /* on rank 0, if there are receivers */
};

/* A new checkpoint stands beside the last until it is whole. The traces that are kept go into the
 * journal and receivers.h5 again, which takes less room than their text. */
static double bytes_to_come(const sw_output_plan *plan, const sw_checkpoint *resumed) {
  const double energy_row = 24 * SW_ENERGY_COLUMNS;
  double checkpoint = (double)plan->checkpoint_values * sizeof(double);
  double tables = (double)plan->energy_rows * energy_row +
                  sw_trace_files_bytes(&plan->receivers, plan->trace_rows);
  return sw_snapshots_bytes(plan) + tables +
         (resumed ? checkpoint + (double)resumed->marks.trace_bytes : 2 * checkpoint);
}

static bool open_tables(sw_output *output, const sw_output_plan *plan, const sw_output_marks *kept,
                        sw_error *error) {
  const sw_space *space = plan->space;
  if (sw_comm_rank(space->mesh->comm) == 0) {
    if (output->folder)
      output->energy = sw_csv_writer_open(output->folder, SW_ENERGY_FILE, SW_ENERGY_HEADER,
                                          SW_ENERGY_COLUMNS, kept->energy_bytes, error);
    if (!sw_failed(error) && plan->receivers.row.length > 0)
      output->traces =
          sw_trace_files_create(output->folder, &plan->receivers, kept->trace_bytes, error);
  }
  return sw_comm_agree(space->mesh->comm, error);
}

sw_output *sw_output_create(sw_folder *folder, const sw_output_plan *plan,
                            const sw_checkpoint *resumed, sw_error *error) {
  sw_output_marks kept = resumed ? resumed->marks : (sw_output_marks){0};
  sw_output *output = sw_new(sw_output, 1, error);
  if ((!folder || sw_folder_check_room(folder, bytes_to_come(plan, resumed), error)) && output) {
    *output = (sw_output){.folder = folder, .space = plan->space};
    if (open_tables(output, plan, &kept, error) && folder &&
        sw_histograms_write(folder, plan->space->mesh, &plan->estimates, error))
      output->snapshots = sw_snapshots_create(folder, plan, &kept, error);
    if (!sw_failed(error))
      return output;
  }
  sw_output_free(output);
  return NULL;
}

void sw_output_free(sw_output *output) {
  if (!output)
    return;
  sw_snapshots_free(output->snapshots);
  sw_csv_writer_close(output->energy);
  sw_trace_files_free(output->traces);
  free(output);
}

bool sw_output_energy(sw_output *output, const sw_energy_row *row, sw_error *error) {
  const double values[SW_ENERGY_COLUMNS] = {row->time,  row->kinetic, row->potential,
                                            row->total, row->work,    row->dissipated};
  return !output->energy || sw_csv_writer_add(output->energy, values, error);
}

bool sw_output_traces(sw_output *output, double time, const double *row, sw_error *error) {
  return !output->traces || sw_trace_files_add(output->traces, time, row, error);
}

const sw_trace_journal *sw_output_journal(const sw_output *output) {
  return output->traces ? sw_trace_files_journal(output->traces) : NULL;
}

const double *sw_output_trace_row(sw_output *output, int64_t back, sw_error *error) {
  return output->traces ? sw_trace_files_row(output->traces, back, error) : NULL;
}

bool sw_output_snapshot(sw_output *output, int64_t step, double time, int count,
                        const sw_named_field *fields, sw_error *error) {
  return !output->snapshots ||
         sw_snapshots_add(output->snapshots, step, time, count, fields, error);
}

bool sw_output_frequency(sw_output *output, const sw_frequencies *frequencies, int number,
                         int count, const sw_named_field *fields, sw_error *error) {
  return !output->snapshots ||
         sw_snapshots_add_frequency(output->snapshots, frequencies, number, count, fields, error);
}

bool sw_output_checkpoint(sw_output *output, const sw_run_mark *run, const sw_state *state,
                          sw_error *error) {
  sw_output_marks marks = {0};
  if (output->energy) {
    sw_csv_writer_sync(output->energy, &marks.energy_bytes, error);
    sw_file_sync(sw_path_join(sw_folder_path(output->folder), SW_INVENTORY_FILE).text, error);
  }
  if (output->traces)
    sw_trace_files_sync(output->traces, &marks.trace_bytes, error);
  return sw_snapshots_sync(output->snapshots, &marks, error) &&
         sw_checkpoint_write(output->folder, output->space, run, state, &marks, error);
}

bool sw_output_finish(sw_output *output, sw_error *error) {
  if (output->snapshots)
    sw_snapshots_flush(output->snapshots, error);
  if (output->energy)
    sw_csv_writer_flush(output->energy, error);
  if (output->traces)
    sw_trace_files_finish(output->traces, error);
  return sw_comm_agree(output->space->mesh->comm, error);
}

bool sw_output_estimate(sw_folder *folder, const sw_space *space,
                        const sw_cell_estimates *estimates, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  sw_drawing *drawing = sw_drawing_create(space, true, error);
  if (!drawing)
    return false;
  sw_hdf file;
  sw_hdf_create(&file, folder, SW_ESTIMATE_FILE, mesh->comm, "estimate", SW_SNAPSHOT_FORMAT,
                sw_vtk_grid_bytes(drawing->total_points, sw_global_inner_count(mesh)), error);
  sw_vtk_grid_add(&file, drawing, estimates, error);
  if (sw_hdf_share(&file, error))
    sw_vtk_grid_fill(&file, drawing, estimates, error);
  sw_drawing_free(drawing);
  return sw_hdf_commit(&file, false, error) && sw_histograms_write(folder, mesh, estimates, error);
}
