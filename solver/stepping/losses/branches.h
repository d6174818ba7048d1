/* Circuits that are driven by a cell's rate, as poles and walls are. Each of a cell's sets has a
 * matrix G, and adds -Gᵀj to the force, where j is the circuit's current for the rate Gu'.
 *
 * By the trapezoidal rule, j is the circuit's conductance for the step times that rate, and what
 * its states would drive alone. The damping term solves for the first part; this is the rest. The
 * step's limit is as without them. */
#ifndef SW_SOLVER_STEPPING_LOSSES_BRANCHES_H
#define SW_SOLVER_STEPPING_LOSSES_BRANCHES_H

#include "kernels/physics/circuit.h"
#include "kernels/support/store.h"
#include "solver/stepping/term.h"

/* The G of one component. Its columns are the cell's basis functions. */
typedef struct {
  int pattern; /* 0 for a diagonal; the cells of a batch that have one pattern have the same places
                */
  int width;
  int *places;     /* [rows·width] */
  double *entries; /* [rows·width] */
} sw_branch_tap;

/* A kind of circuit. A batch's cells agree on the rows, and all cells on the other two numbers. */
typedef struct {
  int (*set_count)(const sw_space *space, sw_index cell);
  int (*rows)(const sw_space *space, sw_index cell);
  int (*branches_a_set)(const sw_space *space);
  bool (*inertial)(const sw_space *space);
  /* The tap has room for rows of the basis's size, or on a tensor cell of a line's. */
  bool (*describe)(const sw_space *space, sw_index cell, int set, sw_circuit *circuit,
                   sw_branch_tap *tap, sw_error *error);
} sw_circuit_kind;

/* A term's `own`. Its fields are the charges and the currents. */
typedef struct {
  struct sw_batch_sets *batches; /* [batch_count] */
  sw_store arrays;
  int branches_a_set;
} sw_branches;

/* The force, and rows, which on a side of a small cell can outnumber its unknowns. */
enum { SW_BRANCH_SCRATCH = 4 };

/* The length of a cell's charges, or of its currents. */
int sw_branch_length(const sw_circuit_kind *kind, const sw_space *space, sw_index cell,
                     bool currents);

void sw_branches_init(sw_term *term, const sw_circuit_kind *kind, sw_error *error);

/* The rest are a term's functions as they stand. */
void sw_branches_clear(sw_term *term);
bool sw_branches_touch(const sw_term *term, int32_t batch);
const void *sw_branches_push(const sw_term *term, const sw_batch_step *step);
void sw_branches_settle(const sw_term *term, const sw_batch_step *step, const void *force,
                        sw_term_energy *energy);

#define SW_BRANCH_TERM                                                                             \
  .own_size = sizeof(sw_branches), .scratch_parts = SW_BRANCH_SCRATCH, .clear = sw_branches_clear, \
  .touches = sw_branches_touch, .push = sw_branches_push, .settle = sw_branches_settle

#endif
