#include "kernels/operator/coupling.h"

#include "kernels/mesh/halo.h"
#include "kernels/operator/ghosts.h"
#include "kernels/operator/vector.h"
#include "kernels/space/mass.h"
#include "kernels/space/shore.h"
#include "kernels/support/memory.h"
#include "kernels/support/store.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The reference basis at one point of a face: the entries that are not zero are evenly spaced. */
typedef struct {
  int first, stride, count;
  double *entries;
} basis_row;

/* One side of a shore. */
typedef struct {
  sw_index cell;
  int count;             /* of points */
  const basis_row *rows; /* [count] */
  double *factors;       /* see sw_shore_factors */
  double *read;          /* [count] */
} bank;

struct sw_coupling {
  const sw_space *space;
  const sw_layout *layout;
  int32_t count;
  bank (*shores)[2]; /* [count], by whether the side is fluid */
  int32_t *numbers;  /* [face_count], among those; or SW_NONE */
  bool *touched;     /* [batch_count] */
  sw_store tables;
  int *lengths[2];
  sw_ghosts *ghosts[2];
};

static void compress(int size, double *entries, basis_row *row) {
  double largest = 0;
  int last = 0, second = 0;
  for (int i = 0; i < size; i++)
    largest = fmax(largest, fabs(entries[i]));
  *row = (basis_row){.entries = entries};
  for (int i = size - 1; i >= 0; i--)
    if (fabs(entries[i]) > 1e-13 * largest) {
      last = row->count++ ? last : i;
      second = row->first;
      row->first = i;
    }
  row->stride = row->count > 1 ? second - row->first : 1;
  for (int i = row->first; i <= last; i++)
    if ((i - row->first) % row->stride && fabs(entries[i]) > 1e-13 * largest)
      row->stride = 1;
  row->count = (last - row->first) / row->stride + 1;
  for (int k = 0; k < row->count; k++)
    entries[k] = entries[row->first + k * row->stride];
}

static const basis_row *rows_of(sw_coupling *c, sw_side side, const sw_rule *rule,
                                sw_error *error) {
  const sw_mesh *mesh = c->space->mesh;
  const sw_space_cell *cell = &c->space->cells[side.cell];
  const int32_t key[4] = {mesh->cells[side.cell].shape, cell->degree, side.map, rule->count};
  bool is_new = false;
  basis_row *rows = sw_store_require(
      &c->tables, key, sizeof key,
      (size_t)rule->count * (sizeof *rows + cell->size * sizeof(double)), &is_new, error);
  for (int q = 0; rows && is_new && q < rule->count; q++) {
    double reference[3], *entries = (double *)(rows + rule->count) + q * cell->size;
    sw_side_map_at(&mesh->side_maps[side.map], rule->points[q], reference);
    sw_basis_at((sw_shape)key[0], cell->degree, reference, entries, NULL);
    compress(cell->size, entries, &rows[q]);
  }
  return rows;
}

static bool add_bank(sw_coupling *c, sw_index face, int side, sw_error *error) {
  const sw_space *space = c->space;
  sw_side own = space->mesh->faces[face].sides[side];
  const sw_rule *rule = sw_face_rule(space, face);
  bool fluid = space->cells[own.cell].fluid;
  int factor_count = rule->count * sw_cell_components(space, own.cell);
  bank *made = &c->shores[c->numbers[face]][fluid];
  *made = (bank){own.cell, rule->count, rows_of(c, own, rule, error),
                 sw_new(double, factor_count + rule->count, error), NULL};
  if (!made->rows || !made->factors)
    return false;
  made->read = made->factors + factor_count;
  sw_shore_factors(space, face, side, made->factors);
  if (own.cell < space->mesh->owned_count)
    c->touched[c->layout->places[own.cell] / c->layout->lanes] = true;
  return true;
}

static bool is_needed(const sw_space *space, sw_index face) {
  const sw_side *sides = space->mesh->faces[face].sides;
  return sw_face_is_shore(space, face) &&
         (sides[0].cell < space->mesh->owned_count || sides[1].cell < space->mesh->owned_count);
}

/* Both ranks must agree on which cells cross, and a ghost lacks some of its faces. So it goes by
 * the cells' phase, and by a flag from their owners. */
static bool open_exchanges(sw_coupling *c, const sw_operator *op, const bool *ashore,
                           sw_error *error) {
  const sw_mesh *mesh = c->space->mesh;
  for (int fluid = 0; fluid < 2 && mesh->link_count; fluid++) {
    int *lengths = c->lengths[fluid] = sw_new(int, mesh->cell_count, error);
    for (sw_index cell = 0; lengths && cell < mesh->cell_count; cell++)
      lengths[cell] = ashore[cell] && c->space->cells[cell].fluid == fluid
                          ? sw_cell_unknowns(c->space, cell)
                          : 0;
    if (!lengths || !(c->ghosts[fluid] = sw_ghosts_create(
                          op, &(sw_cell_data){*c->layout, lengths, NULL}, 0, error)))
      return false;
  }
  return true;
}

static bool add_shores(sw_coupling *c, sw_error *error) {
  const sw_mesh *mesh = c->space->mesh;
  c->numbers = sw_new(int32_t, mesh->face_count + 1, error);
  c->touched = sw_new(bool, c->layout->batch_count + 1, error);
  int32_t count = 0;
  for (sw_index face = 0; c->numbers && face < mesh->face_count; face++)
    c->numbers[face] = is_needed(c->space, face) ? count++ : SW_NONE;
  c->shores = sw_alloc(count + 1, sizeof *c->shores, error);
  if (!c->numbers || !c->touched || !c->shores)
    return false;
  c->count = count;
  for (sw_index face = 0; face < mesh->face_count; face++)
    if (c->numbers[face] != SW_NONE &&
        !(add_bank(c, face, 0, error) && add_bank(c, face, 1, error)))
      return false;
  return true;
}

sw_coupling *sw_coupling_create(const sw_operator *op, sw_error *error) {
  const sw_space *space = sw_operator_space(op);
  const sw_mesh *mesh = space->mesh;
  sw_coupling *c = sw_new(sw_coupling, 1, error);
  bool *ashore = sw_new(bool, mesh->cell_count + 1, error);
  for (sw_index cell = 0; ashore && cell < mesh->owned_count; cell++)
    ashore[cell] = sw_shore_sides(space, cell);
  if (sw_comm_agree(mesh->comm, error) && c && ashore &&
      sw_halo_fill(mesh, ashore, sizeof *ashore, error)) {
    *c = (sw_coupling){.space = space, .layout = sw_operator_layout(op)};
    if (add_shores(c, error))
      open_exchanges(c, op, ashore, error);
  }
  free(ashore);
  if (sw_comm_agree(mesh->comm, error))
    return c;
  sw_coupling_free(c);
  return NULL;
}

void sw_coupling_free(sw_coupling *coupling) {
  if (!coupling)
    return;
  for (int fluid = 0; fluid < 2; fluid++) {
    for (int32_t k = 0; k < coupling->count; k++)
      free(coupling->shores[k][fluid].factors);
    free(coupling->lengths[fluid]);
    sw_ghosts_free(coupling->ghosts[fluid]);
  }
  free(coupling->shores);
  free(coupling->numbers);
  free(coupling->touched);
  sw_store_clear(&coupling->tables);
  free(coupling);
}

bool sw_coupling_touches(const sw_coupling *coupling, int32_t batch) {
  return coupling->touched[batch];
}

static void read_bank(const sw_coupling *c, const bank *own, const void *vector) {
  int m = sw_cell_components(c->space, own->cell), size = c->space->cells[own->cell].size;
  double values[SW_MAX_CELL_UNKNOWNS];
  sw_vector_get(c->layout, vector, own->cell, values);
  sw_cell_to_reference(c->space, own->cell, m, values);
  for (int q = 0; q < own->count; q++) {
    const basis_row *row = &own->rows[q];
    own->read[q] = 0;
    for (int a = 0; a < m; a++) {
      const double *from = values + a * size + row->first;
      double sum = 0;
      for (int k = 0; own->factors[q * m + a] != 0 && k < row->count; k++)
        sum += row->entries[k] * from[k * row->stride];
      own->read[q] += own->factors[q * m + a] * sum;
    }
  }
}

void sw_coupling_read(sw_coupling *coupling, bool fluid, void *vector) {
  enum { FEW_SHORES = 64 };
  if (coupling->ghosts[fluid]) {
    sw_ghosts_begin(coupling->ghosts[fluid], vector);
    sw_ghosts_end(coupling->ghosts[fluid]);
  }
#pragma omp parallel for schedule(static) if (coupling->count > FEW_SHORES)
  for (int32_t k = 0; k < coupling->count; k++)
    read_bank(coupling, &coupling->shores[k][fluid], vector);
}

static void lift(const bank *own, int m, int size, double weight, const double *read,
                 double *sums) {
  for (int q = 0; q < own->count; q++)
    for (int a = 0; a < m; a++) {
      const basis_row *row = &own->rows[q];
      double factor = weight * own->factors[q * m + a] * read[q],
             *to = sums + a * size + row->first;
      for (int k = 0; factor != 0 && k < row->count; k++)
        to[k * row->stride] += factor * row->entries[k];
    }
}

/* False, and nothing is filled in, if the cell has no shore. */
static bool cell_force(const sw_coupling *c, sw_index cell, double weight, double *sums) {
  const sw_mesh *mesh = c->space->mesh;
  const sw_space_cell *own = &c->space->cells[cell];
  bool any = false;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    int32_t number = c->numbers[mesh->cell_faces[k].face];
    if (number == SW_NONE)
      continue;
    if (!any)
      memset(sums, 0, (size_t)sw_cell_unknowns(c->space, cell) * sizeof *sums);
    any = true;
    lift(&c->shores[number][own->fluid], own->components, own->size, weight,
         c->shores[number][!own->fluid].read, sums);
  }
  if (any)
    sw_cell_from_integrals(c->space, cell, own->components, sums);
  return any;
}

void sw_coupling_force(const sw_coupling *coupling, int32_t batch, double weight, void *force) {
  const sw_layout *layout = coupling->layout;
  const sw_batch *own = &layout->batches[batch];
  double sums[SW_MAX_CELL_UNKNOWNS];
  memset(force, 0, (size_t)(own->unknowns * layout->lanes) * layout->scalar_size);
  for (int lane = 0; lane < own->cell_count; lane++)
    if (cell_force(coupling, layout->cells[batch * layout->lanes + lane], weight, sums))
      sw_lane_set(layout, force, lane, own->unknowns, sums);
}

void sw_coupling_add(sw_coupling *coupling, double weight, void *input, void *output) {
  sw_coupling_read(coupling, false, input);
  sw_coupling_read(coupling, true, input);
#pragma omp parallel for schedule(dynamic, 1024)
  for (sw_index cell = 0; cell < coupling->space->mesh->owned_count; cell++) {
    double sums[SW_MAX_CELL_UNKNOWNS], values[SW_MAX_CELL_UNKNOWNS];
    if (!cell_force(coupling, cell, weight, sums))
      continue;
    sw_vector_get(coupling->layout, output, cell, values);
    for (int k = 0; k < sw_cell_unknowns(coupling->space, cell); k++)
      sums[k] += values[k];
    sw_vector_set(coupling->layout, output, cell, sums);
  }
}
