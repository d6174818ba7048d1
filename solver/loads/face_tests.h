/* Integrals over a face against a cell's basis and its derivatives, as sparse reference matrices.
 */
#ifndef SW_SOLVER_LOADS_FACE_TESTS_H
#define SW_SOLVER_LOADS_FACE_TESTS_H

#include "kernels/mesh/geometry.h"
#include "kernels/space/space.h"
#include "kernels/support/store.h"

typedef struct sw_face_tests sw_face_tests;

/* A side's derivatives are across the face, and then along its own axes. The gradient at a point is
 * the sum of ways[k] times derivative k. */
void sw_face_ways(const sw_mesh *mesh, sw_side side, const sw_mapped_point *point,
                  double ways[3][3]);

/* For the points of sw_face_rule. The store keeps them. */
const sw_face_tests *sw_face_tests_of(sw_store *store, const sw_space *space, sw_index face,
                                      int side, sw_error *error);

/* Adds to one component's integrals against the reference basis. tests[k·stride + point] multiplies
 * the values for k = 0, and else the derivative along direction k - 1. `used` has a bit for each k
 * that is not zero. It overwrites the first tests. */
void sw_add_face_tests(const sw_face_tests *tables, unsigned used, double *tests, int stride,
                       double *integrals);

/* Its transpose: from one component's coefficients to readings[k·stride + point], for k up to
 * `count` - 1. */
void sw_read_face(const sw_face_tests *tables, int count, const double *coefficients, int stride,
                  double *readings);

#endif
