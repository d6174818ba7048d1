#include "io/output/checkpoint_fields.h"

#include "kernels/support/memory.h"
#include "kernels/support/random.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_VALUES = 1 << 18, CHUNK_RUNS = 1 << 10, CHUNK_CELLS = 1 << 16 };

uint64_t sw_checksum_values(const double *values, int64_t first, int64_t count) {
  uint64_t sum = 0;
  for (int64_t i = 0; i < count; i++) {
    uint64_t bits = 0;
    memcpy(&bits, &values[i], sizeof bits);
    sum += sw_mix(bits + 0x9e3779b97f4a7c15U * (uint64_t)(first + i + 1));
  }
  return sum;
}

/* In halves, which cannot overflow. */
static uint64_t sum_over_ranks(const sw_comm *comm, uint64_t sum) {
  int64_t halves[2] = {(int64_t)(sum >> 32), (int64_t)(sum & UINT32_MAX)};
  sw_comm_reduce_integers(comm, SW_SUM, halves, 2);
  return ((uint64_t)halves[0] << 32) + (uint64_t)halves[1];
}

uint64_t sw_checksum_space(const sw_space *space) {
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
  const sw_state_field *field;
  int64_t *places; /* [owned_count] */
  sw_index first, end;
  int64_t run_count;
  sw_hdf_rows *runs; /* [CHUNK_RUNS] */
  int64_t room;      /* CHUNK_VALUES, or as many as one cell has */
  double *values;    /* [room] */
} chunks;

static int length_of(const chunks *walk, sw_index cell) {
  return walk->field->length(walk->field->context, cell);
}

static void find_places(chunks *walk, int64_t *sizes) {
  const sw_mesh *mesh = walk->space->mesh;
  int64_t place = 0;
  sw_index cell = 0;
  for (int64_t first = 0; first < mesh->global_cell_count; first += CHUNK_CELLS) {
    int64_t left = mesh->global_cell_count - first;
    int64_t count = left < CHUNK_CELLS ? left : CHUNK_CELLS;
    memset(sizes, 0, (size_t)count * sizeof *sizes);
    for (sw_index c = cell; c < mesh->owned_count && mesh->cells[c].global < first + count; c++)
      sizes[mesh->cells[c].global - first] = length_of(walk, c);
    sw_comm_reduce_integers(mesh->comm, SW_SUM, sizes, count);
    for (int64_t i = 0; i < count; place += sizes[i++])
      if (cell < mesh->owned_count && mesh->cells[cell].global == first + i)
        walk->places[cell++] = place;
  }
}

static bool chunks_init(chunks *walk, const sw_space *space, const sw_state_field *field,
                        sw_error *error) {
  *walk = (chunks){.space = space,
                   .field = field,
                   .places = sw_new(int64_t, space->mesh->owned_count, error),
                   .runs = sw_new(sw_hdf_rows, CHUNK_RUNS, error),
                   .room = CHUNK_VALUES};
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++)
    walk->room = length_of(walk, cell) > walk->room ? length_of(walk, cell) : walk->room;
  walk->values = sw_new(double, walk->room, error);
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

/* Collective: a rank that has finished gets empty chunks until all have. */
static bool next_chunk(chunks *walk) {
  const sw_mesh *mesh = walk->space->mesh;
  walk->first = walk->end;
  walk->run_count = 0;
  for (int64_t filled = 0; walk->end < mesh->owned_count && walk->run_count < CHUNK_RUNS;
       walk->end++) {
    int size = length_of(walk, walk->end);
    filled += size;
    if (filled > walk->room)
      break;
    sw_hdf_rows *last = walk->run_count ? &walk->runs[walk->run_count - 1] : NULL;
    if (last && last->first + last->count == walk->places[walk->end])
      last->count += size;
    else if (size > 0)
      walk->runs[walk->run_count++] = (sw_hdf_rows){walk->places[walk->end], size};
  }
  int64_t any = walk->run_count;
  sw_comm_reduce_integers(mesh->comm, SW_MAX, &any, 1);
  return any > 0;
}

static uint64_t checksum_chunk(const chunks *walk, int number) {
  uint64_t sum = 0;
  const double *values = walk->values;
  for (int64_t r = 0; r < walk->run_count; values += walk->runs[r++].count)
    sum += sw_checksum_values(values, number * walk->space->global_unknowns + walk->runs[r].first,
                              walk->runs[r].count);
  return sum;
}

sw_short_text sw_field_dataset(int number) {
  sw_short_text name;
  snprintf(name.text, sizeof name.text, "fields/%d", number);
  return name;
}

int64_t sw_field_total(const sw_mesh *mesh, const sw_state_field *field) {
  int64_t total = 0;
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    total += field->length(field->context, cell);
  sw_comm_reduce_integers(mesh->comm, SW_SUM, &total, 1);
  return total;
}

uint64_t sw_field_write(const sw_hdf *file, const sw_space *space, int number,
                        const sw_state_field *field, sw_error *error) {
  uint64_t sum = 0;
  chunks walk;
  for (bool ready = chunks_init(&walk, space, field, error); ready && next_chunk(&walk);) {
    double *values = walk.values;
    for (sw_index cell = walk.first; cell < walk.end; values += length_of(&walk, cell++))
      field->get(field->context, cell, values);
    sum += checksum_chunk(&walk, number);
    sw_hdf_write_runs(file, sw_field_dataset(number).text, H5T_NATIVE_DOUBLE, walk.runs,
                      walk.run_count, walk.values, error);
  }
  chunks_clear(&walk);
  return sum_over_ranks(space->mesh->comm, sum);
}

uint64_t sw_field_read(const sw_hdf *file, const sw_space *space, int number,
                       const sw_state_field *field, sw_error *error) {
  uint64_t sum = 0;
  chunks walk;
  for (bool ready = chunks_init(&walk, space, field, error); ready && next_chunk(&walk);) {
    if (sw_failed(error) || !sw_hdf_read(file, sw_field_dataset(number).text, H5T_NATIVE_DOUBLE,
                                         walk.runs, walk.run_count, 1, walk.values, error))
      continue;
    sum += checksum_chunk(&walk, number);
    const double *values = walk.values;
    for (sw_index cell = walk.first; cell < walk.end; values += length_of(&walk, cell++))
      field->set(field->context, cell, values);
  }
  chunks_clear(&walk);
  return sum_over_ranks(space->mesh->comm, sum);
}
