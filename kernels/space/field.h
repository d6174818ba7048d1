/* Between functions of x and a cell's mass-orthonormal unknowns. Threads may call all of this. */
#ifndef SW_KERNELS_SPACE_FIELD_H
#define SW_KERNELS_SPACE_FIELD_H

#include "kernels/space/sample.h"

/* Fills in one value for each component. */
typedef struct {
  bool (*at)(void *context, const double x[3], double *values, sw_error *error);
  void *context;
} sw_function;

/* A field, as each owned cell's mass-orthonormal unknowns. Threads call `get` at once. */
typedef struct {
  void (*get)(const void *context, sw_index cell, double *unknowns);
  const void *context;
  int components;
} sw_field_source;

/* The ρ-weighted projection of a function: initial values. */
bool sw_cell_project(const sw_space *space, sw_index cell, const sw_function *function,
                     double *unknowns, sw_error *error);

/* The integrals of f against the basis: what f adds to y''. */
bool sw_cell_load(const sw_space *space, sw_index cell, const sw_function *function,
                  double *unknowns, sw_error *error);

/* Sets squares[0] = ∫|u - exact|² and squares[1] = ∫|exact|², with a rule finer than the cell's. */
bool sw_cell_error(const sw_space *space, sw_index cell, const double *unknowns,
                   const sw_function *exact, double squares[2], sw_error *error);

/* The scalar mass-orthonormal basis at a reference point, with its gradients in x. Fills
 * values[size] and gradients[size]; either may be null. */
void sw_cell_basis_at(const sw_space *space, sw_index cell, const double reference[3],
                      double *values, double (*gradients)[3]);

/* The field's components at a reference point. */
void sw_cell_value_at(const sw_space *space, sw_index cell, const double *unknowns,
                      const double reference[3], double *values);

/* The range of sw_material_speeds over the cell's points. */
bool sw_cell_speeds(const sw_space *space, sw_index cell, double *slowest, double *fastest,
                    sw_error *error);

#endif
