#include "solver/stepping/losses/branches.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

enum { CHARGES, CURRENTS };
enum { SCRATCH_FORCE, SCRATCH_ROWS, MOST_PATTERNS = 2 + SW_MAX_SIDES };

_Static_assert((int)SW_MAX_BRANCHES <= (int)SW_MAX_LANE_BRANCHES, "raise SW_MAX_LANE_BRANCHES");

/* One set of all lanes. Its arrays are in the store. */
typedef struct {
  const void *numbers;
  int64_t branch_count, piece_count;
  sw_lane_matrix pieces[MOST_PATTERNS]; /* their sum is G */
} lane_set;

typedef struct sw_batch_sets {
  int count, components, size;
  const lane_set *sets;
} batch_sets;

int sw_branch_length(const sw_circuit_kind *kind, const sw_space *space, sw_index cell,
                     bool currents) {
  int sets = kind->set_count(space, cell);
  if (sets == 0 || (currents && !kind->inertial(space)))
    return 0;
  return sets * sw_cell_components(space, cell) * kind->branches_a_set(space) *
         kind->rows(space, cell);
}

/* One thread's work on one set. */
typedef struct {
  const sw_term *term;
  const sw_circuit_kind *kind;
  int rows;
  sw_branch_tap tap;
  void *numbers, *entries[MOST_PATTERNS];
  sw_lane_matrix pieces[MOST_PATTERNS];
  int branch_count;
} builder;

/* In steps, and scaled so that the conductances add up to 1, which keeps single precision in range.
 * Returns the factor that G then takes. */
static double put_numbers(builder *b, const sw_circuit *circuit, int lane) {
  double step = b->term->motion->options.step, sum = 0, numbers[SW_MAX_BRANCHES][SW_BRANCH_NUMBERS];
  for (int k = 0; k < circuit->count; k++)
    sum += step / sw_branch_impedance(&circuit->branches[k], step);
  for (int k = 0; k < circuit->count; k++) {
    const sw_branch *branch = &circuit->branches[k];
    numbers[k][SW_BRANCH_INERTIA] = sum * branch->inertia / step / step;
    numbers[k][SW_BRANCH_RESISTANCE] = sum * branch->resistance / step;
    numbers[k][SW_BRANCH_STIFFNESS] = sum * branch->stiffness;
    numbers[k][SW_BRANCH_CONDUCTANCE] = step / sw_branch_impedance(branch, step) / sum;
  }
  sw_lane_set(b->term->motion->layout, b->numbers, lane, circuit->count * SW_BRANCH_NUMBERS,
              numbers[0]);
  b->branch_count = circuit->count > b->branch_count ? circuit->count : b->branch_count;
  return sqrt(sum);
}

static size_t row_bytes(const sw_term *term) {
  return (size_t)term->motion->layout->lanes * term->motion->layout->scalar_size;
}

static bool add_lane(builder *b, sw_index cell, int set, int lane, sw_error *error) {
  sw_store *store = &((sw_branches *)b->term->own)->arrays;
  sw_branch_tap *tap = &b->tap;
  sw_circuit circuit;
  if (!b->kind->describe(b->term->motion->space, cell, set, &circuit, tap, error))
    return false;
  int count = b->rows * tap->width;
  double factor = put_numbers(b, &circuit, lane);
  for (int k = 0; k < count; k++)
    tap->entries[k] *= factor;
  if (!b->entries[tap->pattern]) {
    b->entries[tap->pattern] = sw_alloc(count, row_bytes(b->term), error);
    b->pieces[tap->pattern] = (sw_lane_matrix){
        b->rows, tap->width,
        tap->pattern ? sw_store_share(store, tap->places, (size_t)count * sizeof(int), error)
                     : NULL,
        NULL};
  }
  if (b->entries[tap->pattern])
    sw_lane_set(b->term->motion->layout, b->entries[tap->pattern], lane, count, tap->entries);
  return !sw_failed(error);
}

static void build_set(builder *b, int32_t batch, int set, lane_set *made, sw_error *error) {
  const sw_layout *layout = b->term->motion->layout;
  sw_store *store = &((sw_branches *)b->term->own)->arrays;
  size_t bytes = row_bytes(b->term);
  memset(b->numbers, 0, SW_MAX_BRANCHES * SW_BRANCH_NUMBERS * bytes);
  b->branch_count = 1;
  for (int lane = 0; lane < layout->batches[batch].cell_count && !sw_failed(error); lane++) {
    sw_index cell = layout->cells[batch * layout->lanes + lane];
    if (set < b->kind->set_count(b->term->motion->space, cell))
      add_lane(b, cell, set, lane, error);
  }
  made->branch_count = b->branch_count;
  made->numbers =
      sw_store_share(store, b->numbers, (size_t)b->branch_count * SW_BRANCH_NUMBERS * bytes, error);
  for (int k = 0; k < MOST_PATTERNS; k++) {
    if (b->entries[k]) {
      b->pieces[k].entries = sw_store_share(store, b->entries[k],
                                            (size_t)(b->rows * b->pieces[k].width) * bytes, error);
      made->pieces[made->piece_count++] = b->pieces[k];
    }
    free(b->entries[k]);
    b->entries[k] = NULL;
  }
}

static void build_batch(const sw_term *term, const sw_circuit_kind *kind, int32_t batch,
                        sw_error *error) {
  const sw_space *space = term->motion->space;
  sw_branches *own = term->own;
  sw_index cell = term->motion->layout->cells[batch * term->motion->layout->lanes];
  batch_sets *made = &own->batches[batch];
  builder b = {.term = term, .kind = kind, .rows = kind->rows(space, cell)};
  made->components = sw_cell_components(space, cell);
  made->size = space->cells[cell].size;
  made->count = term->fields[CHARGES]->layout.batches[batch].unknowns /
                (made->components * own->branches_a_set * b.rows);
  int64_t room = (int64_t)b.rows * (sw_shapes[space->mesh->cells[cell].shape].tensor
                                        ? space->cells[cell].degree + 1
                                        : made->size);
  lane_set *sets = sw_new(lane_set, made->count, error);
  b.tap =
      (sw_branch_tap){.places = sw_new(int, room, error), .entries = sw_new(double, room, error)};
  b.numbers = sw_alloc(SW_MAX_BRANCHES * SW_BRANCH_NUMBERS, row_bytes(term), error);
  for (int set = 0; sets && b.numbers && set < made->count && !sw_failed(error); set++)
    build_set(&b, batch, set, &sets[set], error);
  if (!sw_failed(error))
    made->sets = sw_store_share(&own->arrays, sets, (size_t)made->count * sizeof *sets, error);
  free(sets);
  free(b.tap.places);
  free(b.tap.entries);
  free(b.numbers);
}

void sw_branches_init(sw_term *term, const sw_circuit_kind *kind, sw_error *error) {
  sw_branches *own = term->own;
  int32_t count = term->motion->layout->batch_count;
  if (!term->fields[CHARGES] || !(own->batches = sw_new(batch_sets, count + 1, error)))
    return;
  own->branches_a_set = kind->branches_a_set(term->motion->space);
#pragma omp parallel for schedule(dynamic, 16)
  for (int32_t batch = 0; batch < count; batch++)
    if (sw_branches_touch(term, batch) && !sw_failed(error))
      build_batch(term, kind, batch, error);
}

void sw_branches_clear(sw_term *term) {
  sw_branches *own = term->own;
  free(own->batches);
  sw_store_clear(&own->arrays);
}

bool sw_branches_touch(const sw_term *term, int32_t batch) {
  return term->fields[CHARGES] && term->fields[CHARGES]->layout.batches[batch].unknowns > 0;
}

static bool is_diagonal(const lane_set *set) {
  return set->piece_count == 1 && !set->pieces[0].places;
}

/* A cell's states go by set, component, branch and row. */
static sw_branch_states states_of(const sw_term *term, int32_t batch, int set, int component) {
  const sw_branches *own = term->own;
  const batch_sets *all = &own->batches[batch];
  int rows = all->sets[set].pieces[0].rows;
  size_t start =
      (size_t)((set * all->components + component) * own->branches_a_set * rows) * row_bytes(term);
  char *fields[2] = {NULL, NULL};
  for (int f = 0; f < 2 && term->fields[f]; f++)
    fields[f] =
        (char *)sw_vector_batch(&term->fields[f]->layout, term->fields[f]->vector, batch) + start;
  return (sw_branch_states){(int)all->sets[set].branch_count,
                            rows,
                            all->sets[set].numbers,
                            fields[CURRENTS],
                            fields[CHARGES],
                            is_diagonal(&all->sets[set]) ? all->sets[set].pieces[0].entries : NULL};
}

/* G times a component of a batch's data. */
static void *tap_of(const sw_term *term, const batch_sets *all, int set, int component,
                    const void *data) {
  const lane_set *own = &all->sets[set];
  void *rows =
      memset(sw_term_scratch(term, SCRATCH_ROWS), 0, (size_t)own->pieces[0].rows * row_bytes(term));
  for (int k = 0; k < own->piece_count; k++)
    term->motion->algebra->add_product(&own->pieces[k], rows,
                                       (const char *)data +
                                           (size_t)(component * all->size) * row_bytes(term));
  return rows;
}

/* A branch without stiffness starts with no flow, and so with the current that u then drives. */
const void *sw_branches_push(const sw_term *term, const sw_batch_step *step) {
  const sw_batch_algebra *algebra = term->motion->algebra;
  const batch_sets *all = &((const sw_branches *)term->own)->batches[step->batch];
  char *force = sw_term_scratch(term, SCRATCH_FORCE);
  size_t bytes = (size_t)all->size * row_bytes(term);
  void *rows = sw_term_scratch(term, SCRATCH_ROWS);
  for (int set = 0; set < all->count; set++)
    for (int a = 0; a < all->components; a++) {
      sw_branch_states states = states_of(term, step->batch, set, a);
      if (step->share < 1)
        algebra->start_branches(&states, tap_of(term, all, set, a, step->value));
      void *own = force + (size_t)a * bytes;
      algebra->branch_force(&states, states.scales && set == 0 ? own : rows);
      if (states.scales && set > 0)
        algebra->combine(all->size, own, 1, own, 1, rows);
      if (!states.scales && set == 0)
        memset(own, 0, bytes);
      for (int k = 0; !states.scales && k < all->sets[set].piece_count; k++)
        algebra->add_transposed(&all->sets[set].pieces[k], own, rows);
    }
  algebra->combine(step->count, step->push, 1, step->push, 1, force);
  return force;
}

void sw_branches_settle(const sw_term *term, const sw_batch_step *step, const void *force,
                        sw_term_energy *energy) {
  (void)force;
  const batch_sets *all = &((const sw_branches *)term->own)->batches[step->batch];
  double sums[2] = {0, 0};
  for (int set = 0; set < all->count; set++)
    for (int a = 0; a < all->components; a++) {
      sw_branch_states states = states_of(term, step->batch, set, a);
      const void *rates = states.scales
                              ? (const char *)step->mean + (size_t)(a * all->size) * row_bytes(term)
                              : tap_of(term, all, set, a, step->mean);
      term->motion->algebra->advance_branches(&states, step->share, rates, sums);
    }
  energy->stored += sums[0];
  energy->dissipated += sums[1];
}
