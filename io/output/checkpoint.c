/* HDF5 guards the layout and the attributes with checksums; ours guard the datasets. They are sums
 * of a term for each value and its place, so the ranks can add them in any order. */
#include "io/output/checkpoint.h"

#include "io/output/hdf.h"
#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>
#include <string.h>

#define KIND "checkpoint"

enum {
  FORMAT = 1,
  CHUNK_VALUES = 1 << 18,
  CHUNK_RUNS = 1 << 10,
  CHUNK_CELLS = 1 << 16,
  MOST_FIELDS = 64,
  MOST_NUMBERS = 1 << 26, /* four levels of values and rates for the most receivers */
  MOST_NOTE_BYTES = 1 << 29
};

enum { STEP, FIELD_COUNT, ENERGY_BYTES, TRACE_BYTES, COUNT_COUNT };
static const char *const count_names[COUNT_COUNT] = {"step", "field_count", "energy_bytes",
                                                     "trace_bytes"};

static uint64_t checksum_values(const double *values, int64_t first, int64_t count) {
  uint64_t sum = 0;
  for (int64_t i = 0; i < count; i++) {
    uint64_t bits = 0;
    memcpy(&bits, &values[i], sizeof bits);
    sum += sw_mix(bits + 0x9e3779b97f4a7c15U * (uint64_t)(first + i + 1));
  }
  return sum;
}

static uint64_t checksum_state(const sw_run_state *state, const sw_output_marks *marks) {
  uint64_t sum = checksum_values(state->numbers, 0, state->number_count) +
                 checksum_values(marks->snapshot_times, state->number_count, marks->snapshot_count);
  for (const char *c = state->notes; *c; c++)
    sum = sw_mix(sum + (unsigned char)*c);
  return sum;
}

/* In halves, which cannot overflow. */
static uint64_t sum_over_ranks(const sw_comm *comm, uint64_t sum) {
  int64_t halves[2] = {(int64_t)(sum >> 32), (int64_t)(sum & UINT32_MAX)};
  sw_comm_reduce_integers(comm, SW_SUM, halves, 2);
  return ((uint64_t)halves[0] << 32) + (uint64_t)halves[1];
}

static uint64_t checksum_space(const sw_space *space) {
  uint64_t sum = 0;
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++) {
    const sw_cell *own = &space->mesh->cells[cell];
    sum += sw_mix(sw_mix((uint64_t)own->global + 1) +
                  (uint64_t)(sw_cell_unknowns(space, cell) * SW_SHAPE_COUNT + own->shape));
  }
  return sum_over_ranks(space->mesh->comm, sum);
}

/* Walks through the owned cells in chunks, with their places in the whole field. */
typedef struct {
  const sw_space *space;
  int64_t *places; /* [owned_count] */
  sw_index first, end;
  int64_t run_count;
  sw_hdf_rows *runs; /* [CHUNK_RUNS] */
  double *values;    /* [CHUNK_VALUES] */
} chunks;

static void find_places(chunks *walk, int64_t *sizes) {
  const sw_mesh *mesh = walk->space->mesh;
  int64_t place = 0;
  sw_index cell = 0;
  for (int64_t first = 0; first < mesh->global_cell_count; first += CHUNK_CELLS) {
    int64_t left = mesh->global_cell_count - first;
    int64_t count = left < CHUNK_CELLS ? left : CHUNK_CELLS;
    memset(sizes, 0, (size_t)count * sizeof *sizes);
    for (sw_index c = cell; c < mesh->owned_count && mesh->cells[c].global < first + count; c++)
      sizes[mesh->cells[c].global - first] = sw_cell_unknowns(walk->space, c);
    sw_comm_reduce_integers(mesh->comm, SW_SUM, sizes, count);
    for (int64_t i = 0; i < count; place += sizes[i++])
      if (cell < mesh->owned_count && mesh->cells[cell].global == first + i)
        walk->places[cell++] = place;
  }
}

static bool chunks_init(chunks *walk, const sw_space *space, sw_error *error) {
  *walk = (chunks){.space = space,
                   .places = sw_new(int64_t, space->mesh->owned_count, error),
                   .runs = sw_new(sw_hdf_rows, CHUNK_RUNS, error),
                   .values = sw_new(double, CHUNK_VALUES, error)};
  int64_t *sizes = sw_new(int64_t, CHUNK_CELLS, error);
  bool ok = sw_comm_agree(space->mesh->comm, error) && sizes && walk->places && walk->runs &&
            walk->values;
  if (ok)
    find_places(walk, sizes);
  free(sizes);
  return ok;
}

static void chunks_clear(chunks *walk) {
  free(walk->places);
  free(walk->runs);
  free(walk->values);
}

/* Collective: a rank that has finished gets empty chunks until all have. Then it starts over. */
static bool next_chunk(chunks *walk) {
  const sw_mesh *mesh = walk->space->mesh;
  walk->first = walk->end;
  walk->run_count = 0;
  for (int64_t filled = 0; walk->end < mesh->owned_count && walk->run_count < CHUNK_RUNS;
       walk->end++) {
    int size = sw_cell_unknowns(walk->space, walk->end);
    filled += size;
    if (filled > CHUNK_VALUES)
      break;
    sw_hdf_rows *last = walk->run_count ? &walk->runs[walk->run_count - 1] : NULL;
    if (last && last->first + last->count == walk->places[walk->end])
      last->count += size;
    else
      walk->runs[walk->run_count++] = (sw_hdf_rows){walk->places[walk->end], size};
  }
  int64_t any = walk->run_count;
  sw_comm_reduce_integers(mesh->comm, SW_MAX, &any, 1);
  if (!any)
    walk->end = 0;
  return any > 0;
}

static uint64_t checksum_chunk(const chunks *walk, int field) {
  uint64_t sum = 0;
  const double *values = walk->values;
  for (int64_t r = 0; r < walk->run_count; values += walk->runs[r++].count)
    sum += checksum_values(values, field * walk->space->global_unknowns + walk->runs[r].first,
                           walk->runs[r].count);
  return sum;
}

static sw_short_text field_name(int field) {
  sw_short_text name;
  snprintf(name.text, sizeof name.text, "fields/%d", field);
  return name;
}

static uint64_t write_field(const sw_hdf *file, chunks *walk, int field,
                            const sw_field_source *source, sw_error *error) {
  uint64_t sum = 0;
  while (next_chunk(walk)) {
    double *values = walk->values;
    for (sw_index cell = walk->first; cell < walk->end; cell++) {
      source->get(source->context, cell, values);
      values += sw_cell_unknowns(walk->space, cell);
    }
    sum += checksum_chunk(walk, field);
    sw_hdf_write_runs(file, field_name(field).text, H5T_NATIVE_DOUBLE, walk->runs, walk->run_count,
                      walk->values, error);
  }
  return sum;
}

static void lay_out(const sw_hdf *file, const sw_space *space, const sw_run_state *state,
                    const sw_output_marks *marks, sw_error *error) {
  const int64_t counts[COUNT_COUNT] = {state->step, state->field_count, marks->energy_bytes,
                                       marks->trace_bytes};
  uint64_t sums[2] = {checksum_space(space), checksum_state(state, marks)};
  sw_hdf_set(file, "/", "time", H5T_NATIVE_DOUBLE, 0, &state->time, error);
  for (int i = 0; i < COUNT_COUNT; i++)
    sw_hdf_set(file, "/", count_names[i], H5T_NATIVE_INT64, 0, &counts[i], error);
  sw_hdf_set(file, "/", "space_checksum", H5T_NATIVE_UINT64, 0, &sums[0], error);
  sw_hdf_set(file, "/", "state_checksum", H5T_NATIVE_UINT64, 0, &sums[1], error);
  sw_hdf_add(file, "notes", H5T_NATIVE_UCHAR, (sw_hdf_shape){.rows = (int64_t)strlen(state->notes)},
             state->notes, error);
  sw_hdf_add(file, "numbers", H5T_NATIVE_DOUBLE, (sw_hdf_shape){.rows = state->number_count},
             state->numbers, error);
  sw_hdf_add(file, "snapshot_times", H5T_NATIVE_DOUBLE,
             (sw_hdf_shape){.rows = marks->snapshot_count}, marks->snapshot_times, error);
  sw_hdf_add(file, "field_checksum", H5T_NATIVE_UINT64, (sw_hdf_shape){.rows = 1}, NULL, error);
  for (int field = 0; field < state->field_count; field++)
    sw_hdf_add(file, field_name(field).text, H5T_NATIVE_DOUBLE,
               (sw_hdf_shape){.rows = space->global_unknowns}, NULL, error);
}

bool sw_checkpoint_write(sw_folder *folder, const sw_space *space, const sw_run_state *state,
                         const sw_field_source *fields, const sw_output_marks *marks,
                         sw_error *error) {
  const sw_comm *comm = space->mesh->comm;
  chunks walk;
  bool ready = chunks_init(&walk, space, error);
  double values = (double)space->global_unknowns * state->field_count +
                  (double)(state->number_count + marks->snapshot_count);
  sw_hdf file;
  sw_hdf_create(&file, folder, SW_CHECKPOINT_FILE, comm, KIND, FORMAT,
                values * sizeof(double) + (double)strlen(state->notes), error);
  lay_out(&file, space, state, marks, error);
  if (sw_hdf_share(&file, error) && ready) {
    uint64_t sum = 0;
    for (int field = 0; field < state->field_count; field++)
      sum += write_field(&file, &walk, field, &fields[field], error);
    sum = sum_over_ranks(comm, sum);
    sw_hdf_write(&file, "field_checksum", H5T_NATIVE_UINT64,
                 (sw_hdf_rows){0, sw_comm_rank(comm) == 0}, &sum, error);
  }
  chunks_clear(&walk);
  return sw_hdf_commit(&file, true, error);
}

static bool read_state(sw_checkpoint *checkpoint, sw_error *error) {
  const sw_hdf *file = checkpoint->file;
  sw_run_state *state = &checkpoint->state;
  sw_output_marks *marks = &checkpoint->marks;
  int64_t counts[COUNT_COUNT];
  for (int i = 0; i < COUNT_COUNT; i++)
    if (!sw_hdf_get(file, count_names[i], H5T_NATIVE_INT64, 1, &counts[i], error) ||
        counts[i] < 0 || (i == FIELD_COUNT && counts[i] > MOST_FIELDS))
      return sw_hdf_damaged(file, count_names[i], error);
  state->step = counts[STEP];
  state->field_count = (int)counts[FIELD_COUNT];
  marks->energy_bytes = counts[ENERGY_BYTES];
  marks->trace_bytes = counts[TRACE_BYTES];
  int64_t length = 0;
  state->notes =
      sw_hdf_read_all(file, "notes", H5T_NATIVE_UCHAR, 1, MOST_NOTE_BYTES, &length, error);
  state->numbers = sw_hdf_read_all(file, "numbers", H5T_NATIVE_DOUBLE, 1, MOST_NUMBERS,
                                   &state->number_count, error);
  marks->snapshot_times = sw_hdf_read_all(file, "snapshot_times", H5T_NATIVE_DOUBLE, 1,
                                          MOST_NUMBERS, &marks->snapshot_count, error);
  uint64_t sum = 0;
  return state->notes && state->numbers && marks->snapshot_times &&
         sw_hdf_get(file, "time", H5T_NATIVE_DOUBLE, 1, &state->time, error) &&
         sw_hdf_get(file, "state_checksum", H5T_NATIVE_UINT64, 1, &sum, error) &&
         (sum == checksum_state(state, marks) || sw_hdf_damaged(file, "state_checksum", error));
}

/* Agrees on the outcome, and says what to do about a bad file. */
static bool conclude(const sw_comm *comm, sw_error *error) {
  if (sw_comm_agree(comm, error))
    return true;
  if (error->status == SW_BAD_INPUT)
    sw_error_prefix(error, "cannot resume (--overwrite starts again): ");
  return false;
}

sw_checkpoint *sw_checkpoint_open(const char *directory, const sw_comm *comm, sw_error *error) {
  sw_checkpoint *checkpoint = sw_new(sw_checkpoint, 1, error);
  if (checkpoint) {
    checkpoint->file = sw_new(sw_hdf, 1, error);
    if (checkpoint->file &&
        sw_hdf_open(checkpoint->file, sw_path_join(directory, SW_CHECKPOINT_FILE).text, KIND,
                    FORMAT, error))
      read_state(checkpoint, error);
  }
  if (conclude(comm, error))
    return checkpoint;
  sw_checkpoint_close(checkpoint);
  return NULL;
}

static uint64_t read_field(const sw_hdf *file, chunks *walk, int field,
                           const sw_field_target *target, sw_error *error) {
  uint64_t sum = 0;
  while (next_chunk(walk)) {
    if (sw_failed(error) || !sw_hdf_read(file, field_name(field).text, H5T_NATIVE_DOUBLE,
                                         walk->runs, walk->run_count, 1, walk->values, error))
      continue;
    sum += checksum_chunk(walk, field);
    const double *values = walk->values;
    for (sw_index cell = walk->first; cell < walk->end; cell++) {
      target->set(target->context, cell, values);
      values += sw_cell_unknowns(walk->space, cell);
    }
  }
  return sum;
}

bool sw_checkpoint_read(const sw_checkpoint *checkpoint, const sw_space *space,
                        const sw_field_target *targets, sw_error *error) {
  const sw_hdf *file = checkpoint->file;
  uint64_t space_sum = checksum_space(space);
  uint64_t stored = 0;
  if (sw_hdf_get(file, "space_checksum", H5T_NATIVE_UINT64, 1, &stored, error) &&
      stored != space_sum)
    sw_error_set(error, SW_BAD_INPUT, "%s belongs to another mesh, degree or physics",
                 file->path.text);
  sw_hdf_read(file, "field_checksum", H5T_NATIVE_UINT64, &(sw_hdf_rows){0, 1}, 1, 1, &stored,
              error);
  chunks walk;
  if (chunks_init(&walk, space, error)) {
    uint64_t sum = 0;
    for (int field = 0; field < checkpoint->state.field_count; field++)
      sum += read_field(file, &walk, field, &targets[field], error);
    if (sum_over_ranks(space->mesh->comm, sum) != stored)
      sw_error_set(error, SW_BAD_INPUT, "%s is damaged: its fields do not match their checksum",
                   file->path.text);
  }
  chunks_clear(&walk);
  return conclude(space->mesh->comm, error);
}

void sw_checkpoint_close(sw_checkpoint *checkpoint) {
  if (!checkpoint)
    return;
  if (checkpoint->file)
    sw_hdf_close(checkpoint->file);
  free(checkpoint->file);
  free((void *)checkpoint->state.notes);
  free((void *)checkpoint->state.numbers);
  free((void *)checkpoint->marks.snapshot_times);
  free(checkpoint);
}
