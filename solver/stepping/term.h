/* A term is whatever acts on the field, or watches it, beside the operator. Each is one file,
 * stepping/terms/NAME.c, which defines `const sw_term_kind sw_NAME_term`; the build lists them.
 *
 * Forces are Δt² times those of the equation. A step adds up their `push`, and then
 *
 *     change += push,    value += change.
 *
 * A term names its fields. The stepper allocates and rescales them, exchanges them between ranks,
 * keeps them in checkpoints and counts them in the memory forecast. */
#ifndef SW_SOLVER_STEPPING_TERM_H
#define SW_SOLVER_STEPPING_TERM_H

#include "solver/stepping/motion.h"

enum { SW_MAX_TERM_FIELDS = 4, SW_MAX_TERM_NUMBERS = 16 };

typedef struct {
  const char *name; /* unique among all terms */
  /* For any cell of the mesh, ghosts too. A field that is 0 long everywhere does not exist. */
  int (*length)(const sw_space *space, const sw_stepper_options *options, sw_index cell);
  bool shared; /* `prepare` finds it up to date in the ghosts that share a face with a cell */
} sw_term_field;

/* One term of one stepper. */
typedef struct {
  const struct sw_term_kind *kind;
  sw_motion *motion;
  void *own;                                      /* `own_size` bytes, zeroed at first */
  const sw_cell_data *fields[SW_MAX_TERM_FIELDS]; /* null where one does not exist */
  unsigned elsewhere; /* a bit for each field that the step's own sweep need not prefetch; `init`
                         sets it */
  int first_scratch;
  double numbers[SW_MAX_TERM_NUMBERS]; /* the same on all ranks, and state if the kind names them */
} sw_term;

/* The calling thread's buffer, one of the kind's `scratch_parts`. They follow each other. */
static inline void *sw_term_scratch(const sw_term *term, int part) {
  return sw_scratch_part(&term->motion->scratch, term->first_scratch + part);
}

/* One batch's part of the step from n to n + 1. */
typedef struct {
  int32_t batch;
  int count;    /* of unknowns in a cell */
  double share; /* of a step: 1/2 for the first, where `change` is Δt·u'; else 1, as always in a
                   fluid */
  const void *value;  /* u at n */
  const void *change; /* from n - 1 to n */
  void *push;
  const void *mean; /* of the changes before and after n; known only in `settle` */
} sw_batch_step;

static inline bool sw_batch_is_fluid(const sw_motion *motion, int32_t batch) {
  return motion->space->cells[motion->layout->cells[batch * motion->layout->lanes]].fluid;
}

static inline sw_batch_step sw_step_of_batch(const sw_motion *motion, int32_t batch, void *push) {
  return (sw_batch_step){.batch = batch,
                         .count = motion->layout->batches[batch].unknowns,
                         .share =
                             motion->step_index == 0 && !sw_batch_is_fluid(motion, batch) ? 0.5 : 1,
                         .value = sw_vector_batch(motion->layout, motion->value, batch),
                         .change = sw_vector_batch(motion->layout, motion->change, batch),
                         .push = push};
}

/* A batch's share of the energy balance, as sums of products of the fields. */
typedef struct {
  double stored;           /* in the term, after the step */
  double work, dissipated; /* during the step */
  double work_ahead;       /* of which the next step takes a half off its work */
} sw_term_energy;

/* Why a term is to supply what the step at motion.step_index needs. That step has been taken
 * already if the run is resumed. */
typedef enum { SW_FIRST_STEP, SW_NEXT_STEP, SW_RESUMED } sw_occasion;

/* Any function may be null. */
typedef struct sw_term_kind {
  sw_term_field fields[SW_MAX_TERM_FIELDS]; /* up to one without a name */
  const char *numbers_name;                 /* or null; they are kept if the first field exists */
  size_t own_size;
  int scratch_parts;
  bool without_mean; /* its `settle` does not read step->mean */

  /* Before there is an operator. `check` refuses what the term cannot do soundly, and may fail on
   * one rank alone. `bytes` is what it takes beside its fields, for scalars of this size. */
  bool (*check)(const sw_space *space, const sw_stepper_options *options, bool local,
                sw_error *error);
  double (*bytes)(const sw_space *space, const sw_stepper_options *options, size_t scalar_size);

  /* These run on the main thread of every rank, so they may be collective. A failure is only
   * recorded, so that all ranks reach the next collective call. `clear` comes after a failed `init`
   * too. Before each step, `supply` may call sw_motion_make_room, and then `prepare` may not. */
  void (*init)(sw_term *term, sw_error *error);
  void (*clear)(sw_term *term);
  void (*supply)(sw_term *term, sw_occasion occasion, sw_error *error);
  void (*prepare)(sw_term *term);
  /* Comes once all batches have moved but those that wait, and adds this rank's share of the
   * balance. */
  void (*follow)(sw_term *term, sw_term_energy *energy);

  /* The rest are called by any thread, in this order, for each batch that the term touches. They
   * may change only what belongs to that batch. */
  bool (*touches)(const sw_term *term, int32_t batch);

  bool (*waits)(const sw_term *term, int32_t batch); /* it gets its `push` only after `follow` */
  /* Adds a force before the filter, which local steps then spread over the step. `shift` gets each
   * part of the filter's shift y. See filter.h. */
  void (*force)(const sw_term *term, int32_t batch, void *force);
  void (*shift)(const sw_term *term, int32_t batch, const void *shift, sw_term_energy *energy);

  /* Both add to step->push, and return the term's whole force, or null. `resist` comes after every
   * `push`, for the one term that is implicit. Either may come twice in a step; see momentum.h. */
  const void *(*push)(const sw_term *term, const sw_batch_step *step);
  const void *(*resist)(const sw_term *term, const sw_batch_step *step);

  /* Once the push is known: advances the term's fields, and adds to the balance. `force` is what
   * the term returned. */
  void (*settle)(const sw_term *term, const sw_batch_step *step, const void *force,
                 sw_term_energy *energy);

  /* For a scheme with a `rate_error`: adds half of the force at n + 1 less that at n - 1. */
  void (*slope)(const sw_term *term, int32_t batch, void *sum);

  /* If the options ask for rates: gets Δt·u' at n. */
  void (*rate)(const sw_term *term, int32_t batch, const void *rate);
} sw_term_kind;

#endif
