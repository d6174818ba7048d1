/* All the terms of a stepper. */
#ifndef SW_SOLVER_STEPPING_TERM_LIST_H
#define SW_SOLVER_STEPPING_TERM_LIST_H

#include "kernels/operator/ghosts.h"
#include "solver/stepping/term.h"

enum { SW_MAX_TERMS = 16 };

/* A batch that some term touches. */
typedef struct {
  unsigned terms; /* a bit for each */
  sw_term_energy energy;
  void *held; /* if it waits: room for its push */
} sw_touched_batch;

typedef struct {
  int count;
  sw_term terms[SW_MAX_TERMS];
  sw_ghosts *ghosts[SW_MAX_TERMS][SW_MAX_TERM_FIELDS]; /* of shared fields; else null */
  int32_t *slots; /* [batch_count], in `touched`; SW_NONE for a plain batch */
  int32_t touched_count;
  sw_touched_batch *touched;
  int32_t waiting_count;
  int32_t *waiting;  /* [waiting_count] batches */
  unsigned settling; /* a bit for each that reads the mean change */
  bool forces;       /* one of them has a `force` on this rank */
} sw_term_list;

/* Collective. Asks each term's `check`. */
bool sw_terms_check(const sw_space *space, const sw_stepper_options *options, bool local,
                    sw_error *error);

/* What they and their fields take on this rank. */
double sw_terms_bytes(const sw_space *space, const sw_stepper_options *options, size_t scalar_size);

/* Collective. Also makes the motion's scratch, whose first `own_parts` are the caller's. Clear the
 * list after a failure too. */
bool sw_terms_init(sw_term_list *list, sw_motion *motion, int own_parts, sw_error *error);
void sw_terms_clear(sw_term_list *list);

/* Collective. These call each term's function of that name. */
void sw_terms_supply(sw_term_list *list, sw_occasion occasion, sw_error *error);
void sw_terms_prepare(sw_term_list *list);
void sw_terms_follow(sw_term_list *list, sw_term_energy *energy);

/* Appends their numbers to the state. */
void sw_terms_list_numbers(sw_term_list *list, sw_state *state);

/* These do that for the terms that touch a batch. Unless it is null, forces[the term's number] gets
 * what each returns. */
void sw_terms_push(const sw_term_list *list, const sw_batch_step *step, const void **forces);
void sw_terms_resist(const sw_term_list *list, const sw_batch_step *step, const void **forces);

/* A bit for each term that touches the batch. */
static inline unsigned sw_terms_in(const sw_term_list *list, int32_t batch) {
  return list->slots[batch] == SW_NONE ? 0 : list->touched[list->slots[batch]].terms;
}

/* Takes the first term out of such a set of bits; null if it is empty. */
static inline const sw_term *sw_next_term(const sw_term_list *list, unsigned *terms) {
  if (!*terms)
    return NULL;
  const sw_term *term = &list->terms[__builtin_ctz(*terms)];
  *terms &= *terms - 1;
  return term;
}

#endif
