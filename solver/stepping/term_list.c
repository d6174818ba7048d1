#include "solver/stepping/term_list.h"

#include "kernels/support/memory.h"

#include <stdlib.h>

/* The build defines SW_TERMS as TERM(NAME) for each file in stepping/terms. */
#define TERM(name) extern const sw_term_kind sw_##name##_term;
SW_TERMS
#undef TERM

#define TERM(name) &sw_##name##_term,
static const sw_term_kind *const library_terms[] = {SW_TERMS};
enum { LIBRARY_TERM_COUNT = sizeof library_terms / sizeof(void *) };
_Static_assert((int)LIBRARY_TERM_COUNT < SW_MAX_TERMS, "raise SW_MAX_TERMS");

/* Null past the last. */
static const sw_term_kind *kind_of(const sw_stepper_options *options, int number) {
  if (number < LIBRARY_TERM_COUNT)
    return library_terms[number];
  return number == LIBRARY_TERM_COUNT ? options->own_term : NULL;
}

static int field_count(const sw_term_kind *kind) {
  int count = 0;
  while (count < SW_MAX_TERM_FIELDS && kind->fields[count].name)
    count++;
  return count;
}

bool sw_terms_check(const sw_space *space, const sw_stepper_options *options, bool local,
                    sw_error *error) {
  const sw_term_kind *kind = NULL;
  for (int t = 0; !sw_failed(error) && (kind = kind_of(options, t)); t++)
    if (kind->check)
      kind->check(space, options, local, error);
  return sw_comm_agree(space->mesh->comm, error);
}

double sw_terms_bytes(const sw_space *space, const sw_stepper_options *options,
                      size_t scalar_size) {
  double bytes = 0;
  const sw_term_kind *kind = NULL;
  for (int t = 0; (kind = kind_of(options, t)); t++) {
    bytes += kind->bytes ? kind->bytes(space, options, scalar_size) : 0;
    for (int f = 0; f < field_count(kind); f++)
      for (sw_index cell = 0; cell < space->mesh->cell_count; cell++)
        bytes += (double)scalar_size * kind->fields[f].length(space, options, cell);
  }
  return bytes;
}

static bool add_field(sw_term *term, int f, sw_ghosts **ghosts, sw_error *error) {
  sw_motion *motion = term->motion;
  const sw_term_field *field = &term->kind->fields[f];
  int *lengths = sw_new(int, motion->space->mesh->cell_count, error);
  int64_t exists = false;
  for (sw_index cell = 0; lengths && cell < motion->space->mesh->cell_count; cell++) {
    lengths[cell] = field->length(motion->space, &motion->options, cell);
    exists |= lengths[cell] > 0;
  }
  sw_comm_reduce_integers(motion->comm, SW_MAX, &exists, 1);
  if (exists && lengths)
    term->fields[f] = sw_motion_add_field(motion, field->name, lengths, error);
  else
    free(lengths);
  if (term->fields[f] && field->shared && sw_comm_size(motion->comm) > 1)
    *ghosts = sw_ghosts_create(motion->op, term->fields[f], 0, error);
  return sw_comm_agree(motion->comm, error);
}

static bool init_term(sw_term_list *list, int t, sw_error *error) {
  sw_term *term = &list->terms[t];
  const sw_comm *comm = term->motion->comm;
  for (int f = 0; f < field_count(term->kind); f++)
    if (!add_field(term, f, &list->ghosts[t][f], error))
      return false;
  term->own = sw_alloc(1, term->kind->own_size, error);
  if (sw_comm_agree(comm, error) && term->kind->init)
    term->kind->init(term, error);
  return sw_comm_agree(comm, error);
}

static unsigned terms_touching(const sw_term_list *list, int32_t batch) {
  unsigned terms = 0;
  for (int t = 0; t < list->count; t++) {
    const sw_term *term = &list->terms[t];
    if (term->kind->touches && term->kind->touches(term, batch))
      terms |= 1U << t;
  }
  return terms;
}

static void find_touched(sw_term_list *list, const sw_layout *layout, sw_error *error) {
  list->slots = sw_new(int32_t, layout->batch_count, error);
  for (int32_t batch = 0; list->slots && batch < layout->batch_count; batch++)
    list->slots[batch] = terms_touching(list, batch) ? list->touched_count++ : SW_NONE;
  list->touched = sw_new(sw_touched_batch, list->touched_count, error);
  for (int32_t batch = 0; list->slots && list->touched && batch < layout->batch_count; batch++) {
    unsigned terms = terms_touching(list, batch);
    if (terms)
      list->touched[list->slots[batch]].terms = terms;
    for (const sw_term *term; (term = sw_next_term(list, &terms));)
      list->forces |= term->kind->force != NULL;
  }
}

static void find_waiting(sw_term_list *list, const sw_layout *layout, sw_error *error) {
  list->waiting = sw_new(int32_t, list->touched_count, error);
  for (int32_t batch = 0; !sw_failed(error) && batch < layout->batch_count; batch++) {
    unsigned terms = sw_terms_in(list, batch);
    bool waits = false;
    for (const sw_term *term; (term = sw_next_term(list, &terms));)
      waits = waits || (term->kind->waits && term->kind->waits(term, batch));
    if (!waits)
      continue;
    list->waiting[list->waiting_count++] = batch;
    list->touched[list->slots[batch]].held = sw_alloc_aligned(
        (int64_t)layout->batches[batch].unknowns * layout->lanes, layout->scalar_size, error);
  }
}

bool sw_terms_init(sw_term_list *list, sw_motion *motion, int own_parts, sw_error *error) {
  int parts = own_parts;
  for (const sw_term_kind *kind; (kind = kind_of(&motion->options, list->count));) {
    list->settling |= (kind->settle && !kind->without_mean) || kind->rate ? 1U << list->count : 0;
    list->terms[list->count++] = (sw_term){.kind = kind, .motion = motion, .first_scratch = parts};
    parts += kind->scratch_parts;
  }
  sw_scratch_init(&motion->scratch, motion->layout, parts, error);
  for (int t = 0; t < list->count; t++)
    if (!init_term(list, t, error))
      return false;
  find_touched(list, motion->layout, error);
  find_waiting(list, motion->layout, error);
  return sw_comm_agree(motion->comm, error);
}

void sw_terms_clear(sw_term_list *list) {
  for (int t = 0; t < list->count; t++) {
    sw_term *term = &list->terms[t];
    if (term->own && term->kind->clear)
      term->kind->clear(term);
    free(term->own);
    for (int f = 0; f < SW_MAX_TERM_FIELDS; f++)
      sw_ghosts_free(list->ghosts[t][f]);
  }
  for (int32_t k = 0; k < list->waiting_count; k++)
    free(list->touched[list->slots[list->waiting[k]]].held);
  free(list->waiting);
  free(list->slots);
  free(list->touched);
}

void sw_terms_supply(sw_term_list *list, sw_occasion occasion, sw_error *error) {
  for (sw_term *term = list->terms; term < list->terms + list->count; term++)
    if (term->kind->supply)
      term->kind->supply(term, occasion, error);
}

void sw_terms_prepare(sw_term_list *list) {
  for (int t = 0; t < list->count; t++) {
    sw_term *term = &list->terms[t];
    for (int f = 0; f < SW_MAX_TERM_FIELDS; f++)
      if (list->ghosts[t][f]) {
        sw_ghosts_begin(list->ghosts[t][f], term->fields[f]->vector);
        sw_ghosts_end(list->ghosts[t][f]);
      }
    if (term->kind->prepare)
      term->kind->prepare(term);
  }
}

void sw_terms_follow(sw_term_list *list, sw_term_energy *energy) {
  for (sw_term *term = list->terms; term < list->terms + list->count; term++)
    if (term->kind->follow)
      term->kind->follow(term, energy);
}

void sw_terms_list_numbers(sw_term_list *list, sw_state *state) {
  for (sw_term *term = list->terms; term < list->terms + list->count; term++)
    if (term->kind->numbers_name && term->fields[0])
      state->lists[state->list_count++] =
          (sw_state_numbers){term->kind->numbers_name, SW_MAX_TERM_NUMBERS, term->numbers};
}

static void add_forces(const sw_term_list *list, bool implicit, const sw_batch_step *step,
                       const void **forces) {
  unsigned terms = sw_terms_in(list, step->batch);
  for (const sw_term *term; (term = sw_next_term(list, &terms));) {
    const void *(*add)(const sw_term *, const sw_batch_step *) =
        implicit ? term->kind->resist : term->kind->push;
    const void *force = add ? add(term, step) : NULL;
    if (force && forces)
      forces[term - list->terms] = force;
  }
}

void sw_terms_push(const sw_term_list *list, const sw_batch_step *step, const void **forces) {
  add_forces(list, false, step, forces);
}

void sw_terms_resist(const sw_term_list *list, const sw_batch_step *step, const void **forces) {
  add_forces(list, true, step, forces);
}
