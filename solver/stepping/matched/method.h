/* The perfectly matched layer stretches each axis of its frame by s = 1 + d/(α + ∂/∂t), where d is
 * constant in a cell. Each cell's whole form is stretched, penalty included, and each division by s
 * is a filter by the trapezoidal rule. A method adds what that changes in the operator's force.
 * Lengths and times are made near 1, for single precision. */
#ifndef SW_SOLVER_STEPPING_MATCHED_METHOD_H
#define SW_SOLVER_STEPPING_MATCHED_METHOD_H

#include "kernels/operator/ghosts.h"
#include "kernels/operator/lane_arrays.h"
#include "solver/stepping/term.h"

typedef struct {
  /* Of the memory of a cell in the layer. */
  int (*length)(const sw_space *space, sw_index cell);
  size_t own_size;
  /* As those of a term, but for `own`. `init` is collective. */
  void (*init)(void *own, const sw_term *term, sw_error *error);
  void (*clear)(void *own);
  void (*prepare)(void *own, const sw_term *term);
  /* Fills in the force. step->push has the operator's. The term's scratch parts from 1 on are free.
   */
  void (*force)(const void *own, const sw_term *term, const sw_batch_step *step, void *force);
} sw_matched_method;

enum { SW_MATCHED_SCRATCH = 13 };

extern const sw_matched_method sw_matched_scalar, sw_matched_curl;

/* Fills in SW_FILTER_NUMBERS for (1 + above/(α + ∂/∂t)) / (1 + below/(α + ∂/∂t)). */
void sw_matched_filter(const sw_motion *motion, double above, double below, double *numbers);

/* Numbers that the layer's cells show their neighbours. Start it zeroed. */
typedef struct {
  sw_cell_data data;
  sw_ghosts *ghosts;
} sw_shown;

bool sw_shown_init(sw_shown *shown, const sw_motion *motion,
                   int (*length)(const sw_space *space, sw_index cell), sw_error *error);
void sw_shown_clear(sw_shown *shown);

/* Collective. Calls `work` for each batch of the layer, on all threads, and then fills the ghosts.
 */
void sw_shown_fill(sw_shown *shown, const sw_term *term,
                   void (*work)(const void *own, const sw_term *term, int32_t batch, void *data),
                   const void *own);

/* For sw_batch_algebra.gather: where an entry of a cell is. */
int64_t sw_shown_offset(const sw_shown *shown, sw_index cell, int entry);

/* A cell's face on one of its sides. In the layer there is just one, but for the inner side of its
 * first cell. */
sw_cell_face sw_face_on_side(const sw_mesh *mesh, sw_index cell, int side);

#endif
