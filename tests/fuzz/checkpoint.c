/* Each input is read as a checkpoint. One that is accepted must hold the seed's step and values. */
#include "tests/fuzz/harness.h"

#include "io/output/checkpoint.h"
#include "io/output/files.h"
#include "kernels/space/create.h"

#include <stdio.h>

enum { STEP = 7 };

static sw_space *space;

/* HDF5 1.10 loses a block when it rejects damaged metadata. */
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void) {
  return "leak:libhdf5";
}

static bool unit_material(void *context, int32_t label, const double x[3], sw_material *material,
                          sw_error *error) {
  (void)context, (void)label, (void)x, (void)error;
  *material = (sw_material){.rho = 1, .direct = 1};
  return true;
}

static bool never_varies(void *context, int32_t label) {
  (void)context, (void)label;
  return false;
}

static void get_cell(const void *context, sw_index cell, double *unknowns) {
  (void)context;
  for (int k = 0; k < sw_cell_unknowns(space, cell); k++)
    unknowns[k] = 10 * cell + k;
}

static void compare_cell(void *differences, sw_index cell, const double *unknowns) {
  for (int k = 0; k < sw_cell_unknowns(space, cell); k++)
    *(int *)differences += unknowns[k] != 10 * cell + k;
}

static int cell_length(const void *context, sw_index cell) {
  (void)context;
  return sw_cell_unknowns(space, cell);
}

static sw_state state_in(double *number, int *differences) {
  return (sw_state){
      1, 1, {{"number", 1, number}}, {{"field", cell_length, get_cell, compare_cell, differences}}};
}

void fuzz_prepare(void) {
  sw_error error = {0};
  sw_mesh *mesh = sw_mesh_build(fuzz_box(SW_LINE), NULL, &error);
  fuzz_require(mesh && mesh->label_count <= 3, &error);
  space = sw_space_create(
      mesh, &(sw_medium){&sw_acoustic, 1, .at = unit_material, .varies = never_varies},
      (int[]){1, 1, 1}, (sw_condition[3]){SW_NEUMANN}, NULL, &error);
  sw_folder *folder = sw_folder_open("seed", SW_FOLDER_OVERWRITE, NULL, &error);
  sw_state state = state_in(&(double){1}, NULL);
  sw_output_marks marks = {.snapshot_count = 1, .snapshot_times = (double[]){0}};
  fuzz_require(space && folder &&
                   sw_checkpoint_write(folder, space, &(sw_run_mark){STEP, 0, "notes"}, &state,
                                       &marks, &error),
               &error);
  sw_folder_close(folder);
  fuzz_require(rename("seed/" SW_CHECKPOINT_FILE, "corpus/seed") == 0, &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  fuzz_write(SW_CHECKPOINT_FILE, data, size);
  sw_error error = {0};
  int differences = 0;
  sw_state state = state_in(&(double){0}, &differences);
  sw_checkpoint *checkpoint = sw_checkpoint_open(".", NULL, &error);
  if (checkpoint && sw_checkpoint_restore(checkpoint, space, &state, &error))
    fuzz_require(differences == 0 && checkpoint->run.step == STEP, &error);
  else
    fuzz_require(error.status == SW_BAD_INPUT, &error);
  sw_checkpoint_close(checkpoint);
  return 0;
}
