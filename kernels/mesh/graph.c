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
    totals[level] += sw_load_of_cell(loads, cell);
    dearest[level] = fmax(dearest[level], sw_load_of_cell(loads, cell));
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

/* A graph whose vertices are clusters of cells, and whose edges weigh as many faces as they cross.
 */
typedef struct {
  idx_t count;
  idx_t *clusters;      /* [cell_count] */
  sw_index *last_cells; /* [count] */
  sw_index *earlier;    /* [cell_count]: the cluster's cell before this one, or SW_NONE */
  idx_t *first;         /* [count + 1], in neighbours and face_counts */
  idx_t *neighbours, *face_counts;
  idx_t *weights; /* [count][constraint] */
} graph;

/* METIS takes more memory than the mesh itself. So where ranks get many cells, those that start at
 * one node go together: about six tetrahedra. */
static bool form_clusters(graph *g, const sw_mesh *mesh, int ranks, sw_error *error) {
  int most = mesh->cell_count / ranks < 5000 ? 1 : 16;
  struct {
    idx_t cluster;
    int room;
  } *open = sw_alloc(mesh->node_count, sizeof *open, error);
  g->clusters = sw_new(idx_t, mesh->cell_count, error);
  g->last_cells = sw_new(sw_index, mesh->cell_count, error);
  g->earlier = sw_new(sw_index, mesh->cell_count, error);
  bool ok = open && g->clusters && g->last_cells && g->earlier;
  for (sw_index cell = 0; ok && cell < mesh->cell_count; cell++) {
    sw_index node = mesh->cell_nodes[mesh->cells[cell].first_node];
    if (open[node].room-- == 0) {
      open[node].cluster = g->count;
      open[node].room = most - 1;
      g->last_cells[g->count++] = SW_NONE;
    }
    g->clusters[cell] = open[node].cluster;
    g->earlier[cell] = g->last_cells[open[node].cluster];
    g->last_cells[open[node].cluster] = cell;
  }
  free(open);
  return ok;
}

/* places[cluster] is 1 + where that cluster was last listed as a neighbour. */
static void add_edges(graph *g, const sw_mesh *mesh, sw_index cell, idx_t *places) {
  idx_t own = g->clusters[cell];
  for (int64_t i = mesh->first_cell_face[cell]; i < mesh->first_cell_face[cell + 1]; i++) {
    sw_index across = sw_cell_across(mesh, mesh->cell_faces[i]);
    if (across == SW_NONE || g->clusters[across] == own)
      continue;
    idx_t other = g->clusters[across];
    if (places[other] <= g->first[own]) {
      g->neighbours[g->first[own + 1]++] = other;
      places[other] = g->first[own + 1];
    }
    g->face_counts[places[other] - 1]++;
  }
}

static bool list_edges(graph *g, const sw_mesh *mesh, sw_error *error) {
  idx_t *places = sw_new(idx_t, g->count, error);
  g->first = sw_new(idx_t, g->count + 1, error);
  g->neighbours = sw_new(idx_t, mesh->first_cell_face[mesh->cell_count], error);
  g->face_counts = sw_new(idx_t, mesh->first_cell_face[mesh->cell_count], error);
  bool ok = places && g->first && g->neighbours && g->face_counts;
  for (idx_t cluster = 0; ok && cluster < g->count; cluster++) {
    g->first[cluster + 1] = g->first[cluster];
    for (sw_index cell = g->last_cells[cluster]; cell != SW_NONE; cell = g->earlier[cell])
      add_edges(g, mesh, cell, places);
  }
  free(places);
  return ok;
}

static bool weigh(graph *g, const sw_mesh *mesh, sw_cell_loads loads, const constraints *c,
                  sw_error *error) {
  double sum = fmin(100.0 * mesh->cell_count, 0x1p29); /* of each constraint */
  g->weights = sw_new(idx_t, (int64_t)g->count * c->count, error);
  for (sw_index cell = 0; g->weights && cell < mesh->cell_count; cell++) {
    int k = c->of_level[loads.levels ? loads.levels[cell] : 0];
    g->weights[(int64_t)g->clusters[cell] * c->count + k] +=
        (idx_t)fmax(round(sum * sw_load_of_cell(loads, cell) / c->totals[k]), 1);
  }
  return g->weights;
}

int sw_partition_graph(const sw_mesh *whole, sw_cell_loads loads, int ranks, int32_t *owners,
                       sw_error *error) {
  constraints c = choose_constraints(whole, loads, ranks);
  if (c.count == 0 || (int64_t)whole->cell_count * c.count > IDX_MAX)
    return 0;
  graph g = {0};
  bool ok = form_clusters(&g, whole, ranks, error) && list_edges(&g, whole, error) &&
            weigh(&g, whole, loads, &c, error);
  free(g.last_cells);
  free(g.earlier);
  idx_t options[METIS_NOPTIONS];
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_UFACTOR] = c.count == 1 ? 5 : 30; /* imbalance allowed, in thousandths */
  idx_t *parts = sw_new(idx_t, g.count, error);
  ok = ok && parts &&
       METIS_PartGraphKway(&g.count, &(idx_t){c.count}, g.first, g.neighbours, g.weights, NULL,
                           g.face_counts, &(idx_t){ranks}, NULL, NULL, options, &(idx_t){0},
                           parts) == METIS_OK;
  for (sw_index cell = 0; ok && cell < whole->cell_count; cell++)
    owners[cell] = (int32_t)parts[g.clusters[cell]];
  free(g.clusters);
  free(g.first);
  free(g.neighbours);
  free(g.face_counts);
  free(g.weights);
  free(parts);
  return ok ? c.count : 0;
}

#else

#pragma GCC diagnostic ignored "-Wunused-parameter"

int sw_partition_graph(const sw_mesh *whole, sw_cell_loads loads, int ranks, int32_t *owners,
                       sw_error *error) {
  return 0;
}

#endif
