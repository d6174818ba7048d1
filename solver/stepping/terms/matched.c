/* The perfectly matched layer; see matched/method.h. Whatever work its force does counts as
 * dissipated, so the balance says nothing of its stability. The monitor watches that. */
#include "kernels/support/memory.h"
#include "solver/stepping/matched/method.h"

#include <stdlib.h>

typedef struct {
  const sw_matched_method *method; /* null without such a layer */
  void *own;
} matched;

static const sw_matched_method *method_of(const sw_space *space) {
  const sw_open_layer *layer = &space->mesh->layer;
  return layer->kind != SW_MATCHED_LAYER ? NULL
         : layer->simplices              ? &sw_matched_curl
                                         : &sw_matched_scalar;
}

static int length(const sw_space *space, const sw_stepper_options *options, sw_index cell) {
  (void)options;
  return space->mesh->cells[cell].beyond && method_of(space) ? method_of(space)->length(space, cell)
                                                             : 0;
}

/* What the cells show each other. */
static double bytes(const sw_space *space, const sw_stepper_options *options, size_t scalar_size) {
  (void)options;
  double scalars = 0;
  for (sw_index cell = sw_inner_count(space->mesh);
       method_of(space) && cell < space->mesh->owned_count; cell++)
    scalars += sw_cell_unknowns(space, cell) * (space->mesh->layer.simplices
                                                    ? 1 + 24.0 / (space->cells[cell].degree + 3)
                                                    : 6.0 / (space->cells[cell].degree + 1));
  return scalars * (double)scalar_size;
}

static bool check(const sw_space *space, const sw_stepper_options *options, bool local,
                  sw_error *error) {
  (void)local;
  return !method_of(space) || options->scheme->depth == 0 ||
         sw_fail(error, SW_BAD_INPUT,
                 "a matched layer needs the scheme leapfrog. Leave time.scheme out, or set "
                 "open.layer to stretched");
}

static void init(sw_term *term, sw_error *error) {
  matched *own = term->own;
  own->method = method_of(term->motion->space);
  own->own = own->method ? sw_alloc(1, own->method->own_size, error) : NULL;
  if (own->method && sw_comm_agree(term->motion->comm, error))
    own->method->init(own->own, term, error);
}

static void clear(sw_term *term) {
  matched *own = term->own;
  if (own->own)
    own->method->clear(own->own);
  free(own->own);
}

static void prepare(sw_term *term) {
  const matched *own = term->own;
  if (own->method)
    own->method->prepare(own->own, term);
}

static bool touches(const sw_term *term, int32_t batch) {
  const sw_motion *motion = term->motion;
  return ((const matched *)term->own)->method &&
         motion->space->mesh->cells[motion->layout->cells[batch * motion->layout->lanes]].beyond;
}

static const void *push(const sw_term *term, const sw_batch_step *step) {
  const matched *own = term->own;
  void *force = sw_term_scratch(term, 0);
  own->method->force(own->own, term, step, force);
  term->motion->algebra->combine(step->count, step->push, 1, step->push, 1, force);
  return force;
}

static void settle(const sw_term *term, const sw_batch_step *step, const void *force,
                   sw_term_energy *energy) {
  energy->dissipated -= step->share * term->motion->algebra->dot(step->count, force, step->mean);
}

const sw_term_kind sw_matched_term = {.fields = {{"matched_memory", length, false}},
                                      .own_size = sizeof(matched),
                                      .scratch_parts = SW_MATCHED_SCRATCH,
                                      .check = check,
                                      .bytes = bytes,
                                      .init = init,
                                      .clear = clear,
                                      .prepare = prepare,
                                      .touches = touches,
                                      .push = push,
                                      .settle = settle};
