#include "kernels/operator/ghosts.h"

#include "kernels/mesh/halo.h"
#include "kernels/operator/internal.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

/* The cells that go one way, link after link, and their unknowns. */
typedef struct {
  sw_index *cells;
  sw_index cell_count;
  double *values;
  int64_t value_count;
} traffic;

struct sw_ghosts {
  const sw_operator *op;
  sw_cell_data data; /* whose vector is that of the exchange at hand */
  traffic out, in;
  sw_exchange *exchange;
  bool arrived;
};

static bool touches_link(const sw_mesh *mesh, const int *ghost_links, sw_index cell, int link) {
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
    if (other >= mesh->owned_count && ghost_links[other - mesh->owned_count] == link)
      return true;
  }
  return false;
}

/* Adds a cell if it takes part, and returns how many bytes that adds. */
static size_t add_cell(const sw_ghosts *ghosts, int first_tier, sw_index cell, traffic *way) {
  const sw_operator *op = ghosts->op;
  int32_t place = op->layout.places[cell];
  if (place == SW_NONE || op->plans[place / op->layout.lanes].tier < first_tier)
    return 0;
  int length = sw_cell_data_length(&ghosts->data, cell);
  if (length > 0)
    way->cells[way->cell_count++] = cell;
  way->value_count += length;
  return (size_t)length * sizeof(double);
}

static bool choose_cells(sw_ghosts *ghosts, int first_tier, sw_parcel *parcels, sw_error *error) {
  const sw_mesh *mesh = ghosts->op->space->mesh;
  int64_t most_sent = 0;
  for (int l = 0; l < mesh->link_count; l++)
    most_sent += mesh->links[l].send_count;
  int *ghost_links = sw_new(int, mesh->cell_count - mesh->owned_count, error);
  ghosts->in.cells = sw_new(sw_index, mesh->cell_count - mesh->owned_count, error);
  ghosts->out.cells = sw_new(sw_index, most_sent, error);
  for (int l = 0; !sw_failed(error) && l < mesh->link_count; l++)
    for (sw_index i = 0; i < mesh->links[l].receive_count; i++) {
      sw_index cell = mesh->links[l].receive[i];
      ghost_links[cell - mesh->owned_count] = l + 1;
      parcels[l].receive_bytes += add_cell(ghosts, first_tier, cell, &ghosts->in);
    }
  for (int l = 0; !sw_failed(error) && l < mesh->link_count; l++)
    for (sw_index i = 0; i < mesh->links[l].send_count; i++) {
      sw_index cell = mesh->links[l].send[i];
      if (touches_link(mesh, ghost_links, cell, l + 1))
        parcels[l].send_bytes += add_cell(ghosts, first_tier, cell, &ghosts->out);
    }
  free(ghost_links);
  return !sw_failed(error);
}

static bool open_exchange(sw_ghosts *ghosts, sw_parcel *parcels, sw_error *error) {
  const sw_mesh *mesh = ghosts->op->space->mesh;
  double *out = ghosts->out.values = sw_new(double, ghosts->out.value_count, error);
  double *in = ghosts->in.values = sw_new(double, ghosts->in.value_count, error);
  if (!out || !in)
    return false;
  for (int l = 0; l < mesh->link_count; l++) {
    parcels[l].send = out;
    parcels[l].receive = in;
    out += parcels[l].send_bytes / sizeof *out;
    in += parcels[l].receive_bytes / sizeof *in;
  }
  ghosts->exchange = sw_halo_exchange_create(mesh, parcels, error);
  return ghosts->exchange;
}

sw_ghosts *sw_ghosts_create(const sw_operator *op, const sw_cell_data *data, int first_tier,
                            sw_error *error) {
  sw_ghosts *ghosts = sw_new(sw_ghosts, 1, error);
  sw_parcel *parcels = sw_new(sw_parcel, op->space->mesh->link_count, error);
  if (ghosts)
    *ghosts = (sw_ghosts){.op = op, .data = data ? *data : (sw_cell_data){.layout = op->layout}};
  if (!ghosts || !parcels || !choose_cells(ghosts, first_tier, parcels, error) ||
      !open_exchange(ghosts, parcels, error)) {
    sw_ghosts_free(ghosts);
    ghosts = NULL;
  }
  free(parcels);
  return ghosts;
}

void sw_ghosts_free(sw_ghosts *ghosts) {
  if (!ghosts)
    return;
  sw_exchange_free(ghosts->exchange);
  free(ghosts->out.cells);
  free(ghosts->out.values);
  free(ghosts->in.cells);
  free(ghosts->in.values);
  free(ghosts);
}

void sw_ghosts_begin(sw_ghosts *ghosts, void *vector) {
  ghosts->data.vector = vector;
  double *values = ghosts->out.values;
  for (sw_index i = 0; i < ghosts->out.cell_count; i++) {
    sw_cell_data_get(&ghosts->data, ghosts->out.cells[i], values);
    values += sw_cell_data_length(&ghosts->data, ghosts->out.cells[i]);
  }
  sw_exchange_begin(ghosts->exchange);
  ghosts->arrived = false;
}

void sw_ghosts_poll(sw_ghosts *ghosts) {
  ghosts->arrived = ghosts->arrived || sw_exchange_poll(ghosts->exchange);
}

void sw_ghosts_end(sw_ghosts *ghosts) {
  sw_exchange_end(ghosts->exchange);
  const double *values = ghosts->in.values;
  for (sw_index i = 0; i < ghosts->in.cell_count; i++) {
    sw_cell_data_set(&ghosts->data, ghosts->in.cells[i], values);
    values += sw_cell_data_length(&ghosts->data, ghosts->in.cells[i]);
  }
}
