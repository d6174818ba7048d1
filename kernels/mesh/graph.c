#include "kernels/mesh/graph.h"

#ifdef SIPWAVE_MPI

#include "kernels/support/memory.h"

#include <math.h>
#include <metis.h>
#include <stdlib.h>

enum { LEVELS = UINT8_MAX + 1 };

/* METIS prints complaints and leaves ranks empty unless each gets several of the dearest cells. */
enum { CELLS_A_RANK = 16 };

typedef struct {
  int count;
  int of_level[LEVELS];
  double totals[LEVELS];
} constraints;

/* One constraint a level, but a level with few cells joins the next coarser one. */
static constraints choose_constraints(const sw_mesh *mesh, sw_cell_loads loads, int ranks) {
  double totals[LEVELS] = {0};
  double dearest[LEVELS] = {0};
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    int level = loads.levels ? loads.levels[cell] : 0;
    totals[level] += sw_cell_cost(loads, cell);
    dearest[level] = fmax(dearest[level], sw_cell_cost(loads, cell));
  }
  constraints c = {0};
  double most = 0;
  for (int level = LEVELS - 1; level >= 0; level--) {
    c.of_level[level] = c.count;
    c.totals[c.count] += totals[level];
    most = fmax(most, dearest[level]);
    if (most > 0 && c.totals[c.count] >= most * CELLS_A_RANK * ranks) {
      c.count++;
      most = 0;
    }
  }
  for (int level = 0; c.count > 0 && level < LEVELS && c.of_level[level] == c.count; level++) {
    c.of_level[level]--;
    c.totals[c.count - 1] += totals[level];
  }
  return c;
}

/* Each neighbour once, and never the cell itself. */
static void list_neighbours(const sw_mesh *mesh, idx_t *first, idx_t *neighbours,
                            idx_t *last_seen) {
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    first[cell + 1] = first[cell];
    last_seen[cell] = cell + 1;
    for (int64_t i = mesh->first_cell_side[cell]; i < mesh->first_cell_side[cell + 1]; i++) {
      sw_index other = mesh->faces[mesh->cell_sides[i] / 2].sides[1 - mesh->cell_sides[i] % 2].cell;
      if (other != SW_NONE && last_seen[other] != cell + 1) {
        last_seen[other] = cell + 1;
        neighbours[first[cell + 1]++] = other;
      }
    }
  }
}

static void weigh(const sw_mesh *mesh, sw_cell_loads loads, const constraints *c, idx_t *weights) {
  double sum = fmin(100.0 * mesh->cell_count, 0x1p29); /* of each constraint */
  for (sw_index cell = 0; cell < mesh->cell_count; cell++) {
    int k = c->of_level[loads.levels ? loads.levels[cell] : 0];
    weights[(int64_t)cell * c->count + k] =
        (idx_t)fmax(round(sum * sw_cell_cost(loads, cell) / c->totals[k]), 1);
  }
}

int sw_partition_graph(const sw_mesh *whole, sw_cell_loads loads, int ranks, int32_t *owners,
                       sw_error *error) {
  constraints c = choose_constraints(whole, loads, ranks);
  if (c.count == 0 || (int64_t)whole->cell_count * c.count > IDX_MAX)
    return 0;
  idx_t *first = sw_new(idx_t, whole->cell_count + 1, error);
  idx_t *neighbours = sw_new(idx_t, whole->first_cell_side[whole->cell_count], error);
  idx_t *weights = sw_new(idx_t, (int64_t)whole->cell_count * c.count, error);
  idx_t *parts = sw_new(idx_t, whole->cell_count, error);
  int status = METIS_ERROR;
  if (first && neighbours && weights && parts) {
    list_neighbours(whole, first, neighbours, parts);
    weigh(whole, loads, &c, weights);
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = c.count == 1 ? 5 : 30; /* imbalance allowed, in thousandths */
    status = METIS_PartGraphKway(&(idx_t){whole->cell_count}, &(idx_t){c.count}, first, neighbours,
                                 weights, NULL, NULL, &(idx_t){ranks}, NULL, NULL, options,
                                 &(idx_t){0}, parts);
    for (sw_index cell = 0; cell < whole->cell_count; cell++)
      owners[cell] = (int32_t)parts[cell];
  }
  free(first);
  free(neighbours);
  free(weights);
  free(parts);
  return status == METIS_OK ? c.count : 0;
}

#else

#pragma GCC diagnostic ignored "-Wunused-parameter"

int sw_partition_graph(const sw_mesh *whole, sw_cell_loads loads, int ranks, int32_t *owners,
                       sw_error *error) {
  return 0;
}

#endif
