#include "io/output/checkpoint.h"

#include "io/output/checkpoint_contents.h"
#include "io/output/checkpoint_fields.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>
#include <string.h>

#define KIND "checkpoint"

enum {
  FORMAT = 2,
  MOST_NUMBERS = 1 << 26, /* four steps of values and rates for the most receivers */
  MOST_NOTE_BYTES = 1 << 29,
  MOST_CONTENTS_BYTES = 1 << 16
};

enum { STEP, FIELD_COUNT, ENERGY_BYTES, TRACE_BYTES, COUNT_COUNT };
static const char *const count_names[COUNT_COUNT] = {"step", "field_count", "energy_bytes",
                                                     "trace_bytes"};

/* All that is stored beside the fields and the attributes. */
typedef struct {
  const char *notes, *contents;
  int64_t number_count;
  const double *numbers;
  const sw_output_marks *marks;
} small_parts;

static uint64_t checksum_text(uint64_t sum, const char *text) {
  for (; *text; text++)
    sum = sw_mix(sum + (unsigned char)*text);
  return sum;
}

static uint64_t checksum_parts(const small_parts *parts) {
  uint64_t sum = sw_checksum_values(parts->numbers, 0, parts->number_count) +
                 sw_checksum_values(parts->marks->snapshot_times, parts->number_count,
                                    parts->marks->snapshot_count);
  return checksum_text(checksum_text(sum, parts->notes), parts->contents);
}

static double *join_numbers(const sw_state *state, int64_t *count, sw_error *error) {
  *count = 0;
  for (int k = 0; k < state->list_count; k++)
    *count += state->lists[k].count;
  double *numbers = sw_new(double, *count, error), *next = numbers;
  for (int k = 0; numbers && k < state->list_count; next += state->lists[k++].count)
    memcpy(next, state->lists[k].values, (size_t)state->lists[k].count * sizeof *next);
  return numbers;
}

static void add_text(const sw_hdf *file, const char *name, const char *text, sw_error *error) {
  sw_hdf_add(file, name, H5T_NATIVE_UCHAR, (sw_hdf_shape){.rows = (int64_t)strlen(text)}, text,
             error);
}

static void add_parts(const sw_hdf *file, const small_parts *parts, sw_error *error) {
  uint64_t sum = checksum_parts(parts);
  sw_hdf_set(file, "/", "state_checksum", H5T_NATIVE_UINT64, 0, &sum, error);
  add_text(file, "notes", parts->notes, error);
  add_text(file, "contents", parts->contents, error);
  sw_hdf_add(file, "numbers", H5T_NATIVE_DOUBLE, (sw_hdf_shape){.rows = parts->number_count},
             parts->numbers, error);
  sw_hdf_add(file, "snapshot_times", H5T_NATIVE_DOUBLE,
             (sw_hdf_shape){.rows = parts->marks->snapshot_count}, parts->marks->snapshot_times,
             error);
}

static void lay_out(sw_hdf *file, sw_folder *folder, const sw_space *space, const sw_run_mark *run,
                    const sw_state *state, const sw_output_marks *marks, sw_error *error) {
  small_parts parts = {.notes = run->notes, .marks = marks};
  char *contents = sw_contents_of(state, error);
  double *numbers = join_numbers(state, &parts.number_count, error);
  parts.contents = contents;
  parts.numbers = numbers;
  int64_t totals[SW_MAX_STATE_PARTS], values = parts.number_count + marks->snapshot_count;
  for (int f = 0; f < state->field_count; f++)
    values += totals[f] = sw_field_total(space->mesh, &state->fields[f]);
  sw_hdf_create(file, folder, SW_CHECKPOINT_FILE, space->mesh->comm, KIND, FORMAT,
                (double)values * sizeof(double) + (double)strlen(run->notes) + MOST_CONTENTS_BYTES,
                error);
  const int64_t counts[COUNT_COUNT] = {run->step, state->field_count, marks->energy_bytes,
                                       marks->trace_bytes};
  uint64_t sum = sw_checksum_space(space);
  sw_hdf_set(file, "/", "time", H5T_NATIVE_DOUBLE, 0, &run->time, error);
  for (int i = 0; i < COUNT_COUNT; i++)
    sw_hdf_set(file, "/", count_names[i], H5T_NATIVE_INT64, 0, &counts[i], error);
  sw_hdf_set(file, "/", "space_checksum", H5T_NATIVE_UINT64, 0, &sum, error);
  if (contents && numbers)
    add_parts(file, &parts, error);
  sw_hdf_add(file, "field_checksum", H5T_NATIVE_UINT64, (sw_hdf_shape){.rows = 1}, NULL, error);
  for (int f = 0; f < state->field_count; f++)
    sw_hdf_add(file, sw_field_dataset(f).text, H5T_NATIVE_DOUBLE, (sw_hdf_shape){.rows = totals[f]},
               NULL, error);
  free(contents);
  free(numbers);
}

bool sw_checkpoint_write(sw_folder *folder, const sw_space *space, const sw_run_mark *run,
                         const sw_state *state, const sw_output_marks *marks, sw_error *error) {
  sw_hdf file;
  lay_out(&file, folder, space, run, state, marks, error);
  if (sw_hdf_share(&file, error)) {
    uint64_t sum = 0;
    for (int f = 0; f < state->field_count; f++)
      sum += sw_field_write(&file, space, f, &state->fields[f], error);
    sw_hdf_write(&file, "field_checksum", H5T_NATIVE_UINT64,
                 (sw_hdf_rows){0, sw_comm_rank(space->mesh->comm) == 0}, &sum, error);
  }
  return sw_hdf_commit(&file, true, error);
}

static bool read_attributes(sw_checkpoint *checkpoint, int *format, sw_error *error) {
  const sw_hdf *file = checkpoint->file;
  int64_t counts[COUNT_COUNT];
  for (int i = 0; i < COUNT_COUNT; i++)
    if (!sw_hdf_get(file, count_names[i], H5T_NATIVE_INT64, 1, &counts[i], error) || counts[i] < 0)
      return sw_hdf_damaged(file, count_names[i], error);
  checkpoint->run.step = counts[STEP];
  checkpoint->marks.energy_bytes = counts[ENERGY_BYTES];
  checkpoint->marks.trace_bytes = counts[TRACE_BYTES];
  return sw_hdf_get(file, "time", H5T_NATIVE_DOUBLE, 1, &checkpoint->run.time, error) &&
         sw_hdf_get(file, "format", H5T_NATIVE_INT, 1, format, error);
}

static bool read_parts(sw_checkpoint *checkpoint, int format, sw_error *error) {
  const sw_hdf *file = checkpoint->file;
  sw_output_marks *marks = &checkpoint->marks;
  int64_t length = 0, count = 0;
  checkpoint->run.notes =
      sw_hdf_read_all(file, "notes", H5T_NATIVE_UCHAR, 1, MOST_NOTE_BYTES, &length, error);
  checkpoint->numbers =
      sw_hdf_read_all(file, "numbers", H5T_NATIVE_DOUBLE, 1, MOST_NUMBERS, &count, error);
  marks->snapshot_times = sw_hdf_read_all(file, "snapshot_times", H5T_NATIVE_DOUBLE, 1,
                                          MOST_NUMBERS, &marks->snapshot_count, error);
  checkpoint->contents = format == 1 ? sw_contents_of_format_1(count, error)
                                     : sw_hdf_read_all(file, "contents", H5T_NATIVE_UCHAR, 1,
                                                       MOST_CONTENTS_BYTES, &length, error);
  uint64_t sum = 0;
  if (!checkpoint->run.notes || !checkpoint->numbers || !marks->snapshot_times ||
      !checkpoint->contents ||
      !sw_hdf_get(file, "state_checksum", H5T_NATIVE_UINT64, 1, &sum, error))
    return false;
  small_parts parts = {checkpoint->run.notes, format == 1 ? "" : checkpoint->contents, count,
                       checkpoint->numbers, marks};
  if (sum != checksum_parts(&parts))
    return sw_hdf_damaged(file, "state_checksum", error);
  return sw_contents_parse(checkpoint->contents, checkpoint->numbers, count, &checkpoint->stored) ||
         sw_hdf_damaged(file, "contents", error);
}

static bool conclude(const sw_comm *comm, sw_error *error) {
  if (sw_comm_agree(comm, error))
    return true;
  sw_error cause = *error;
  if (cause.status == SW_BAD_INPUT) {
    *error = (sw_error){0};
    sw_error_set(error, cause.status, "cannot resume: %s. You can " SW_MEND_START_AGAIN,
                 cause.message);
  }
  return false;
}

sw_checkpoint *sw_checkpoint_open(const char *directory, const sw_comm *comm, sw_error *error) {
  sw_checkpoint *checkpoint = sw_new(sw_checkpoint, 1, error);
  int format = 0;
  if (checkpoint) {
    checkpoint->file = sw_new(sw_hdf, 1, error);
    if (checkpoint->file &&
        sw_hdf_open(checkpoint->file, sw_path_join(directory, SW_CHECKPOINT_FILE).text, KIND,
                    FORMAT, error) &&
        read_attributes(checkpoint, &format, error))
      read_parts(checkpoint, format, error);
  }
  if (conclude(comm, error))
    return checkpoint;
  sw_checkpoint_close(checkpoint);
  return NULL;
}

const sw_state_numbers *sw_checkpoint_numbers(const sw_checkpoint *checkpoint, const char *name) {
  for (int k = 0; k < checkpoint->stored.list_count; k++)
    if (strcmp(checkpoint->stored.lists[k].name, name) == 0)
      return &checkpoint->stored.lists[k];
  return NULL;
}

static bool refuse_other_state(const sw_checkpoint *checkpoint, const char *name, sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT, "%s does not hold the state of this run: it differs in '%s'",
                 checkpoint->file->path.text, sw_excerpt(name).text);
}

static bool restore_numbers(const sw_checkpoint *checkpoint, const sw_state *state,
                            sw_error *error) {
  for (const sw_state_numbers *list = state->lists; list < state->lists + state->list_count;
       list++) {
    const sw_state_numbers *stored = sw_checkpoint_numbers(checkpoint, list->name);
    if (!stored || stored->count != list->count)
      return refuse_other_state(checkpoint, list->name, error);
    memcpy(list->values, stored->values, (size_t)list->count * sizeof(double));
  }
  return true;
}

static int field_called(const sw_state *state, const char *name) {
  int number = state->field_count - 1;
  while (number >= 0 && strcmp(state->fields[number].name, name) != 0)
    number--;
  return number;
}

/* Neither may have a field that the other lacks. */
static bool same_fields(const sw_checkpoint *checkpoint, const sw_state *state, sw_error *error) {
  const sw_state *both[2] = {state, &checkpoint->stored};
  for (int k = 0; k < 2; k++)
    for (int f = 0; f < both[k]->field_count; f++)
      if (field_called(both[1 - k], both[k]->fields[f].name) < 0)
        return refuse_other_state(checkpoint, both[k]->fields[f].name, error);
  return true;
}

bool sw_checkpoint_restore(const sw_checkpoint *checkpoint, const sw_space *space,
                           const sw_state *state, sw_error *error) {
  const sw_hdf *file = checkpoint->file;
  uint64_t sum = sw_checksum_space(space), stored = 0;
  if (sw_hdf_get(file, "space_checksum", H5T_NATIVE_UINT64, 1, &stored, error) && stored != sum)
    sw_error_set(error, SW_BAD_INPUT, "%s belongs to another mesh, degree or physics",
                 file->path.text);
  if (restore_numbers(checkpoint, state, error) && same_fields(checkpoint, state, error))
    sw_hdf_read(file, "field_checksum", H5T_NATIVE_UINT64, &(sw_hdf_rows){0, 1}, 1, 1, &stored,
                error);
  if (sw_comm_agree(space->mesh->comm, error)) {
    sum = 0;
    for (const sw_state_field *field = state->fields; field < state->fields + state->field_count;
         field++)
      sum +=
          sw_field_read(file, space, field_called(&checkpoint->stored, field->name), field, error);
    if (sum != stored)
      sw_error_set(error, SW_BAD_INPUT, "%s is damaged: its fields do not match their checksum",
                   file->path.text);
  }
  return conclude(space->mesh->comm, error);
}

void sw_checkpoint_close(sw_checkpoint *checkpoint) {
  if (!checkpoint)
    return;
  if (checkpoint->file)
    sw_hdf_close(checkpoint->file);
  free(checkpoint->file);
  free((void *)checkpoint->run.notes);
  free((void *)checkpoint->marks.snapshot_times);
  free(checkpoint->contents);
  free(checkpoint->numbers);
  free(checkpoint);
}
